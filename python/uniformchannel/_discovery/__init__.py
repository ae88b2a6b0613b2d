"""Whole data sets: every pair, and graphs."""
