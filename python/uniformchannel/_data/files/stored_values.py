"""What stored durations and short numbers mean, where a format's library gets that wrong."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

_DAY = 86400
_LONGEST_DURATION = 3650 * _DAY
"""If all values are larger, they are instants of which the file shows only the time of day."""
_ODS_DURATION = re.compile(r"-?PT[0-9]+H[0-9]+M[0-9.]+S")
_SHEET_DAY_ZERO = pd.Timestamp("1899-12-31")
_SHEET_FALSE_LEAP_DAY = pd.Timedelta(days=60)  # Spreadsheets count a 29 February 1900.
_MOST_DECIMALS = 15  # A double holds no more digits than these.


def holds_times_of_day(column: pd.Series) -> bool:
    first = column.first_valid_index() if column.dtype == object else None
    return first is not None and isinstance(column[first], dt.time)


def are_durations(seconds: pd.Series) -> bool:
    """Return whether a column in a format of hours and minutes goes beyond one day's clock."""
    beyond = seconds.min() < 0 or seconds.max() >= _DAY
    return bool(beyond and seconds.abs().min() < _LONGEST_DURATION)


def durations_in(cells: Sequence[Any]) -> dict[int, pd.Timedelta]:
    """Return a sheet's column as durations, by row, if its hours go beyond one day's clock.

    The library gives the longer ones as dates of 1900 or as text, unless their format is [h]:mm.
    """
    if not {dt.time, dt.timedelta} & set(map(type, cells)):
        return {}
    found = {row: span for row, cell in enumerate(cells) if (span := _span(cell)) is not None}
    return found if any(span.days for span in found.values()) else {}


def _span(cell: Any) -> pd.Timedelta | None:
    if isinstance(cell, dt.time):
        return pd.Timedelta(cell.isoformat())
    if isinstance(cell, dt.date) and cell.year == 1900:
        span = pd.Timestamp(cell) - _SHEET_DAY_ZERO
        return span + pd.Timedelta(days=int(span >= _SHEET_FALSE_LEAP_DAY))
    is_text = isinstance(cell, str) and _ODS_DURATION.fullmatch(cell)
    return pd.Timedelta(cell) if is_text or isinstance(cell, dt.timedelta) else None


def before_truncation(values: np.ndarray, width: int) -> np.ndarray:
    """Return the shortest decimals that give these values when SAS keeps only `width` bytes."""
    lost_bits = 8 * (8 - width)
    stored = values.view(np.int64) >> lost_bits
    typed = values
    for decimals in range(_MOST_DECIMALS, -1, -1):
        rounded = values.round(decimals)
        typed = np.where(rounded.view(np.int64) >> lost_bits == stored, rounded, typed)
    return typed
