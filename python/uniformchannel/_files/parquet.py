"""One Parquet file."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from .._counting.memory import as_array
from .._counting.source import batch_rows
from .._messages import require
from .._progress import progress_bar
from .reader import Settings


class ParquetReader:
    layout = None

    def __init__(self, path: Path, settings: Settings) -> None:
        self._file = require("pyarrow.parquet", "Reading Parquet").ParquetFile(path)
        self._progress = settings.progress
        self.columns = list(self._file.schema_arrow.names)

    def notes(self) -> list[str]:
        return []

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        names = [self.columns[position] for position in positions]
        with progress_bar(self._progress, "Reading", self._file.metadata.num_rows, "row") as bar:
            for batch in self._file.iter_batches(
                batch_rows(len(names)), columns=list(dict.fromkeys(names))
            ):
                yield [as_array(name, batch.column(name)) for name in names]
                bar.update(batch.num_rows)
