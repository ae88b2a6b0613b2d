"""COLP (Ni, 2022): proportional odds under the best order of the effect's levels."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations

import numpy as np

from ..._base.limits import check_work
from ..._base.messages import quote
from ..._base.progress import steps
from ..._base.table import CountTable
from ..channels.deviance import log_likelihood
from ..channels.proportional_odds import best_log_likelihood
from .scores import Scores, observed_counts

_BUDGET = 4e6
"""One direction may take this much work, in units of `_cost`. That is a few seconds."""
_FEW_ORDERS = 400
"""So few orders are fitted sooner than they are ruled out. The number was found by trial."""


def colp(table: CountTable) -> Scores:
    xy, yx = observed_counts(table)
    check_work(3 + 3e-9 * max(xy.shape) ** 3, "COLP", xy.shape)
    greedy = [quote(name) for name, counts in ((table.y, xy), (table.x, yx)) if _too_wide(counts)]
    note = f"Greedy search over the orders of {' and '.join(greedy)}." if greedy else ""
    return Scores(_score(xy), _score(yx), tolerance=1e-6 + 1e-11 * table.n, note=note)


def _cost(counts: np.ndarray) -> float:
    """Estimate the work of fitting one order of the levels."""
    rows, columns = counts.shape
    return rows * columns + columns**2 * (1 + (rows + columns) / 100) / 4


def _too_wide(counts: np.ndarray) -> bool:
    """Say whether trying every order, but not its reverse, would exceed the budget."""
    return math.factorial(min(counts.shape[1], 20)) / 2 * _cost(counts) > _BUDGET


def _score(counts: np.ndarray) -> float:
    if _too_wide(counts):
        channel = _greedy(counts)
    else:
        channel = _fits(counts, _contenders(counts, _orders(counts.shape[1]))).max()
    return float(channel + log_likelihood(counts.sum(axis=1)))


@cache
def _orders(size: int) -> np.ndarray:
    """Return every order but not its reverse, since the two fit alike."""
    return np.array([order for order in permutations(range(size)) if order[0] < order[-1]])


def _contenders(counts: np.ndarray, orders: np.ndarray) -> np.ndarray:
    """Drop the orders whose first and last levels show that they cannot match a greedy search."""
    if len(orders) <= _FEW_ORDERS:
        return orders
    size = counts.shape[1]
    # The margin is far wider than the error of a fit, so the best order always stays.
    floor = _greedy(counts) - 1e-3 - 1e-10 * counts.sum()
    for placed in range(2, size - 1):
        middle = slice((placed + 1) // 2, size - placed // 2)
        ends = np.delete(orders, middle, axis=1) @ size ** np.arange(placed)
        _, examples, alike = np.unique(ends, return_index=True, return_inverse=True)
        orders = orders[_ceilings(counts, orders[examples], middle)[alike] >= floor]
        if len(orders) <= _FEW_ORDERS:
            break
    return orders


def _ceilings(counts: np.ndarray, orders: np.ndarray, middle: slice) -> np.ndarray:
    """Return for each order a log-likelihood that no rearrangement of its `middle` can exceed.

    Proportional odds still hold when neighbouring levels are pooled, and within the pool no
    model fits better than each row's own shares.
    """
    starts = np.r_[: middle.start + 1, middle.stop : counts.shape[1]]
    return np.concatenate(
        [
            best_log_likelihood(np.add.reduceat(tables, starts, axis=2))
            + log_likelihood(tables[..., middle]).sum(axis=1)
            for tables in _reordered(counts, orders)
        ]
    )


def _fits(counts: np.ndarray, orders: np.ndarray) -> np.ndarray:
    return np.concatenate([best_log_likelihood(tables) for tables in _reordered(counts, orders)])


def _reordered(counts: np.ndarray, orders: np.ndarray) -> Iterator[np.ndarray]:
    """Yield the table with its columns in each order, as many at a time as suit the memory."""
    size = max(1, int(1e5 // _cost(counts)))
    for start in steps(range(0, len(orders), size), "Ordering"):
        yield counts[:, orders[start : start + size]].transpose(1, 0, 2)


def _greedy(counts: np.ndarray) -> float:
    """Swap two levels while that helps, from the order that correspondence analysis suggests."""
    rows, columns = counts.sum(axis=1), counts.sum(axis=0)
    expected = np.outer(rows, columns) / counts.sum()
    axis = np.linalg.svd((counts - expected) / np.sqrt(expected), full_matrices=False)[2][0]
    order = np.argsort(axis / np.sqrt(columns), kind="stable")
    best, affordable = float(_fits(counts, order[None])[0]), _BUDGET / _cost(counts)
    swaps = list(combinations(range(len(order)), 2))
    if 10 * len(swaps) > affordable:
        swaps = [(i, i + 1) for i in range(len(order) - 1)]
    for _ in range(min(int(affordable // len(swaps)), 100)):
        neighbours = np.array([_swapped(order, [swap]) for swap in swaps])
        values = _fits(counts, neighbours)
        helpful = [swaps[i] for i in np.argsort(-values) if values[i] > best + 1e-7]
        if not helpful:
            break
        finalists = np.array([_swapped(order, helpful[:1]), _swapped(order, helpful)])
        values = _fits(counts, finalists)
        order, best = finalists[values.argmax()], float(values.max())
    return best


def _swapped(order: np.ndarray, swaps: list[tuple[int, int]]) -> np.ndarray:
    """Make the swaps that touch no place moved by an earlier one."""
    new = order.copy()
    for i, j in swaps:
        if new[i] == order[i] and new[j] == order[j]:
            new[i], new[j] = order[j], order[i]
    return new
