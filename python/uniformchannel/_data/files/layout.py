"""Where the table begins among a file's first rows, and whether it has a header and row names.

The thresholds here are rules of thumb, with no theory behind them. A choice that remains in doubt
gets a note, which names the option that overrides it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from ..._base.messages import InputError, listing, option, plural, quote
from ..._base.notes import Note
from ..file_options import Settings
from .numbers import parse_number
from .spelling import DEFAULT_MISSING, tidy

SAMPLE_ROWS = 2000  # The layout is judged from this many rows, so that a large file opens quickly.
BLANKS = " \t\xa0\x1a"  # The last is the mark that DOS put at the end of a file.
_MOST_TITLE_ROWS = 30
_ROW_NAME_HEADINGS = ("", "Unnamed: 0", "rownames", "...1")  # R, pandas and readr write these.
_IDENTIFIER = re.compile(
    r"(?i:(^|[\W_])(id|no|nr|num|number|key|code|name|index|row|obs|case|record|subject|patient"
    r"|participant|respondent|sample|date|time|timestamp|year)\.?$)|[a-z]I[dD]$|^#$"
)

Row = Sequence[str]
# Each cell votes on whether its row is a header. A "name" (a word above numbers) and a "word" (one
# that its column lacks) speak for that. A "value" (one that its column has) and a "number" speak
# against it. A "blank" says nothing.
_Vote = Literal["name", "word", "value", "number", "blank"]


@dataclass(frozen=True)
class Layout:
    columns: list[str]
    header: list[str] | None
    first_data_row: int
    notes: list[Note]
    sample: Sequence[Row]  # These are the file's first rows, tidied, with any titles and header.
    in_doubt: bool = False  # This is True if a first row that was read as data may be a header.

    @property
    def index_columns(self) -> list[str]:
        """Return the first column if it has no name of its own, as with R's row names."""
        header = self.header
        return self.columns[:1] if header and header[0] in _ROW_NAME_HEADINGS else []

    def may_number_otherwise(self) -> bool:
        """Return whether the first row of data may be a header such as 0, 1, 2 or 3, 1, 2."""
        row = self.sample[self.first_data_row]
        distinct = all(map(str.isdigit, row)) and len(set(row)) == len(row)
        return distinct and _counts_from(row) != 1 and self.in_doubt

    def row_naming(self, names: Sequence[object]) -> int | None:
        """Return the position of the first row near the top that holds all these names."""
        wanted = {tidy(str(name)).casefold() for name in names}
        top = self.sample[: self.first_data_row + _MOST_TITLE_ROWS]
        return next((i for i, row in enumerate(top) if wanted <= set(map(str.casefold, row))), None)


def is_blank(row: Row) -> bool:
    return not "".join(row).strip(BLANKS)


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row) for row in rows if not is_blank(row))
    return max(widths, key=lambda width: (width > 1, widths[width]), default=0)


def find_layout(sample: Sequence[Row], settings: Settings) -> Layout:
    rows = [[tidy(cell) for cell in row] for row in sample]
    filled = [i for i in range(settings["skip"] or 0, len(rows)) if not is_blank(rows[i])]
    if not filled:
        raise InputError(f"{settings['shown_name']} has no rows. Give a file with data in it.")
    subheads = 0 if settings["header"] is False else _survey_subheads([rows[i] for i in filled[:3]])
    given = subheads or settings["skip"] is not None
    titles = 0 if given else _count_titles(rows, filled, settings["header"])
    top, body = filled[titles], [rows[i] for i in filled[titles + subheads + 1 :]]
    notes = []
    if titles:
        notes.append(
            Note(
                f"Skipped {plural(titles, 'line')} above the table, starting with "
                f"{quote(next(filter(None, rows[filled[0]])))}. Change that with "
                f"{option('skip', 0)}.",
                "skipped_lines",
            )
        )
    header, first_data_row = rows[top], filled[titles + subheads] + 1
    if subheads:
        notes.append(
            Note(
                f"Skipped {plural(subheads, 'further header row')} of a survey's export.",
                "skipped_lines",
            )
        )
    has_header = settings["header"] or bool(subheads)
    in_doubt = False
    if settings["header"] is None and not subheads:
        has_header, doubts = _judge_first_row(header, body)
        notes, in_doubt = notes + doubts, bool(doubts)
    if not has_header:
        numbers = [str(i + 1) for i in range(len(header))]
        return Layout(numbers, None, top, notes, sample=rows, in_doubt=in_doubt)
    header, row_name_notes = _with_row_names(header, body, settings["shown_name"], first_data_row)
    notes += row_name_notes
    if body and body[0] != header and stands_out(body[0], body[1:]):
        notes.append(
            Note(
                f"The row under the header ({listing(body[0], 3)}) is unlike the others, and was "
                "read as data. If it holds units or descriptions, remove it.",
                "stray_row",
            )
        )
    columns = [
        name or (f"column {i}" if str(i) in header else str(i)) for i, name in enumerate(header, 1)
    ]
    return Layout(columns, header, first_data_row, notes, sample=rows)


def headerless_note() -> Note:
    return Note(
        "The first row looks like data, so the columns are named by number from 1. "
        f"If it is a header, give {option('header', True)}.",
        "guessed_header",
    )


def _counts_from(cells: Row) -> int | None:
    """Return 0 for the cells 0, 1, 2, ..., 1 for the cells 1, 2, 3, ..., and otherwise None."""
    runs = {start: [str(start + i) for i in range(len(cells))] for start in (0, 1)}
    return next((start for start, run in runs.items() if len(run) > 1 and run == [*cells]), None)


