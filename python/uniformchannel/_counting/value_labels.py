"""Coded columns with value labels, as SPSS, Stata and R's haven hold them."""

from collections import Counter
from typing import Any

import pandas as pd

from .coding import as_label, as_labels
from .column import sort_labels


def with_value_labels(column: pd.Series, labels: dict[Any, str] | None) -> Any:
    """Labels in the order of their codes. Two codes that share a label stay apart."""
    codes, values = pd.factorize(column)
    seen = as_labels(values)
    named = {as_label(code): text for code, text in (labels or {}).items() if text.strip()}
    if not named.keys() & set(seen):
        return column.to_numpy()
    order = sort_labels(set(seen))
    if named.keys() >= set(seen):  # unused labels within the range are places of a cycle
        every = sort_labels(set(named))
        order = every[every.index(order[0]) : every.index(order[-1]) + 1]
    texts = [named.get(code, code) for code in order]
    times = Counter(str(text).strip().casefold() for text in texts)
    shown = [
        f"{text} ({code})" if times[str(text).strip().casefold()] > 1 else text
        for code, text in zip(order, texts, strict=True)
    ]
    position = pd.Index(order, dtype=object).get_indexer(pd.Index(seen, dtype=object))
    codes[codes >= 0] = position[codes[codes >= 0]]
    return pd.Categorical.from_codes(codes, pd.Index(shown, dtype=object), ordered=True)
