"""Results as text for people. Nothing here computes a statistic."""

from . import graph, mixed, pair, peers, posterior, prediction, study  # noqa: F401  (each registers its results)
from .layout import describe, note_lines, sections

__all__ = ["describe", "note_lines", "sections"]
