"""What an answer says of each stratum alone, and of the pooled data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

from ..._base.messages import InputError
from ..._base.pair_result import PairResult
from ..._base.table import CountTable
from ..effective_size import rounded_table
from .composition import Composition, Test

_Answer = TypeVar("_Answer", bound=PairResult)

USUAL_LEVEL = 0.05
"""The answers that take no `alpha` test for a dependence at this level."""


def with_strata(
    result: _Answer,
    composition: Composition,
    rows: Mapping[int, Mapping[str, Any]],
    *,
    clear_verdicts: Sequence[str],
    pooled_verdict: str,
    alpha: float = USUAL_LEVEL,
) -> _Answer:
    """Add each stratum's own answer, by its position, and how the pooled data compare."""
    within, pooled = dependence_test(composition), dependence_test(composition.pooled)
    pooled_is_dependent = pooled.reference.pvalue < alpha
    return replace(
        result,
        _strata=strata_frame(result._table, rows),
        _pooled_verdict=pooled_verdict,
        _vanishes=pooled_is_dependent and within.reference.pvalue >= alpha,
        _much_weaker=pooled_is_dependent and within.is_much_weaker,
        _dependence_pvalues=(pooled.reference.pvalue, within.reference.pvalue),
        _sides=(clear_verdicts.count("x->y"), clear_verdicts.count("y->x")),
    )


def dependence_test(composition: Composition) -> Test:
    """Test for independence. Where a design allows no correction, its effective size stands in."""
    try:
        return composition.independence
    except InputError:
        return composition.with_table(rounded_table(composition.table)).independence


def strata_frame(table: CountTable, rows: Mapping[int, Mapping[str, Any]]) -> pd.DataFrame:
    """Return a row for each stratum. One that is not in `rows` has missing answers."""
    assert table._strata
    names, labels, counts = table._strata
    frame = pd.DataFrame.from_dict(dict(rows), orient="index").reindex(range(len(labels)))
    frame.insert(0, "n", counts.sum(axis=(1, 2)))
    for column in {"verdict", "forced"} & set(frame):  # these keep None, where pandas has NaN
        own = [rows[i][column] if i in rows else None for i in range(len(labels))]
        frame[column] = pd.Series(own, dtype=object)
    for place, (name, levels) in enumerate(zip(names, zip(*labels, strict=True), strict=True)):
        while name in frame:
            name = f"given_{name}"
        frame.insert(place, name, pd.Series(levels, dtype=object))
    return frame
