"""The sparse tally: the distinct rows of some coded columns, and sums over the rows of each."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

_WAITING_BYTES = 1 << 25
"""Rows wait until they take this much memory, since each summing up costs a sort."""


def combination_numbers(codes: Sequence[np.ndarray] | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the number of each row's combination, in sorted order, and a row that has each."""
    numbers, size = np.zeros(len(codes[0]), dtype=np.int64), 1
    for line in codes:
        span = int(line.max(initial=0)) + 1
        if size * span >= 2**62:  # The numbers would overflow, so close their gaps first.
            numbers, distinct = pd.factorize(numbers, sort=True)
            size = len(distinct)
        numbers *= span
        numbers += line
        size *= span
    numbers, distinct = pd.factorize(numbers, sort=True)
    examples = np.empty(len(distinct), dtype=np.intp)
    examples[numbers] = np.arange(len(numbers))
    return numbers, examples


def summed(codes: np.ndarray, sums: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each combination in `codes` once, with the total of each line of `sums` for it."""
    numbers, examples = combination_numbers(codes)
    totals = np.array([np.bincount(numbers, line) for line in sums], dtype=float)
    return codes.take(examples, axis=1), totals


class DistinctRows:
    """Sums up rows of codes. Its arrays have a line for each column, or for each kind of sum."""

    def __init__(self, n_columns: int, n_sums: int = 1) -> None:
        self._codes = [np.zeros((n_columns, 0), dtype=np.uint8)]
        self._sums = [np.zeros((n_sums, 0))]
        self._waiting_bytes = 0

    @property
    def n_found(self) -> int:
        """The number of distinct rows when they were last summed up."""
        return self._codes[0].shape[1]

    def add(self, levels: Sequence[np.ndarray] | np.ndarray, weights: np.ndarray | None) -> None:
        codes = np.array(levels)
        sums = np.ones((1, codes.shape[1])) if weights is None else np.atleast_2d(weights)
        if not (counts := sums.any(axis=0)).all():
            codes, sums = codes[:, counts], sums[:, counts]
        self._codes.append(codes)
        self._sums.append(sums)
        self._waiting_bytes += codes.nbytes + sums.nbytes
        if self._waiting_bytes > max(_WAITING_BYTES, self._codes[0].nbytes + self._sums[0].nbytes):
            self.totals()

    def merge(self, other: "DistinctRows") -> None:
        self.add(*other.totals())

    def totals(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the codes of the distinct rows, and their sums."""
        if len(self._codes) > 1:
            codes, sums = summed(np.hstack(self._codes), np.hstack(self._sums))
            self._codes, self._sums, self._waiting_bytes = [codes], [sums], 0
        return self._codes[0], self._sums[0]

    def __getstate__(self) -> dict[str, object]:
        self.totals()  # Only the sums travel between processes.
        return self.__dict__
