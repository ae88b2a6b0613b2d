"""How the answers fare on real pairs. `benchmarks/real_record.py` measures these figures."""

from .._base.notes import Note

REAL_PAIRS = 538
TEST_VERDICTS = (38, 99)
"""How many were right, and how many were given."""
POSTERIOR_VERDICTS = (26, 46)
MIXED_TEST_VERDICTS = (91, 144)
MIXED_POSTERIOR_VERDICTS = (160, 275)
"""`benchmarks/mixed_accuracy.py` measures these two."""
SETTLED_EDGES = (34, 64)
PREDICTED_EDGES = (234, 411)
"""Unsettled edges with `predict`. Both records are from `benchmarks/graph_record.py`."""


def record(counts: tuple[int, int], what: str, where: str = "real pairs") -> str:
    right, given = counts
    return f"on {where} with model-labelled directions, {right} of {given} {what} were right"


SCAN_CAUTION = Note(
    "The test's verdict says that a uniform channel fits one way only. That alone does not "
    f"show the cause: {record(TEST_VERDICTS, 'verdicts')}. It says nothing about "
    "confounders, which can produce any verdict. "
    "Only the p-values of independence are adjusted for the number of pairs.",
    "track_record",
)
MIXED_SCAN_CAUTION = Note(
    "Pairs with a number have their own models and χ² tests: "
    f"{record(MIXED_TEST_VERDICTS, 'of their verdicts')}.",
    "track_record",
)
_SETTLED_MEANING = (
    "settled direction is one that the score prefers by 20 to 1. That alone does not show the "
    f"cause: {record(SETTLED_EDGES, 'settled edges', 'real data sets')}."
)
GRAPH_CAUTION = Note(f"A {_SETTLED_MEANING}", "track_record")
RULED_GRAPH_CAUTION = Note(f"Unless your rules fix it, a {_SETTLED_MEANING}", "track_record")
PREDICTED_EDGES_NOTE = Note(
    "Unsettled edges point the way that the prediction leans, unless the score says more "
    f"against it. They remain guesses: {record(PREDICTED_EDGES, 'such edges', 'real data sets')}.",
    "track_record",
)
