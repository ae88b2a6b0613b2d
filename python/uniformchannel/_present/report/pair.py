"""The page for one pair."""

import base64
from collections.abc import Mapping
from typing import Any

from ..._base.output import PathLike
from ..._methods.inference.direction import DirectionResult
from ..._methods.prediction.predict import DirectionPrediction
from ..html import escape
from ..plots import as_png
from ..text.pair import divergence_rows, facts, test_rows, verdict_sentence
from ..text.prediction import reason_rows
from ..text.strata import strata_rows
from .page import notes_section, table, write_page

_MOST_LEVELS = 200  # A larger table of counts would make the page slow to open.
_CLAIM = (
    "In the causal direction, each row of the conditional distribution should be a rearrangement "
    "of one distribution, γ. A small p-value says that it is not."
)
_MIXED_CLAIM = (
    "If the category is the cause, the groups should be shifts and scalings of one distribution. "
    "If the number is, the log-odds should be quadratic in it. A small p-value says they are not."
)


def write_pair_report(
    path: PathLike,
    prediction: DirectionPrediction,
    result: DirectionResult,
    settings: Mapping[str, Any],
) -> None:
    picture = base64.b64encode(as_png(result)).decode()
    reasons = reason_rows(prediction)
    test_notes = [note for note in result.notes if note not in result.table.notes]
    mixed = result.table.numeric
    parts = [
        f'<p class="prediction">{escape(prediction.sentence)}</p>',
        f'<div class="reasons">{table(reasons)}</div>' if len(reasons) > 1 else "",
        notes_section(prediction.notes),
        f"<h2>The {'model' if mixed else 'uniform channel'}</h2>",
        f'<p class="verdict">{escape(verdict_sentence(result))}</p>',
        table(facts(result), header=False),
        notes_section(test_notes, "Notes on the test"),
        f"<h2>Tests</h2><p>{_MIXED_CLAIM if mixed else _CLAIM}</p>",
        table(test_rows(result)),
        table(divergence_rows(result)) if result._is_plain else "",
        "" if result.strata is None else table(strata_rows(result)),
        f'<img alt="How each direction fits" src="data:image/png;base64,{picture}">',
        "" if mixed else f"<h2>Counts</h2>{_counts(result)}",
    ]
    write_page(path, f"Cause or effect: {result.x} and {result.y}", parts, settings)


def _counts(result: DirectionResult) -> str:
    counts, most = result.table, _MOST_LEVELS
    rows = [
        [level, *(f"{count:,}" for count in row[:most])]
        for level, row in zip(counts.x_levels[:most], counts.counts.tolist(), strict=False)
    ]
    cut = ""
    if max(counts.counts.shape) > most:
        cut = f"<p>Only the first {most} levels are shown.</p>"
    return table([[f"{counts.x} \\ {counts.y}", *counts.y_levels[:most]], *rows]) + cut
