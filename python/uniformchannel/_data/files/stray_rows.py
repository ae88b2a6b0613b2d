"""Notes on levels that may come from a row of totals or a line of comment."""

import re

import numpy as np

from ..._base.labels import names_a_total
from ..._base.messages import quote
from ..._base.table import Label

_CELL_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])", re.IGNORECASE)
_AMOUNTS = {"none", "some", "most", "few"}
"""Beside these, "all" is an answer."""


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
    hashed = [word for word in words if word[0] == "#" and not _CELL_ERROR.fullmatch(word)]
    if hashed and 2 * sum(words[word] for word in hashed) < totals.sum():
        notes.append(f"{quote(name)} has a level {quote(hashed[0])}. Remove any line of comment.")
    return notes
