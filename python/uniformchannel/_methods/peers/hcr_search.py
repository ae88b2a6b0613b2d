"""HCR's two searches (Cai et al., 2018), on counts: which rows share one distribution?"""

import math
from collections.abc import Callable
from itertools import count

import numpy as np

from ..._base.limits import check_square, check_work
from ..._base.progress import steps
from ..channels.deviance import log_likelihood
from ..work import both_ways

Penalty = Callable[[np.ndarray], np.ndarray]
PENALTIES = {
    "bic": lambda d, n: d * math.log(n) / 2,
    "aic": lambda d, n: d * 1.0,
    "aicc": lambda d, n: d + d * (d + 1) / np.maximum(n - d - 1, 1e-9),
    "log": lambda d, n: d * 0.0,
}
SCORES = tuple(PENALTIES)


def parameters(counts: np.ndarray, groups: np.ndarray | int) -> np.ndarray:
    return np.asarray(groups) * (counts.shape[1] - 1) + len(counts) - 1


def search(counts: np.ndarray, score: str, fast: bool) -> tuple[float, np.ndarray]:
    """Return the score of the grouping found, and each row's group."""
    check_square(max(counts.shape), "HCR")
    # Both directions at once, so that the first is not fitted in vain.
    check_work(both_ways(_work, *counts.shape, fast), "HCR", counts.shape)
    n = counts.sum()

    def penalty(groups: np.ndarray) -> np.ndarray:
        return PENALTIES[score](parameters(counts, groups), n)

    rounding = 1e-13 * n  # A gain this small is rounding error in a log-likelihood of n rows.
    find_groups = _merge_groups if fast else _move_rows
    groups = find_groups(counts, penalty, rounding)
    pooled = _pool(counts, groups)
    fit = log_likelihood(pooled).sum() + log_likelihood(counts.sum(axis=1))
    return float(fit - penalty(np.asarray(len(set(groups.tolist()))))), groups


def _work(rows: int, columns: int, fast: bool) -> float:
    """Estimate the seconds that the search takes."""
    return rows**2 * (4e-8 * columns + 4e-9 * max(rows, columns)) / (3 if fast else 1)


def _pool(counts: np.ndarray, groups: np.ndarray) -> np.ndarray:
    pooled = np.zeros((max(counts.shape), counts.shape[1]))
    np.add.at(pooled, groups, counts)
    return pooled


def _move_rows(counts: np.ndarray, penalty: Penalty, rounding: float) -> np.ndarray:
    """From the rows grouped by their modes, make the best move of one row until none helps."""
    groups, rows = counts.argmax(axis=1), np.arange(len(counts))
    pooled = _pool(counts, groups)

    def gain_on_joining(group: int) -> np.ndarray:
        return log_likelihood(pooled[group] + counts) - log_likelihood(pooled[group])

    joining = np.tile(log_likelihood(counts)[:, None], len(pooled))
    for group in steps(set(groups.tolist()), "Grouping"):
        joining[:, group] = gain_on_joining(group)
    for _ in steps(count(), "Grouping"):
        sizes = np.bincount(groups, minlength=len(pooled))
        leaving = log_likelihood(pooled[groups] - counts) - log_likelihood(pooled)[groups]
        in_use = np.asarray(np.count_nonzero(sizes))
        afterwards = in_use - (sizes[groups] == 1)[:, None] + (sizes == 0)
        gains = joining + leaving[:, None] - (penalty(afterwards) - penalty(in_use))
        gains[rows, groups] = -np.inf
        if gains.max() <= rounding:
            break
        row, target = divmod(int(np.argmax(gains >= gains.max() - rounding)), len(pooled))
        source, groups[row] = groups[row], target
        pooled[source] -= counts[row]
        pooled[target] += counts[row]
        joining[:, source], joining[:, target] = gain_on_joining(source), gain_on_joining(target)
    return groups


def _merge_groups(counts: np.ndarray, penalty: Penalty, rounding: float) -> np.ndarray:
    """From single rows, merge the best two groups (the last on ties) while the score holds."""
    size, pooled = len(counts), counts.copy()
    groups, fits, alive = np.arange(size), log_likelihood(counts), np.ones(size, dtype=bool)

    def gains_with(group: int) -> np.ndarray:
        gains = log_likelihood(pooled[group] + pooled) - fits - fits[group]
        return np.where(alive & (np.arange(size) != group), gains, -np.inf)

    gains = np.array([gains_with(group) for group in steps(range(size), "Grouping")])
    upper = np.triu(np.ones((size, size), dtype=bool))
    for in_use in steps(range(size, 1, -1), "Merging"):
        best = gains.max()
        if best + penalty(np.asarray(in_use)) - penalty(np.asarray(in_use - 1)) < -rounding:
            break
        keep, gone = divmod(int(np.flatnonzero(upper & (gains >= best - rounding))[-1]), size)
        pooled[keep] += pooled[gone]
        groups[groups == gone] = keep
        alive[gone] = False
        fits[keep] = log_likelihood(pooled[keep])
        gains[gone] = gains[:, gone] = -np.inf
        gains[keep] = gains[:, keep] = gains_with(keep)
    return groups
