"""Spreadsheets: which sheet holds the table, and what its merged cells mean."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.messages import InputError, listing, option, quote, require, suggestion
from ..._base.notes import Note
from ..file_options import Settings
from .layout import SAMPLE_ROWS, Layout, find_layout, is_blank
from .reader import Reader
from .rows import RowFilter
from .stored_values import durations_in

_Range = tuple[tuple[int, int], tuple[int, int]]  # A merged area's (top, left), (bottom, right).


class _Fraction(str):
    """A numeric cell with decimals. It is text only while the table's layout is found."""


class WorkbookReader(Reader):
    layout: Layout

    def __init__(self, path: Path, settings: Settings) -> None:
        calamine = require("python_calamine", "Reading spreadsheets", package="python-calamine")
        with path.open("rb") as stream:
            book = calamine.CalamineWorkbook.from_filelike(stream)
        visible = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
        ]
        sheet, self._sheet_notes = _choose_sheet(book, visible, settings)
        self._rows, self._settings = _cells(sheet), settings
        merged = sheet.merged_cell_ranges
        if merged is None and _has_merged_rows(path):
            self._sheet_notes.append(
                Note(
                    "The file has merged cells, which in this format count as missing after the "
                    "first. If the table has any, save it as xlsx.",
                    "merged_cells",
                )
            )
        self.layout = self._find_layout(merged or [])
        _fill_merged(self._rows, merged or [], self.layout.first_data_row)
        self._filter = RowFilter(self.layout, settings["shown_name"])
        self.columns, self.index_columns = self.layout.columns, self.layout.index_columns

    def _find_layout(self, merged: Sequence[_Range]) -> Layout:
        rows, settings = self._rows, self._settings
        sample = slice((settings["skip"] or 0) + SAMPLE_ROWS)
        layout = find_layout(rows[sample], settings)
        at = layout.first_data_row - 1
        tall = [
            (top, left, bottom)
            for (top, left), (bottom, _) in merged
            if top <= at <= bottom < len(rows) and top < bottom
        ]
        if layout.header is None or not tall:
            return layout
        # The header has several tiers, and the lowest names the columns.
        lowest = max(bottom for _, _, bottom in tall)
        above = {left: rows[top][left] for top, left, _ in tall if left < len(rows[top])}
        rows[lowest] = [c or above.get(i, rows[at][i]) for i, c in enumerate(rows[lowest])]
        return find_layout(rows[sample], {**settings, "skip": lowest, "header": True})

    def notes(self) -> list[Note]:
        return self._sheet_notes + self._filter.notes()

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        first = self.layout.first_data_row
        self._filter = RowFilter(self.layout, self._settings["shown_name"])
        columns = self._filter.columns(self._rows[first:], positions, lambda i: first + i + 1)
        yield [
            np.array([float(cell) if type(cell) is _Fraction else cell for cell in column], object)
            for column in columns
        ]


def _fill_merged(rows: list[list[str]], merged: Sequence[_Range], first_data_row: int) -> None:
    """Give each cell of a merged area its value, unless it is a heading or a footnote."""
    for (top, left), (bottom, right) in sorted(merged, key=lambda area: area[0][1]):
        if not first_data_row <= top < len(rows) or left >= len(rows[top]):
            continue
        value = rows[top][left]
        if right > left and sum(map(bool, rows[top])) == 1:
            continue
        for row in rows[top : bottom + 1]:
            row[left : right + 1] = [value] * len(row[left : right + 1])


def _has_merged_rows(path: Path) -> bool:
    """Look for merged rows in an ods file, for which the library does not report them."""
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    return re.search(rb'rows-spanned="(?!1")', content) is not None


def _choose_sheet(book: Any, visible: list[str], settings: Settings) -> tuple[Any, list[Note]]:
    """Return the sheet asked for, or else the first visible one that holds a table."""
    names: list[str] = book.sheet_names
    if settings["sheet"] is None:
        sheets = map(book.get_sheet_by_name, sorted(names, key=lambda name: name not in visible))
        tables = filter(_holds_table, sheets)
        sheet = next(tables, None) or book.get_sheet_by_name((visible or names)[0])
        rival = next(tables, None)
        if sheet.name in visible and (rival is None or rival.name not in visible):
            return sheet, []
        return sheet, [
            Note(
                f"Read the {'' if sheet.name in visible else 'hidden '}sheet {quote(sheet.name)} "
                f"of {listing(names)}. Choose another with {option('sheet')}.",
                "guessed_sheet",
            )
        ]
    wanted = str(settings["sheet"])
    known = {str(i + 1): name for i, name in enumerate(names)} | {n.casefold(): n for n in names}
    if wanted.casefold() not in known:
        raise InputError(
            f"{settings['shown_name']} has no sheet {quote(wanted)}.{suggestion(wanted, names)} "
            f"Its sheets are {listing(names, 20)}."
        )
    return book.get_sheet_by_name(known[wanted.casefold()]), []


def _holds_table(sheet: Any) -> bool:
    rows = _cells(sheet, 100)
    return sum(sum(not is_blank([cell]) for cell in row) > 1 for row in rows) > 2


def _cells(sheet: Any, most_rows: int | None = None) -> list[list[str]]:
    rows = sheet.to_python(skip_empty_area=False, nrows=most_rows)
    for at, column in enumerate(zip(*rows, strict=True)):
        for row, duration in durations_in(column).items():
            rows[row][at] = duration
    return [[_as_text(cell) for cell in row] for row in rows]


def _as_text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else _Fraction(cell)
    return str(cell)
