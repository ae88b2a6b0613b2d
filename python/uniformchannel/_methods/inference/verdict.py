"""The rules that turn p-values into a verdict and a forced direction, for a pair and a scan."""

from numbers import Real
from typing import Any, Literal

from ..._base.messages import InputError, option, quote
from ..._base.table import Direction
from ..channels.deviance import rounding_error
from ..chi2 import log_odds

Verdict = Literal["x->y", "y->x", "wrong model", "both possible"]


def check_alpha(alpha: Any) -> float:
    if not isinstance(alpha, (float, Real)) or not 0 < float(alpha) < 1:
        raise InputError(f"{option('alpha')} must lie between 0 and 1, not {quote(alpha)}.")
    return float(alpha)


def decide(pvalue_xy: float, pvalue_yx: float, alpha: float, dependent: bool = True) -> Verdict:
    """Name the direction that alone passes its test.

    Without a dependence both directions fit, so the rejection of one of them is chance.
    """
    if pvalue_xy < alpha and pvalue_yx < alpha:
        return "wrong model"
    if dependent and pvalue_yx < alpha:
        return "x->y"
    if dependent and pvalue_xy < alpha:
        return "y->x"
    return "both possible"


def as_direction(verdict: str | None) -> Direction | None:
    return "x->y" if verdict == "x->y" else "y->x" if verdict == "y->x" else None


def closer_fit(xy: float, dof_xy: int, yx: float, dof_yx: int, n: float) -> Direction | None:
    """Return the direction whose G² has the larger χ² p-value, or None on a tie."""
    if abs(xy - yx) <= rounding_error(max(xy, yx), n) and (
        dof_xy == dof_yx or xy <= rounding_error(xy, n)
    ):
        return None
    if dof_xy == dof_yx:
        return "x->y" if xy < yx else "y->x"
    return "x->y" if log_odds(xy, dof_xy) > log_odds(yx, dof_yx) else "y->x"
