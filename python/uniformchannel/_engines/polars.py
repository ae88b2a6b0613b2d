"""Polars frames, eager and lazy."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from .._counting.source import batch_rows
from .engine import EngineSource, arrow_batches


class PolarsSource(EngineSource):
    def __init__(self, frame: Any) -> None:
        super().__init__(frame.lazy(), frame.collect_schema().names())

    def _batches(self, columns: Sequence[Hashable]) -> Iterator[list[Any]]:
        chosen, rows = self._chosen(columns), batch_rows(len(columns))
        if hasattr(chosen, "collect_batches"):
            parts = chosen.collect_batches(chunk_size=rows)
        else:
            parts = chosen.collect().iter_slices(rows)
        return arrow_batches(part.to_arrow() for part in parts)

    def _grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]]:
        keys = [str(i) for i in range(len(columns))]
        counts = self._chosen(columns).group_by(keys).len().head(most)
        return arrow_batches([counts.collect(engine="streaming").to_arrow()])

    def _chosen(self, columns: Sequence[Hashable]) -> Any:
        import polars as pl

        def readable(position: int) -> Any:
            """Arrow has no type for objects or for 128-bit integers."""
            column, kind = pl.nth(position), str(kinds[position])
            if kind == "Object":
                return column.map_elements(str, return_dtype=pl.String)
            return column.cast(pl.String) if kind.endswith("Int128") else column

        kinds = self._frame.collect_schema().dtypes()
        positions = enumerate(self._positions(columns))
        return self._frame.select([readable(position).alias(str(i)) for i, position in positions])
