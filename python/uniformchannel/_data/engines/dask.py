"""Dask frames, on whichever scheduler or cluster is in use."""

from collections.abc import Hashable, Sequence
from copy import deepcopy
from typing import Any

from ..._base.messages import InputError
from ..memory import MemorySource
from ..source import C
from .engine import DistributedSource, counted, merged, unless_refused

_FAN_IN = 4  # One task merges this many counters, so that no worker holds them all.


class DaskSource(DistributedSource):
    def __init__(self, frame: Any) -> None:
        super().__init__(frame, frame.columns)

    def _count(self, columns: Sequence[Hashable], counter: C) -> C:
        from dask import delayed

        shared = delayed(counter, traverse=False)
        chosen = self._frame[list(dict.fromkeys(columns))].to_delayed()
        names = delayed(tuple(columns), traverse=False)
        parts = [delayed(_count_partition)(part, names, shared) for part in chosen]
        while len(parts) > 1:
            parts = [delayed(_merge)(parts[i : i + _FAN_IN]) for i in range(0, len(parts), _FAN_IN)]
        return unless_refused(parts[0].compute())


def _count_partition(frame: Any, columns: Sequence[Hashable], empty: C) -> C | InputError:
    return counted(MemorySource(frame)._batches(columns), empty)


def _merge(parts: list[Any]) -> Any:
    return merged([deepcopy(parts[0]), *parts[1:]])  # Dask may run a task again on the same inputs
