"""Rows that repeat the header: joins between files, or data that happen to match it.

To compare every row with the header would be slow. So the first and the last named column, which
are called the telling columns, are searched for names, and only the rows found there are compared.
"""

import unicodedata
from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import Literal

import numpy as np

from ..._base.messages import InputError, listing, option, plural
from ..._base.notes import Note
from .layout import Layout, Row, shares_names
from .numbers import parse_number
from .spelling import tidy

_FEW_NAMES = 12  # To search a block for more names than this would take long.


class HeaderCopies:
    def __init__(self, layout: Layout, shown_name: str) -> None:
        self._layout, self._shown_name = layout, shown_name
        self._names = _plain_row(layout.header or [])
        self._words = {name for name in self._names if name and parse_number(name, True) is None}
        named = [i for i, name in enumerate(self._names) if name] or [0]
        self.telling_columns = named[0], named[-1]
        self._first_names = self._words | {*self._names[named[0] : named[0] + 1]}
        """In a header, the first telling column holds one of these, unless it was renamed."""
        self._last_name = self._words & {*self._names[named[-1] : named[-1] + 1]}
        self.order: list[int] | None = None
        """This says where each column stands, if the latest header differs from the first."""
        self._found = 0
        self._reordered_on: int | None = None

    def suspects(self, first: Iterable[str], last: Iterable[str]) -> tuple[set[str], set[str]]:
        """Return those cells of each telling column that spell a name."""
        if not self._names:
            return set(), set()
        return _spelling(first, self._first_names), _spelling(last, self._last_name)

    @cached_property
    def edges(self) -> tuple[np.ndarray, np.ndarray]:
        """Mark the first and last bytes that a blank or a name may have, in each telling column."""
        return _edges(self._first_names), _edges(self._last_name)

    def may_be_in(self, text: str) -> bool:
        """Return False if the text lacks most of the names, and so can hold no header."""
        if not 0 < len(self._first_names) <= _FEW_NAMES:
            return bool(self._names)
        text = unicodedata.normalize("NFKC", text.replace("\ufeff", "")).casefold()
        words = [unicodedata.normalize("NFKC", name).split(" ")[0] for name in self._first_names]
        absent = (word for word in words if word not in text)
        too_many = len(words) // 2 + 1
        return len(list(islice(absent, too_many))) < too_many  # the search stops there

    def skips(self, row: Row, line: int) -> bool:
        """Return whether the row is a header to skip. Refuse a row that may as well be data."""
        if not self._names:
            return False
        cells = _plain_row(row)
        if cells != self._names:
            return self._is_other_header(cells) and self._follow(cells, row, line)
        if self._meaning == "unclear":
            raise InputError(
                f"In {self._shown_name}, line {line:,} ({listing(row, 4)}) equals the header and "
                f"may be data. If it is a copy of the header, remove it. {self._if_data()}"
            )
        self._found += 1
        if self._meaning == "header":
            self.order = None
        return self._meaning == "header"

    def _is_other_header(self, cells: list[str]) -> bool:
        if not shares_names(cells, self._words):
            return False
        return not any(
            cell in self._words and cell in values
            for cell, values in zip(cells, self._values, strict=False)
        )

    def _follow(self, cells: list[str], row: Row, line: int) -> bool:
        if sorted(cells) != sorted(self._names) or len(set(cells)) < len(cells):
            raise InputError(
                f"In {self._shown_name}, line {line:,} ({listing(row, 6)}) looks like the header "
                "of another file, with other columns. Join the files by column name, as pandas' "
                "concat does, or remove that line."
            )
        self.order = [cells.index(name) for name in self._names]
        self._reordered_on = self._reordered_on or line
        return True

    @cached_property
    def _body(self) -> list[list[str]]:
        return [_plain_row(row) for row in self._layout.sample[self._layout.first_data_row :]]

    @cached_property
    def _values(self) -> list[set[str]]:
        """List each column's values. Rows made of names count if they are many, as in rankings."""
        body = self._body
        others = [row for row in body if not shares_names(row, self._words)]
        rows = others if len(others) >= 0.75 * len(body) else body
        return [{row[i] for row in rows if i < len(row)} for i in range(len(self._names))]

    def notes(self) -> list[Note]:
        rows = plural(self._found, "row")
        if self._reordered_on:
            text = (
                f"Line {self._reordered_on:,} repeats the header in another order. Repeated "
                "headers were skipped, and the rows under each were matched to it by name."
            )
        elif not self._found or (self._meaning == "data" and not self._words):
            return []
        elif self._meaning == "header":
            text = f"Skipped {rows} that only repeated the header. {self._if_data()}"
        else:
            text = (
                f"Counted {rows} equal to the header as data, since each column's name is also one "
                "of its values. If files were joined, remove the repeated headers."
            )
        return [Note(text, "repeated_header")]

    def _if_data(self) -> str:
        return (
            f"If such rows are data, rename the columns, or give {option('header', False)} and "
            f"{option('skip', self._layout.first_data_row)} and name the columns by number."
        )

    @cached_property
    def _meaning(self) -> Literal["header", "data", "unclear"]:
        body = self._body
        others = [
            row for row in body if row and row != self._names and not self._is_other_header(row)
        ]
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


def _spelling(cells: Iterable[str], names: set[str]) -> set[str]:
    # Most cells of a column of identifiers or measurements are ruled out by one character.
    initials = {name[:1] for name in names} | {'"'}
    likely = (c for c in cells if not c.isascii() or c.lstrip()[:1].lower() in initials)
    return {cell for cell in likely if _plain(cell) in names}


def _edges(names: set[str]) -> np.ndarray:
    """Return a table by first and last byte. Only visible ASCII but quotes can rule a name out."""
    unsure = np.array([not 32 < byte < 127 or byte == ord('"') for byte in range(256)])
    folded = np.frombuffer(bytes(range(256)).lower(), np.uint8)
    table = np.outer(unsure, unsure)
    # An accent may be written after its letter.
    spelled = [unicodedata.normalize("NFD", name).encode() for name in names if name]
    for first, last in {(name[0], name[-1]) for name in spelled}:
        table[np.ix_(unsure | (folded == first), unsure | (folded == last))] = True
    return table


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
