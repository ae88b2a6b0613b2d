"""Levels that may be slips, whatever their source: rounding error and marks of missing values."""

import re
from collections.abc import Sequence

import numpy as np

from ..._base.labels import Label, is_number
from ..._base.messages import listing, option, phrase, quote
from ..._base.near_copies import groups_by, near_copy_notes, show_groups
from ..._base.notes import Note
from ..source import Source

_TEXT_MARK = re.compile(
    r"|\.{1,3}|[-–—]{1,3}|[*?:]|\\N|\.[a-zA-Z]|NA|na|NaT"
    r"|(?i:n/a|n\.a\.?|nan|null|[<(\[](na|null)[>)\]]|#(n/a|name\?|(value|div/0|ref|num|null)!))"
)
_NUMBER_MARKS = {sign * (10**digits - 1) for sign in (1, -1) for digits in range(1, 7)} - {9}
"""Codes such as -9 and 999. A plain 9 is too often a real value."""
_ENDS = 16
"""So many of a number's lowest and highest values are searched for a mark."""
_NUMERAL = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")


def without_rounding_error(name: str, labels: list[Label]) -> tuple[list[Label], list[Note]]:
    """Give one label to numbers that agree to 15 digits, as R's `table` does, with a note."""
    if float not in map(type, labels):
        return labels, []
    numbers = [label for label in labels if is_number(label) and abs(label) < 1e14]
    # Formatting is slow, so it is done only if some neighbours agree to about 13 digits.
    ascending = np.sort(np.array(numbers, dtype=float))
    if not (np.diff(ascending) <= 1e-13 * np.abs(ascending[1:])).any():
        return labels, []
    groups = groups_by(numbers, lambda number: f"{number:.15g}")
    if not groups:
        return labels, []
    shortest = {v: min(group, key=lambda v: len(str(v))) for group in groups for v in group}
    note = Note(
        f"In {quote(name)}, numbers that differ only by rounding error are one level: "
        f"{show_groups(groups)}.",
        "merged_labels",
    )
    return [shortest.get(label, label) for label in labels], [note]


def label_notes(
    source: Source, name: str, levels: Sequence[Label], *, numeric: bool = False
) -> list[Note]:
    """Return every doubt about a column's levels, with advice that fits the source."""
    if {*map(type, levels)} == {int} and _NUMBER_MARKS.isdisjoint(levels):
        return []
    if numeric and len(levels) > 2 * _ENDS:  # a mark stands apart, so it is at one end
        levels = [*levels[:_ENDS], *levels[-_ENDS:]]
    marks = [] if source.marks_chosen else _missing_marks(levels)
    notes = [] if numeric else near_copy_notes(name, levels, in_file=source.cleans_labels)
    if not marks:
        return notes
    way = f"list it in {option('missing')}"
    if not source.cleans_labels:
        way = f"replace it with {phrase('None', r='NA')} first"
    blank = " (blank)" if any(not str(mark).strip() for mark in marks) else ""
    role = "a value" if numeric else "a level"
    found = f"In {quote(name)}, {listing(marks)}{blank} counted as {role}."
    return [Note(f"{found} If it marks missing values, {way}.", "missing_marks"), *notes]


def _missing_marks(levels: Sequence[Label]) -> list[Label]:
    texts = {level: level.strip() for level in levels if isinstance(level, str)}
    numbers = {level: level for level in levels if is_number(level)}
    numbers |= {level: float(text) for level, text in texts.items() if _NUMERAL.fullmatch(text)}
    values = [number for number in numbers.values() if number not in _NUMBER_MARKS]
    marks = [level for level, number in numbers.items() if _stands_apart(number, values)]
    words = {text for level, text in texts.items() if level not in numbers}
    marks += [
        level
        for level, text in texts.items()
        if (_TEXT_MARK.fullmatch(text) and not _is_an_answer(text, words - {text}))
        or (text == "None" and words == {text} and 0 in values)
    ]
    return marks


def _stands_apart(number: float, values: list[float]) -> bool:
    """Whether this is a code such as -99 or 999, far beyond the other numbers."""
    if number not in _NUMBER_MARKS:
        return False
    if number < 0:
        return min(values, default=0) > number / 9
    return len(values) > 1 and max(values) < number / 5


def _is_an_answer(mark: str, others: set[str]) -> bool:
    """Whether it is a minus beside a plus, one star beside two, or North America beside "EU"."""
    if mark == "NA":
        return bool(others) and all(re.fullmatch("[A-Z]{2,5}", other) for other in others)
    if mark == "*":
        return "**" in others
    return mark[:1] in ("-", "–") and not others.isdisjoint({"+", "++"})
