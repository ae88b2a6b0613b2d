"""DuckDB relations."""

from collections.abc import Hashable, Iterator, Sequence
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ..._base.labels import is_alphabetical
from ..source import batch_rows
from .engine import EngineSource, arrow_batches, not_repeatable

_BATCH_ROWS = 1 << 14  # DuckDB prepares many batches ahead


class DuckDbSource(EngineSource):
    def __init__(self, frame: Any) -> None:
        super().__init__(frame, frame.columns)

    def _batches(self, columns: Sequence[Hashable]) -> Iterator[list[Any]]:
        return _read(self._chosen(columns), len(columns))

    def _grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]]:
        keys = ", ".join(f"c{i}" for i in range(len(columns)))
        counts = self._chosen(columns).aggregate(f"{keys}, count(*)", keys)
        return _read(counts.limit(most), len(columns))

    def _chosen(self, columns: Sequence[Hashable]) -> Any:
        # A collation could make "a" and "A" one group.
        exact = [" COLLATE C" if str(t).startswith("VARCHAR") else "" for t in self._frame.types]
        terms = [f"#{at + 1}{exact[at]} AS c{i}" for i, at in enumerate(self._positions(columns))]
        return self._frame.project(", ".join(terms))


def _read(relation: Any, columns: int) -> Iterator[list[Any]]:
    import duckdb

    reader = getattr(relation, "to_arrow_reader", None) or relation.fetch_arrow_reader
    try:
        for batch in arrow_batches(reader(min(batch_rows(columns), _BATCH_ROWS))):
            yield [_as_in_pandas(array) for array in batch]
    except (duckdb.Error, OSError) as error:
        if "already been consumed" not in str(error):  # DuckDB has no class for this
            raise
        raise not_repeatable("The relation reads a stream that has been read before") from error


def _as_in_pandas(array: Any) -> Any:
    """Restore what DuckDB does not tell Arrow: an ENUM has an order, and a month is 30 days."""
    if isinstance(array, pd.Categorical):
        # An alphabetical ENUM is what any unordered category turns into.
        return array if is_alphabetical(list(array.categories)) else array.as_ordered()
    first = next((v for v in array if v is not None), None) if array.dtype == object else None
    if isinstance(first, pd.DateOffset):
        spans = [
            span and timedelta(30 * span.months + span.days, microseconds=span.nanoseconds // 1000)
            for span in array
        ]
        return np.array(spans, dtype="m8[us]")
    return array
