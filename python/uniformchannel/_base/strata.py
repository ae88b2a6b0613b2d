"""A table's counts at each combination of the variables that are held fixed."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from .counts import regroup
from .labels import Label
from .limits import check_limit
from .messages import option
from .result import frozen


class Strata(NamedTuple):
    names: tuple[str, ...]
    labels: tuple[tuple[Label, ...], ...]
    """For each stratum that occurs, its level of each variable."""
    counts: np.ndarray
    """A table for each stratum, on the levels of the pooled table."""

    def transpose(self) -> "Strata":
        return self._replace(counts=self.counts.swapaxes(1, 2))

    def regrouped(self, level_of_row: Sequence[int], levels: int) -> "Strata":
        """Return the strata with the levels of X added up or moved, as by `regroup`."""
        strata, rows, columns = self.counts.shape
        lines = self.counts.swapaxes(0, 1).reshape(rows, strata * columns)
        moved = regroup(lines, level_of_row, levels).reshape(levels, strata, columns)
        return self._replace(counts=frozen(np.ascontiguousarray(moved.swapaxes(0, 1))))


def occurring(
    names: tuple[str, ...], labels: Sequence[tuple[Label, ...]], counts: np.ndarray
) -> Strata:
    """Return those of the strata that have rows."""
    used = counts.sum(axis=(1, 2)) > 0
    return Strata(names, tuple(compress(labels, used)), frozen(counts[used].astype(np.int64)))


def check_strata_size(cells: int) -> None:
    way_out = f"Merge levels, or hold fewer variables fixed with {option('given')}"
    check_limit("table_cells", cells, "The table of all strata", way_out)


def added_strata(first: Strata, second: Strata) -> Strata:
    """Add strata that have the same labels. Both parts must have the same levels of X and Y."""
    position = {label: i for i, label in enumerate(dict.fromkeys(first.labels + second.labels))}
    check_strata_size(len(position) * int(np.prod(first.counts.shape[1:])))
    counts = np.zeros((len(position), *first.counts.shape[1:]), dtype=np.int64)
    for part in (first, second):
        counts[[position[label] for label in part.labels]] += part.counts
    return Strata(first.names, tuple(position), frozen(counts))
