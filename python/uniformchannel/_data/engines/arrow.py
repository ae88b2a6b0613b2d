"""PyArrow tables, record batches and data sets."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from ..source import batch_rows
from .engine import EngineSource, arrow_batches, stored_index


class ArrowSource(EngineSource):
    def __init__(self, frame: Any) -> None:
        super().__init__(frame, frame.schema.names)
        self.index_columns = stored_index(self._names, frame.schema)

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
            return _scanned(self._frame, positions, rows)
        chosen = self._frame.select(positions)
        return (chosen.slice(start, rows) for start in range(0, chosen.num_rows, rows))


def _scanned(dataset: Any, positions: list[int], rows: int) -> Iterator[Any]:
    """Read a data set piece by piece, since its scanner would run far ahead of the counting."""
    from pyarrow.dataset import ParquetFileFormat, ParquetFragmentScanOptions, field

    fields = {str(i): field(position) for i, position in enumerate(positions)}
    options = {"columns": fields, "batch_size": rows, "batch_readahead": 1, "use_threads": False}
    try:
        fragments = dataset.get_fragments()
    except ValueError:  # a filtered data set does not show them
        if isinstance(getattr(dataset, "format", None), ParquetFileFormat):
            options["fragment_scan_options"] = ParquetFragmentScanOptions(pre_buffer=False)
        yield from dataset.to_batches(fragment_readahead=1, **options)
        return
    for fragment in fragments:
        if not hasattr(fragment, "split_by_row_group"):
            yield from fragment.to_batches(schema=dataset.schema, **options)
            continue
        direct = _stored(fragment, [dataset.schema[i] for i in positions], rows)
        if direct is not None:
            yield from direct
        else:
            for piece in fragment.split_by_row_group():
                yield from piece.to_batches(schema=dataset.schema, **options)


def _stored(fragment: Any, fields: list[Any], rows: int) -> Iterator[Any] | None:
    """Read straight from a Parquet file, to save memory. Return None if its columns differ."""
    from pyarrow.parquet import ParquetFile

    names = [field.name for field in fields]
    try:
        file = ParquetFile(fragment.open(), pre_buffer=False)
        if any(file.schema_arrow.field(field.name).type != field.type for field in fields):
            return None
    except (KeyError, OSError):  # a partition's column, or an encrypted file
        return None
    groups = [group.id for group in fragment.row_groups]
    return (batch.select(names) for batch in file.iter_batches(rows, groups, [*set(names)]))
