"""Whether there is a dependence to orient."""

import math

import numpy as np
from scipy.special import chdtrc

from ..channels.deviance import pearson_statistic

# There is no dependence at the usual level. The labelled pairs were chosen at the stricter one.
_NONE, _CLEAR = 0.05, 0.01


def independence_pvalue(counts: np.ndarray) -> float:
    """Refer Pearson's X² to a scaled χ² with its exact mean and variance given the margins.

    Plain χ² rejects far too often on a sparse table.
    """
    n = counts.sum()
    if n < 4:
        return 1.0
    statistic = pearson_statistic(counts)
    plain, uneven = [], []
    for totals in (counts.sum(axis=1), counts.sum(axis=0)):
        size = len(totals)
        uneven.append((n * (1 / totals).sum() - size**2) / (n - 2))
        plain.append((size - 1) * (n - size) / (n - 1) - uneven[-1])
    mean = (counts.shape[0] - 1) * (counts.shape[1] - 1) * n / (n - 1)
    variance = 2 * n / (n - 3) * math.prod(plain) + n**2 / (n - 1) * math.prod(uneven)
    if variance < 1e-9:  # every table with these margins has the same X²
        return 1.0
    return float(chdtrc(2 * mean**2 / variance, 2 * mean / variance * statistic))


def dependence_weight(pvalue: float) -> float:
    """Return 1 for a dependence as clear as in the labelled pairs, falling to 0 at p = 0.05."""
    return min(max(math.log(_NONE / max(pvalue, 1e-300)) / math.log(_NONE / _CLEAR), 0), 1)
