"""The tests of a category and a number under sampling weights or clusters.

Neither model changes when a group is made larger or smaller. So each group is put at the size that
it is worth, and what is left of the design effect gets Rao and Scott's second-order correction.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.table import CountTable
from ..mixed.axis import Placed
from .rao_scott import check_sampled, corrected_by_scores


class GroupWeights:
    """One stratum of a survey. Its `table` has each group's shares, at the group's own size."""

    def __init__(self, table: CountTable) -> None:
        across = table.transpose() if table.numeric == "x" else table
        assert across._design
        check_sampled(across._design)
        totals, self._dof = across._design.totals[0], across._design.dof
        rows, columns = totals.any(axis=1), totals.any(axis=0)
        self._factors, self._signs, cells = across._design.covariance_factors()
        group, column = np.divmod(cells, totals.shape[1])
        self._groups, self._columns = rows.cumsum()[group] - 1, columns.cumsum()[column] - 1
        self._totals = totals[rows][:, columns]
        self._sums = self._totals.sum(axis=1)
        # A group's own mean takes up part of the spread of its units: all of it, if it has one.
        self._overlap = np.zeros(len(self._sums))
        if across._design.cluster:
            own = self._by_unit(self._groups, len(self._sums))[np.flatnonzero(self._signs > 0)]
            self._overlap = own.power(2).sum(axis=0) / np.maximum(own.sum(axis=0), 1e-300) ** 2
        self._scales = (
            np.clip(self._effective_sizes(), 1, across.counts.sum(axis=1)[rows]) / self._sums
        )
        counts = totals.copy()
        counts[rows] *= self._scales[:, None]
        # The last digits depend on the scale of the weights, and must not move a threshold.
        counts = (counts.T if table.numeric == "x" else counts).round(9)
        self.table = replace(table, counts=counts, _design=None)

    def _by_unit(self, places: np.ndarray, size: int, values: Any = 1.0) -> Any:
        """Return the covariance's factors with each cell added to its place, unless that is -1."""
        from scipy.sparse import csr_array  # slow to import, and seldom needed

        used = np.flatnonzero(places >= 0)
        values = np.broadcast_to(values, len(places))[used]
        return self._factors @ csr_array((values, (used, places[used])), (len(places), size))

    def _effective_sizes(self) -> np.ndarray:
        """Return what each group is worth, from the design effect of its thirds."""
        groups, each = len(self._sums), np.arange(len(self._sums))
        ranks = (self._totals.cumsum(axis=1) - self._totals / 2) / self._sums[:, None] - 0.5
        third = np.select([np.abs(ranks) < 1 / 6 + 1e-9, ranks > 0], [1, 2], default=0)
        thirds = third + 3 * each[:, None]
        totals = np.bincount(thirds.ravel(), self._totals.ravel(), 3 * groups)
        cells = thirds[self._groups, self._columns]
        parts = self._by_unit(cells, 3 * groups, totals[cells] ** -0.5)
        wholes = self._signs @ self._by_unit(self._groups, groups).power(2) / self._sums
        spread = (self._signs @ parts.power(2)).reshape(-1, 3).sum(axis=1) - wholes
        free = np.count_nonzero(totals.reshape(-1, 3), axis=1) - 1
        effects = np.where(free > 0, spread / np.maximum(free, 1), wholes)
        return self._sums * (1 - self._overlap) / np.maximum(effects, 1e-9)

    def corrected(self, placed: Placed, fit: Any) -> tuple[float, float]:
        """Return a fit's G² over its mean design effect, and its p-value."""
        cells, scores = fit.contrasts()
        cells = cells[:, :: int(placed.axis.sign)]
        used, group = cells >= 0, np.zeros(len(scores), dtype=np.intp)
        group[cells[used]] = np.nonzero(used)[0]
        totals = np.bincount(cells[used], self._totals[used], len(scores))
        means = np.zeros((len(self._sums), scores.shape[1]))
        np.add.at(means, group, scores * (totals / self._sums[group])[:, None])
        stretch = self._scales / np.sqrt(np.maximum(1 - self._overlap, 1e-3))
        scores = (scores - means[group]) * stretch[group, None]
        factors = self._by_unit(cells[self._groups, self._columns], len(scores))
        effect, pvalue = corrected_by_scores(fit.statistic, factors, self._signs, scores, self._dof)
        return fit.statistic / effect, pvalue
