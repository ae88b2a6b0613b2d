"""What the engines share."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from copy import deepcopy
from typing import Any

from .._counting.memory import MemorySource, as_array
from .._counting.source import C, Source
from .._messages import InputError, require


class EngineSource(Source):
    def __init__(self, frame: Any, names: Iterable[Hashable]) -> None:
        require("pyarrow", "Reading this kind of frame")
        self._frame, self._names = frame, list(names)

    @property
    def columns(self) -> list[Hashable]:
        return self._names

    def _positions(self, columns: Sequence[Hashable]) -> list[int]:
        position = {name: i for i, name in enumerate(self._names)}
        return [position[name] for name in columns]


class DistributedSource(EngineSource):
    """Each partition is counted where it lies, by a copy of the counter."""

    distributed = True

    def __reduce__(self) -> tuple[type, tuple[Any]]:
        return MemorySource, ({},)  # counters refer to their source, but the frame must not travel


def arrow_batches(batches: Iterable[Any]) -> Iterator[list[Any]]:
    for batch in batches:
        if batch.num_rows:
            yield [as_array("A column", column) for column in batch.columns]


def counted(batches: Iterable[list[Any]], empty: C) -> C | InputError:
    """Bad input comes back as a value, so that the engine neither retries nor wraps it."""
    counter = deepcopy(empty)
    try:
        for batch in batches:
            counter.add(batch)
    except InputError as error:
        return error
    return counter


def merged(parts: Iterable[C | InputError]) -> C | InputError:
    parts = iter(parts)
    whole = next(parts)
    for part in parts:
        if isinstance(whole, InputError) or isinstance(part, InputError):
            return whole if isinstance(whole, InputError) else part
        try:
            whole.merge(part)
        except InputError as error:
            return error
    return whole


def unless_refused(outcome: C | InputError) -> C:
    if isinstance(outcome, InputError):
        raise outcome
    return outcome
