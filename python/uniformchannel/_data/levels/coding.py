"""One batch of one column as integer codes."""

from enum import Enum
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._base.labels import Label, as_labels
from ..source import factorized
from .not_categorical import NotCategoricalError

DIRECT_SPAN = 1024
"""Integers within a range this wide serve as their own codes, which saves hashing them."""
_SMALL_CODES = 32
"""Below this, unused codes cost less than a second pass to find the lowest."""
_UNSIGNED = {np.dtype(np.int64): np.uint64, np.dtype(np.int32): np.uint32}


class Truth(Enum):
    """Stands in for a boolean among objects, since Python takes True for 1."""

    FALSE = False
    TRUE = True

    def __str__(self) -> str:
        return str(self.value)


class Coded(NamedTuple):
    """Row i holds `values[codes[i] - first]`. Some values may be unused; None is missing."""

    codes: np.ndarray
    first: int
    values: list[Label]


def code(name: str, array: Any) -> Coded:
    if isinstance(array, pd.Categorical):
        if len(array.categories) > DIRECT_SPAN:
            array = array.remove_unused_categories()
        return Coded(array.codes, -1, [None, *as_labels(array.categories)])
    if isinstance(array, np.ndarray) and len(array):
        if array.dtype.kind == "b":
            return Coded(array.view(np.uint8), 0, [False, True])
        if array.dtype.kind in "iu":
            low, high = _bounds(array)
            if high - low < DIRECT_SPAN and max(-low, high) < 2**40:
                return Coded(array, low, list(range(low, high + 1)))
    return _hashed(name, array)


def _bounds(integers: np.ndarray) -> tuple[int, int]:
    """Return bounds of the integers, in one pass where they are small codes from 0."""
    unsigned = _UNSIGNED.get(integers.dtype)
    if unsigned:  # Seen as unsigned, a negative number is huge.
        high = int(np.maximum.reduce(integers.view(unsigned)))
        if high < _SMALL_CODES:
            return 0, high
    return int(integers.min()), int(integers.max())


def _hashed(name: str, array: Any) -> Coded:
    if isinstance(array, np.ndarray) and not array.dtype.isnative:
        array = array.astype(array.dtype.newbyteorder("="))
    if array.dtype == np.float16:
        array = array.astype(np.float32)
    try:
        codes, uniques = factorized(array, DIRECT_SPAN)
    except (TypeError, NotImplementedError) as error:
        reason = "holds values that cannot be labels, such as lists"
        raise NotCategoricalError(name, reason, "Give one number or text for each row.") from error
    if array.dtype == object and _has_booleans_and_numbers(array, uniques):
        apart = [Truth(bool(v)) if isinstance(v, bool | np.bool_) else v for v in array]
        codes, uniques = factorized(np.fromiter(apart, dtype=object, count=len(apart)))
    return Coded(codes, -1, [None, *as_labels(uniques)])


def _has_booleans_and_numbers(array: np.ndarray, uniques: np.ndarray) -> bool:
    if not any(not isinstance(v, str | tuple) and v in (0, 1) for v in uniques):
        return False
    kinds = set(map(type, array[pd.notna(array)]))
    booleans = kinds & {bool, np.bool_}
    return bool(booleans) and bool(kinds - booleans - {str})


def without_stand_ins(values: list[Label]) -> list[Label]:
    """Replace each `Truth` by a label that equals no other value."""
    if Truth not in map(type, values):
        return values
    others = {value for value in values if type(value) is not Truth}
    shown: dict[Label, Label] = {truth: truth.value for truth in Truth}
    if others & {0, 1}:
        shown = {t: f"{t} (boolean)" if others & {"True", "False"} else str(t) for t in Truth}
    return [shown.get(value, value) for value in values]
