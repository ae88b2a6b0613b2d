"""Where the levels of an ordered variable lie on a line."""

from collections.abc import Sequence

import numpy as np

from .labels import Label
from .messages import InputError, listing, option, quote
from .variable import Variable

_WIDEST_RANGE = 1000
"""Integers that span more than this are ranked, since a table has a cell for each position."""


class UnorderedError(InputError):
    def __init__(self, name: str, levels: Sequence[Label], purpose: str) -> None:
        self.fault = (
            f"{purpose} needs ordered levels, and {quote(name)} ({listing(levels, 4)}) has no "
            "known order."
        )
        example = option("order", {name: ["FIRST", "NEXT", ...]})
        super().__init__(f"{self.fault} List its levels from lowest to highest with {example}.")


def positions(variable: Variable, levels: Sequence[Label], purpose: str) -> np.ndarray:
    """Return whole-number positions from 0. Integers keep their gaps; other numbers are ranked."""
    order = variable.levels if variable.cyclic else variable.declared_order
    numbers = [_number(level) for level in levels]
    if order is not None:
        found = np.array([order.index(level) for level in levels])
    elif None not in numbers and len(set(numbers)) == len(numbers):
        found = np.array(numbers, dtype=float)
        if (found != np.round(found)).any() or np.ptp(found) > _WIDEST_RANGE:
            found = found.argsort().argsort()
    elif len(levels) == 2:  # reversing an order changes nothing
        found = np.arange(2)
    else:
        raise UnorderedError(variable.name, levels, purpose)
    return (found if variable.cyclic else found - found.min()).astype(np.intp)


def _number(level: Label) -> float | None:
    try:
        return float(level) if np.isfinite(float(level)) else None
    except (TypeError, ValueError):
        return None
