"""Good cyclic shifts for many tables at once, as resampling needs."""

from collections.abc import Callable

import numpy as np
from scipy.special import xlogy

from ..._base.progress import steps
from .cyclic import rotations

# These limit time and memory. They are settings with no derivation.
_CELLS_PER_TABLE = 2**14
_CHUNK_CELLS = 2**17
_SWEEPS = 3

_Score = Callable[[np.ndarray], np.ndarray]


def batch_shifts(tables: np.ndarray) -> np.ndarray:
    """Return the best shifts that a beam search or the given alignment lead to.

    They are exact for small tables. The tables hold integers, and do best with their largest
    rows first.
    """
    _, rows, places = tables.shape
    width = max(1, _CELLS_PER_TABLE // (rows * places**2))
    score = _scorer(int(tables.sum(axis=(1, 2)).max()))
    step = max(1, _CHUNK_CELLS // (places * max(width * places, rows)))
    return np.concatenate(
        [_search(tables[i : i + step], width, score) for i in range(0, len(tables), step)]
    )


def shifted(tables: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    places = tables.shape[-1]
    return np.take_along_axis(tables, (np.arange(places) + shifts[..., None]) % places, axis=-1)


def _scorer(total: int) -> _Score:
    """Return a function for Σ c ln c, which works by look-up where that is quicker."""
    if total > 2**16:
        return lambda pooled: xlogy(pooled, pooled).sum(axis=-1)
    known = xlogy(np.arange(total + 1), np.arange(total + 1))
    return lambda pooled: np.einsum("...z->...", known[pooled])


def _search(tables: np.ndarray, width: int, score: _Score) -> np.ndarray:
    found = _beam(tables, width, score)
    if tables.shape[2] ** min(tables.shape[1] - 2, 64) <= width:
        return found  # the beam held every alignment
    first, second = (_polish(tables, start, score) for start in (found, np.zeros_like(found)))
    scores = [score(shifted(tables, shifts).sum(axis=1)) for shifts in (first, second)]
    return np.where((scores[0] > scores[1])[:, None], first, second)


def _beam(tables: np.ndarray, width: int, score: _Score) -> np.ndarray:
    count, rows, places = tables.shape
    each = np.arange(count)[:, None]
    pooled, chosen = tables[:, :1], np.zeros((count, 1, 1), dtype=np.intp)
    for row in steps(range(1, rows), "Aligning"):
        pooled = (pooled[:, :, None] + rotations(tables[:, row, None])).reshape(count, -1, places)
        kept = 1 if row == rows - 1 else min(width, pooled.shape[1])
        best = np.argpartition(-score(pooled), kept - 1, axis=1)[:, :kept]
        pooled = pooled[each, best]
        chosen = np.dstack([chosen[each, best // places], best % places])
    return chosen[:, 0]


def _polish(tables: np.ndarray, shifts: np.ndarray, score: _Score) -> np.ndarray:
    """Move one row at a time, in the tables that are still changing."""
    shifts, live = shifts.copy(), np.arange(len(tables))
    for _ in range(_SWEEPS):
        own, before, each = tables[live], shifts[live], np.arange(len(live))
        pooled = shifted(own, before).sum(axis=1)
        for row in steps(range(tables.shape[1]), "Aligning"):
            turned = rotations(own[:, row])
            options = (pooled - turned[each, before[:, row]])[:, None] + turned
            shifts[live, row] = best = score(options).argmax(axis=1)
            pooled = options[each, best]
        live = live[(shifts[live] != before).any(axis=1)]
        if not len(live):
            break
    return shifts
