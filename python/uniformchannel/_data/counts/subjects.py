"""Columns that number the subjects of repeated measures, and so are no variables."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..._base.labels import PLAUSIBLE_LEVELS, Label
from ..._base.messages import option, quote
from ..._base.notes import Note
from ..levels.not_categorical import NotCategoricalError
from ..levels.plausibility import DEFAULT_MAX_LEVELS, allowing_advice, name_words

_SUBJECT = re.compile(
    "(u?sub(j|ject)?|patient|pat|participant|person|respondent|individual|ind|indiv|volunteer|child"
    "|student|pupil|user|customer|client|employee|worker|household|hh|case|animal|rat|mouse|chick"
    "|pig|cow|dog|p|pt|s|u|study|record)?(id|no|nr|num|number|code)?"
)
_ONLY_WITH_ID = frozenset("p pt s u ind pat sub study record no num number code".split())
CATEGORY_WORDS = re.compile(
    "age|year|yr|month|week|day|hour|minute|time|date|period|quarter|wave|visit|state|st|fips"
    "|county|country|region|district|province|city|town|commune|school|zip|postcode|area|site|treat|treatment|trt"
    "|condition|variety|gen|genotype|entry|block|dose|item|question|product|category|type|class"
    "|grade|score|occupation|industry|diagnosis|icd|row|col|column|easting|northing"
)
_ONLY_SUBJECT = re.compile("u?subj.*|(participant|patient|volunteer|respondent|individual).*|.*id")
_FRACTION = re.compile("-?[0-9]*[.,][0-9]*[1-9]0*")
_CODE = re.compile(r"([^0-9]*)[0-9]+(?:[-_/.][0-9]+)?")
FEWEST_SUBJECTS = 8
_MOST_MEASURES = 50
"""These two bounds, and the shares in this file, are rules of thumb."""


def names_subjects(name: str) -> bool:
    joined = "".join(name_words(name))
    return bool(joined and _SUBJECT.fullmatch(joined)) and joined not in _ONLY_WITH_ID


def repeats_subjects(name: str, array: Any) -> bool:
    """Whether a batch shows repeated subjects, even in a column that is refused or cut."""
    if not names_subjects(name):
        return False
    try:
        times = pd.Series(array, copy=False).value_counts()
    except (TypeError, NotImplementedError):  # lists
        return False
    return _are_named_subjects(times.index[times > 0].tolist(), times[times > 0].to_numpy())


def _are_named_subjects(levels: Sequence[Label], totals: np.ndarray) -> bool:
    # A school's subjects are a few words; people's names are many.
    coded = np.mean([bool(re.search("[0-9]", str(level))) for level in levels[:100]] or 0) > 0.8
    fewest = FEWEST_SUBJECTS if coded else _MOST_MEASURES
    measured = any(_FRACTION.fullmatch(str(level)) for level in levels[:100])
    return len(levels) >= fewest and not measured and bool(np.mean(totals > 1) >= 0.1)


def are_few_subjects(name: str, levels: Sequence[Label]) -> bool:
    """Whether a few codes number subjects. The name must be plain: "child" may count children."""
    if len(levels) < 3 or not names_subjects(name):
        return False
    coded = all(re.fullmatch("[A-Za-z]{1,2}|[^0-9.]*[0-9]+", str(level)) for level in levels)
    return coded and bool(_ONLY_SUBJECT.fullmatch("".join(name_words(name))))


def is_plainly_subject(name: str, levels: Sequence[Label], totals: np.ndarray) -> bool:
    """Whether it is named as a subject, or has a hundred codes with the same few rows each."""
    if names_subjects(name) and _are_named_subjects(levels, totals):
        return True
    few_each = len(levels) >= 100 and totals.max() <= 10 and _are_even(totals, 0.9)
    return bool(few_each) and may_be_subject(name, levels, totals)


def may_be_subject(name: str, levels: Sequence[Label], totals: np.ndarray) -> bool:
    """Whether these are many codes of one pattern, with a few rows each."""
    if len(levels) <= PLAUSIBLE_LEVELS or not 1.2 <= totals.mean() <= _MOST_MEASURES:
        return False
    if any(CATEGORY_WORDS.fullmatch(word.removesuffix("s")) for word in name_words(name)):
        return False
    if all(type(level) is int for level in levels):
        return min(levels) >= 0 and not 1800 <= min(levels) <= max(levels) <= 2100
    codes = [_CODE.fullmatch(str(level)) for level in levels]
    prefixes = {code[1] for code in codes if code}
    plain = prefixes != {""} or all(str(level).isdigit() for level in levels)  # not 2020-01
    return all(codes) and plain and len(prefixes) <= 4 and float not in map(type, levels)


def fixes_a_trait(
    levels: Sequence[Label], subject: np.ndarray, others: Sequence[tuple[np.ndarray, int]]
) -> bool:
    """Whether another column never changes within a code, as sex does not within a patient.

    A balanced design crosses its factors instead. `others` are rows of level numbers, each with
    the number that stands for missing.
    """
    totals = np.bincount(subject[subject < len(levels)])
    # Unevenly filled numbers may be a measurement, which fixes its own bands: age, age group.
    measured = type(levels[0]) is int and not _are_even(totals[totals > 0], 0.6)
    if measured and (len(levels) < _MOST_MEASURES or totals.mean() > 10):
        return False
    for trait, size in others:
        seen = (subject < len(levels)) & (trait < size)
        codes, values = subject[seen].astype(np.intp), trait[seen]
        count = len(np.unique(codes))
        if not size <= count / 2 or len(np.unique(codes * size + values)) > count:
            continue
        if measured and np.count_nonzero(np.diff(values[codes.argsort()])) < 2 * size:
            continue
        changes_expected = (len(codes) - count) * (1 - np.bincount(values).max() / len(codes))
        if changes_expected >= 8:
            return True
    return False


def _are_even(totals: np.ndarray, share: float) -> bool:
    return bool(np.unique(totals, return_counts=True)[1].max() >= share * len(totals))


def subject_error(name: str, count: int = DEFAULT_MAX_LEVELS) -> NotCategoricalError:
    advice = allowing_advice(count)
    reason = "looks like a subject number in repeated measures"
    return NotCategoricalError(name, reason, advice, kind="subject", max_levels_helps=True)


def dependent_rows_note(name: str) -> Note:
    return Note(
        f"Several rows share each value of {quote(name)}. If they are repeated measures of one "
        "subject, the rows are not independent, and the evidence looks stronger than it is. "
        f"Keep one row for each subject, or test a pair with {option('cluster', name)}.",
        "repeated_measures",
    )
