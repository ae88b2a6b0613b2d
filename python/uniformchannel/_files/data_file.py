"""A data file of any supported kind, as a source of columns."""

import copy
import os
import re
import shutil
import sys
import tempfile
import weakref
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from .._counting.source import Source, find_column
from .._messages import (
    InputError,
    check_choice,
    check_whole,
    option,
    quote,
    suggestion,
)
from .._table import Label
from .decoding import decompressed
from .delimited import DelimitedReader
from .labelled import LabelledReader
from .parquet import ParquetReader
from .parquet_folder import GLOB_SIGNS
from .parquet_set import ParquetSet
from .reader import Reader, Settings
from .spelling import Spelling
from .workbook import WorkbookReader

_SIGNATURES = {
    "parquet": rb"PAR1\x15",
    "workbook": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "sav": rb"\$FL[23]",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
}


class DataFile(Source):
    """A file to give as ``data=``. Only the columns in use are read, a block at a time.

    CSV and TSV (also compressed), spreadsheets, Parquet, SPSS and Stata are told apart by
    their content. Each option is found from the file unless you give it.

    Parameters
    ----------
    path : the file, "-" for standard input, or a folder or glob of Parquet files.
    header : whether the first row names the columns. If not, they are named "1", "2", ...
    skip : how many rows stand above the table.
    delimiter, encoding : of a text file.
    decimal : "." or ",". The other mark then groups thousands.
    sheet : a sheet's name, or its number from 1.
    missing : the marks of a missing value, in place of NA, N/A, #N/A, NaN, NULL and "?".
        An empty cell is always missing.
    merge_case : whether labels that differ only in case are one level. By default they are,
        unless case is plainly their meaning (AA, Aa, aa).
    text : columns of codes, in which 250 and 250.0 differ and 3.10 keeps its zero.
    progress : show a progress bar if standard error is a terminal.
    """

    spare_levels = 4

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        header: bool | None = None,
        skip: int | None = None,
        delimiter: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        sheet: str | int | None = None,
        missing: Iterable[Any] | None = None,
        merge_case: bool | None = None,
        text: str | Iterable[str] | None = None,
        progress: bool = False,
    ) -> None:
        if decimal is not None:
            check_choice("decimal", decimal, (".", ","))
        for name, flag in (("header", header), ("merge_case", merge_case)):
            if flag not in (None, True, False):
                raise InputError(
                    f"Give {option(name, True)} or {option(name, False)}, not {quote(flag)}."
                )
        if skip is not None:
            skip = check_whole("skip", skip, 0)
        if isinstance(missing, str | int | float):
            missing = [missing]
        marks = None if missing is None else frozenset(str(mark).strip() for mark in missing)
        self.path = os.fspath(path)
        self._spelling = Spelling(marks, merge_case, decimal)
        self._shown = "Standard input" if self.path == "-" else quote(self.path)
        self._text = [text] if isinstance(text, str | int) else list(text or ())
        self._settings = Settings(self._shown, header, skip, delimiter, encoding, sheet, progress)
        self._given: dict[str, Any] = {
            "header": header,
            "skip": skip,
            "delimiter": delimiter,
            "sheet": sheet,
        }
        self._given |= {"encoding": encoding, "decimal": decimal, "merge_case": merge_case}
        self._given |= {"missing": marks and sorted(marks), "text": self._text or None}
        self._header_notes: list[str] = []
        with self._explaining_failures():
            self._local = self._local_path()
            self._reader = self._open(self._settings)
        self._spool_owner: DataFile | None = None

    def __repr__(self) -> str:
        return f"DataFile({self.path!r})"

    @property
    def columns(self) -> list[Hashable]:
        return list(self._reader.columns)

    def _open(self, settings: Settings) -> Reader:
        path = self._local
        if not path.is_file():
            return ParquetSet(path, settings)
        with path.open("rb") as raw, decompressed(raw) as stream:
            start = stream.read(16)
            kind = next((k for k, magic in _SIGNATURES.items() if re.match(magic, start)), None)
            if kind is None:
                return DelimitedReader(path, settings)
            if stream is not raw:
                stream.seek(0)
                path = self._spooled(stream)
        if kind == "parquet":
            return ParquetReader(path, settings)
        if kind == "workbook":
            return WorkbookReader(path, settings)
        return LabelledReader(path, settings, kind)

    def _local_path(self) -> Path:
        if self.path == "-":
            return self._spooled(sys.stdin.buffer)
        path = Path(self.path).expanduser()
        if path.is_dir() or (not path.exists() and GLOB_SIGNS.search(self.path)):
            return path
        if not path.exists():
            near = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
            raise InputError(f"There is no file {self._shown}.{suggestion(path.name, near)}")
        if path.is_file():
            return path
        with path.open("rb") as pipe:
            return self._spooled(pipe)

    def _spooled(self, stream: IO[bytes]) -> Path:
        """A copy on disk of what can be read only once."""
        with tempfile.NamedTemporaryFile(delete=False) as spool:
            weakref.finalize(self, os.unlink, spool.name)
            shutil.copyfileobj(stream, spool)
        return Path(spool.name)

    @contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        try:
            yield
        except (InputError, ImportError, MemoryError):
            raise
        except Exception as error:  # each format's library has error classes of its own
            raise InputError(
                f"{self._shown} cannot be read: {str(error).strip()[:300]}. Check that the file is "
                "whole and readable, and is CSV, TSV, xlsx, Parquet, SPSS or Stata."
            ) from error

    def _batches(self, columns: Sequence[Hashable]) -> Iterator[list[Any]]:
        known = self.columns
        with self._explaining_failures():
            yield from self._reader.batches([known.index(name) for name in columns])

    def _grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]] | None:
        if not isinstance(self._reader, ParquetSet):
            return None
        with self._explaining_failures():
            return self._reader.grouped(columns, most)

    def _clean(
        self, name: str, values: list[Label], totals: np.ndarray
    ) -> tuple[list[Label], list[str]]:
        as_text = name in [self._text_column(wanted) for wanted in self._text]
        return self._spelling.clean(name, values, totals, as_text=as_text)

    def _text_column(self, wanted: Hashable) -> Hashable:
        return find_column(wanted, self.columns, f"It was named in {option('text')}.")

    def _numbers(self, name: str, array: Any) -> np.ndarray:
        return self._spelling.numbers(name, array, counts=False)

    def _frequencies(self, name: str, array: Any) -> np.ndarray:
        return self._spelling.numbers(name, array, counts=True)

    def _notes(self) -> list[str]:
        return self._header_notes + self._reader.notes()

    def _with_columns(self, wanted: Sequence[Any]) -> "DataFile":
        layout = self._reader.layout
        if layout is None or layout.header is not None or self._settings.header is not None:
            return self
        numbered = all(str(name).strip() in layout.columns for name in wanted)
        if numbered or layout.row_naming(wanted) != layout.first_data_row:
            return self
        named = copy.copy(self)
        named._spool_owner = self  # a spooled file lasts only as long as its owner
        named._header_notes = [
            "The first row looks like data, but holds the names asked for, so it is the header."
        ]
        with self._explaining_failures():
            named._reader = named._open(replace(self._settings, header=True))
        return named

    def _column_advice(self, wanted: Hashable) -> str:
        layout = self._reader.layout
        if layout is None or str(wanted) in layout.columns:
            return ""
        advice = self._notes()
        if str(wanted).isdigit():
            if "1" not in self.columns:
                advice.append(f"If the first row is data, give {option('header', False)}.")
        elif row := layout.row_naming([wanted]):
            advice.append(
                f"Row {row + 1} holds {quote(wanted)}. If that is the header, "
                f"give {option('skip', row)}."
            )
        return " ".join(advice)
