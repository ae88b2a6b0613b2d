"""Counting a pair of columns, a block of rows at a time."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from ..._base.addition import dropped_note
from ..._base.counts import check_total, regroup
from ..._base.limits import check_limit
from ..._base.messages import quote
from ..._base.result import frozen
from ..._base.table import CountTable
from ..levels.coding import Coded
from ..levels.column import Column, Settled, keeping_missing, planned_columns
from ..levels.column_spec import ColumnSpec
from ..levels.plausibility import level_limit
from .row_weights import RowWeights

_BLOCK_ROWS = 1 << 15  # the block's cell numbers stay in the processor's cache


def count_plain_pair(weights: RowWeights, x: ColumnSpec, y: ColumnSpec) -> CountTable:
    """Count a pair that has no strata and no sampling design."""
    source, keys, grouped = weights.source, [x.key, y.key], None
    rows, columns = planned_columns(source, (x, y), weights.count_used)
    if weights.frequencies is None and not (rows.binning or columns.binning):
        # More combinations than this mean too many levels, which the first of them will show.
        grouped = source._grouped(keys, (level_limit(x) * source.spare_levels + 2) ** 2)
    tally = _PairTally(rows, columns, weights)
    if grouped is None:
        tally = weights.count(keys, tally)
    else:
        for *values, times in grouped:
            tally.add_counted(values, times.astype(float))
    raw = tally.raw
    first = tally.rows.settle(np.add.reduce(raw, 1))
    second = tally.columns.settle(np.add.reduce(raw, 0))
    if x.missing_is_level or y.missing_is_level:
        first, second = keeping_missing(first), keeping_missing(second)
    table = _settled_table(raw, first, second, weights)
    if weights.are_cells:
        return replace(table, weights=str(weights.frequencies), n_rows=tally.n_rows)
    return table


class _PairTally:
    """How often each two distinct values occur together."""

    def __init__(self, rows: Column, columns: Column, weights: RowWeights) -> None:
        self.rows, self.columns, self._weights = rows, columns, weights
        self.raw, self.n_rows = np.zeros((0, 0)), 0

    def add(self, batch: list[Any]) -> None:
        self.n_rows += len(batch[0])
        self.add_counted(batch, self._weights.times(batch))

    def add_counted(self, batch: list[Any], frequencies: np.ndarray | None) -> None:
        coded_x, coded_y = self.rows.code(batch[0]), self.columns.code(batch[1])
        block = cross_count(coded_x, coded_y, frequencies)
        used_x, used_y = np.add.reduce(block, 1).tolist(), np.add.reduce(block, 0).tolist()
        at_x = self.rows.locate(list(compress(coded_x.values, used_x)))
        at_y = self.columns.locate(list(compress(coded_y.values, used_y)))
        if block.shape != (len(at_x), len(at_y)):
            block = block.compress(used_x, 0).compress(used_y, 1)
        self._accumulate(block, at_x, at_y)

    def merge(self, other: "_PairTally") -> None:
        self.n_rows += other.n_rows
        if other.raw.size:
            at = self.rows.absorb(other.rows), self.columns.absorb(other.columns)
            self._accumulate(other.raw, *at)

    def _accumulate(self, block: np.ndarray, at_x: list[int], at_y: list[int]) -> None:
        shape = len(self.rows.positions), len(self.columns.positions)
        if not self.raw.size and block.shape == shape:
            self.raw = block
            return
        if self.raw.shape != shape:
            check_limit("table_cells", shape[0] * shape[1], "This table", "Merge levels")
            growth = [(0, new - old) for new, old in zip(shape, self.raw.shape, strict=True)]
            self.raw = np.pad(self.raw, growth)
        np.add.at(self.raw, np.ix_(at_x, at_y), block)


def _settled_table(raw: np.ndarray, x: Settled, y: Settled, weights: RowWeights) -> CountTable:
    """Return the table of levels, from the table of distinct values."""
    total = check_total(np.add.reduce(raw, None))
    counts = regroup(raw, x.level_of_value, len(x.variable.levels))
    counts = regroup(counts.T, y.level_of_value, len(y.variable.levels)).T
    dropped = total - int(counts.sum()) if -1 in x.level_of_value + y.level_of_value else 0
    notes = [*weights.source._notes(), *x.notes, *y.notes]
    if dropped:
        lacking = {
            x.variable.name: raw[np.less(x.level_of_value, 0)].sum(),
            y.variable.name: raw[:, np.less(y.level_of_value, 0)].sum(),
        }
        notes.append(dropped_note(dropped, weights.unit, missing_values(lacking)))
    return CountTable(frozen(counts.astype(np.int64)), x.variable, y.variable, dropped, (*notes,))


def missing_values(lacking: Mapping[str, float]) -> str:
    """Say why rows were dropped, given how many of them lack a value in each column."""
    where = ", ".join(f"{n:,.0f} in {quote(name)}" for name, n in lacking.items() if n)
    return f"with a missing value ({where})"


def cross_count(x: Coded, y: Coded, weights: np.ndarray | None) -> np.ndarray:
    width = len(y.values)
    size = len(x.values) * width
    check_limit("table_cells", size, "This table", "Merge levels")
    offset = x.first * width + y.first
    step = max(_BLOCK_ROWS, 4 * size)
    counts = np.zeros(size)
    for start in range(0, len(x.codes), step):
        rows = slice(start, start + step)
        cells = x.codes[rows].astype(np.int64, copy=False) * width
        cells += y.codes[rows].astype(np.int64, copy=False)
        if offset:
            cells -= offset
        counts += np.bincount(cells, None if weights is None else weights[rows], size)
    return counts.reshape(-1, width)
