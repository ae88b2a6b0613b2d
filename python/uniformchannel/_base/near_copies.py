"""Levels that are kept apart although they may mean the same."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise

from .labels import Label, is_number
from .messages import listing, quote
from .notes import Note

_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("‘’‚‛ʼ´`′", "'") | dict.fromkeys("“”„‟«»″", '"') | dict.fromkeys("‐‑‒–—―−", "-")
)
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufe0f\ufeff]")
_SPACING = re.compile(r"[\s_]|[.,;:!]+\s*$")
_SINGLE_PRECISION = 7e-8
"""Rounding to a float32 changes a number by a little less than this part of it."""


def near_copy_notes(name: str, levels: Sequence[Label], *, in_file: bool = False) -> list[Note]:
    kinds, found = set(map(type, levels)), {}
    if str in kinds:
        # A file's reader has settled case already, and has said so.
        fold = _plain if in_file else _folded
        aspects = "spaces or punctuation" if in_file else "case, spaces, punctuation or type"
        found[f"labels that differ only in {aspects}"] = groups_by(levels, fold)
        codes = [level for level in levels if re.fullmatch("[0-9]{1,30}", str(level))]
        padded = groups_by(codes, int)
        found["codes that differ only in leading zeros"] = [
            group for group in padded if len(set(map(str, group))) > 1
        ]
    if float in kinds:
        found["numbers that may differ only by rounding error"] = _close_numbers(levels)
    way = "Correct the file" if in_file else "Recode them"
    return [
        Note(
            f"In {quote(name)}, {what} are separate levels: {show_groups(groups)}. "
            f"{way} if they mean the same.",
            "similar_labels",
        )
        for what, groups in found.items()
        if groups
    ]


def _plain(level: Label) -> str:
    text = str(level).removesuffix(" (boolean)")
    if not text.isascii() or "`" in text:
        text = unicodedata.normalize("NFKC", _INVISIBLE.sub("", text).translate(_PLAIN_SIGNS))
    return _SPACING.sub("", text) or text.strip()


def _folded(level: Label) -> str:
    text = _plain(level).casefold()
    return {"true": "1", "false": "0"}.get(text, text)


def _close_numbers(levels: Sequence[Label]) -> list[list[Label]]:
    """Find neighbours as close as a float32 is to its float64, or a difference of sums to 0."""
    numbers = sorted(level for level in levels if is_number(level) and abs(level) < 1e14)
    noise = 1e-14 * max(map(abs, numbers), default=0)  # What rounding leaves of an exact 0.
    return [
        [low, high]
        for low, high in pairwise(numbers)
        if high - low < 1e-3
        and math.isclose(
            low, high, rel_tol=_SINGLE_PRECISION, abs_tol=noise if 0 in (low, high) else 0
        )
    ]


def groups_by(values: Iterable[Label], key: Callable[[Label], Hashable]) -> list[list[Label]]:
    """Return the sets of two or more values that share a key."""
    groups = defaultdict(set)
    for value in values:
        groups[key(value)].add(value)
    return [sorted(group, key=quote) for group in groups.values() if len(group) > 1]


def show_groups(groups: list[list[Label]]) -> str:
    more = f"; and {len(groups) - 4} more" if len(groups) > 4 else ""
    shown = "; ".join(listing(group) for group in sorted(groups, key=str)[:4])
    # Twins could print alike, so what cannot be seen is spelt out.
    return "".join(c if _is_visible(c) else ascii(c)[1:-1] for c in shown) + more


def _is_visible(character: str) -> bool:
    return character.isprintable() and not "\u0300" <= character <= "\u036f"  # loose accents
