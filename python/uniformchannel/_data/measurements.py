"""Telling measurements from categories that are numbered, for ``numeric="auto"``."""

import numpy as np

from .._base.labels import PLAUSIBLE_LEVELS, is_number
from .._base.messages import InputError, listing, option
from .._base.variable import Variable
from .levels.column_spec import ColumnSpec
from .levels.times import clock_of

_FEWEST_VALUES = 15
"""A rule of thumb: fewer distinct numbers are taken for the points of a scale."""


class UnaskedAuto(str):
    """The "auto" of a function's own default, which no column of that name can be meant by."""


def is_open(spec: ColumnSpec) -> bool:
    """Whether no option has said what this column is."""
    return not (spec.cyclic or spec.ordered or spec.order or spec.bins or spec.max_levels)


def looks_measured(variable: Variable) -> bool:
    """Whether it has many numbers or times, and not a short, regular list of codes."""
    levels = variable.levels
    if len(levels) < _FEWEST_VALUES or variable.cyclic or variable.declared_order:
        return False
    if not all(map(is_number, levels)):
        return len(levels) > PLAUSIBLE_LEVELS and all(map(clock_of, levels))
    codes = min(levels) in (0, 1) and bool((np.diff(sorted(levels)) == 1).all())
    return len(levels) > PLAUSIBLE_LEVELS or not codes


def two_numbers(names: list[str]) -> InputError:
    return InputError(
        f"{listing(names)} are both numeric, and this package needs one of the two to be "
        f"categorical. If one is, name the other with {option('numeric')}. For two numbers, try "
        "the Python package lingam, or the additive noise model of causal-learn."
    )
