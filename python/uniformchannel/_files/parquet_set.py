"""A folder or glob of Parquet files, read as one table by DuckDB."""

import glob
import tempfile
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any

from .._engines.duckdb import DuckDbSource
from .._messages import InputError, listing, plural, require
from .._progress import progress_bar
from .reader import Settings

_SUFFIXES = (".parquet", ".parq", ".pq")
_PREVIEW_ROWS = 20_000


def parquet_files(path: Path, shown: str) -> tuple[list[Path], list[Path]]:
    """The files to read, and those passed over. Names that start with _ or . are bookkeeping."""
    matches = [path] if path.is_dir() else map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
    found = {
        file
        for match in matches
        for file in (match.rglob("*") if match.is_dir() else [match])
        if file.is_file()
        and not any(part[0] in "_." for part in file.relative_to(match).parts or [file.name])
    }
    files = sorted(file for file in found if file.suffix.lower() in _SUFFIXES or _is_parquet(file))
    if not files:
        kind = "is a folder with" if path.is_dir() else "matches"
        raise InputError(
            f"{shown} {kind} no Parquet file. Only Parquet files can be read together; name any "
            "other file by itself."
        )
    return files, sorted(found.difference(files))


def _folder_keys(file: Path) -> tuple[str, ...]:
    """Folders named like year=2020 stand for columns."""
    return tuple(part.partition("=")[0] for part in file.absolute().parts[:-1] if "=" in part)


def _is_parquet(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(4) == b"PAR1"


class ParquetSet:
    layout = None

    def __init__(self, files: list[Path], passed_over: list[Path], settings: Settings) -> None:
        duckdb = require("duckdb", "Reading several Parquet files")
        self._spill = tempfile.TemporaryDirectory()
        config = {"memory_limit": "700MB", "temp_directory": self._spill.name}
        self._connection = duckdb.connect(config={**config, "autoinstall_known_extensions": False})
        self._connection.execute("SET enable_progress_bar = false")  # it prints to standard output
        names = [glob.escape(str(file.absolute())) for file in files]
        self._relation = self._connection.read_parquet(
            names, union_by_name=True, hive_partitioning=len(set(map(_folder_keys, files))) == 1
        )
        self._source, self._progress = DuckDbSource(self._relation), settings.progress
        self.columns = list(self._relation.columns)
        self._notes = [f"Read {plural(len(files), 'Parquet file')} as one table."]
        if passed_over:
            others = listing([file.name for file in passed_over], 4)
            self._notes.append(f"Left out what is not Parquet: {others}.")

    def notes(self) -> list[str]:
        return self._notes

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        [(rows,)] = self._relation.count("*").fetchall()
        with progress_bar(self._progress, "Reading", rows, "row") as bar:
            for batch in self._source._batches([self.columns[i] for i in positions]):
                yield batch
                bar.update(len(batch[0]))

    def grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]]:
        # Grouping a column of identifiers would take long, only for it to be refused.
        preview = list(DuckDbSource(self._relation.limit(_PREVIEW_ROWS))._grouped(columns, most))
        if preview and max(len(set(column)) for column in preview[0][:-1]) ** 2 > most:
            return iter(preview)
        return self._source._grouped(columns, most)
