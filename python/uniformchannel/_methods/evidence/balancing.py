"""Approximate permanents for rows of many levels, from Sinkhorn's balancing.

Equal cells of a row give equal lines of its matrix, so each is kept once with its multiplicity.
Matrices are laid out as (row, distinct count, entry of γ), in single precision and a few at a
time, since the work is bound by memory.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import gammaln

# These trade accuracy for time. They are settings with no derivation.
_SINKHORN_STEPS = 12
_SHARPENING_STEPS = 3
_PATHS = 48
_CHUNK = 2**17
_FLOOR = -30.0
"""Squares of smaller entries would be subnormal, which is slow."""


class BalancedRows:
    """`cells[v, z, b]` is the log-probability of the v-th distinct count under γ[z], in case b."""

    def __init__(self, positions: np.ndarray) -> None:
        """`positions[y, r]` says which distinct count is the y-th smallest of row r."""
        self._positions = positions.T
        count, self._size = self._positions.shape
        self._lines = np.zeros(self._positions.shape, dtype=np.intp)
        np.cumsum(np.diff(self._positions) != 0, axis=1, out=self._lines[:, 1:])
        where = np.arange(count)[:, None], self._lines
        # Rows with fewer distinct counts are padded with their largest, at no multiplicity.
        self._places = np.full((count, self._lines.max() + 1), self._size - 1)
        self._places[where] = np.arange(self._size)
        self._counts = np.take_along_axis(self._positions, self._places, axis=1)
        self._repeats = np.zeros(self._places.shape, dtype=np.float32)
        np.add.at(self._repeats, where, 1)

    def log_means(self, cells: np.ndarray, random: np.random.Generator | None) -> np.ndarray:
        """Return one for each row and case. With `random` they are sampled: slow, but unbiased."""
        found = np.empty((len(self._positions), cells.shape[2]))
        for case in range(cells.shape[2]):
            table = np.ascontiguousarray(cells[..., case])
            found[:, case] = table[self._positions, np.arange(self._size)].sum(axis=1)
            for rows, matrices in self._matrices(table, _CHUNK * (64 if random else 1)):
                repeats = self._repeats[rows]
                even, scale = _balanced(matrices, repeats, _SINKHORN_STEPS)
                if random:
                    rest = np.maximum(scale + _sampled(even, repeats, self._lines[rows], random), 0)
                else:
                    rest = scale + _bregman(even, repeats)
                found[rows, case] += rest
        return found - math.lgamma(self._size + 1)

    def expected(
        self, cells: np.ndarray, times: np.ndarray, quantities: Sequence[np.ndarray]
    ) -> list[np.ndarray]:
        """Total each quantity over the cells that match each entry of γ, in each case."""
        found = [np.zeros(cells.shape[1:]) for _ in quantities]
        for case in range(cells.shape[2]):
            table, *own = (np.ascontiguousarray(q[..., case]) for q in (cells, *quantities))
            for rows, matrices in self._matrices(table, _CHUNK):
                shares = _marginals(matrices, self._repeats[rows]).reshape(-1, self._size)
                weights = (self._repeats[rows] * times[rows, None]).ravel()
                for total, quantity in zip(found, own, strict=True):
                    total[:, case] += weights @ (quantity[self._counts[rows].ravel()] * shares)
        return found

    def _matrices(self, table: np.ndarray, most: int) -> Iterator[tuple[slice, np.ndarray]]:
        """Yield chunks of matrices, rescaled so that the diagonal is 1 and nothing exceeds it."""
        at, positions = np.arange(self._size), self._positions
        diagonal, columns = table[positions, at], np.zeros(positions.shape)
        crossed = table[positions[:, :-1], at[1:]] - table[positions[:, 1:], at[:-1]]
        np.cumsum((np.diff(diagonal) + crossed) / 2, axis=1, out=columns[:, 1:])
        lines = np.take_along_axis(diagonal - columns, self._places, axis=1)
        step = max(most // (self._size * self._places.shape[1]), 1)
        for rows in (slice(i, i + step) for i in range(0, len(positions), step)):
            logs = table[self._counts[rows]]
            logs -= columns[rows, None]
            logs -= lines[rows, :, None]
            scaled = logs.astype(np.float32)
            yield rows, np.exp(np.clip(scaled, _FLOOR, 0, out=scaled), out=scaled)


def bregman_term(width: np.ndarray) -> np.ndarray:
    """Return what a line that is spread evenly over `width` entries adds to the log-permanent."""
    return gammaln(width + 1) / width - np.log(width)


def _balanced(
    matrices: np.ndarray, repeats: np.ndarray, steps: int
) -> tuple[np.ndarray, np.ndarray]:
    """Scale lines and columns in place to sum to 1. Also return the log of what that took out."""
    columns = np.ones((len(matrices), 1, matrices.shape[2]), dtype=np.float32)
    lines = 1 / (matrices @ columns.swapaxes(1, 2))
    for _ in range(steps):
        columns = 1 / ((lines.swapaxes(1, 2) * repeats[:, None]) @ matrices)
        lines = 1 / (matrices @ columns.swapaxes(1, 2))
    matrices *= lines
    matrices *= columns
    taken = (repeats * np.log(lines[..., 0], dtype=float)).sum(axis=1)
    return matrices, -taken - np.log(columns[:, 0], dtype=float).sum(axis=1)


def _marginals(matrices: np.ndarray, repeats: np.ndarray) -> np.ndarray:
    """Return each match's probability p. Dividing by √(1 - p) undoes the blur of balancing."""
    even = matrices / (repeats[:, None] @ matrices)
    for _ in range(_SHARPENING_STEPS):
        np.sqrt(np.subtract(1.0001, even, out=even), out=even)
        _balanced(np.divide(matrices, even, out=even), repeats, _SINKHORN_STEPS // 3)
    return np.divide(even, repeats[:, None] @ even, out=even)


def _bregman(even: np.ndarray, repeats: np.ndarray) -> np.ndarray:
    """Apply Bregman's formula, which is exact where the matrix consists of even blocks."""
    width = 1 / np.einsum("ryz,ryz->ry", even, even).astype(float)
    return (repeats * bregman_term(width)).sum(axis=1)


def _sampled(
    even: np.ndarray, repeats: np.ndarray, lines: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """Return the log of an unbiased estimate, from permutations drawn one line at a time.

    A column is drawn in two stages, its block first, which spares a running sum over all of them.
    """
    count, size = lines.shape
    width = math.isqrt(size - 1) + 1
    row, path = np.arange(count)[:, None], np.arange(_PATHS)
    free = np.ones((count, width, _PATHS, width), dtype=np.float32)
    weights = np.zeros((count, width**2), dtype=np.float32)
    blocks = weights.reshape(count, width, width)
    logs = np.zeros((count, _PATHS))
    # A column that later lines are unlikely to take is the more urgent now.
    later = np.einsum("ry,ryz->rz", repeats, even, dtype=float) + 1e-3
    for line in lines.T:
        current = even[row[:, 0], line]
        later -= current
        weights[:, :size] = current / later
        totals = (free @ blocks[..., None])[..., 0].swapaxes(0, 1)
        block, rest, whole = _drawn(totals, random.random(logs.shape))
        within = free[row, block, path] * blocks[row, block]
        place, _, _ = _drawn(np.moveaxis(within, 2, 0), rest)
        logs += np.log(whole * later[row, block * width + place])
        free[row, block, path, place] = 0
    peak = logs.max(axis=1)
    return peak + np.log(np.exp(logs - peak[:, None]).mean(axis=1))


def _drawn(weights: np.ndarray, share: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return where `share` of the total falls along the first axis, how far in, and the total."""
    running = np.zeros((len(weights) + 1, *share.shape))
    running[1:] = weights
    for i in range(2, len(running)):  # several times quicker than cumsum along this axis
        running[i] += running[i - 1]
    mark = running[-1] * np.minimum(share, 1 - 1e-12)
    chosen = (running[1:] <= mark).sum(axis=0)
    cell = chosen * share.size + np.arange(share.size).reshape(share.shape)
    low, high = running.take(cell), running.take(cell + share.size)
    return chosen, (mark - low) / (high - low), running[-1]
