"""Fitting a channel's model again to many tables of its shape."""

import numpy as np

from .channel import Channel
from .cyclic_batch import batch_shifts, shifted


def realigned(channel: Channel, tables: np.ndarray, by: np.ndarray | None = None) -> np.ndarray:
    """Return each table with its rows aligned as fits it, or the matching table of `by`, best."""
    if channel.search == "given":
        return tables
    if channel.model == "cyclic":
        return shifted(tables, batch_shifts(tables if by is None else by))
    if by is None:
        return np.sort(tables, axis=-1)
    return np.take_along_axis(tables, np.argsort(by, axis=-1, kind="stable"), axis=-1)


def standard_rows(channel: Channel) -> np.ndarray:
    """Return the aligned counts, largest row first, in a form that no relabelling changes."""
    aligned = channel._aligned.astype(np.int64)
    forms = [aligned]
    if channel.model == "cyclic":
        forms.append(np.roll(aligned[:, ::-1], 1, axis=1))  # the cycle turning the other way
    ordered = [form[np.lexsort((*form.T, form.sum(axis=1)))[::-1]] for form in forms]
    return ordered[0] if len(ordered) == 1 else max(ordered, key=np.ndarray.tolist)
