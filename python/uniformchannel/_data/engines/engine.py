"""What the engines share."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from copy import deepcopy
from typing import Any

from ..._base.messages import InputError, require
from ..memory import MemorySource, as_array
from ..source import C, Source

_UNNAMED_INDEX = re.compile(r"__index_level_[0-9]+__|__null_dask_index__")


class EngineSource(Source):
    def __init__(self, frame: Any, names: Iterable[Hashable]) -> None:
        require("pyarrow", "Reading this kind of frame")
        self._frame, self._names = frame, list(names)
        self.index_columns = stored_index(self._names)
        self._rows: int | None = None

    @property
    def columns(self) -> list[Hashable]:
        return self._names

    def _count(self, columns: Sequence[Hashable], counter: C) -> C:
        rows = 0
        for batch in self._batches(columns):
            counter.add(batch)
            rows += len(batch[0])
        if self._rows not in (None, rows):
            raise not_repeatable(f"The data had {self._rows:,} rows, but {rows:,} when read again")
        self._rows = rows
        return counter

    def _positions(self, columns: Sequence[Hashable]) -> list[int]:
        position = {name: i for i, name in enumerate(self._names)}
        return [position[name] for name in columns]


class DistributedSource(EngineSource):
    """Each partition is counted where it lies, by a copy of the counter."""

    distributed = True

    def __reduce__(self) -> tuple[type, tuple[Any]]:
        return MemorySource, ({},)  # counters refer to their source, but the frame must not travel


def not_repeatable(what: str) -> InputError:
    return InputError(
        f"{what}. Data that can be read only once, is sampled at random or is still being written "
        "must first be saved to a table or a file."
    )


def stored_index(names: Sequence[Any], arrow_schema: Any = None) -> list[Any]:
    """Return the columns in which pandas or Dask saved a frame's index."""
    try:
        recorded = list(arrow_schema.pandas_metadata["index_columns"])
    except (AttributeError, KeyError, TypeError, ValueError):  # not written by pandas
        recorded = []
    return [name for name in names if name in recorded or _UNNAMED_INDEX.fullmatch(str(name))]


def arrow_batches(batches: Iterable[Any]) -> Iterator[list[Any]]:
    for batch in batches:
        if batch.num_rows:
            yield [as_array("A column", column) for column in batch.columns]


def counted(batches: Iterable[list[Any]], empty: C) -> C | InputError:
    """Count a partition. An error is returned, so that the engine neither retries nor wraps it."""
    counter = deepcopy(empty)
    try:
        for batch in batches:
            counter.add(batch)
    except InputError as error:
        return error
    return counter


def merged(parts: Iterable[C | InputError]) -> C | InputError:
    """Merge the partitions' counters into the first, or return the first error among them."""
    parts = iter(parts)
    whole = next(parts)
    if isinstance(whole, InputError):
        return whole
    for part in parts:
        if isinstance(part, InputError):
            return part
        try:
            whole.merge(part)
        except InputError as error:
            return error
    return whole


def unless_refused(outcome: C | InputError) -> C:
    if isinstance(outcome, InputError):
        raise outcome
    return outcome
