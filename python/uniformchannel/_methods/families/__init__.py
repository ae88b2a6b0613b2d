"""Families of channels. In each, the cause picks an element of a group that acts on the effect.

To add a family, write its class in a new file here, and list it in `FAMILIES`.
"""

from ..._base.table import CountTable, Direction
from ..._base.variable import Variable
from ..evidence.mechanisms import Mechanism
from .family import DEFAULT_FIT, Family, FitOptions
from .permutations import AnyRows, KnownPermutations, Permutations
from .rotations import Rotations
from .shifts import Shifts
from .tilts import Tilts

FAMILIES: tuple[type[Family], ...] = (
    Shifts,
    Tilts,
    KnownPermutations,
    AnyRows,
    Rotations,
    Permutations,
)
"""The first family that applies is used. The last applies to every table."""


def family_for(
    table: CountTable, direction: Direction = "x->y", options: FitOptions = DEFAULT_FIT
) -> Family:
    """Return the family for one direction of a table. Only this asks what kind of table it is."""
    cause, effect = (table._x, table._y) if direction == "x->y" else (table._y, table._x)
    return family_class(cause, effect, options)(direction, options)


def family_class(
    cause: Variable, effect: Variable, options: FitOptions = DEFAULT_FIT
) -> type[Family]:
    for family in FAMILIES:
        if family.applies(cause, effect, options):
            break
    return family


def mechanisms_of(table: CountTable) -> dict[str, Mechanism]:
    """Return the mechanisms of both directions, in an order that swapping X and Y keeps."""
    families = [type(family_for(table, "x->y")), type(family_for(table, "y->x"))]
    first, second = sorted(families, key=FAMILIES.index)
    both = {**first.mechanisms, **second.mechanisms}
    return dict(sorted(both.items(), key=lambda item: not item[1].directed))
