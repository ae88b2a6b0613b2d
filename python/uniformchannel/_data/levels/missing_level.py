"""Missing values as a level of their own."""

from collections.abc import Iterable
from dataclasses import replace

from ..._base.messages import InputError, listing, option, quote
from ..._base.notes import Note
from ..._base.variable import Variable

MISSING_LEVEL = "(missing)"


def with_missing_level(variable: Variable) -> Variable:
    """Add a last level for missing values. It has no place in a declared order."""
    if variable.cyclic:
        raise no_place_in_cycle(variable.name)
    if MISSING_LEVEL in variable.levels:
        raise InputError(
            f"{quote(variable.name)} has both missing values and the label {quote(MISSING_LEVEL)}. "
            "Rename that label, or give it to the missing values too."
        )
    return replace(variable, levels=(*variable.levels, MISSING_LEVEL), declared_order=None)


def no_place_in_cycle(name: str) -> InputError:
    return InputError(
        f"A missing value has no place in the cycle of {quote(name)}. "
        f"Use {option('incomplete', 'drop')}."
    )


def missing_level_notes(names: Iterable[object]) -> list[Note]:
    shown = listing(names)
    return (
        [Note(f"A missing value is a level of its own in {shown}.", "missing_level")]
        if shown
        else []
    )
