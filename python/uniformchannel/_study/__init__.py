"""Generators, collections of pairs, and scoring methods on them."""
