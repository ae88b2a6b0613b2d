"""COLP (Ni, 2022): proportional odds under the best order of the effect's levels."""

import math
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
    else:  # an order and its reverse fit alike
        orders = [order for order in permutations(range(counts.shape[1])) if order[0] < order[-1]]
        channel = _fits(counts, np.array(orders)).max()
    return float(channel + log_likelihood(counts.sum(axis=1)))


def _fits(counts: np.ndarray, orders: np.ndarray) -> np.ndarray:
    size = max(1, int(1e5 // _cost(counts)))
    chunks = (
        orders[start : start + size] for start in steps(range(0, len(orders), size), "Ordering")
    )
    return np.concatenate([best_log_likelihood(counts[:, c].transpose(1, 0, 2)) for c in chunks])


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
