"""G², likelihoods and expected counts. Leading axes hold many tables at once."""

import sys
from typing import Any

import numpy as np
from scipy.special import xlog1py, xlogy

_TINY = np.finfo(float).tiny
_sum = np.add.reduce  # on a small table, the wrapper of `sum` costs more than the sum


def log_likelihood(counts: np.ndarray) -> np.ndarray:
    """Return Σ c ln(c / Σc) along the last axis: the multinomial log-likelihood at its maximum."""
    total = np.maximum(counts.sum(axis=-1, keepdims=True), 1)
    return xlogy(counts, counts / total).sum(axis=-1)


def cell_deviance(observed: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Return each cell's non-negative share of G²: 2 (N ln(N / E) - (N - E)).

    The N - E terms cancel in the sum. With them, and log1p, G² keeps its digits when the
    counts are in the billions.
    """
    gap = observed - expected
    return 2 * np.maximum(xlog1py(observed, gap / np.maximum(expected, _TINY)) - gap, 0)


def pooled_expectation(aligned: np.ndarray) -> np.ndarray:
    """Return the expected counts if all rows share one distribution."""
    # Floats, since products of large integers would overflow.
    pooled = _sum(aligned, axis=-2, keepdims=True, dtype=float)
    total = _sum(pooled, axis=-1, keepdims=True)
    return _sum(aligned, axis=-1, keepdims=True) * pooled / np.maximum(total, 1)


def pooled_statistic(aligned: np.ndarray) -> np.ndarray:
    """Return G² against one shared row: of independence or, once aligned, of a uniform channel."""
    return _sum(cell_deviance(aligned, pooled_expectation(aligned)), axis=(-2, -1))


def pearson_statistic(counts: np.ndarray) -> np.ndarray:
    """Return Pearson's X² for independence. Unused levels add nothing to it."""
    expected = pooled_expectation(counts)
    return _sum((counts - expected) ** 2 / np.where(expected > 0, expected, 1), axis=(-2, -1))


def uniform_statistic(counts: np.ndarray) -> np.ndarray:
    return pooled_statistic(np.sort(counts, axis=-1))


def rounding_error(statistic: Any, n: Any) -> Any:
    """Return a generous bound on the rounding in G², in which Σ|N - E| is at most about √(n G²)."""
    return 64 * sys.float_info.epsilon * (statistic + (n * statistic) ** 0.5 + 1)
