"""Tails of the χ² distribution, on a log scale that does not underflow."""

import math

from scipy.special import chdtr, chdtrc, hyp1f1

# Below this a probability nears the smallest float, and starts to lose its digits.
_UNDERFLOW = 1e-290
# This far into the tail the continued fraction converges within a few terms, so these are ample.
_FRACTION_TERMS = 60


def log_upper_tail(statistic: float, dof: float) -> float:
    """Return the logarithm of the χ² p-value."""
    tail = chdtrc(dof, statistic)
    if tail > 0.5:
        return math.log1p(-chdtr(dof, statistic))
    if tail > _UNDERFLOW:
        return math.log(tail)
    a, x = dof / 2, statistic / 2
    fraction = 0.0  # Legendre's continued fraction for the incomplete gamma function
    for k in range(_FRACTION_TERMS, 0, -1):
        fraction = k * (a - k) / (x - a + 2 * k + 1 + fraction)
    return a * math.log(x) - x - math.lgamma(a) - math.log(x - a + 1 + fraction)


def log_of(pvalue: float, statistic: float, dof: float) -> float:
    """Return the logarithm of a p-value from any source. Where it underflows, χ² stands in."""
    return math.log(pvalue) if pvalue > _UNDERFLOW else log_upper_tail(statistic, dof)


def log_odds(statistic: float, dof: float) -> float:
    """Return ln(p / (1 - p)), which keeps p-values apart near 1 as well as near 0."""
    if statistic <= 0:
        return math.inf
    lower = chdtr(dof, statistic)
    if lower > _UNDERFLOW:
        return log_upper_tail(statistic, dof) - math.log(lower)
    a, x = dof / 2, statistic / 2
    return -(a * math.log(x) - x - math.lgamma(a + 1) + math.log(hyp1f1(1, a + 1, x)))
