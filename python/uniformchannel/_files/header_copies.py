"""Rows that equal the header: joins between files, or data that happen to match it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from .._messages import InputError, listing, option, plural
from .layout import Layout, Row
from .numbers import parse_number
from .spelling import tidy


class HeaderCopies:
    def __init__(self, layout: Layout, shown_name: str) -> None:
        self._layout, self._shown_name = layout, shown_name
        self._names = _plain_row(layout.header or [])
        self.telling_column = next((i for i, name in enumerate(self._names) if name), 0)
        self._found = 0

    def suspects(self, rows: Sequence[Row]) -> set[str]:
        """The cells of the telling column that spell its name, so that few rows need a look."""
        if not self._names:
            return set()
        at = self.telling_column
        return {cell for cell in {row[at] for row in rows} if _plain(cell) == self._names[at]}

    def skips(self, row: Row, line: int) -> bool:
        at = self.telling_column
        if not self._names or at >= len(row) or _plain(row[at]) != self._names[at]:
            return False
        if _plain_row(row) != self._names:
            return False
        if self._meaning == "unclear":
            raise InputError(
                f"In {self._shown_name}, line {line:,} ({listing(row, 4)}) equals the header and "
                f"may be data. If it is a copy of the header, remove it. {self._if_data()}"
            )
        self._found += 1
        return self._meaning == "header"

    def notes(self) -> list[str]:
        if not self._found:
            return []
        rows = plural(self._found, "row")
        if self._meaning == "header":
            return [f"Skipped {rows} that only repeated the header. {self._if_data()}"]
        return [
            f"Counted {rows} equal to the header as data, since each column's name is also one of "
            "its values. If files were joined, remove the repeated headers."
        ]

    def _if_data(self) -> str:
        return (
            f"If such rows are data, rename the columns, or give {option('header', False)} and "
            f"{option('skip', self._layout.first_data_row)} and name the columns by number."
        )

    @cached_property
    def _meaning(self) -> Literal["header", "data", "unclear"]:
        body = [_plain_row(row) for row in self._layout.sample[self._layout.first_data_row :]]
        others = [row for row in body if row and row != self._names]
        columns = [
            (name, {row[i] for row in others if i < len(row)} - {""})
            for i, name in enumerate(self._names)
        ]
        is_value = [name in values for name, values in columns if name]
        if all(is_value):
            return "data"
        if any(_names_numbers(name, values) for name, values in columns):
            return "header"
        frequent = body.count(self._names) > max(2, len(others) / 4)
        return "unclear" if any(is_value) or frequent else "header"


def _names_numbers(name: str, values: set[str]) -> bool:
    numeric = bool(values) and all(parse_number(value, True) is not None for value in values)
    return numeric and parse_number(name, True) is None


def _plain(cell: str) -> str:
    # A byte-order mark before a quote keeps the parser from removing the quotes.
    return tidy(cell).strip('"').casefold()


def _plain_row(row: Row) -> list[str]:
    cells = [_plain(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells
