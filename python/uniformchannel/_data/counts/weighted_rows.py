"""Whether rows with frequencies are the cells of a table, judged by all their columns."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..._base.labels import PLAUSIBLE_LEVELS, as_labels
from ..._base.messages import InputError, option, phrase, quote
from ..._base.notes import Note
from ..levels.missing_codes import outermost, weight_code_notes
from ..source import Source
from .margins import counted_once_note, further_margin_notes, may_name_counts, names_counts
from .row_weights import RowWeights

_MOST_ROWS = 1 << 18
_MOST_COLUMNS = 30
"""Only so much of the data is judged, since it is held in memory."""
_MANY_WEIGHTS = 3
"""A rule of thumb: a table does not list one cell with so many different counts."""
_MANY_WEIGHTS_UNSEEN = 20
"""Where the other columns are unknown, a few further variables may explain this many."""
_MOST_CELLS_PER_ROW = 10
"""A rule of thumb: a table is fairly full if it lists one in so many of its cells."""

_Coded = tuple[np.ndarray, Any]


def weighted_row_notes(
    source: Source,
    weights: Hashable,
    name: str,
    pair: Sequence[Hashable] = (),
    *,
    has_all_columns: bool = True,
) -> list[Note]:
    """Refuse a margin in any column but the `pair`, and note rows that are hardly cells."""
    head = _read_head(source, pair, weights)
    if not head or (names_counts(name) and not head.complete):
        return []
    columns, times = head.coded(), np.concatenate(head.weights)
    # A measurement that was cut into bins would tell every row apart.
    in_pair = [columns[key] for key in pair if not _is_measured(columns[key][1])]
    cells = _combined(in_pair, len(times))
    further = _further(columns, pair, cells)
    notes = weight_code_notes(source, name, outermost(times))
    for key, (codes, values) in further.items() if head.complete else ():
        across = [column for other, column in further.items() if other != key][:2]
        lines = _crossed(codes, cells if pair else _combined(across, len(times)), times)
        notes += further_margin_notes(str(key), as_labels(values), lines)
    if notes or names_counts(name):
        return notes
    if has_all_columns:
        doubtful = not _are_cells([*in_pair, *further.values()], times)
    else:
        doubtful = _too_many_weights(cells, times)
    return [_not_cells(name)] if doubtful else []


def unused_frequency_notes(source: Source, pair: Sequence[Hashable] = ()) -> list[Note]:
    """Note rows that were counted once each although they look like the cells of a table."""
    for key in source.columns:
        if key in pair or key == "Freq" or not may_name_counts(key):
            continue
        if not (head := _read_head(source, pair, key)):
            continue
        columns, times = head.coded(), np.concatenate(head.weights)
        in_pair = [columns[name] for name in pair]
        further = _further(columns, pair, _combined(in_pair, len(times)))
        cells, grid, _ = _refined([*in_pair, *further.values()], len(times))
        if cells.max() + 1 < len(times) or times.max() <= 1:
            continue
        if grid == len(times) or (names_counts(key) and _fills(grid, times)):
            return [counted_once_note(key)]
    return []


def saved_frequencies(source: Source, used: Sequence[Hashable]) -> Hashable | None:
    """Return the source's own weight, if it is whole and each row is another cell of a table.

    Any other may be a survey's weight, and as frequencies would make a sample of its population.
    """
    key = source.saved_weight
    if key is None or key in used:
        return None
    head = _read_head(source, (), key)
    if not head or not head.complete:
        return None
    rows = sum(map(len, head.weights))
    dimensions = _further(head.coded(), (), np.zeros(rows, dtype=np.intp))
    cells, grid, _ = _refined([*dimensions.values()], rows)
    return key if cells.max() + 1 == rows and grid <= _MOST_CELLS_PER_ROW * rows else None


def saved_weight_notes(weights: RowWeights, *, were_given: bool) -> list[Note]:
    """Say whether the source's own weight was used, unless the user has named it."""
    key = weights.source.saved_weight
    if key is None or (weights.sampling and weights.sampling.key == key):
        return []
    start = f"The file was saved with its cases weighted by {quote(key)}"
    as_survey = f"a survey's weight, give {option('sampling_weights', key)} for a pair or a scan"
    if weights.frequencies != key:
        text = (
            f"{start}, but that weight was not used, so the counts differ from those of SPSS. If "
            f"it is {as_survey}. If it says how often each row occurs, give "
            f"{option('weights', key)}."
        )
        return [Note(text, "unused_weight")]
    text = f"{start}, so each row was counted that often. If it is {as_survey}."
    return [] if were_given else [Note(text, "saved_weight")]


def _is_measured(values: np.ndarray) -> bool:
    return sum(isinstance(label, float) for label in as_labels(values[:100])) > PLAUSIBLE_LEVELS


def _further(
    columns: dict[Hashable, _Coded], pair: Sequence[Hashable], cells: np.ndarray
) -> dict[Hashable, _Coded]:
    """Return the other columns that could be a table's dimensions, as an identifier could not."""
    most = max(PLAUSIBLE_LEVELS, 1.5 * len(cells) / max(cells.max() + 1, 3))
    return {key: c for key, c in columns.items() if key not in pair and len(c[1]) <= most}


