"""Values given to a fitted channel, in the unit in which its number was counted."""

import datetime as dt
import math
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..._base.labels import as_label
from ..._base.messages import InputError, option, quote
from ..._base.variable import TimeKind
from .data import Mixed

_DAY = np.timedelta64(86400, "s")
_EPOCH = np.datetime64(0, "s")
_DATE = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")
_DURATION = re.compile(r".*[0-9]( days?|:[0-9]{2}).*")
"""Only the forms that a column may have are read, since pandas would also guess at "2m"."""
_WANTED: dict[TimeKind | None, str] = {
    None: "a finite number",
    "date": "a date or time without a time zone, or a number of days since 1970",
    "instant": "a time with a time zone, or a number of days since 1970",
    "duration": "a duration or time of day, or a number of days",
}


def as_numbers(argument: str, given: Any, data: Mixed) -> np.ndarray:
    """Return one value or several as numbers.

    A time counts in days, and must be of the kind that was fitted.
    """
    several = pd.api.types.is_list_like(given)
    # A matrix or a set is taken as a single value, and so is refused below.
    values = pd.Series(given if several and _is_flat(given) else [given])
    numbers = _numbers(values, data.time)
    bad = ~np.isfinite(numbers)
    if bad.any():
        raise InputError(
            f"{option(argument)} must be a value of {quote(data.number)}, not "
            f"{quote(as_label(values[bad].iloc[0]))}. Give {_WANTED[data.time]}."
        )
    return numbers if several else numbers.reshape(())


def as_number(argument: str, given: Any, data: Mixed) -> float:
    """Return a single value as a number, and refuse several."""
    numbers = as_numbers(argument, given, data)
    if numbers.size != 1:
        raise InputError(
            f"{option(argument)} holds {numbers.size:,} values of {quote(data.number)}. "
            "Give one at a time."
        )
    return numbers.item()


def _is_flat(given: Any) -> bool:
    return getattr(given, "ndim", 1) <= 1 and not isinstance(given, set | frozenset)


def _numbers(values: pd.Series, kind: TimeKind | None) -> np.ndarray:
    """Convert the values, with NaN for each that is neither a number nor a time of this kind."""
    if values.dtype.kind in "iufb":  # These are the integers, the floats and the booleans.
        return values.to_numpy(dtype=float, na_value=np.nan)
    is_time = values.dtype.kind in "mM"
    if not is_time or isinstance(values.dtype, pd.ArrowDtype):
        return np.array([_number(value, kind) for value in values], dtype=float)
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        own, spans = "instant", values.dt.tz_convert(None).to_numpy() - _EPOCH
    elif values.dtype.kind == "M":
        own, spans = "date", values.to_numpy() - _EPOCH
    else:
        own, spans = "duration", values.to_numpy()
    return spans / _DAY if own == kind else np.full(len(values), np.nan)


def _number(value: Any, kind: TimeKind | None) -> float:
    if not isinstance(value, np.datetime64 | np.timedelta64):  # float() would give their ticks.
        with suppress(TypeError, ValueError):
            return float(value)
    with suppress(ValueError, OverflowError):
        if (time := _time(value)) is not None:
            return _numbers(pd.Series([time]), kind).item()
    return math.nan


def _time(value: Any) -> pd.Timestamp | pd.Timedelta | None:
    """Return the value as a pandas time or duration, or None if it is neither."""
    if isinstance(value, dt.time):
        value = value.replace(tzinfo=None).isoformat()
    if isinstance(value, str):
        text = value.strip()
        if _DATE.match(text):
            return pd.Timestamp(text)
        if not _DURATION.fullmatch(text):
            return None
        lacks_seconds = text.count(":") == 1
        return pd.Timedelta(f"{text}:00" if lacks_seconds else text)
    if isinstance(value, pd.Period):
        return value.start_time
    if isinstance(value, dt.date | np.datetime64):
        return pd.Timestamp(value)
    return pd.Timedelta(value) if isinstance(value, dt.timedelta | np.timedelta64) else None
