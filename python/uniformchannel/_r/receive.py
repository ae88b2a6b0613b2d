"""Arguments from R. Numbers travel as bytes, which reticulate leaves alone."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .._counting.coding import as_label
from .._counting.given import given_table, labelled_table
from .._counting.memory import MemorySource
from .._counting.pair import count_table
from .._counting.value_labels import with_value_labels
from .._files import DataFile
from .._result import frozen
from .._study.pairs import Pair
from .._table import CountTable, Variable
from .callbacks import r_method


def received(value: Any) -> Any:
    if isinstance(value, list):
        return [received(item) for item in value]
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if not isinstance(value, dict):
        return value
    fields = {key: received(item) for key, item in value.items()}
    kind = fields.pop(".type", None)
    return fields if kind is None else _BUILDERS[kind](**fields)


def _doubles(content: bytearray) -> np.ndarray:
    with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN; adding 0 quietens it
        return np.frombuffer(content, dtype=np.float64) + 0.0


def _matrix(values: np.ndarray, rows: int, columns: int) -> np.ndarray:
    return values.reshape(columns, rows).T


def _variable(
    name: str,
    levels: list[Any],
    ordered: bool,
    cyclic: bool = False,
    order: list[Any] | None = None,
) -> Variable:
    labels = tuple(map(as_label, levels))
    declared = tuple(label for label in labels if label is not None) if ordered else None
    return Variable(name, labels, cyclic, tuple(order) if order else declared)


def _table(counts: np.ndarray, x: Variable, y: Variable) -> CountTable:
    return labelled_table(given_table(counts).counts, x, y)


def _counted(
    counts: np.ndarray, x: Variable, y: Variable, n_dropped: int, notes: list[str]
) -> CountTable:
    """A table that went to R as a result, and has been checked before."""
    return CountTable(frozen(given_table(counts).counts), x, y, n_dropped, tuple(notes))


def _column(
    codes: bytearray, values: Any, kind: str, labels: list[list[Any]] | None = None
) -> pd.Series:
    """`codes` count from 1, and 0 is missing."""
    positions = np.frombuffer(codes, dtype=np.int32) - 1
    numeric = isinstance(values, np.ndarray)
    if kind in ("factor", "ordered"):
        categories = pd.Index(values, dtype=object)
        return pd.Series(pd.Categorical.from_codes(positions, categories, kind == "ordered"))
    lookup = np.append(values, np.nan) if numeric else np.array([*values, None], dtype=object)
    column = pd.Series(lookup[positions], dtype=lookup.dtype)
    return pd.Series(with_value_labels(column, dict(labels))) if labels else column


def _unusable(rows: int) -> pd.Series:
    """Stands for a column of lists or matrices, which the core then lists as left out."""
    return pd.Series([[]] * rows, dtype=object)


def _frame(names: list[str], columns: list[Any]) -> pd.DataFrame:
    frame = pd.DataFrame(dict(enumerate(columns)))
    frame.columns = pd.Index(names, dtype=object)
    return frame


def _adjacency(values: np.ndarray, names: list[str] | None = None) -> Any:
    return values if names is None else pd.DataFrame(values, names, names)


def _tallied(frame: pd.DataFrame, names: list[str]) -> MemorySource:
    source = MemorySource(frame)
    source.tallied_from = names
    return source


def _pair(id: str, counts: CountTable, truth: Any, cyclic: str | None = None) -> Pair:
    return Pair(id, count_table(counts=counts, cyclic=cyclic), truth)


_BUILDERS: dict[str, Callable[..., Any]] = {
    "doubles": _doubles,
    "matrix": _matrix,
    "variable": _variable,
    "table": _table,
    "counted": _counted,
    "tallied": _tallied,
    "column": _column,
    "unusable": _unusable,
    "adjacency": _adjacency,
    "frame": _frame,
    "file": DataFile,
    "method": r_method,
    "pair": _pair,
}
