"""Whether a verdict says more than the two variables' margins do.

Rows near an even distribution are nearly permutations of one another, so under weak dependence a
uniform channel fits towards the more even variable, whichever is the cause. The check asks how
often a dependence of the same strength but a random pattern would fit as well.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import entr

from ..channels.deviance import pearson_statistic, uniform_statistic

# A verdict is in doubt if more than this share of random patterns fit as well.
DOUBTFUL_SHARE = 0.2
# These patterns give that share to about 0.03. A large table gets fewer, to bound the memory.
_PATTERNS, _FEWEST_PATTERNS = 200, 10
_CELLS_AT_ONCE = 1 << 19


def is_doubtful(strata: Sequence[np.ndarray], misfit: float, dependence: float) -> bool:
    """Check the verdict that the rows of these tables are the cause. No level may be unused.

    `misfit` and `dependence` are the G² of uniformity and of independence, summed over the tables.
    """
    # With four degrees of freedom or more, chance hardly explains 99% of a dependence.
    dof = sum((len(counts) - 1) * (counts.shape[1] - 1) for counts in strata)
    if dof >= 4 and misfit < dependence / 100:
        return False
    return chance_of_fit(strata, misfit) > DOUBTFUL_SHARE


def chance_of_fit(strata: Sequence[np.ndarray], misfit: float) -> float:
    """Return the share of random patterns whose summed G² is at most `misfit`."""
    cells = sum(counts.size for counts in strata)
    patterns = min(max(_CELLS_AT_ONCE // cells, _FEWEST_PATTERNS), _PATTERNS)
    random, misfits = np.random.default_rng(0), np.zeros(patterns)
    # The strata take their turns in an order that no label changes.
    for counts in sorted(strata, key=lambda table: np.sort(table, axis=None).round(6).tolist()):
        misfits += uniform_statistic(_random_patterns(counts, patterns, random))
    return float(np.mean(misfits <= misfit * (1 + 1e-9) + 1e-9))


def _random_patterns(counts: np.ndarray, size: int, random: np.random.Generator) -> np.ndarray:
    """Draw tables with the margins and the Pearson's X² of `counts`."""
    # The margins are sorted, so that the order of the levels plays no part.
    rows, columns = (np.sort(counts.sum(axis=axis)) / counts.sum() for axis in (1, 0))
    expected = np.outer(rows, columns) * counts.sum()
    gaps = random.standard_normal((size, *counts.shape)) * np.sqrt(expected)
    gaps -= gaps.sum(axis=2, keepdims=True) * columns
    gaps -= gaps.sum(axis=1, keepdims=True) * rows[:, None]
    strengths = (gaps**2 / expected).sum(axis=(1, 2), keepdims=True)
    return np.maximum(expected + gaps * np.sqrt(pearson_statistic(counts) / strengths), 0)


def effect_is_more_even(strata: Sequence[np.ndarray]) -> bool:
    """Compare the columns' totals with the rows', on average over the observations."""
    return (
        sum(
            counts.sum() * (_evenness(counts.sum(axis=0)) - _evenness(counts.sum(axis=1)))
            for counts in strata
        )
        > 0
    )


def _evenness(totals: np.ndarray) -> float:
    """Return the entropy as a share of its maximum."""
    return float(entr(totals / totals.sum()).sum() / np.log(len(totals)))
