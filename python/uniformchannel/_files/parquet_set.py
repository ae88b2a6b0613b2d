"""A folder or glob of Parquet files, as one table whose columns are matched by name."""

import glob
import tempfile
from collections.abc import Hashable, Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from .._counting.memory import as_array
from .._counting.source import batch_rows
from .._engines.duckdb import DuckDbSource
from .._messages import InputError, plural, quote, require
from .._progress import progress_bar
from .parquet_folder import Part, parquet_parts
from .reader import Settings

_PREVIEW_ROWS = 20_000


class ParquetSet:
    layout = None

    def __init__(self, path: Path, settings: Settings) -> None:
        self._open = require("pyarrow.parquet", "Reading Parquet").ParquetFile
        self._parts, passed_over = parquet_parts(path, settings.shown_name)
        self._progress, self._rows = settings.progress, 0
        self._types: list[dict[str, Any]] = []
        for part in self._parts:
            try:
                with self._open(part.path) as file:
                    self._types.append({field.name: field.type for field in file.schema_arrow})
                    self._rows += file.metadata.num_rows
            except (OSError, ValueError) as error:
                raise InputError(
                    f"{quote(str(part.path))} cannot be read ({error}). Mend or remove it."
                ) from error
        holders = [*self._types, *(part.keys for part in self._parts)]
        self.columns = list(dict.fromkeys(name for holder in holders for name in holder))
        self._notes = [
            f"Read {plural(len(self._parts), 'Parquet file')} as one table.",
            *passed_over,
        ]

    def notes(self) -> list[str]:
        return list(dict.fromkeys(self._notes))

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        names = [self.columns[position] for position in positions]
        for name in names:
            self._compare_files(name)
        with progress_bar(self._progress, "Reading", self._rows, "row") as bar:
            for part, types in zip(self._parts, self._types, strict=True):
                stored = [name for name in dict.fromkeys(names) if name in types]
                with self._open(part.path) as file:
                    for batch in file.iter_batches(batch_rows(len(names)), columns=stored):
                        yield [_column(batch, name, part) for name in names]
                        bar.update(batch.num_rows)

    def grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]] | None:
        """By DuckDB, which is quicker, where it would read the columns just as they are."""
        if not find_spec("duckdb") or not all(self._is_plain(str(name)) for name in columns):
            return None
        import duckdb

        paths = [glob.escape(str(part.path.absolute())) for part in self._parts]
        config = {"memory_limit": "700MB", "autoinstall_known_extensions": False}
        with (
            tempfile.TemporaryDirectory() as spill,
            duckdb.connect(config={**config, "temp_directory": spill}) as connection,  # type: ignore[dict-item]
        ):
            connection.execute("SET enable_progress_bar = false")  # it prints to standard output
            rows = connection.read_parquet(paths, union_by_name=True, hive_partitioning=False)
            # Grouping a column of identifiers would take long, only for it to be refused.
            preview = list(DuckDbSource(rows.limit(_PREVIEW_ROWS))._grouped(columns, most))
            if preview and max(len(set(column)) for column in preview[0][:-1]) ** 2 > most:
                return iter(preview)
            return iter(list(DuckDbSource(rows)._grouped(columns, most)))

    def _is_plain(self, name: str) -> bool:
        """DuckDB would convert between types, ignore case in names and lose a declared order."""
        kind, *others = (types.get(name) for types in self._types)
        lookalikes = [other for other in self.columns if other.casefold() == name.casefold()]
        alike = kind is not None and all(other == kind for other in others) and len(lookalikes) == 1
        return alike and not getattr(kind, "ordered", False) and not kind.num_fields  # type: ignore[union-attr]

    def _compare_files(self, name: str) -> None:
        example, lacking = {}, []
        for part, types in zip(self._parts, self._types, strict=True):
            if name in types:
                example[str(getattr(types[name], "value_type", types[name]))] = part.path.name
            elif name not in part.keys:
                lacking.append(part.path.name)
        example.pop("null", None)
        kinds = " and ".join(f"{kind} in {quote(file)}" for kind, file in example.items())
        if len(example) > 1 and "bool" in example:
            raise InputError(
                f"Column {quote(name)} is {kinds}. Save it with one type in all files."
            )
        if len(example) > 1:
            self._notes.append(f"Column {quote(name)} is {kinds}. Equal values are one level.")
        if lacking:
            self._notes.append(
                f"Column {quote(name)} is not in {plural(len(lacking), 'file')}, such as "
                f"{quote(lacking[0])}, and counts as missing there."
            )


def _column(batch: Any, name: str, part: Part) -> Any:
    """A file's own column comes before what its folder's name says."""
    if name in batch.schema.names:
        return as_array(name, batch.column(name))
    return np.full(batch.num_rows, part.keys.get(name), dtype=object)
