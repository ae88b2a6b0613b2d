"""The uniform channel model behind the peers' interface."""

from typing import Any

from .._inference.chi2 import log_odds
from .._inference.direction import infer_direction
from .._inference.verdict import rounding_error
from .._table import CountTable
from .scores import Scores


def ucm(table: CountTable, **options: Any) -> Scores:
    """Scores are G², or the log-odds of the p-values where a cycle makes G² incomparable."""
    result = infer_direction(counts=table, max_levels=max(table.counts.shape), **options)
    xy, yx = result.xy, result.yx
    if xy.dof == yx.dof or result.forced is None:
        tolerance = rounding_error(max(xy.statistic, yx.statistic), result.n)
        return Scores(xy.statistic, yx.statistic, "smaller", tolerance, result.verdict)
    return Scores(
        log_odds(xy.statistic, xy.dof),
        log_odds(yx.statistic, yx.dof),
        verdict=result.verdict,
        note="The degrees of freedom differ, so the scores are the log-odds of the p-values.",
    )
