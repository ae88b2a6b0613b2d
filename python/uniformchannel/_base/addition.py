"""Adding the count tables of two parts of the data."""

from dataclasses import replace
from typing import Any

from .counts import check_total
from .labels import PLAUSIBLE_LEVELS, sort_labels
from .messages import InputError, listing, option, plural, quote
from .near_copies import near_copy_notes
from .notes import Note
from .result import frozen
from .strata import added_strata
from .variable import Variable

_DROPPED = "Dropped "


def dropped_note(count: int, unit: str, why: str) -> Note:
    """The one note that does not hold for a sum. Saved tables carry only its words."""
    return Note(f"{_DROPPED}{plural(count, unit)} {why}.", "dropped_rows")


def added(first: Any, second: Any) -> Any:
    if (first.x, first.y) != (second.x, second.y):
        raise InputError(
            f"One table counts {listing([first.x, first.y])} and the other "
            f"{listing([second.x, second.y])}. Count the same variables in the same order."
        )
    if first._design or second._design:
        raise InputError(
            "Tables with sampling weights or clusters cannot be added, since the parts may share "
            "clusters and differ in the scale of their weights. Count all the rows in one call."
        )
    if first.given != second.given:
        held = [listing(part.given) or "nothing" for part in (first, second)]
        raise InputError(
            f"One table holds {held[0]} fixed and the other {held[1]}. "
            f"Count every part with the same {option('given')}."
        )
    x, y = _joined(first._x, second._x), _joined(first._y, second._y)
    check_total(first.n + second.n)
    parts = []
    for part in (first, second):
        moved = part
        for whole in (x, y):
            position = {level: i for i, level in enumerate(whole.levels)}
            moved = moved._with_x(whole, [position[v] for v in moved.x_levels]).transpose()
        parts.append(moved)
    dropped = first.n_dropped + second.n_dropped
    notes = [note for note in (*first.notes, *second.notes) if not note.startswith(_DROPPED)]
    for whole, *before in ((x, first._x, second._x), (y, first._y, second._y)):
        grown = all(len(part.levels) < len(whole.levels) for part in before)  # else a part said it
        if grown and not whole.numeric:
            notes += near_copy_notes(whole.name, whole.levels)
    notes += [
        f"{quote(v.name)} has many levels that are not whole numbers. If it is a measurement, give "
        f"every part the same edges as {option('bins')}."
        for v in (x, y)
        if not v.numeric and sum(isinstance(level, float) for level in v.levels) > PLAUSIBLE_LEVELS
    ]
    notes += [dropped_note(dropped, "row", "with a missing value")] * bool(dropped)
    alike = first.weights == second.weights and None not in (first.n_rows, second.n_rows)
    weights = (first.weights, first.n_rows + second.n_rows) if alike else ()
    counts = frozen(parts[0].counts + parts[1].counts)
    strata = added_strata(parts[0]._strata, parts[1]._strata) if first.given else None
    return type(first)(counts, x, y, dropped, tuple(dict.fromkeys(notes)), *weights, _strata=strata)


def _joined(first: Variable, second: Variable) -> Variable:
    if not (first.levels and second.levels):
        return first if first.levels else second
    cycles = [variable.levels if variable.cyclic else None for variable in (first, second)]
    kinds = [(variable.declared_order, variable.numeric) for variable in (first, second)]
    if cycles[0] != cycles[1] or kinds[0] != kinds[1]:
        raise InputError(
            f"The tables order, bin or cycle {quote(first.name)} differently "
            f"({listing(first.levels, 4)} against {listing(second.levels, 4)}). Give every part "
            f"the same {option('order')}, or the same edges as {option('bins')}."
        )
    booleans = [{type(v) is bool for v in part.levels if v in (0, 1)} for part in (first, second)]
    if len(booleans[0] | booleans[1]) > 1:
        raise InputError(
            f"{quote(first.name)} holds booleans in one table and numbers in the other. "
            "Give it one type in every part."
        )
    if first.levels == second.levels:
        return first
    levels = {*first.levels, *second.levels}
    declared = [level for level in first.declared_order or () if level in levels]
    return replace(first, levels=tuple(declared or sort_labels(levels)))
