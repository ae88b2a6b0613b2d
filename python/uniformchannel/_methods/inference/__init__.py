"""The answers about one pair, each assembled once from a family, the strata and a design."""
