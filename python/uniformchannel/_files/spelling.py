"""From what is written in a file to levels: spaces, missing marks, numbers and case."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._counting.coding import as_label
from .._counting.source import not_numeric
from .._messages import InputError, listing, option, phrase, quote
from .._table import Label

DEFAULT_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "?"})
_MAYBE_MISSING = {".", "-", "--", "–", "—", "n.a.", "#value!", "#div/0!", "#ref!", -99, -999, -9999}
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_LEADING_ZERO = re.compile(r"0[0-9]+")
_COMMA_NUMBER = re.compile(r"[+-]?[0-9]+,[0-9]+")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_ALLELE_PAIRS = re.compile(r"(?:([a-z])/?\1)+")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE).translate(_FULL_WIDTH)
    return " ".join(text.split())


def parse_number(text: str, decimal_comma: bool) -> int | float | None:
    text = text.replace("−", "-")
    if decimal_comma:
        text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or len(text) > 100:
        return None
    return int(text) if text.lstrip("+-").isdigit() else as_label(float(text))


@dataclass(frozen=True)
class Spelling:
    missing: frozenset[str] | None
    """Marks to match exactly, or None for the usual ones in any case."""
    merge_case: bool | None
    decimal: str | None

    def is_missing(self, value: Label) -> bool:
        if value is None or value == "":
            return True
        if self.missing is None:
            return isinstance(value, str) and value.casefold() in DEFAULT_MISSING
        number = parse_number(str(value), False)
        return str(value) in self.missing or (
            number is not None and any(number == parse_number(m, False) for m in self.missing)
        )

    def clean(
        self, name: str, values: list[Label], totals: np.ndarray
    ) -> tuple[list[Label], list[str]]:
        tidied = [tidy(value) if isinstance(value, str) else value for value in values]
        written = [None if self.is_missing(value) else value for value in tidied]
        marks = {v for v, kept in zip(tidied, written, strict=True) if kept is None and v}
        notes = []
        if marks:
            notes.append(
                f"In {quote(name)}, {listing(sorted(marks, key=str))} counted as missing. "
                f"Choose the marks with {option('missing')}."
            )
        labels = self._as_numbers(written)
        if same := _groups(written, dict(zip(written, labels, strict=True)).get):
            notes.append(f"In {quote(name)}, equal numbers are one level: {_show(same)}.")
        labels, case_notes = self._settle_case(name, labels, totals)
        return labels, notes + case_notes + self._doubts(name, labels, totals)

    def numbers(self, name: str, array: Any) -> np.ndarray:
        """A batch of a column as floats, with NaN for missing."""
        if array.dtype.kind in "iuf" and self.missing is None:
            return pd.Series(array).to_numpy(dtype=float, na_value=np.nan)
        codes, uniques = pd.factorize(array)
        texts = [tidy(str(value)) for value in uniques]
        comma = self._uses_decimal_comma(texts)
        numbers = [np.nan if self.is_missing(t) else parse_number(t, comma) for t in texts]
        if None in numbers:
            text = texts[numbers.index(None)]
            if _THOUSANDS.fullmatch(text):
                raise InputError(
                    f"In column {quote(name)}, the comma in {quote(text)} may mark decimals or "
                    f"thousands. Give {option('decimal', ',')}, or save it without separators."
                )
            raise not_numeric(name, text)
        return np.array([*numbers, np.nan], dtype=float)[codes]

    def _uses_decimal_comma(self, texts: Iterable[str]) -> bool:
        if self.decimal is not None:
            return self.decimal == ","
        return any(_COMMA_NUMBER.fullmatch(t) and not _THOUSANDS.fullmatch(t) for t in texts)

    def _as_numbers(self, labels: list[Label]) -> list[Label]:
        texts = [label for label in labels if isinstance(label, str)]
        comma = self._uses_decimal_comma(texts)
        numbers = {text: parse_number(text, comma) for text in texts}
        if None in numbers.values():  # among words, "2E1" and "1,2" are codes
            numbers = {t: n for t, n in numbers.items() if not re.search("[eE,]", t)}
        # "007" is a code, and keeps its zeros.
        usable = {
            t: n for t, n in numbers.items() if n is not None and not _LEADING_ZERO.fullmatch(t)
        }
        return [usable.get(label, label) for label in labels]

    def _settle_case(
        self, name: str, labels: list[Label], totals: np.ndarray
    ) -> tuple[list[Label], list[str]]:
        texts = [label for label in labels if isinstance(label, str)]
        groups = _groups(texts, str.casefold)
        if not groups:
            return labels, []
        found = f"In {quote(name)}, labels that differ only in case"
        if self.merge_case is False:
            return labels, [f"{found} were kept apart: {_show(groups)}."]
        if self.merge_case is None and _case_is_the_meaning(texts):
            return labels, [
                f"{found} were kept apart, since case looks like their meaning: {_show(groups)}. "
                f"Merge them with {option('merge_case', True)}."
            ]
        seen: dict[Label, float] = defaultdict(float)
        for label, total in zip(labels, totals.tolist(), strict=True):
            seen[label] += total
        commonest = {text: max(group, key=seen.__getitem__) for group in groups for text in group}
        keep = phrase(option("merge_case", False), cli="--keep-case")
        note = f"{found} were merged: {_show(groups)}. Keep them apart with {keep}."
        return [commonest.get(label, label) for label in labels], [note]

    def _doubts(self, name: str, labels: list[Label], totals: np.ndarray) -> list[str]:
        notes = []
        odd = {v for v in labels if (v.casefold() if isinstance(v, str) else v) in _MAYBE_MISSING}
        if odd and self.missing is None:
            notes.append(
                f"In {quote(name)}, {listing(sorted(odd, key=str))} counted as a level. "
                f"If it marks missing values, list it in {option('missing')}."
            )
        for label, total in zip(labels, totals.tolist(), strict=True):
            if str(label).casefold() in ("total", "grand total") and total <= totals.sum() / 2:
                notes.append(f"{quote(name)} has a level {quote(label)}. Remove any row of totals.")
        words = [label for label in labels if isinstance(label, str)]
        alike = _groups(words, lambda word: re.sub("[ _]|[.,;:!]+$", "", word) or word)
        if alike:
            notes.append(
                f"In {quote(name)}, labels that differ only in spaces or closing punctuation are "
                f"separate levels: {_show(alike)}. Correct the file if they mean the same."
            )
        if padded := _groups(filter(_is_digits, labels), int):
            notes.append(f"In {quote(name)}, leading zeros keep codes apart: {_show(padded)}.")
        return notes


def _is_digits(label: Label) -> bool:
    return bool(re.fullmatch("[0-9]{1,30}", str(label)))


def _case_is_the_meaning(texts: list[str]) -> bool:
    """Genotypes (AA, Aa, aa), or one letter in its two cases."""
    folded = {text.casefold() for text in texts}
    if len(folded) == 1 and len(texts[0]) == 1:
        return True
    pairs = [text for text in texts if _ALLELE_PAIRS.fullmatch(text.casefold())]
    return bool(_groups(pairs, str.casefold)) and 2 * len(pairs) > len(texts)


def _groups(values: Iterable[Label], key: Callable[[Any], Hashable]) -> list[list[Label]]:
    """The sets of two or more values that share a key."""
    groups = defaultdict(set)
    for value in values:
        groups[key(value)].add(value)
    return [sorted(group, key=str) for group in groups.values() if len(group) > 1]


def _show(groups: list[list[Label]]) -> str:
    more = f"; and {len(groups) - 4} more" if len(groups) > 4 else ""
    return "; ".join(listing(group) for group in sorted(groups, key=str)[:4]) + more
