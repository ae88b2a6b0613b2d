"""Columns that are already in memory."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np
import pandas as pd

from .._base.messages import InputError, option, quote
from .arrow_columns import from_arrow
from .source import Source, batch_rows

_FIRST_BATCH_ROWS = 1 << 16  # a column of identifiers is refused before much is hashed


class MemorySource(Source):
    """A pandas frame, or a mapping from names to columns."""

    def __init__(self, data: Any, names: Mapping[Hashable, str] | None = None) -> None:
        self._data = data
        self._names = names or {}

    @property
    def columns(self) -> list[Hashable]:
        return list(self._data.keys())

    def _description(self, column: Hashable) -> Any:
        series = self._data.get(column)  # The stand-in for a distributed frame has no columns.
        label = series.attrs.get("label") if isinstance(series, pd.Series) else None
        # pandas hands a frame's own attrs on to each of its columns.
        inherited = isinstance(self._data, pd.DataFrame) and "label" in self._data.attrs
        return None if inherited else label

    def _batches(self, columns: Sequence[Hashable]) -> Iterator[list[Any]]:
        names = [self._names.get(key, key) for key in columns]
        given = [self._data[key] for key in columns]
        arrays = [as_array(name, column) for name, column in zip(names, given, strict=True)]
        _check_aligned(names, given, arrays)
        most = max(batch_rows(len(columns)), _FIRST_BATCH_ROWS)  # slices cost no memory
        start, size = 0, _FIRST_BATCH_ROWS
        while start < len(arrays[0]):
            yield [array[start : start + size] for array in arrays]
            start, size = start + size, most


def as_array(name: Hashable, column: Any) -> Any:
    """Return a one-dimensional numpy or pandas array, without a copy where possible."""
    if type(column) is np.ndarray and column.ndim == 1:
        return column
    if hasattr(column, "to_pandas"):
        column = from_arrow(column)
    if isinstance(column, str | bytes | Mapping | Set) or not isinstance(column, Iterable):
        hint = f" To name columns, also give {option('data')}." if isinstance(column, str) else ""
        raise InputError(f"{name} must hold one value for each row, not {quote(column)}.{hint}")
    if getattr(column, "ndim", 1) != 1:
        raise InputError(
            f"{name} must be one-dimensional, but its shape is {getattr(column, 'shape', '?')}. "
            f"Give a table of counts as {option('counts')}."
        )
    if isinstance(column, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(column), np.array(None), column.data.astype(object))
    if isinstance(column, pd.MultiIndex):
        column = column.to_flat_index()
    if isinstance(column, pd.Series | pd.Index):
        if getattr(getattr(column.dtype, "pyarrow_dtype", None), "ordered", None) is not None:
            return from_arrow(column.array.__arrow_array__()).array  # an Arrow dictionary
        return column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array
    if isinstance(column, np.ndarray | pd.api.extensions.ExtensionArray):
        return column
    # Objects, since numpy would turn [1, "a", nan] into text.
    return np.fromiter(column, dtype=object)


def _check_aligned(names: Sequence[Hashable], given: Sequence[Any], arrays: Sequence[Any]) -> None:
    for name, array in zip(names, arrays, strict=True):
        if len(array) != len(arrays[0]):
            raise InputError(
                f"{quote(names[0])} has {len(arrays[0]):,} values and {quote(name)} has "
                f"{len(array):,}. They must have the same length: one value for each row."
            )
    indexed = [(n, c.index) for n, c in zip(names, given, strict=True) if isinstance(c, pd.Series)]
    for name, index in indexed[1:]:
        if not index.equals(indexed[0][1]):
            raise InputError(
                f"The Series {quote(indexed[0][0])} and {quote(name)} have different indexes, so "
                "it is unclear which values belong together. Pair them by label with "
                "x.align(y), or by position with .reset_index(drop=True) on each."
            )