def shares_names(row: Row, names: set[str]) -> bool:
    """Return whether the row holds at least half of these names, in any order."""
    return len(names.intersection(row)) >= max(2, len(names) / 2)


def _judge_first_row(row: Row, body: Sequence[Row]) -> tuple[bool, list[Note]]:
    """Return whether the row is a header, with a note if that is in doubt."""
    words = {cell for cell in row if cell and parse_number(cell, True) is None}
    if len(words) >= len(row) - 1:  # the headers of joined files must not pass for values
        others = [other for other in body if not shares_names(other, words)]
        body = others if len(body) - len(others) <= len(body) / 10 else body
    votes = _votes(row, body)
    corner = [other[0] for other in body]
    names_rows = votes[0] == "name" or (not row[0] and len(set(corner)) == len(corner) > 2)
    if _is_header(votes) or (names_rows and _counts_from(row[1:]) is not None):
        return True, []
    if _counts_from(row) == 0 and len(row) > 2 and "number" in votes[1:]:
        return True, [
            Note(
                "The first row counts from 0, and was taken as the header. "
                f"If it is data, give {option('header', False)}.",
                "guessed_header",
            )
        ]
    only_values = set(votes) <= {"value", "blank"} and _counts_from(row) is None
    repeats = len(set(row)) < len(row) and not {"name", "word"} & set(votes)
    return False, [] if only_values or repeats else [headerless_note()]


def _survey_subheads(rows: Sequence[Row]) -> int:
    """Count the rows that Qualtrics or SurveyMonkey put between the header and the answers."""
    for i, row in enumerate(rows[1:], 1):
        if any(re.match(r"""\{["']ImportId["']""", cell) for cell in row):
            return i
    if len(rows) < 2:
        return 0
    under = {re.sub("[ _]", "", a).casefold(): b for a, b in zip(rows[0], rows[1], strict=False)}
    says_response = bool({"Response", "Open-Ended Response"} & set(rows[1]))
    monkey = under.get("respondentid") == "" and (says_response or under.get("collectorid") == "")
    return int(monkey or under.get("startdate") == "Start Date" or under.get("v1") == "ResponseID")


def stands_out(row: Row, others: Sequence[Row]) -> bool:
    """Return whether the row holds only words that are foreign to their columns."""
    votes = _votes(row, others)
    for i, cell in enumerate(row):  # a tick box holds its own heading, or nothing
        if {other[i] for other in others if i < len(other)} == {cell, ""}:
            votes[i] = "blank"
    if len(others) < 3 or {"value", "number"} & set(votes):
        return False
    # Where nothing repeats, as in a very short table, every row is new.
    repeats = any(len(set(column)) < len(column) for column in zip(*others, strict=False))
    return "name" in votes or (repeats and _all_names(votes))


def _count_titles(rows: list[list[str]], filled: list[int], header: bool | None) -> int:
    """Count the rows above the table. `filled` lists the positions of rows that are not blank."""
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
    """Return whether one of the `first` rows is a header, with no row of data before it."""
    for i, row in enumerate(rows[: min(first, len(rows) - 1)]):
        votes = _votes(row, rows[i + 1 :]) if len(row) == width else []
        if _all_names(votes):
            return True
        if set(votes) == {"value"}:
            break
    return False


def _votes(row: Row, body: Sequence[Row]) -> list[_Vote]:
    """Return what each cell of the row looks like, against the column below it."""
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


def _with_row_names(
    header: list[str], body: Sequence[Row], shown_name: str, first_data_row: int
) -> tuple[list[str], list[Note]]:
    """Put an empty name in front of a header that leaves out the rows' names, as R's does."""
    if len(body) < 3 or any(len(row) != len(header) + 1 for row in body):
        return header, []
    first, second = ([row[i] for row in body] for i in (0, 1))
    counts_up = _counts_up(first)
    if not counts_up and len(set(first)) < len(first):
        return header, [
            Note(
                "Each row has one field more than the header, and the last was taken for a stray "
                "delimiter. If the first holds row names instead, add a name for it to the header.",
                "row_names",
            )
        ]
    names_the_first = bool(_IDENTIFIER.search(header[0])) and len(set(second)) < len(second)
    note = "The header is one name short, so the first column was taken as row names."
    if any(row[-1] for row in body):
        return ["", *header], [Note(note, "row_names")] if names_the_first else []
    # Either the last column is empty, or each row ends in a stray delimiter.
    if names_the_first or any(isinstance(parse_number(cell, True), float) for cell in first):
        return header, []
    by_number = f"give {option('header', False)} and {option('skip', first_data_row)}"
    if counts_up:
        return ["", *header], [
            Note(
                f"{note} If it is {quote(header[0])} and the rows end in a stray delimiter, "
                f"{by_number} and name the columns by number.",
                "row_names",
            )
        ]
    raise InputError(
        f"The rows of {shown_name} have one field more than its header, and the last is empty. "
        f"The first column ({listing(first, 3)}) may be {quote(header[0])} or row names. Add the "
        f"name that the header lacks, or {by_number} and name the columns by number."
    )


def _counts_up(cells: Sequence[str]) -> bool:
    """Return whether the cells are row numbers, which start again where frames were joined."""
    numbers = [parse_number(cell, False) for cell in cells]
    steps = sum(a is not None and b == a + 1 for a, b in pairwise(numbers))
    plenty = len(set(cells)) > min(len(cells) - 1, 31)  # days of the month also start again
    return numbers[0] in (0, 1) and plenty and steps >= 0.9 * (len(cells) - 1)
