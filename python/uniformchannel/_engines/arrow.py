"""PyArrow tables, record batches and data sets."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from .._counting.source import batch_rows
from .engine import EngineSource, arrow_batches


class ArrowSource(EngineSource):
    def __init__(self, frame: Any) -> None:
        super().__init__(frame, frame.schema.names)

    def _batches(self, columns: Sequence[Hashable]) -> Iterator[list[Any]]:
        return arrow_batches(self._slices(columns))

    def _grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]] | None:
        import pyarrow as pa

        types = [self._frame.schema.field(i).type for i in self._positions(columns)]
        groupable = (pa.types.is_integer, pa.types.is_string, pa.types.is_large_string)
        if not all(any(test(kind) for test in groupable) for kind in types):
            return None
        keys = [str(i) for i in range(len(columns))]
        tables = (pa.table(part.columns, names=keys) for part in self._slices(columns))
        return arrow_batches(
            table.group_by(keys).aggregate([([], "count_all")]).select([*keys, "count_all"])
            for table in tables
        )

    def _slices(self, columns: Sequence[Hashable]) -> Iterator[Any]:
        rows, positions = batch_rows(len(columns)), self._positions(columns)
        if hasattr(self._frame, "scanner"):
            from pyarrow.dataset import field

            fields = {str(i): field(position) for i, position in enumerate(positions)}
            ahead = {"batch_readahead": 2, "fragment_readahead": 1}
            return self._frame.to_batches(columns=fields, batch_size=rows, **ahead)
        chosen = self._frame.select(positions)
        return (chosen.slice(start, rows) for start in range(0, chosen.num_rows, rows))
