"""The simplest design: every row is drawn independently, so G² is about χ²."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.special import chdtrc, gammaln

from ..channels.deviance import cell_deviance, pooled_statistic
from .misfit import Misfit, Reference

# These draws give a variance to about 7%, and the errors of many strata average out.
_VARIANCE_DRAWS = 400
# A cell that expects more than this many rows is close to normal.
_NORMAL_CELL = 40
# A cell that expects fewer stays below this count, which lies nine standard deviations out.
_LARGEST_SMALL_COUNT = 100
# A bias of this many standard deviations moves a size of 0.05 to about 0.065.
_SLIGHT_BIAS = 0.15
# Past this many rows, drawing tables with given margins is slow.
_MOST_ROWS_DRAWN = 1e6


class IndependentRows:
    """G² and its degrees of freedom add up over the strata, and the sum is referred to χ².

    The G² of independence is biased in a thin stratum, and the bias adds up. So where the table
    is `stratified`, that test allows for each stratum's margins.
    """

    def __init__(self, stratified: bool) -> None:
        self._stratified = stratified

    def refer(self, misfits: Sequence[Misfit]) -> Reference:
        statistic, dof = 0.0, 0
        for misfit in misfits:
            statistic += misfit.statistic
            dof += misfit.dof
        if self._stratified and misfits[0].channel is None:
            tables = [misfit.counts for misfit in misfits]
            return Reference(statistic, dof, _pvalue_given_margins(tables, statistic, dof))
        return Reference(statistic, dof, float(chdtrc(dof, statistic)) if dof else 1.0)

    def refer_each(self, misfits: Sequence[Misfit], whole: Reference) -> list[Reference | None]:
        return [self.refer([misfit]) for misfit in misfits]


def _pvalue_given_margins(tables: Sequence[np.ndarray], statistic: float, dof: int) -> float:
    """Refer G² to a scaled χ² with the mean and variance that it has when all margins are kept."""
    mean, variance = np.sum([_moments(*_sorted_margins(counts)) for counts in tables], axis=0)
    if variance < 1e-9:  # every table with these margins has the same G²
        return 1.0
    if abs(mean - dof) < _SLIGHT_BIAS * np.sqrt(2 * dof) and variance > dof:
        pvalue = chdtrc(dof, statistic)
    else:
        pvalue = chdtrc(2 * mean**2 / variance, 2 * mean * statistic / variance)
    # A few rows allow few tables, and no p-value is below the chance of those that were seen.
    return float(max(pvalue, np.exp(sum(map(_log_chance, tables)))))


def _sorted_margins(counts: np.ndarray) -> list[tuple[int, ...]]:
    """Return both margins in a standard order, so that like strata share their moments."""
    margins = (np.sort(counts.sum(axis=side)).astype(np.int64) for side in (0, 1))
    return sorted(tuple(margin.tolist()) for margin in margins)


def _log_chance(counts: np.ndarray) -> float:
    """Return the log-probability of this very table among those with its margins."""
    rows, columns, cells, whole = (
        gammaln(part + 1.0).sum() for part in (counts.sum(1), counts.sum(0), counts, counts.sum())
    )
    return float(rows + columns - cells - whole)


@lru_cache(maxsize=4096)
def _moments(rows: tuple[int, ...], columns: tuple[int, ...]) -> tuple[float, float]:
    """Return the mean of G², which is exact since its error would add up, and its variance."""
    dof, n = (len(rows) - 1) * (len(columns) - 1), float(sum(rows))
    if not dof:
        return 0.0, 0.0
    row, column = (side.ravel().astype(float) for side in np.meshgrid(rows, columns))
    expected = row * column / n
    means = (n - row) * (n - column) / (n * (n - 1))
    small = expected <= _NORMAL_CELL
    largest = min(_LARGEST_SMALL_COUNT, rows[-1], columns[-1])
    means[small] = _mean_deviances(row[small], column[small], n, largest)
    mean = float(means.sum())
    if expected.min() >= 5 or n > _MOST_ROWS_DRAWN:
        return mean, 2 * mean**2 / dof
    from scipy.stats import random_table  # slow to import

    random = np.random.default_rng(0)
    drawn = random_table.rvs(rows, columns, size=_VARIANCE_DRAWS, random_state=random)
    return mean, float(pooled_statistic(drawn).var())


def _mean_deviances(row: np.ndarray, column: np.ndarray, n: float, largest: int) -> np.ndarray:
    """Return the mean share of G² of cells with these totals, whose counts are hypergeometric."""
    count = np.arange(largest + 1.0)[:, None]
    cells = np.broadcast_arrays(count, row - count, column - count, n - row - column + count)
    logs = -gammaln(np.maximum(np.array(cells) + 1, 0)).sum(axis=0)
    chances = np.exp(logs - logs.max(axis=0))
    return (chances * cell_deviance(count, row * column / n)).sum(axis=0) / chances.sum(axis=0)
