"""Sampling designs. Each one turns the misfits of a table's strata into a p-value."""
