"""Sampling weights and clusters, with Rao and Scott's second-order correction."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, chdtri

from ..._base.design import Design
from ..._base.limits import check_limit
from ..._base.messages import InputError
from ..._base.table import CountTable
from ..channels.deviance import pearson_statistic, pooled_statistic
from .misfit import AlignedMisfit, CurveMisfit, Misfit, Reference
from .rao_scott import AlignedCells, check_sampled, corrected_pvalue, design_effects


class Survey:
    """The design of a table whose rows have sampling weights or come in clusters."""

    def __init__(self, table: CountTable) -> None:
        self._table = table

    def refer(self, misfits: Sequence[Misfit]) -> Reference:
        if aligned := [misfit for misfit in misfits if isinstance(misfit, AlignedMisfit)]:
            return _corrected_together(self._table, aligned)
        return _added_up([misfit for misfit in misfits if isinstance(misfit, CurveMisfit)])

    def refer_each(self, misfits: Sequence[Misfit], whole: Reference) -> list[Reference | None]:
        found: list[Reference | None] = []
        for misfit in misfits:
            try:
                found.append(Survey(misfit.stratum.table).refer([misfit]))
            except InputError:  # such as a stratum that lies within one cluster
                found.append(None)
        return found


def _added_up(misfits: Sequence[CurveMisfit]) -> Reference:
    """Add up tests that are corrected already. Each enters as the χ² with its own p-value."""
    statistic, dof = sum(own.statistic for own in misfits), sum(own.dof for own in misfits)
    if len(misfits) == 1 or not dof:
        return Reference(statistic, dof, misfits[0].pvalue)
    equivalents = [
        chdtri(own.dof, own.pvalue) if own.dof and own.pvalue else own.statistic for own in misfits
    ]
    return Reference(statistic, dof, float(chdtrc(dof, sum(equivalents))))


def _corrected_together(table: CountTable, misfits: Sequence[AlignedMisfit]) -> Reference:
    """Divide each stratum's weighted G² by its mean design effect, and refer the sum to F.

    G² runs high in a sparse table. A channel that aligns its rows more than offsets that. The
    model of independence does not, so there a sparse stratum enters the p-value by Pearson's X².
    """
    design = table._design
    assert design
    check_sampled(design)
    marks = _cell_marks(design)
    strata = [_aligned_cells(table, misfit, marks) for misfit in misfits]
    numbers = sum(own.cells.size * sum(own.cells.shape) for own in strata)
    check_limit("table_cells", numbers, "The correction for this design", "Merge levels")
    weighted = [design.totals.ravel()[own.cells] for own in strata]
    statistics = np.array([pooled_statistic(totals) for totals in weighted])
    dof = sum(misfit.dof for misfit in misfits)

    rows = table._strata.counts.sum(axis=(1, 2)) if table._strata else np.array([table.n])
    overall = table.n / (table.n_effective or 1)
    effects, likeness = design_effects(design, strata, rows) or (overall, 1.0)
    least = _least_effects(design, strata, dof, overall)
    effects = np.maximum(effects, least)

    tested = statistics.copy()
    if misfits[0].channel is None:
        for i in np.flatnonzero(least):
            tested[i] = pearson_statistic(weighted[i]) * (1 - 1 / rows[strata[i].stratum])
    statistic = float((statistics / effects).sum())
    pvalue = corrected_pvalue((tested / effects).sum(), dof, likeness, design.dof)
    mean_effect = statistics.sum() / statistic if statistic > 1e-9 else overall
    return Reference(statistic, dof, pvalue, worth=table.n / mean_effect)


def _cell_marks(design: Design) -> np.ndarray:
    """Return three sums for each cell, by which to sort them whatever the order of the levels.

    The last is the weighted total. Cells that tie on it can still differ in their design effects.
    """
    clusters = design.units if design.cluster else 0
    parts = (design.amounts * clusters, design.roots**2, design.amounts)
    sums = [np.bincount(design.cells, part, design.totals.size) for part in parts]
    return np.round(sums, 9)


def _aligned_cells(table: CountTable, misfit: AlignedMisfit, marks: np.ndarray) -> AlignedCells:
    """Find the cells of a misfit's aligned table among the design's totals."""
    stratum = misfit.stratum.position if table._strata else 0
    cells = np.arange(table.counts.size).reshape(table.counts.shape) + stratum * table.counts.size
    causes, effects = table.x_levels, table.y_levels
    if misfit.direction == "y->x":
        cells, causes, effects = cells.T, effects, causes
    row = {level: i for i, level in enumerate(causes)}
    column = {level: i for i, level in enumerate(effects)}
    rows = [row[level] for level in misfit.data.cause_levels]
    cells = cells[np.ix_(rows, [column[level] for level in misfit.data.effect_levels])]
    if misfit.channel is not None:
        is_sorted = misfit.channel._alignment is None
        columns = np.lexsort(-marks[:, cells]) if is_sorted else misfit.channel._columns
        cells = np.take_along_axis(cells, columns, axis=1)
    return AlignedCells(stratum, cells)


def _least_effects(
    design: Design, strata: list[AlignedCells], dof: int, overall: float
) -> np.ndarray:
    """Return the whole table's design effect for each sparse stratum, and 0 for the others.

    A cell of a few rows understates its design effect. That bias is about one over the rows in a
    cell, and it matters once it nears the statistic's relative spread, which is about 1 / √dof.
    """
    positions, sums = [own.stratum for own in strata], design.totals.sum(axis=(1, 2))
    of_weights = design.squares / sums
    rows_a_cell = (sums / of_weights)[positions] / [own.cells.size for own in strata]
    of_clusters = max(overall * sums.sum() / design.squares.sum(), 1)
    return np.where(rows_a_cell < 2 * math.sqrt(dof), of_weights[positions] * of_clusters, 0)
