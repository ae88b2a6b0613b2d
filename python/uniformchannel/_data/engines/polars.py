"""Polars frames, eager and lazy."""

import os
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from ..memory import as_array
from ..source import batch_rows
from .engine import EngineSource

_WINDOW_ROWS = 1 << 18  # This trades memory against speed.
_WINDOWED_FILES = 200  # More would be slow, since each window looks at every earlier file's length.
_SMALL_CHUNKS = {"POLARS_CSV_CHUNK_SIZE": str(1 << 20)}
# These are set only for local files, since remote ones need to be fetched ahead.
_NO_PREFETCH = {"POLARS_ROW_GROUP_PREFETCH_SIZE": "1", "POLARS_MAX_CONCURRENT_SCANS": "1"}


class PolarsSource(EngineSource):
    def __init__(self, frame: Any) -> None:
        super().__init__(frame.lazy(), frame.collect_schema().names())

    def _batches(self, columns: Sequence[Hashable]) -> Iterator[list[Any]]:
        import polars as pl

        # In order and not renamed: any further step in the plan would hold row groups of its own.
        positions, rows = self._positions(columns), batch_rows(len(columns))
        place = {position: i for i, position in enumerate(sorted(set(positions)))}
        chosen = self._frame.select([pl.nth(position) for position in place])
        if _can_seek(chosen):
            parts = _windows(chosen, rows)
        elif hasattr(chosen, "collect_batches"):
            parts = _streamed(chosen, rows)
        else:
            parts = chosen.collect().iter_slices(rows)
        return ([batch[place[position]] for position in positions] for batch in _arrays(parts))

    def _grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]] | None:
        import polars as pl

        keys = {str(i): pl.nth(position) for i, position in enumerate(self._positions(columns))}
        chosen = self._frame.select(**keys)
        if any(kind.is_object() for kind in chosen.collect_schema().dtypes()):
            return None
        counts = chosen.group_by(list(keys)).len().head(most)
        return _arrays([counts.collect(engine="streaming")])


def _can_seek(frame: Any) -> bool:
    """Return whether Polars would read a slice of this frame straight from local Parquet files."""
    plan = frame.slice(1, 1).explain()
    files = re.search(r"([0-9]+) other sources", plan)
    steps = re.findall(r"\w+ SCAN|SLICE.*|SELECTION|DF \[|://", plan)
    direct = steps == ["Parquet SCAN", "SLICE: Positive { offset: 1, len: 1 }"]
    return direct and (not files or int(files[1]) < _WINDOWED_FILES)


def _windows(frame: Any, rows: int) -> Iterator[Any]:
    """Read slice by slice, since Polars' own stream would decode and hold many row groups."""
    start, size = 0, max(rows, _WINDOW_ROWS)
    while True:
        window = frame.slice(start, size).collect(engine="in-memory")
        if window.is_empty():
            return
        yield from window.iter_slices(rows)
        start += size


def _streamed(frame: Any, rows: int) -> Iterator[Any]:
    """Stream a frame. Polars reads far ahead of the counting unless the environment forbids it."""
    wanted = _SMALL_CHUNKS | ({} if "://" in frame.explain() else _NO_PREFETCH)
    settings = {name: value for name, value in wanted.items() if name not in os.environ}
    os.environ.update(settings)
    try:
        parts = iter(frame.collect_batches(chunk_size=rows))
        first = list(islice(parts, 1))
    finally:
        for name in settings:
            os.environ.pop(name, None)
    if first:
        yield first.pop()  # a batch that is kept would hold its whole row group
    yield from parts


def _arrays(frames: Iterable[Any]) -> Iterator[list[Any]]:
    for frame in frames:
        if frame.height:
            yield [as_array("A column", column) for column in frame.get_columns()]
