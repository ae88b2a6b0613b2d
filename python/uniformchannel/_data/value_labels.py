"""Coded columns with value labels, as SPSS, Stata and R's haven hold them."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import pandas as pd

from .._base.labels import Label, as_label, as_labels, common_step, is_number, sort_labels

_LONGEST_SCALE = 60
"""The gaps of a scale are filled only up to this length, that of an hour's minutes."""
_MOST_SCALE_POINTS = 31
"""A column with more values and few labels is a measurement, such as age with "89 or older"."""
_NO_ANSWER_CODE = re.compile(r"-[0-9]+|9+[6-9]|77+|88+")


def is_mostly_unlabelled(seen: set[Label], named: set[Label]) -> bool:
    """Whether these are numbers of which only some have labels, such as a scale's ends."""
    return all(map(is_number, seen)) and len(seen - named) >= max(len(seen & named), 1)


def with_value_labels(
    column: pd.Series,
    labels: dict[Any, str] | None,
    is_missing: Callable[[Label], bool] = lambda code: False,
) -> Any:
    """Return labels in the order of their codes. Two codes that share a label stay apart.

    A code that `is_missing` is no place on the scale.
    """
    named = {as_label(code): text for code, text in (labels or {}).items() if text.strip()}
    if not named:
        return column.to_numpy()
    codes, values = pd.factorize(column)
    seen = as_labels(values)
    if len(seen) > _MOST_SCALE_POINTS and is_mostly_unlabelled(set(seen), set(named)):
        return column.to_numpy()
    scale = _scale(set(seen), set(named), is_missing) if seen else []
    order = [code for code in scale if not is_missing(code)]
    if not named.keys() & set(order):
        return column.to_numpy()
    texts = [named.get(code, code) for code in order]
    times = Counter(str(text).strip().casefold() for text in texts)
    shown = [
        f"{text} ({code})" if times[str(text).strip().casefold()] > 1 else text
        for code, text in zip(order, texts, strict=True)
    ]
    position = pd.Index(order, dtype=object).get_indexer(pd.Index(seen, dtype=object))
    codes[codes >= 0] = position[codes[codes >= 0]]
    return pd.Categorical.from_codes(codes, pd.Index(shown, dtype=object), ordered=True)


def _scale(seen: set[Label], named: set[Label], is_missing: Callable[[Label], bool]) -> list[Label]:
    """Return every code of the scale in order, since a cycle needs its unused places too."""
    # Stata's missing codes .a to .z are labelled under letters.
    named = {code for code in named if isinstance(code, str) == isinstance(next(iter(seen)), str)}
    if not all(type(code) is int for code in seen | named):
        return sort_labels(seen | named if named >= seen else seen)
    known = {code for code in seen | named if min(seen) <= code <= max(seen)}
    step = common_step([*known]) if len(known) > 2 else common_step([*seen | named])
    below = sorted((code for code in named if code < min(seen)), reverse=True)
    above = sorted(code for code in named if code > max(seen))
    for end, beyond in ((min(seen), below), (max(seen), above)):
        for code in beyond:
            # Past a gap lie codes such as 9 for "refused", unless only some places have labels.
            apart = named >= seen or _NO_ANSWER_CODE.fullmatch(str(code))
            if abs(code - end) > step and (apart or abs(code - end) > _LONGEST_SCALE * step):
                break
            end = code
            if not is_missing(code):
                known.add(code)
    filled = range(min(known), max(known) + 1, common_step([*known]))
    if (filled.stop - filled.start) // filled.step <= _LONGEST_SCALE:
        return list(filled)
    return sorted(known if named & seen else seen)
