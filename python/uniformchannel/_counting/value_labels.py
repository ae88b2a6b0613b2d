"""Coded columns with value labels, as SPSS, Stata and R's haven hold them."""

import re
from collections import Counter
from typing import Any

import pandas as pd

from .._table import Label
from .coding import as_label, as_labels
from .column import sort_labels
from .cycles import common_step

_LONGEST_SCALE = 60
_NO_ANSWER_CODE = re.compile(r"-[0-9]+|9+[6-9]|77+|88+")


def with_value_labels(column: pd.Series, labels: dict[Any, str] | None) -> Any:
    """Labels in the order of their codes. Two codes that share a label stay apart."""
    codes, values = pd.factorize(column)
    seen = as_labels(values)
    named = {as_label(code): text for code, text in (labels or {}).items() if text.strip()}
    order = _scale(set(seen), set(named)) if seen and named else []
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


def _scale(seen: set[Label], named: set[Label]) -> list[Label]:
    """Every code of the scale in order, since a cycle needs its unused places too."""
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
            known.add(end := code)
    filled = range(min(known), max(known) + 1, common_step([*known]))
    if (filled.stop - filled.start) // filled.step <= _LONGEST_SCALE:
        return list(filled)
    return sorted(known if named & seen else seen)
