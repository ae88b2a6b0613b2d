"""The labels of levels."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

Label = Any
PLAUSIBLE_LEVELS = 20
"""Up to this many distinct values pass for categories, whatever they are."""
_TOTAL = re.compile(r"\(?(all|overall|sum|summe|gesamt|(grand |sub-?)?total(s|e|es)?)[:)]?")
_MISSING_MARK = re.compile(
    r"|\.{1,3}|[-–—]{1,3}|[*:]|\?+|\\N|\.[a-zA-Z]|NA|na|NaT"
    r"|(?i:n/a|n\.a\.?|nan|null|[\W_]+(n/?a|nan|null|missing)[\W_]+|#n/a|#[a-z/0]+[!?])"
)


def as_label(value: Any) -> Label:
    """Return the value as a built-in label. The commonest kinds are tested first, for speed."""
    if type(value) is str or type(value) is int:
        return value
    if type(value) is float and math.isfinite(value) and not value.is_integer():
        return value
    if isinstance(value, np.number | np.bool_ | np.str_):
        value = value.item()
    if value is None or value is pd.NA or value is pd.NaT or value is np.ma.masked:
        return None
    if isinstance(value, float | Decimal):
        if value != value:
            return None
        exact = -(2**63) < value < 2**63 or (isinstance(value, Decimal) and value.is_finite())
        return int(value) if exact and value == int(value) else float(value)
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return value


def as_labels(values: Any) -> list[Label]:
    """Return an array's values as built-in labels: None if missing, an int if a whole number."""
    kind = values.dtype.kind
    if isinstance(values, np.ndarray) and kind in "mM":
        values = pd.Index(values)
    if kind == "f" and getattr(values.dtype, "itemsize", 8) == 4:
        # The shortest decimal that names the float32, so 0.1 stays 0.1.
        return [None if pd.isna(v) else as_label(float(str(np.float32(v)))) for v in values]
    return [as_label(value) for value in values.tolist()]


def is_number(label: Label) -> bool:
    return isinstance(label, (int, float)) and not isinstance(label, bool)


def sort_labels(labels: set[Label]) -> list[Label]:
    try:
        return sorted(labels)
    except TypeError:
        return sorted(labels, key=lambda v: (0, v, "") if is_number(v) else (1, 0, str(v)))


def is_alphabetical(labels: Sequence[Label]) -> bool:
    if not all(isinstance(label, str) for label in labels):
        return False
    return list(labels) in (sorted(labels), sorted(labels, key=str.casefold))


def common_step(numbers: Sequence[int]) -> int:
    """Return the spacing of integers such as 0, 90, 270. Two numbers do not show one."""
    return math.gcd(*(number - numbers[0] for number in numbers)) if len(numbers) > 2 else 1


def names_a_total(label: Label) -> bool:
    return isinstance(label, str) and bool(_TOTAL.fullmatch(label.strip().casefold()))


def is_missing_mark(text: str) -> bool:
    """Whether programs write this for a missing value, as they do ".", "<NA>" and "#DIV/0!"."""
    return bool(_MISSING_MARK.fullmatch(text))