def _refined(dimensions: list[_Coded], rows: int) -> tuple[np.ndarray, float, int]:
    """Return each row's combination, the size of their grid, and how many dimensions add to it."""
    cells, grid, splits = np.zeros(rows, dtype=np.intp), 1.0, 0
    for codes, values in dimensions:
        finer = pd.factorize(cells * len(values) + codes)[0]
        if finer.max() > cells.max():
            cells, grid, splits = finer, grid * len(values), splits + 1
    return cells, grid, splits


def _are_cells(dimensions: list[_Coded], times: np.ndarray) -> bool:
    cells, grid, splits = _refined(dimensions, len(times))
    if _is_binary(times):  # a yes or no, unless the zeros are there to complete a grid
        return cells.max() + 1 == len(times) == grid
    if _most_weights(cells, times) >= (2 if len(np.unique(times)) == 2 else _MANY_WEIGHTS):
        return False
    return len(times) <= PLAUSIBLE_LEVELS or splits <= 2 or _fills(grid, times)


def _too_many_weights(cells: np.ndarray, times: np.ndarray) -> bool:
    """Whether a pair's cell has more different weights than unseen columns would explain."""
    if _is_binary(times):
        return _most_weights(cells, times) >= 2
    return not _has_ones(times) and _most_weights(cells, times) >= _MANY_WEIGHTS_UNSEEN


def _fills(grid: float, times: np.ndarray) -> bool:
    """Whether rows that all differ could be a table: it is fairly full, or has counts of 1."""
    return grid <= _MOST_CELLS_PER_ROW * len(times) or _has_ones(times)


def _is_binary(times: np.ndarray) -> bool:
    return bool(times.min() == 0 and times.max() == 1)


def _has_ones(times: np.ndarray) -> bool:
    return bool(np.mean(times[times > 0] == 1) >= 0.05) if times.any() else True


def _most_weights(cells: np.ndarray, times: np.ndarray) -> int:
    """Return the most different weights that one combination has."""
    return int(pd.Series(times).groupby(cells).nunique().max())


def _combined(columns: list[_Coded], rows: int) -> np.ndarray:
    return _refined(columns, rows)[0]


def _crossed(codes: np.ndarray, cells: np.ndarray, times: np.ndarray) -> np.ndarray:
    cells = cells % 64  # a margin is still a margin when cells are pooled
    shape = codes.max() + 1, cells.max() + 1
    return np.bincount(codes * shape[1] + cells, times, shape[0] * shape[1]).reshape(shape)


def _not_cells(name: str) -> Note:
    given = phrase(option("weights"), r="the frequencies")
    return Note(
        f"Each row was counted as often as {quote(name)} says, but the rows do not look like a "
        "table's cells: one combination recurs with different weights. If they are survey weights "
        f"or a response, n and every p-value are wrong; leave out {given}. For a pair or a "
        f"scan, give survey weights as {option('sampling_weights', name)}.",
        "doubtful_frequencies",
    )


class _Full(Exception):
    """Stops the reading."""


class _Head:
    """The first rows of some columns, and their weights."""

    def __init__(self, row_weights: RowWeights, keys: list[Hashable]) -> None:
        self._row_weights, self._keys = row_weights, keys
        self._batches: list[list[pd.Series]] = []
        self.weights: list[np.ndarray] = []
        self.complete = True

    def add(self, batch: list[Any]) -> None:
        self._keep(batch[:-1], self._row_weights.sums(batch)[0])
        if not self.complete and not self._row_weights.source.distributed:
            raise _Full

    def merge(self, other: "_Head") -> None:
        self.complete &= other.complete
        for columns, weights in zip(other._batches, other.weights, strict=True):
            self._keep([column.array for column in columns], weights)

    def _keep(self, columns: list[Any], weights: np.ndarray) -> None:
        room = _MOST_ROWS - sum(map(len, self.weights))
        self.complete &= len(weights) <= room
        if room and len(weights):
            self._batches.append([pd.Series(column[:room]) for column in columns])
            self.weights.append(weights[:room])

    def coded(self) -> dict[Hashable, _Coded]:
        found = {}
        for key, parts in zip(self._keys, zip(*self._batches, strict=True), strict=True):
            with suppress(TypeError, ValueError, NotImplementedError):  # lists are no labels
                plain = all(isinstance(p.dtype, np.dtype) and p.dtype.kind in "if" for p in parts)
                whole = np.concatenate([part.to_numpy(None if plain else object) for part in parts])
                found[key] = pd.factorize(whole, use_na_sentinel=False)
        return found


def _read_head(source: Source, pair: Sequence[Hashable], weights: Hashable) -> _Head | None:
    others = [key for key in source.columns if key != weights and key not in pair]
    keys = [*pair, *others[:_MOST_COLUMNS]]
    row_weights = RowWeights(source, weights)
    head = _Head(row_weights, keys)
    try:
        with suppress(_Full):
            head = row_weights.count(keys, head)
    except InputError:  # a column that nobody asked for must not stop the analysis
        return None
    return head if head.weights else None
