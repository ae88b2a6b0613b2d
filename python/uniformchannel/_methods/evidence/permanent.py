"""Permanents of many matrices at once, laid out as (row, column, matrix).

The matrices have ones on the diagonal and nothing larger, so no permanent is outside 1 to K!.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

import numpy as np

LARGEST_EXACT = 10
"""The work doubles with each further row."""


def exact_log_permanent(matrices: np.ndarray) -> np.ndarray:
    """Sum by recursion over subsets of columns, which only adds and so loses no digits."""
    *_, last = _partial_permanents(matrices)
    return np.log(last[0])


def exact_marginals(matrices: np.ndarray) -> np.ndarray:
    """Return the share of the permanent that passes through each entry."""
    size = len(matrices)
    before, after = list(_partial_permanents(matrices)), list(_partial_permanents(matrices[::-1]))
    through = np.empty_like(matrices)
    for row, (smaller, columns) in enumerate(_subsets(size)):
        # Reversing a list of subsets gives the list of their complements.
        paths = before[row].take(smaller, 0) * after[size - row - 1][::-1]
        through[row] = (columns.ravel() == np.arange(size)[:, None]) @ paths.reshape(
            columns.size, -1
        )
    return through * matrices / before[-1]


def _partial_permanents(matrices: np.ndarray) -> Iterator[np.ndarray]:
    """Yield, for j from 0 up, the permanents of the first j rows on every set of j columns."""
    partial = np.ones((1, matrices.shape[2]))
    yield partial
    for row, (smaller, columns) in zip(matrices, _subsets(len(matrices)), strict=True):
        partial = np.einsum("jsb,jsb->sb", partial.take(smaller, 0), row.take(columns, 0))
        yield partial


@cache
def _subsets(size: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Return, for each size, where each subset less one member stands, and that member."""
    levels = []
    position: dict[tuple[int, ...], int] = {(): 0}
    for members in range(1, size + 1):
        subsets = list(combinations(range(size), members))
        smaller = [[position[s[:i] + s[i + 1 :]] for s in subsets] for i in range(members)]
        levels.append((np.array(smaller), np.array(subsets).T))
        position = {subset: i for i, subset in enumerate(subsets)}
    return levels
