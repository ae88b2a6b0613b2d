"""CISC (Budhathoki and Vreeken, 2017): the stochastic complexity of each factorisation, in bits."""

import math

import numpy as np

from ..._base.table import CountTable
from ..channels.deviance import log_likelihood
from .scores import Scores, observed_counts

_SUMMED_UP_TO = 10**6  # For more rows, an asymptotic series takes the place of the exact sum.


def cisc(table: CountTable) -> Scores:
    xy, yx = observed_counts(table)
    # The joint log-likelihood is common to both directions, so only the regrets differ.
    fit = -float(log_likelihood(xy.ravel()))
    return Scores((fit + _regret(xy)) / math.log(2), (fit + _regret(yx)) / math.log(2), "smaller")


def _regret(counts: np.ndarray) -> float:
    rows, columns = counts.shape
    within = [_log_normaliser(int(total), columns) for total in counts.sum(axis=1)]
    return math.fsum([_log_normaliser(int(counts.sum()), rows), *within])


def _log_normaliser(n: int, levels: int) -> float:
    """Return ln C(n, k), by the recurrence C(n, k) = C(n, k - 1) + n C(n, k - 2) / (k - 2)."""
    if n <= _SUMMED_UP_TO:
        terms = np.arange(min(n, 20 + 10 * math.isqrt(n)))  # later terms are below 1e-20
        ratio = 1 + float(np.cumprod(1 - terms / n).sum())
    else:
        root = math.sqrt(math.pi * n / 2)
        ratio = root + 2 / 3 + root / (12 * n) - 4 / (135 * n)
    total = math.log(ratio)
    for k in range(3, levels + 1):
        ratio = 1 + n / ((k - 2) * ratio)
        total += math.log(ratio)
    return total
