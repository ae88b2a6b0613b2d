"""Many columns at once: which are categorical, their levels, and their rows as level numbers."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, Protocol, Self, TypeVar

import numpy as np

from ..._base.counts import check_total, regroup
from ..._base.messages import InputError, quote
from ..._base.variable import Variable
from ..levels.column import Column, Settled, keeping_missing, planned_columns
from ..levels.column_spec import ColumnSpec
from ..levels.not_categorical import NotCategoricalError
from ..levels.plausibility import check_scannable
from ..source import Source
from .margins import may_name_counts
from .row_weights import RowWeights, no_positive_weight
from .subjects import (
    FEWEST_SUBJECTS,
    are_few_subjects,
    dependent_rows_note,
    fixes_a_trait,
    is_plainly_subject,
    may_be_subject,
    repeats_subjects,
    subject_error,
)
from .weighted_rows import unused_frequency_notes, weighted_row_notes

_KEPT_BYTES = 1 << 25
"""Coded rows are kept up to this size, which saves reading them again."""

_COMPARED_SUBJECTS, _COMPARED_TRAITS = 10, 100

_Rows = tuple[list[Any], np.ndarray | None]


class LevelCounter(Protocol):
    """Sums up rows of level numbers, in which a missing value is the number of levels."""

    def add(self, levels: list[np.ndarray], weights: np.ndarray | None) -> None: ...

    def merge(self, other: Self) -> None: ...


L = TypeVar("L", bound=LevelCounter)


@dataclass
class UsableColumns:
    """The usable columns, in the order of their specs."""

    keys: list[Hashable]
    variables: list[Variable]
    missing: list[int]
    """How many observations each lacks."""
    n: int
    left_out: dict[Hashable, NotCategoricalError]
    notes: list[str]
    weights: RowWeights
    columns: list[Column]
    lookups: list[np.ndarray]
    _kept: list[_Rows] | None

    def used_levels(self) -> np.ndarray:
        """Return how many levels occur in each column. A lookup has one more, for missing."""
        return np.array([len(set(lookup.tolist())) - 1 for lookup in self.lookups], dtype=float)

    def subset(self, at: Sequence[int]) -> "UsableColumns":
        """Return the columns at these positions, in that order."""
        return replace(
            self,
            keys=[self.keys[i] for i in at],
            variables=[self.variables[i] for i in at],
            missing=[self.missing[i] for i in at],
            columns=[self.columns[i] for i in at],
            lookups=[self.lookups[i] for i in at],
            _kept=_kept_columns(self._kept, at),
        )

    def count(self, counter: L) -> L:
        """Fill an empty counter with every row, and return it."""
        coding = _Coding(self.columns, self.lookups, self.weights, counter)
        if self._kept is None:
            coding = self.weights.count(self.keys, coding)
            self.check_unchanged(coding.columns, coding.n)
        else:
            for rows, times in self._kept:
                coding.add_positions(rows, times)
        return coding.counter

    def check_unchanged(self, columns: list[Column], n: float) -> None:
        """Refuse data that gave other values, or another number of rows, when read again."""
        _check_same_values(columns, self.lookups)
        if n != self.n:
            raise _changed(f"The data had {self.n:,} rows, but {n:,.0f}")


def _kept_columns(kept: list[_Rows] | None, at: Sequence[int]) -> list[_Rows] | None:
    return None if kept is None else [([rows[i] for i in at], times) for rows, times in kept]


def usable_columns(
    weights: RowWeights, specs: list[ColumnSpec], needed: Sequence[Hashable] = ()
) -> UsableColumns:
    """A subject number stays if it is `needed`, or if an option says how to count it."""
    source = weights.source
    values = _Values(planned_columns(source, specs), weights)
    seen = weights.count([spec.key for spec in specs], values)
    if weights.sampling and seen.n_rows and not seen.n:
        raise no_positive_weight(weights.sampling.name)
    settled: dict[int, Settled] = {}
    for i, column in enumerate(seen.columns):
        try:
            if i not in seen.refused:
                settled[i] = _settled(column, seen.totals[i])
        except NotCategoricalError as error:
            seen.refused[i] = error
    weighted = weights.are_cells
    # A table's cells are not measures of a subject, however its labels repeat.
    subjects = [] if weighted else sorted(seen.subjects | _subjects(weights, seen, settled))
    for i in subjects:
        spec = specs[i]
        chosen = spec.key in needed or spec.max_levels or spec.cyclic or spec.order is not None
        if i in settled and not (chosen or (spec.bins is not None and not spec.bins_if_numeric)):
            seen.refused[i] = subject_error(spec.name, len(settled.pop(i).variable.levels))
        elif i in seen.refused:
            seen.refused[i] = subject_error(spec.name)
    for i, found in () if weighted else settled.items():
        levels = found.variable.levels
        if (
            i not in subjects
            and seen.n >= 2 * len(levels)
            and are_few_subjects(specs[i].name, levels)
        ):
            subjects.append(i)
    if any(spec.missing_is_level for spec in specs):
        settled = {i: keeping_missing(found) for i, found in settled.items()}
    usable = _gathered(weights, seen, settled)
    usable.notes += [dependent_rows_note(specs[i].name) for i in subjects]
    return usable


def frequency_notes(usable: UsableColumns) -> list[str]:
    """Return the notes on frequencies that may be none, or on some that were not used."""
    source, frequencies = usable.weights.source, usable.weights.frequencies
    if usable.weights.are_cells:
        return weighted_row_notes(source, frequencies, str(frequencies))
    if frequencies is None and not _must_repeat(usable, source):
        return unused_frequency_notes(source)
    return []


def _must_repeat(usable: UsableColumns, source: Source) -> bool:
    """Whether there are more rows than a table of these columns has cells, which saves a look."""
    if len(usable.keys) < len(source.columns):
        return False
    sizes = [
        len(variable.levels) + bool(missing)
        for variable, missing in zip(usable.variables, usable.missing, strict=True)
    ]
    unnamed = [s for s, key in zip(sizes, usable.keys, strict=True) if not may_name_counts(key)]
    return math.prod(unnamed) < usable.n


def _gathered(weights: RowWeights, seen: "_Values", settled: dict[int, Settled]) -> UsableColumns:
    keys = [column.spec.key for column in seen.columns]
    return UsableColumns(
        [keys[i] for i in settled],
        [found.variable for found in settled.values()],
        [int(seen.totals[i][np.less(s.level_of_value, 0)].sum()) for i, s in settled.items()],
        check_total(seen.n),
        {keys[i]: seen.refused[i] for i in sorted(seen.refused)},
        [*weights.source._notes(), *(note for found in settled.values() for note in found.notes)],
        weights,
        [seen.columns[i] for i in settled],
        [found.lookup() for found in settled.values()],
        _kept_columns(seen.kept, list(settled)),
    )


def _settled(column: Column, totals: np.ndarray) -> Settled:
    found = column.settle(totals)
    declared, binned = bool(column.categories), bool(column.binning)
    check_scannable(column.spec, found.variable.levels, _by_level(found, totals), declared, binned)
    return found


def _by_level(found: Settled, totals: np.ndarray) -> np.ndarray:
    return regroup(totals[:, None], found.level_of_value, len(found.variable.levels))[:, 0]


def _subjects(weights: RowWeights, seen: "_Values", settled: dict[int, Settled]) -> set[int]:
    plain, possible = set(), []
    for i, found in settled.items():
        name, levels = found.variable.name, found.variable.levels
        if len(levels) < FEWEST_SUBJECTS or found.variable.cyclic or seen.columns[i].binning:
            continue
        totals = _by_level(found, seen.totals[i])
        if is_plainly_subject(name, levels, totals):
            plain.add(i)
        elif may_be_subject(name, levels, totals):
            possible.append(i)
    if plain or seen.subjects or not possible:
        return plain
    # Subjects and their traits come early among the columns, and so few subjects have few rows.
    possible = possible[:_COMPARED_SUBJECTS]
    compared = {i: settled[i] for i in (*possible, *list(settled)[:_COMPARED_TRAITS])}
    parts = _gathered(weights, seen, compared).count(_AllRows()).parts
    rows = {i: np.concatenate([part[at] for part in parts]) for at, i in enumerate(compared)}
    traits = [(rows[i], len(found.variable.levels)) for i, found in compared.items()]
    return {i for i in possible if fixes_a_trait(settled[i].variable.levels, rows[i], traits)}


class _AllRows:
    def __init__(self) -> None:
        self.parts: list[list[np.ndarray]] = []

    def add(self, levels: list[np.ndarray], weights: np.ndarray | None) -> None:
        self.parts.append(levels)

    def merge(self, other: "_AllRows") -> None:
        self.parts += other.parts


class _Values:
    """Each column's distinct values and their totals, or why it is refused."""

    def __init__(self, columns: list[Column], weights: RowWeights) -> None:
        self.columns, self._weights = columns, weights
        self.n, self.n_rows = 0.0, 0
        self.totals = [np.zeros(0) for _ in columns]
        self.refused: dict[int, NotCategoricalError] = {}
        self.kept: list[_Rows] | None = None if weights.source.distributed else []
        self.subjects: set[int] = set()
        """Columns whose name and first rows show repeated measures, even if they are refused."""
        self._room = _KEPT_BYTES

    def add(self, batch: list[Any]) -> None:
        weights = self._weights.times(batch)
        self.n_rows += len(batch[0])
        if not self.n:
            names = [column.spec.name for column in self.columns]
            self.subjects = {i for i, name in enumerate(names) if repeats_subjects(name, batch[i])}
        self.n += len(batch[0]) if weights is None else weights.sum()
        self._room -= len(batch[0]) * (len(batch) + 8 * (weights is not None))
        if self._room < 0:
            self.kept = None
        rows: list[Any] = [None] * len(self.columns)
        for i, column in enumerate(self.columns):
            try:
                if i not in self.refused:
                    positions, found, totals = column.row_positions(batch[i], weights)
                    self._add_totals(i, found, totals)
                    rows[i] = None if self.kept is None else positions
            except NotCategoricalError as error:
                self._refuse(i, error)
        if self.kept is not None:
            self.kept.append((rows, weights))

    def merge(self, other: "_Values") -> None:
        self.n += other.n
        self.n_rows += other.n_rows
        self.subjects |= other.subjects
        self.refused = other.refused | self.refused
        for i, column in enumerate(self.columns):
            try:
                if i not in self.refused:
                    self._add_totals(i, column.absorb(other.columns[i]), other.totals[i])
            except NotCategoricalError as error:
                self._refuse(i, error)

    def _add_totals(self, i: int, found: list[int], totals: np.ndarray) -> None:
        grown = np.zeros(len(self.columns[i].positions))
        np.add.at(grown, np.array(found, dtype=np.intp), totals)
        grown[: len(self.totals[i])] += self.totals[i]
        self.totals[i] = grown

    def _refuse(self, i: int, error: NotCategoricalError) -> None:
        self.refused[i] = error.with_traceback(None)  # which would hold on to the batch
        self.columns[i].positions.clear()


