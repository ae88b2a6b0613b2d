"""Intervals and paired tests for pairs that come in clusters, one for each study."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import bdtr, gammaln, ndtri, stdtrit

# Wins and losses may cancel within every study by chance, which must not give an interval of no
# width. A floor of 1 covered too often in simulations; this one was found by trial.
_LEAST_DESIGN_EFFECT = 0.5


def cluster_codes(studies: pd.Series) -> np.ndarray:
    """Number the clusters from 0, without gaps. A pair of no study is a cluster by itself."""
    codes, named = pd.factorize(studies)
    alone = codes < 0
    return np.where(alone, len(named) + alone.cumsum() - 1, codes)


def wilson_interval(
    successes: float, trials: float, z: float = ndtri(0.975)
) -> tuple[float, float]:
    if not trials:
        return np.nan, np.nan
    half = z * np.sqrt(successes * (trials - successes) / trials + z**2 / 4)
    low, high = ((successes + z**2 / 2 + side) / (trials + z**2) for side in (-half, half))
    return max(low, 0.0), min(high, 1.0)


def accuracy_interval(credits: np.ndarray, clusters: np.ndarray) -> tuple[float, float]:
    """Return Wilson's interval, at the number of independent pairs that these are worth."""
    n, sizes = len(credits), np.bincount(clusters)
    if len(sizes) == n:
        return wilson_interval(credits.sum(), n)
    if len(sizes) == 1:
        return np.nan, np.nan
    mean = credits.mean()
    # What the pairs are worth if those of a cluster always agree (Kish's effective size).
    fewest = n**2 / (sizes**2).sum()
    # Dividing by one less the leverage undoes a large cluster's pull on the mean (CR2).
    variance = (np.bincount(clusters, credits - mean) ** 2 / (1 - sizes / n)).sum() / n**2
    # All right or all wrong says nothing about how alike the pairs of a cluster are.
    spread = mean * (1 - mean)
    effective = spread / max(variance, spread / n) if spread else fewest
    return wilson_interval(mean * effective, effective, stdtrit(max(fewest - 1, 1), 0.975))


def sign_flip_pvalue(leads: np.ndarray) -> float:
    """Return the exact two-sided p-value, given each cluster's wins less its losses.

    Each lead is as likely to be reversed. With one pair in each cluster this is the sign test.
    """
    ahead, behind = int(leads[leads > 0].sum()), int(-leads[leads < 0].sum())
    if ahead == behind:
        return 1.0
    least, sizes = min(ahead, behind), np.abs(leads).astype(int)
    ones = int((sizes == 1).sum())
    if ones == ahead + behind:
        return min(1.0, 2 * bdtr(least, ones, 0.5))
    # The chance of each total, up to `least`, among the leads that fall to one method.
    chances, k = np.zeros(least + 1), np.arange(min(least, ones) + 1)
    chances[k] = np.exp(
        gammaln(ones + 1) - gammaln(k + 1) - gammaln(ones - k + 1) - ones * np.log(2)
    )
    for size in sizes[sizes > 1]:
        chances[size:] += chances[:-size].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))


def difference_interval(differences: np.ndarray, clusters: np.ndarray) -> tuple[Any, Any]:
    """Return Tango's score interval for a mean difference in credit, at the effective size.

    The pairs lie along the last axis, so that a simulation can pass many samples at once.
    """
    n, sizes = differences.shape[-1], np.bincount(clusters)
    if len(sizes) < 2:
        return np.nan, np.nan
    mean, discordant = differences.mean(axis=-1), np.abs(differences).mean(axis=-1)
    residuals = (differences - mean[..., None])[..., np.argsort(clusters)]
    totals = np.add.reduceat(residuals, sizes.cumsum() - sizes, axis=-1)
    variance = np.maximum(
        (totals**2 / (1 - sizes / n)).sum(axis=-1) / n**2,  # CR2, as for an accuracy
        _LEAST_DESIGN_EFFECT * differences.var(axis=-1) / n,
    )
    fewest = n**2 / (sizes**2).sum()
    # Equal differences throughout say nothing about how alike the pairs of a cluster are.
    effective = np.divide(
        discordant - mean**2, variance, out=np.full(mean.shape, fewest), where=variance > 0
    )
    reach = stdtrit(max(fewest - 1, 1), 0.975) ** 2 / effective
    wins, losses = (discordant + mean) / 2, (discordant - mean) / 2
    return -_upper_limit(losses, wins, reach), _upper_limit(wins, losses, reach)


def _upper_limit(wins: Any, losses: Any, reach: Any) -> Any:
    """Find, by bisection, the largest difference that the score test does not reject."""
    mean = wins - losses
    low, high = mean, np.ones_like(mean)
    for _ in range(np.finfo(float).nmant):
        tried = (low + high) / 2
        # The likeliest share of losses, given this difference, solves a quadratic equation.
        linear = (2 - mean) * tried - wins - losses
        square = np.maximum(linear**2 + 8 * losses * tried * (1 - tried), 0)
        likeliest = (np.sqrt(square) - linear) / 4
        kept = (tried - mean) ** 2 <= reach * (2 * likeliest + tried * (1 - tried))
        low, high = np.where(kept, tried, low), np.where(kept, high, tried)
    return low
