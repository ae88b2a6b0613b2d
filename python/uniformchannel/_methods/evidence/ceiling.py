"""How high the evidence of a uniform channel could be, at a fraction of its cost.

The functions take tables whose rows are sorted. A table has `size` columns, but its leading empty
ones may be cut off by `trimmed`, which saves most of the work on a variable of many levels.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln

from ..channels.deviance import log_likelihood
from .arrangements import distinct_rows
from .balancing import bregman_term
from .dirichlet import free_evidences
from .integral import CENTRING_STEPS
from .quick import FLATTEST

# The margin of the sketch and its number of balancing steps are settings with no derivation.
_MARGIN, _MARGIN_PER_OBSERVATION = 2, 0.01
_BALANCING_STEPS = 8


def trimmed(ascending: np.ndarray) -> np.ndarray:
    """Cut off all but one of the leading empty columns."""
    first_used = int(ascending.any(axis=0).argmax())
    return ascending[:, max(first_used - 1, 0) :].copy()


def best_fit(ascending: np.ndarray) -> float:
    """Return a bound that arranges every row free of charge. It is tight where rows are large."""
    return float(log_likelihood(ascending.sum(axis=0)))


def best_fit_of_shapes(ascending: np.ndarray, size: int) -> float:
    """Return a bound that pays for the arrangements. It is tight where rows are small.

    A row's shape is its sorted counts. All sequences of one shape are equally likely, and rows of
    one total draw their shapes from one distribution, which at best is the observed one.
    """
    count, width = ascending.shape
    begins = np.ones(ascending.shape, dtype=bool)
    begins[:, 1:] = ascending[:, 1:] != ascending[:, :-1]
    starts = np.flatnonzero(begins)
    lengths = np.append(starts[1:], ascending.size) - starts
    lengths[starts % width == 0] += size - width
    runs = gammaln(lengths + 1) + lengths * gammaln(ascending.ravel()[starts] + 1)
    repeats, totals = np.bincount(starts // width, runs), ascending.sum(axis=1)
    sequences = gammaln(totals + 1).sum() + count * math.lgamma(size + 1) - repeats.sum()
    # A complex number is a key of two parts. Shapes that share one only loosen the bound.
    per_shape = np.unique(totals + 1j * repeats, return_counts=True)[1]
    per_total = np.unique(totals, return_counts=True)[1]
    return float(per_shape @ np.log(per_shape) - per_total @ np.log(per_total) - sequences)


def generous_evidence(tables: Sequence[np.ndarray], size: int) -> np.ndarray:
    """Return a sketch of each table's `quick_uniform_evidence`, plus a margin for its error.

    It is meant for seven levels or more, and is no strict bound. It is infinite where the counts
    are too large for the sketch.
    """
    distinct = [distinct_rows(table) for table in tables]
    # Tables are padded to one shape, so only those of about the same height go together.
    heights = np.array([len(times).bit_length() for _, times in distinct])
    found = np.empty(len(tables))
    with np.errstate(all="ignore"):
        for height in set(heights):
            batch = np.flatnonzero(heights == height)
            found[batch] = _sketched([distinct[i] for i in batch], size)
    found += [_MARGIN + _MARGIN_PER_OBSERVATION * table.sum() for table in tables]
    return np.where(np.isfinite(found), found, math.inf)


def _sketched(tables: list[tuple[np.ndarray, np.ndarray]], size: int) -> np.ndarray:
    """Find each γ by EM, and evaluate there. A table is its distinct rows and their numbers."""
    height, width = np.max([rows.shape for rows, _ in tables], axis=0)
    padded, times = np.zeros((len(tables), height, width)), np.zeros((len(tables), 1, height))
    for i, (rows, own_times) in enumerate(tables):
        padded[i, : len(rows), -rows.shape[1] :], times[i, 0, : len(rows)] = rows, own_times
    spans = np.ones(width, dtype=np.intp)
    spans[0] += size - width
    sketch, pseudocounts = _Sketch(padded, times, spans), times @ padded + 1
    for _ in range(CENTRING_STEPS):
        pseudocounts = np.sort(1 + sketch.matched_counts(np.log(pseudocounts)))
    pooled, logs = pseudocounts - 1, np.log(pseudocounts)
    pooled_sketch = _Sketch(pooled, np.ones((len(tables), 1, 1)), spans)
    prior = free_evidences(pooled[:, 0].repeat(spans, axis=1), FLATTEST)
    return sketch.log_mean(logs) - pooled_sketch.log_mean(logs) + prior


class _Sketch:
    """Sinkhorn's balancing by plain products, with one matrix of powers of γ for each table.

    Arrays have three axes, of which the first is the table. Each row occurs `times` times, and
    each column stands for `spans` equal ones. `logs` are those of γ, sorted, up to a constant.
    """

    def __init__(self, ascending: np.ndarray, times: np.ndarray, spans: np.ndarray) -> None:
        count, height, _ = ascending.shape
        self._times, self._spans = times, spans.astype(float)
        distinct = [np.unique(table) for table in ascending]
        self._values = np.zeros((count, max(map(len, distinct)), 1))
        self._repeats = np.zeros((count, height, self._values.shape[1]))
        for i, values in enumerate(distinct):
            self._values[i, : len(values), 0] = values
            cells = np.arange(height)[:, None], values.searchsorted(ascending[i])
            np.add.at(self._repeats[i], cells, self._spans)
        self._middles = (ascending[..., 1:] + ascending[..., :-1]) / -2

    def matched_counts(self, logs: np.ndarray) -> np.ndarray:
        """Return, for each entry of γ, the expected total of the cells that belong to it."""
        powers, lines, columns = self._balanced(logs, steps=1)
        matches = powers * ((lines.swapaxes(1, 2) * self._times) @ columns)
        return self._values.swapaxes(1, 2) @ matches

    def log_mean(self, logs: np.ndarray) -> np.ndarray:
        """Return each table's log-likelihood, up to a constant for each observation."""
        powers, _, columns = self._balanced(logs, _BALANCING_STEPS)
        table, row, value = np.nonzero(self._repeats)
        entries = columns[table, row] * powers[table, value]
        sums = entries @ self._spans
        width = 1 / ((entries / sums[:, None]) ** 2 @ self._spans)
        weights = self._repeats[table, row, value] * self._times[table, 0, row]
        total = np.bincount(table, weights * (np.log(sums) + bregman_term(width)))
        scales = np.log(columns) @ self._spans + math.lgamma(self._spans.sum() + 1)
        return total - (self._times[:, 0] * scales).sum(axis=1)

    def _balanced(self, logs: np.ndarray, steps: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        powers = np.exp(self._values * (logs - (logs[..., :1] + logs[..., -1:]) / 2))
        spanned = (powers * self._spans).swapaxes(1, 2)
        columns = np.ones((*self._middles.shape[:2], len(self._spans)))
        np.exp((self._middles * np.diff(logs)).cumsum(axis=2), out=columns[..., 1:])
        lines = self._repeats / (columns @ spanned)
        for _ in range(steps):
            columns = 1 / (lines @ powers)
            lines = self._repeats / (columns @ spanned)
        return powers, lines, columns
