"""Feather, which is Arrow's IPC file, and Arrow's IPC stream."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from ..._base.messages import require
from ..engines.engine import stored_index
from ..file_options import Settings
from ..memory import as_array
from ..source import batch_rows
from .reader import Reader


class ArrowReader(Reader):
    def __init__(self, path: Path, settings: Settings) -> None:
        self._arrow, self._path = require("pyarrow", "Reading Feather"), path
        import_module("pandas.core.arrays.arrow.extension_types")  # or periods come as integers
        with self._open([]) as (schema, _):
            self.columns = list(schema.names)
            self.index_columns = stored_index(self.columns, schema)

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        fields, size = sorted(set(positions)), batch_rows(len(positions))
        with self._open(fields) as (_, stored):
            for whole in stored:
                for start in range(0, whole.num_rows, size):
                    batch = whole.slice(start, size)
                    yield [as_array(self.columns[p], batch[fields.index(p)]) for p in positions]

    @contextmanager
    def _open(self, fields: list[int]) -> Iterator[tuple[Any, Iterator[Any]]]:
        """Yield the schema and the stored batches of these fields, or of all if none is given."""
        ipc = self._arrow.ipc
        options = ipc.IpcReadOptions(included_fields=fields)
        with self._arrow.OSFile(str(self._path)) as file:
            if file.read_at(6, 0) == b"ARROW1":
                reader = ipc.open_file(file, options=options)
                yield reader.schema, map(reader.get_batch, range(reader.num_record_batches))
            else:
                file.seek(0)
                reader = ipc.open_stream(file, options=options)
                yield reader.schema, iter(reader)
