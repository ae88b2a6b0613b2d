"""Where the table begins among a file's first rows, and whether it has a header."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from .._messages import InputError, listing, option, plural, quote
from .numbers import parse_number
from .reader import Settings
from .spelling import DEFAULT_MISSING, tidy

SAMPLE_ROWS = 2000
_MOST_TITLE_ROWS = 30

Row = Sequence[str]
_Vote = Literal["name", "word", "value", "number", "blank"]


@dataclass(frozen=True)
class Layout:
    columns: list[str]
    header: list[str] | None
    first_data_row: int
    notes: list[str]
    sample: Sequence[Row]
    """The file's first rows, tidied, with any titles and header."""

    def row_naming(self, names: Sequence[object]) -> int | None:
        """The first row near the top that holds all these names."""
        wanted = {tidy(str(name)).casefold() for name in names}
        top = self.sample[: self.first_data_row + _MOST_TITLE_ROWS]
        return next((i for i, row in enumerate(top) if wanted <= set(map(str.casefold, row))), None)


def is_blank(row: Row) -> bool:
    return not "".join(row).strip(" \t\xa0\x1a")


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row) for row in rows if not is_blank(row))
    return max(widths, key=lambda width: (width > 1, widths[width]), default=0)


def find_layout(sample: Sequence[Row], settings: Settings) -> Layout:
    rows = [[tidy(cell) for cell in row] for row in sample]
    filled = [i for i in range(settings.skip or 0, len(rows)) if not is_blank(rows[i])]
    if not filled:
        raise InputError(f"{settings.shown_name} has no rows. Give a file with data in it.")
    titles = 0 if settings.skip is not None else _count_titles(rows, filled, settings.header)
    top, body = filled[titles], [rows[i] for i in filled[titles + 1 :]]
    notes = []
    if titles:
        notes.append(
            f"Skipped {plural(titles, 'line')} above the table, starting with "
            f"{quote(next(filter(None, rows[filled[0]])))}. Change that with {option('skip', 0)}."
        )
    votes = _votes(rows[top], body)
    has_header = _is_header(votes) if settings.header is None else settings.header
    if not has_header:
        if settings.header is None:
            notes.append(
                "The first row looks like data, so the columns are named by number from 1. "
                f"If it is a header, give {option('header', True)}."
            )
        return Layout([str(i + 1) for i in range(len(rows[top]))], None, top, notes, rows)
    header = rows[top]
    if _has_row_names(header, body):
        header = ["", *header]
        notes.append("The header is one name short, so the first column was taken as row names.")
    if body and body[0] != header and stands_out(body[0], body[1:]):
        notes.append(
            f"The row under the header ({listing(body[0], 3)}) is unlike the others, and was "
            "read as data. If it holds units or descriptions, remove it."
        )
    columns = [name or str(i + 1) for i, name in enumerate(header)]
    return Layout(columns, header, top + 1, notes, rows)


def stands_out(row: Row, others: Sequence[Row]) -> bool:
    """True if the row holds only words that are foreign to their columns."""
    votes = _votes(row, others)
    if len(others) < 3 or {"value", "number"} & set(votes):
        return False
    # Where nothing repeats, as in a very short table, every row is new.
    repeats = any(len(set(column)) < len(column) for column in zip(*others, strict=False))
    return "name" in votes or (repeats and _all_names(votes))


def _count_titles(rows: list[list[str]], filled: list[int], header: bool | None) -> int:
    width = usual_width([rows[i] for i in filled])
    titles = 0
    while titles < min(_MOST_TITLE_ROWS, len(filled) - 2) and width > 1:
        row, body = rows[filled[titles]], [rows[i] for i in filled[titles + 1 :]]
        votes, cells = _votes(row, body), sum(map(bool, row))
        if len(row) == width and ("value" in votes or header is False):
            break
        indent = min(next(i for i, cell in enumerate(other) if cell) for other in body)
        lone_cell = cells == 1 and any(row[: indent + 1]) and "number" not in votes
        set_apart = filled[titles + 1] > filled[titles] + 1
        header_follows = _header_among(body, 1 if set_apart else 8, width)
        if lone_cell and len(row) == width and not set_apart:
            # Right above data, it is a header or a row of data with empty cells.
            below = _votes(body[0], body[1:])
            lone_cell = _is_header(below) and below.count("value") < max(1, width / 3)
        unlike_header = set_apart or 2 * cells <= width or len(row) != width
        if not (lone_cell or (header_follows and unlike_header)):
            break
        titles += 1
    return titles


def _header_among(rows: Sequence[Row], first: int, width: int) -> bool:
    """True if one of the `first` rows is a header, with no row of data before it."""
    for i, row in enumerate(rows[: min(first, len(rows) - 1)]):
        votes = _votes(row, rows[i + 1 :]) if len(row) == width else []
        if _all_names(votes):
            return True
        if set(votes) == {"value"}:
            break
    return False


def _votes(row: Row, body: Sequence[Row]) -> list[_Vote]:
    """What each cell looks like, against the column below it."""
    votes: list[_Vote] = []
    for i, cell in enumerate(row):
        below = [other[i].casefold() for other in body if i < len(other) and other != row]
        known = [value for value in below if value not in DEFAULT_MISSING]
        if not cell:
            votes.append("blank")
        elif cell.casefold() in below or cell.casefold() in DEFAULT_MISSING or row in body[:3]:
            votes.append("value")
        elif parse_number(cell, True) is not None:
            votes.append("number")
        elif known and all(parse_number(value, True) is not None for value in known[:200]):
            votes.append("name")
        elif len(set(known)) <= len(known) / 2 or len(known) < 10:
            votes.append("word")
        else:  # among identifiers or free text, a new word says nothing
            votes.append("blank")
    return votes


def _is_header(votes: Sequence[_Vote]) -> bool:
    names, values = 2 * votes.count("name") + votes.count("word"), votes.count("value")
    return names >= values if names else not values and "number" not in votes


def _all_names(votes: Sequence[_Vote]) -> bool:
    return not {"value", "number"} & set(votes) and votes.count("name") + votes.count("word") > 1


def _has_row_names(header: Row, body: Sequence[Row]) -> bool:
    """R's write.table leaves the column of row names out of the header."""
    one_wider = bool(body) and all(len(row) == len(header) + 1 for row in body)
    return one_wider and any(r[-1] for r in body) and len({r[0] for r in body}) == len(body) > 2
