"""Sorting a file's rows into data, blanks and faults."""

from collections.abc import Callable, Sequence

import numpy as np

from ..._base.labels import names_a_total
from ..._base.messages import InputError, listing, option, plural
from ..._base.notes import Note
from .header_copies import HeaderCopies
from .layout import Layout, Row, is_blank, stands_out
from .spelling import DEFAULT_MISSING, tidy

_FOOTER_ROWS = 3  # Totals and footers are looked for in this many rows at the end.
LAST_ROWS = 40  # These are remembered, since a sorted file ends in values that its first rows lack.


class RowFilter:
    """This filter keeps the data rows, counts those it passes over, and refuses ragged ones."""

    def __init__(self, layout: Layout, shown_name: str) -> None:
        self.layout, self.shown_name = layout, shown_name
        self.blank_rows = 0
        self.copies = HeaderCopies(layout, shown_name)
        self._last_rows: list[Row] = []

    def columns(
        self, rows: Sequence[Row], positions: Sequence[int], line_of: Callable[[int], int]
    ) -> list[np.ndarray]:
        kept = self._sift(rows, line_of)
        self.passed(kept)
        return [np.array([row[p] for row in kept], dtype=object) for p in positions]

    def _sift(self, rows: Sequence[Row], line_of: Callable[[int], int]) -> Sequence[Row]:
        width, copies = len(self.layout.columns), self.copies
        first, last = copies.telling_columns
        full = set(map(len, rows)) == {width}
        long = rows if full else [row for row in rows if len(row) > last]
        in_first, in_last = copies.suspects({r[first] for r in long}, {r[last] for r in long})
        may_hold_header = copies.order or in_first or in_last
        if full and not may_hold_header and all(row[0].strip() for row in rows):
            return rows
        kept = []
        for i, row in enumerate(rows):
            suspect = len(row) <= last or row[first] in in_first or row[last] in in_last
            if suspect or len(row) != width or not row[0].strip():
                if is_blank(row):
                    if len(row) > 1:  # an empty line is not worth a note
                        self.blank_rows += 1
                    continue
                if suspect and copies.skips(row, line_of(i)):
                    continue
                if not is_blank(row[width:]) or not self._lacks_only_unnamed(len(row)):
                    raise self._ragged(row, line_of(i))
                row = [*row[:width], *[""] * (width - len(row))]
            if copies.order:
                row = [*(row[at] for at in copies.order), *row[len(copies.order) :]]
            kept.append(row)
        return kept

    def passed(self, rows: Sequence[Row]) -> None:
        """Remember the latest rows of data."""
        self._last_rows = [*self._last_rows, *rows[-LAST_ROWS:]][-LAST_ROWS:]

    def _lacks_only_unnamed(self, length: int) -> bool:
        """Return whether a row is full, or short only of the header's stray last delimiter."""
        header = self.layout.header
        return is_blank((self.layout.columns if header is None else header)[length:])

    def _ragged(self, row: Row, line: int) -> InputError:
        return InputError(
            f"{self.shown_name} is ragged: line {line:,} has {plural(len(row), 'field')} "
            f"({listing([cell[:40] for cell in row], 4)}) where the table has "
            f"{len(self.layout.columns)}. Mend or remove that line, quote values that hold the "
            f"delimiter, or set {option('delimiter')}, {option('skip')} or {option('quoting')}."
        )

    def notes(self) -> list[Note]:
        notes = [*self.layout.notes, *self.copies.notes(), *self._footer_notes()]
        if self.blank_rows:
            rows = plural(self.blank_rows, "row")
            notes.append(Note(f"Skipped {rows} of empty cells.", "skipped_lines"))
        return notes

    def _footer_notes(self) -> list[Note]:
        recent = [[tidy(cell) for cell in row] for row in self._last_rows]
        before, last = recent[:-_FOOTER_ROWS], recent[-_FOOTER_ROWS:]
        sample = [row for row in self.layout.sample[self.layout.first_data_row :] if any(row)]
        others = sample[: -len(last)] if sample[-len(last) :] == last else sample
        # Totals and comments may fill several rows, but hardly all that are remembered.
        starts = {_start(row) for row in [*others, *before[:1]]}
        others = [*others, *(row for row in before if row not in others)]
        hashes_are_data = any(start.startswith("#") for start in starts)
        for row in last:
            start = _start(row)
            marked = names_a_total(start) or (start.startswith("#") and not hashes_are_data)
            foreign = len(others) > 20 and recent.count(row) == 1 and stands_out(row, others)
            if (marked and start not in starts) or foreign:
                return [
                    Note(
                        f"A row at the end ({listing(row, 4)}) is unlike the others, and was read "
                        "as data. If it is a total or a footer, remove it.",
                        "stray_row",
                    )
                ]
        return []


def _start(row: Row) -> str:
    return next((cell for cell in row if cell.casefold() not in DEFAULT_MISSING), "")
