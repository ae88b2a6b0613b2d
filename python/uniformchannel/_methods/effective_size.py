"""A survey's table as the independent rows that it is worth.

Each function here returns a table without a sampling design as it is.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .._base.messages import InputError, quote
from .._base.result import frozen
from .._base.strata import occurring
from .._base.table import CountTable, can_vary

# With fewer rows than this to a filled cell, plain rounding would empty too many cells.
_DENSE_CELL_ROWS = 5
# Sums that differ by less than this differ by rounding error alone.
_SLACK = 1e-7


def weighted_table(table: CountTable, n: float | None = None) -> CountTable:
    """Return the pooled weighted totals, unrounded, at the size `n` or else the effective one."""
    if not table._design:
        return table
    totals = table._design.totals.sum(axis=0)
    # A hair more, so that rounding error cannot make the total a row short.
    size = _whole_size(n or table.n_effective) * (1 + 1e-13)
    return replace(table, counts=totals * (size / totals.sum()), _strata=None, _design=None)


def rounded_table(table: CountTable) -> CountTable:
    """Return the weighted proportions as whole counts that add up to the effective size."""
    if not table._design:
        return table
    counts = _whole_counts(table._design.totals, _whole_size(table.n_effective), table.numeric)
    strata = occurring(table.given, table._strata.labels, counts) if table._strata else None
    return replace(table, counts=frozen(counts.sum(axis=0)), _strata=strata, _design=None)


def effective_table(table: CountTable) -> CountTable:
    """Return `rounded_table`, or refuse if the design leaves too little to analyse."""
    worth = rounded_table(table)
    if worth is not table and can_vary(table) and not can_vary(worth):
        raise InputError(
            f"Under their design, the {table.n:,} rows are worth {table.n_effective:.1f}, "
            f"too few to relate {quote(table.x)} and {quote(table.y)}. Look for a weight that "
            "outweighs the rest, or for a variable that hardly changes within a cluster."
        )
    return worth


def _whole_size(n: float | None) -> int:
    return max(round(n or 0), 1)


def _whole_counts(totals: np.ndarray, n: int, numeric: str | None) -> np.ndarray:
    """Round each stratum's totals so that all add up to `n`.

    The cells are taken in an order that no renaming or reordering of the levels changes.
    """
    exact = totals * (n / totals.sum())
    if numeric == "x" or (not numeric and _profile(exact, 1) > _profile(exact, 2)):
        turned = _rounded_along_rows(exact.swapaxes(1, 2), n, bool(numeric))
        return np.ascontiguousarray(turned.swapaxes(1, 2))
    return _rounded_along_rows(exact, n, bool(numeric))


def _rounded_along_rows(exact: np.ndarray, n: int, numeric: bool) -> np.ndarray:
    columns = _from_one_end(exact) if numeric else _by_size(exact, 2)
    cells = np.ix_(_by_size(exact, 0), _by_size(exact, 1), columns)
    if numeric or n < _DENSE_CELL_ROWS * np.count_nonzero(exact):
        rounded = _with_carried_remainders(exact[cells], n)
    else:
        rounded = _by_largest_remainders(exact[cells], n)
    counts = np.empty(exact.shape, dtype=np.int64)
    counts[cells] = rounded.reshape(exact.shape)
    return counts


def _level_keys(exact: np.ndarray, axis: int) -> np.ndarray:
    """Return two sums that tell each level from the others, less their last digits."""
    others = tuple({0, 1, 2} - {axis})
    return np.array([exact.sum(axis=others), (exact**2).sum(axis=others) ** 0.5]).round(6)


def _by_size(exact: np.ndarray, axis: int) -> np.ndarray:
    return np.lexsort(_level_keys(exact, axis)[::-1])


def _profile(exact: np.ndarray, axis: int) -> tuple[Any, ...]:
    sizes = _level_keys(exact, axis)[0]
    return np.count_nonzero(sizes), *np.sort(sizes)[::-1].tolist()


def _from_one_end(exact: np.ndarray) -> np.ndarray:
    """Return a number's levels in order, from the same end whatever its sign."""
    rows = exact.sum(axis=0)[_by_size(exact, 1)].round(6)
    forward = rows.ravel().tolist() <= rows[:, ::-1].ravel().tolist()
    return np.arange(exact.shape[2])[:: 1 if forward else -1]


def _by_largest_remainders(exact: np.ndarray, n: int) -> np.ndarray:
    counts = np.floor(exact.ravel() + _SLACK).astype(np.int64)
    counts[np.argsort((counts - exact.ravel()).round(7), kind="stable")[: n - counts.sum()]] += 1
    return counts


def _with_carried_remainders(exact: np.ndarray, n: int) -> np.ndarray:
    """Round along the rows and carry the remainder on, so each row keeps its share to within one.

    Rounding by largest remainder would empty the thin cells, such as the tails of a number.
    """
    running = exact.cumsum()
    rounded = np.floor(running * (n / running[-1]) + 0.5 + _SLACK).astype(np.int64)
    return np.diff(rounded, prepend=0)
