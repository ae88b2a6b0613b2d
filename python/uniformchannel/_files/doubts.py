"""Notes on levels that may be slips: missing marks, totals, comments and near copies."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable

import numpy as np

from .._counting.margins import names_a_total
from .._messages import listing, option, quote
from .._table import Label

_MAYBE_MISSING = {".", "-", "--", "–", "—", "n.a.", "#value!", "#div/0!", "#ref!", -99, -999, -9999}
_AMOUNTS = {"none", "some", "most", "few"}
"""Beside these, "all" is an answer."""


def missing_mark_notes(name: str, labels: list[Label]) -> list[str]:
    odd = {v for v in labels if (v.casefold() if isinstance(v, str) else v) in _MAYBE_MISSING}
    if not odd:
        return []
    return [
        f"In {quote(name)}, {listing(sorted(odd, key=str))} counted as a level. "
        f"If it marks missing values, list it in {option('missing')}."
    ]


def stray_row_notes(name: str, labels: list[Label], totals: np.ndarray) -> list[str]:
    words = {v: n for v, n in zip(labels, totals.tolist(), strict=True) if isinstance(v, str)}
    folded = {word.casefold() for word in words}
    notes = [
        f"{quote(name)} has a level {quote(word)}. Remove any row of totals."
        for word, total in words.items()
        if names_a_total(word)
        and total <= totals.sum() / 2
        and not (word.casefold() == "all" and folded & _AMOUNTS)
    ]
    hashed = [word for word in words if word[0] == "#" and word.casefold() not in _MAYBE_MISSING]
    if hashed and 2 * sum(words[word] for word in hashed) < totals.sum():
        notes.append(f"{quote(name)} has a level {quote(hashed[0])}. Remove any line of comment.")
    return notes


def near_copy_notes(name: str, labels: list[Label]) -> list[str]:
    notes = []
    words = [label for label in labels if isinstance(label, str)]
    if alike := groups_by(words, lambda word: re.sub("[ _]|[.,;:!]+$", "", word) or word):
        notes.append(
            f"In {quote(name)}, labels that differ only in spaces or closing punctuation are "
            f"separate levels: {show_groups(alike)}. Correct the file if they mean the same."
        )
    if padded := groups_by(filter(_is_digits, labels), int):
        notes.append(f"In {quote(name)}, leading zeros keep codes apart: {show_groups(padded)}.")
    return notes


def _is_digits(label: Label) -> bool:
    return bool(re.fullmatch("[0-9]{1,30}", str(label)))


def groups_by(values: Iterable[Label], key: Callable[[Label], Hashable]) -> list[list[Label]]:
    """The sets of two or more values that share a key."""
    groups = defaultdict(set)
    for value in values:
        groups[key(value)].add(value)
    return [sorted(group, key=str) for group in groups.values() if len(group) > 1]


def show_groups(groups: list[list[Label]]) -> str:
    more = f"; and {len(groups) - 4} more" if len(groups) > 4 else ""
    return "; ".join(listing(group) for group in sorted(groups, key=str)[:4]) + more
