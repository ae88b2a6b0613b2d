"""DC (Liu and Chan, 2016): how much the conditional's rows depend on the marginal."""

import numpy as np

from ..._base.limits import check_square, check_work
from ..._base.table import CountTable
from .scores import Scores, observed_counts


def dc(table: CountTable) -> Scores:
    xy, yx = observed_counts(table)
    check_square(max(xy.shape), "Distance correlation")
    seconds = 4e-10 * xy.size * sum(xy.shape)  # a rough estimate
    check_work(seconds, "Distance correlation", xy.shape)
    note = ""
    if min(xy.shape) == 2:
        note = "A binary cause scores 1, or 0 if its counts or its rows are equal."
    return Scores(_score(xy), _score(yx), "smaller", tolerance=1e-9, note=note)


def _score(counts: np.ndarray) -> float:
    totals = counts.sum(axis=1, keepdims=True)
    a, b = _centred_distances(totals), _centred_distances(counts / totals)
    scale = np.sqrt((a * a).mean() * (b * b).mean())
    squared = (a * b).mean() / scale if scale else 0.0
    return float(np.sqrt(min(squared, 1.0))) if squared > 1e-14 else 0.0


def _centred_distances(points: np.ndarray) -> np.ndarray:
    from scipy.spatial.distance import pdist, squareform  # slow to import

    distances = squareform(pdist(points))
    means = distances.mean(axis=0)
    return distances - means - means[:, None] + means.mean()
