"""Totals that were left among the counts, and frequencies that were left out."""

import re
from collections.abc import Hashable, Iterable

import numpy as np

from .._messages import InputError, option, quote
from .._table import CountTable, Label, Variable

_TOTAL = re.compile(r"\(?(all|overall|sum|summe|gesamt|(grand |sub-?)?total(s|e|es)?)[:)]?")
_FREQUENCY_NAMES = frozenset(
    "freq frequency frequencies count counts n number cases size weight weights wt".split()
)


def names_a_total(label: Label) -> bool:
    return isinstance(label, str) and bool(_TOTAL.fullmatch(label.strip().casefold()))


def check_margins(counts: np.ndarray, x: Variable, y: Variable) -> tuple[str, ...]:
    """Refuse a level that is plainly a margin, and note one that may be."""
    sums = [
        (variable.name, variable.levels[i])
        for variable, lines in ((x, counts), (y, counts.T))
        for i in _sums_of_the_rest(lines)
    ]
    for variable, totals in ((x, counts.sum(axis=1)), (y, counts.sum(axis=0))):
        # A single row of totals. "All" is left out: as an answer it may well hold half the rows.
        halves = [variable.levels[i] for i in np.flatnonzero(2 * totals == totals.sum())]
        if len(halves) == 1 and names_a_total(halves[0]) and halves[0].casefold() != "all":
            raise _margin_error(variable.name, halves[0])
    # pandas and R give both margins one name.
    twins = len(sums) == 2 and sums[0][1] == sums[1][1] and not _is_code(sums[0][1])
    for name, level in sums:
        if twins or names_a_total(level):
            raise _margin_error(name, level)
    return tuple(
        f"The counts at level {quote(level)} of {quote(name)} are the sum of the other levels'. "
        "If it is a margin, remove it: it counts every observation twice."
        for name, level in sums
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


def unused_frequency_notes(table: CountTable, others: Iterable[Hashable]) -> tuple[str, ...]:
    """A note if rows were counted once each although they look like the cells of a table."""
    for name in others:
        folded = str(name).strip().casefold()
        if folded not in _FREQUENCY_NAMES:
            continue
        # A table of more than two variables repeats each combination equally often.
        cells = table.counts[table.counts > 0]
        if folded == "freq" or (len(cells) and cells.min() == cells.max()):
            return (_counted_once(name),)
    return ()


def frequency_column_notes(names: Iterable[Hashable]) -> list[str]:
    return [_counted_once(n) for n in names if str(n).strip().casefold() in _FREQUENCY_NAMES]


def _counted_once(name: Hashable) -> str:
    return (
        f"Each row was counted once. If the column {quote(name)} says how often each row occurs, "
        f"give {option('weights', name)}."
    )
