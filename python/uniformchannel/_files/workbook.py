"""Spreadsheets."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._messages import InputError, listing, option, quote, require, suggestion
from .layout import SAMPLE_ROWS, find_layout, is_blank
from .reader import Settings
from .rows import RowFilter


class _Fraction(str):
    """A numeric cell with decimals. It is text only while the table's layout is found."""


class WorkbookReader:
    def __init__(self, path: Path, settings: Settings) -> None:
        calamine = require("python_calamine", "Reading spreadsheets", package="python-calamine")
        with path.open("rb") as stream:
            book = calamine.CalamineWorkbook.from_filelike(stream)
        name, self._rows = _choose_sheet(book, settings)
        self._sheet_notes = []
        if settings.sheet is None and len(book.sheet_names) > 1:
            self._sheet_notes.append(
                f"Read the sheet {quote(name)} of {listing(book.sheet_names)}. "
                f"Choose another with {option('sheet')}."
            )
        self._settings = settings
        self.layout = find_layout(self._rows[: (settings.skip or 0) + SAMPLE_ROWS], settings)
        self._filter = RowFilter(self.layout, settings.shown_name)
        self.columns = self.layout.columns

    def notes(self) -> list[str]:
        return self._sheet_notes + self._filter.notes()

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        first = self.layout.first_data_row
        self._filter = RowFilter(self.layout, self._settings.shown_name)
        columns = self._filter.columns(self._rows[first:], positions, lambda i: first + i + 1)
        yield [
            np.array([float(cell) if type(cell) is _Fraction else cell for cell in column], object)
            for column in columns
        ]


def _choose_sheet(book: Any, settings: Settings) -> tuple[str, list[list[str]]]:
    """The sheet asked for, or else the first that holds a table."""
    names: list[str] = book.sheet_names
    if settings.sheet is None:
        for name in names:
            rows = _cells(book, name)
            if sum(sum(not is_blank([cell]) for cell in row) > 1 for row in rows[:100]) > 2:
                return name, rows
        return names[0], _cells(book, names[0])
    wanted = str(settings.sheet)
    known = {str(i + 1): name for i, name in enumerate(names)} | {n.casefold(): n for n in names}
    if wanted.casefold() not in known:
        raise InputError(
            f"{settings.shown_name} has no sheet {quote(wanted)}.{suggestion(wanted, names)} "
            f"Its sheets are {listing(names, 20)}."
        )
    return known[wanted.casefold()], _cells(book, known[wanted.casefold()])


def _cells(book: Any, name: str) -> list[list[str]]:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    return [[_as_text(cell) for cell in row] for row in rows]


def _as_text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else _Fraction(cell)
    return str(cell)
