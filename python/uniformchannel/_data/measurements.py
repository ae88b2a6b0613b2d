"""Telling measurements from categories that are numbered, for ``numeric="auto"``."""

from .._base.labels import PLAUSIBLE_LEVELS, is_number
from .._base.messages import InputError, listing, option
from .._base.variable import Variable
from .levels.column_spec import ColumnSpec
from .levels.numerals import are_measured, spelt_measurement
from .levels.times import clock_of
from .source import Source


class UnaskedAuto(str):
    """The "auto" of a function's own default, which no column of that name can be meant by."""


def is_open(spec: ColumnSpec) -> bool:
    """Whether no option has said what this column is."""
    return not (spec.cyclic or spec.ordered or spec.order or spec.bins or spec.max_levels)


def looks_measured(source: Source, variable: Variable) -> bool:
    """Whether it has many numbers or times, perhaps as text that has only one reading."""
    levels = variable.levels
    if variable.cyclic or variable.declared_order:
        return False
    if all(map(is_number, levels)):
        return are_measured(levels)
    if len(levels) > PLAUSIBLE_LEVELS and all(map(clock_of, levels)):
        return True
    spellings = spelt_measurement(source, variable.name, levels)
    return spellings is not None and not spellings.obstacle()


def two_numbers(names: list[str]) -> InputError:
    return InputError(
        f"{listing(names)} are both numeric, and this package needs one of the two to be "
        f"categorical. If one is, name the other with {option('numeric')}. For two numbers, try "
        "the Python package lingam, or the additive noise model of causal-learn."
    )
