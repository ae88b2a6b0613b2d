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
_LONG_INTEGERS = {"HUGEINT", "UHUGEINT", "BIGNUM", "VARINT"}
_SENT_AS_TEXT = {*_LONG_INTEGERS, "TIME WITH TIME ZONE", "BIT"}
"""Arrow has no such types, and would get raw bytes, a wrong sign or a time without its offset."""


class DuckDbSource(EngineSource):
    def __init__(self, frame: Any) -> None:
        super().__init__(frame, frame.columns)

    def _batches(self, columns: Sequence[Hashable]) -> Iterator[list[Any]]:
        return _read(self._chosen(columns), self._types(columns))

    def _grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]]:
        keys = ", ".join(f"c{i}" for i in range(len(columns)))
        counts = self._chosen(columns).aggregate(f"{keys}, count(*)", keys)
        return _read(counts.limit(most), [*self._types(columns), "BIGINT"])

    def _chosen(self, columns: Sequence[Hashable]) -> Any:
        chosen = zip(self._positions(columns), self._types(columns), strict=True)
        terms = [f"#{at + 1}{_exactly(kind)} AS c{i}" for i, (at, kind) in enumerate(chosen)]
        return self._frame.project(", ".join(terms))

    def _types(self, columns: Sequence[Hashable]) -> list[str]:
        types = self._frame.types
        return [str(types[at]) for at in self._positions(columns)]


def _exactly(kind: str) -> str:
    """Return the SQL that keeps a column's values apart. A collation could merge "a" and "A"."""
    if kind in _SENT_AS_TEXT:
        return "::VARCHAR"
    return " COLLATE C" if kind.startswith("VARCHAR") else ""


def _read(relation: Any, types: list[str]) -> Iterator[list[Any]]:
    import duckdb

    reader = getattr(relation, "to_arrow_reader", None) or relation.fetch_arrow_reader
    try:
        for batch in arrow_batches(reader(min(batch_rows(len(types)), _BATCH_ROWS))):
            yield [_as_in_pandas(array, kind) for array, kind in zip(batch, types, strict=True)]
    except (duckdb.Error, OSError) as error:
        if "already been consumed" not in str(error):  # DuckDB has no class for this
            raise
        raise not_repeatable("The relation reads a stream that has been read before") from error


def _as_in_pandas(array: Any, kind: str) -> Any:
    """Restore what DuckDB does not tell Arrow: an ENUM has an order, and a month is 30 days."""
    if kind in _LONG_INTEGERS:
        codes, texts = pd.factorize(array)
        return np.array([*map(int, texts), None], dtype=object)[codes]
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
