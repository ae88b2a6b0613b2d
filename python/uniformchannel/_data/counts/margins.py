"""Totals that were left among the counts, and frequencies that were left out."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from ..._base.labels import Label, names_a_total
from ..._base.messages import InputError, option, quote
from ..._base.notes import Note
from ..._base.variable import Variable

_COUNT_NAMES = frozenset("freq frequency frequencies count counts n".split())
_FREQUENCY_NAMES = _COUNT_NAMES | {"number", "cases", "size"}


def names_counts(name: object) -> bool:
    return str(name).strip().casefold() in _COUNT_NAMES


def check_margins(counts: np.ndarray, x: Variable, y: Variable) -> tuple[Note, ...]:
    """Refuse a level that is plainly a margin, and note one that may be."""
    sums = [
        (variable.name, variable.levels[i])
        for variable, lines in ((x, counts), (y, counts.T))
        for i in _sums_of_the_rest(lines)
    ]
    for variable, totals in ((x, counts.sum(axis=1)), (y, counts.sum(axis=0))):
        _check_single_total(variable.name, variable.levels, totals)
    # pandas and R give both margins one name.
    twins = len(sums) == 2 and sums[0][1] == sums[1][1] and not _is_code(sums[0][1])
    for name, level in sums:
        if twins or names_a_total(level):
            raise _margin_error(name, level)
    return tuple(_margin_note(name, level) for name, level in sums)


def further_margin_notes(name: str, levels: Sequence[Label], lines: np.ndarray) -> list[Note]:
    """Check a further column of a long table, given a line of counts for each of its levels."""
    totals = lines.sum(axis=1)
    _check_single_total(name, levels, totals)
    for i in _sums_of_the_rest(lines):
        if names_a_total(levels[i]):
            raise _margin_error(name, levels[i])
        return [_margin_note(name, levels[i])]
    # Published totals are often rounded, or include cells that were withheld.
    near = np.flatnonzero(np.abs(2 * totals - totals.sum()) < 0.1 * totals.sum()).tolist()
    return [_margin_note(name, levels[i], "about ") for i in near if _is_only_a_total(levels[i])]


def _is_only_a_total(label: Label) -> bool:
    """Whether it names a total and no answer. The answer "All" may well hold half the rows."""
    return names_a_total(label) and label.casefold() != "all"


def _check_single_total(name: str, levels: Sequence[Label], totals: np.ndarray) -> None:
    halves = [levels[i] for i in np.flatnonzero(2 * totals == totals.sum()).tolist()]
    if len(halves) == 1 and _is_only_a_total(halves[0]):
        raise _margin_error(name, halves[0])


def _margin_note(name: str, level: Label, about: str = "") -> Note:
    return Note(
        f"The counts at level {quote(level)} of {quote(name)} are {about}the sum of the other "
        "levels'. If it is a margin, remove it: it counts every observation twice.",
        "possible_margin",
    )


def _margin_error(name: str, level: Label) -> InputError:
    return InputError(
        f"The level {quote(level)} of {quote(name)} is the sum of the others. "
        "Give the counts without their margins or totals."
    )


def _sums_of_the_rest(lines: np.ndarray) -> list[int]:
    if len(lines) < 3 or lines.shape[1] < 2:
        return []
    found = np.flatnonzero((2 * lines == lines.sum(axis=0)).all(axis=1))
    # Two lines match only if they are equal and the rest are empty.
    return found.tolist() if len(found) == 1 else []


def _is_code(label: Label) -> bool:
    return not isinstance(label, str) or label.isdigit()


def may_name_counts(name: object) -> bool:
    return str(name).strip().casefold() in _FREQUENCY_NAMES


def frequency_column_notes(names: Iterable[Hashable]) -> list[Note]:
    """Note a column called Freq, whatever it holds, since R calls a table's counts that."""
    return [counted_once_note(name) for name in names if name == "Freq"]


def counted_once_note(name: Hashable) -> Note:
    return Note(
        f"Each row was counted once. If the column {quote(name)} says how often each row occurs, "
        f"give {option('weights', name)}.",
        "unused_frequencies",
    )