@dataclass
class _Coding(Generic[L]):
    """Turns batches into level numbers for a counter of those."""

    columns: list[Column]
    lookups: list[np.ndarray]
    weights: RowWeights
    counter: L
    n: float = 0

    def add(self, batch: list[Any]) -> None:
        weights = self.weights.times(batch)
        rows = [column.row_positions(batch[i], weights)[0] for i, column in enumerate(self.columns)]
        _check_same_values(self.columns, self.lookups)
        self.n += len(batch[0]) if weights is None else weights.sum()
        self.add_positions(rows, weights)

    def add_positions(self, rows: list[np.ndarray], weights: np.ndarray | None) -> None:
        self.counter.add([to.take(at) for to, at in zip(self.lookups, rows, strict=True)], weights)

    def merge(self, other: "_Coding[L]") -> None:
        self.n += other.n
        self.counter.merge(other.counter)


def _check_same_values(columns: list[Column], lookups: list[np.ndarray]) -> None:
    for column, lookup in zip(columns, lookups, strict=False):
        if len(column.positions) >= len(lookup):
            raise _changed(f"{quote(column.spec.name)} had other values")


def _changed(what: str) -> InputError:
    return InputError(
        f"{what} when read again. Cache or save data that is sampled at random or still being "
        "written."
    )
