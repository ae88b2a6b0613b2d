"""Sorting a file's rows into data, blanks and faults."""

from collections.abc import Callable, Sequence

import numpy as np

from .._messages import InputError, listing, option, plural
from .layout import Layout, Row, is_blank
from .spelling import tidy


class RowFilter:
    """Keeps the data rows, counts those it passes over, and refuses ragged ones."""

    def __init__(self, layout: Layout, shown_name: str) -> None:
        self.layout, self.shown_name = layout, shown_name
        self.blank_rows = self.repeated_headers = 0

    def columns(
        self, rows: Sequence[Row], positions: Sequence[int], line_of: Callable[[int], int]
    ) -> list[np.ndarray]:
        width, header = len(self.layout.columns), self.layout.header
        first_name = header[0] if header else None
        kept = []
        for i, row in enumerate(rows):
            start = row[0].strip() if row else ""
            if len(row) == width and start and start != first_name:
                kept.append(row)
            elif is_blank(row):
                self.blank_rows += len(row) > 1
            elif start == first_name and [tidy(cell) for cell in row] == header:
                self.repeated_headers += 1
            elif len(row) >= width and is_blank(row[width:]):
                kept.append(row)
            elif not (len(row) < width and self._lacks_only_unnamed(len(row))):
                raise self._ragged(row, line_of(i))
            else:
                kept.append([*row, *[""] * (width - len(row))])
        return [np.array([row[p] for row in kept], dtype=object) for p in positions]

    def _lacks_only_unnamed(self, length: int) -> bool:
        """True if the row is short only because the header ends in a stray delimiter."""
        return self.layout.header is not None and is_blank(self.layout.header[length:])

    def _ragged(self, row: Row, line: int) -> InputError:
        return InputError(
            f"{self.shown_name} is ragged: line {line:,} has {plural(len(row), 'field')} "
            f"({listing([cell[:40] for cell in row], 4)}) where the table has "
            f"{len(self.layout.columns)}. Mend or remove that line, quote values that hold the "
            f"delimiter, or set {option('delimiter')} or {option('skip')}."
        )

    def notes(self) -> list[str]:
        skipped = {
            "row of empty cells": self.blank_rows,
            "copy of the header": self.repeated_headers,
        }
        return self.layout.notes + [
            f"Skipped {'a ' + what if times == 1 else f'a {what} {times:,} times'}."
            for what, times in skipped.items()
            if times
        ]
