"""The best cyclic shift of each row.

Row x shifted by s is ``row[(z + s) % K]``. The likelihood depends only on the pooled
shifted rows c, through the score Σ c ln(c / Σc).
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._base.limits import check_square, check_work
from ..._base.progress import steps
from ..work import cyclic_work
from .deviance import log_likelihood

_SEARCH_SMOOTHING = 1e-3
"""This much is added for each row to every place of γ, so that none has probability 0."""
_ALWAYS_EXACT = 2**23
"""With at most this many alignments the exact search runs to its end."""
_EXACT_BUDGET = 2**22
"""Beyond that, the cells it may visit before it gives way to the best start."""
# These limit the time and memory of the starts. They are settings with no derivation.
_START_BUDGET = 2**25
_MOST_STARTS = 1000
_POLISHED_STARTS = 20
_CHUNK_CELLS = 2**18


class Alignment(NamedTuple):
    shifts: np.ndarray
    exact: bool


def align_cyclic(counts: np.ndarray) -> Alignment:
    """Find the likeliest shifts, whatever the rows' order or the cycle's origin."""
    places = counts.shape[1]
    check_square(places, "A cyclic fit")
    check_work(cyclic_work(*counts.shape), "A cyclic fit", counts.shape)
    # The search sees one standard form of the table, so its luck cannot depend on the labelling.
    form = standard_form(counts)
    shifts = _best_of_many_starts(form.rows, form.marginal)
    shifts, exact = _branch_and_bound(form.rows, shifts)
    original = np.empty(len(counts), dtype=np.intp)
    original[form.order] = (shifts + form.turns[form.order]) % places
    if form.mirrored:
        original = -original
    peak = _largest_rotation(shift_rows(counts, original).sum(axis=0))
    return Alignment((original + peak) % places, exact)


def rotations(rows: np.ndarray) -> np.ndarray:
    """Return a view in which ``[..., s, z]`` is ``rows[..., (z + s) % K]``."""
    doubled = np.concatenate([rows, rows[..., :-1]], axis=-1)
    return sliding_window_view(doubled, rows.shape[-1], axis=-1)


def shift_rows(rows: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    return rotations(rows)[np.arange(len(rows)), shifts % rows.shape[1]]


def all_poolings(counts: np.ndarray) -> np.ndarray:
    """Pool a small table's rows under every alignment, along a new last axis but one."""
    pooled = counts[..., :1, :]
    for row in range(1, counts.shape[-2]):
        pooled = pooled[..., None, :] + rotations(counts[..., row, None, :])
        pooled = pooled.reshape(*counts.shape[:-2], -1, counts.shape[-1])
    return pooled


def score_tolerance(rows: np.ndarray) -> float:
    """Return how far two scores may differ by rounding alone."""
    return 16 * np.finfo(float).eps * float(rows.sum()) * np.log(rows.shape[1] + 1)


class StandardForm(NamedTuple):
    """A table with each row turned to its largest rotation, and its largest rows first."""

    rows: np.ndarray
    marginal: np.ndarray
    turns: np.ndarray
    order: np.ndarray
    mirrored: bool


def standard_form(counts: np.ndarray) -> StandardForm:
    """Read the cycle in both directions, and return the form with the larger counts."""
    forms = []
    for mirrored, table in ((False, counts), (True, counts[:, ::-1])):
        turns = np.array([_largest_rotation(row) for row in table])
        turned, marginal = shift_rows(table, turns), table.sum(axis=0)
        order = np.lexsort((*turned.T, turned.sum(axis=1)))[::-1]
        marginal = np.roll(marginal, -_largest_rotation(marginal))
        forms.append(StandardForm(turned[order], marginal, turns, order, mirrored))
    return max(forms, key=lambda form: (form.rows.tolist(), form.marginal.tolist()))


def _is_always_exact(rows: np.ndarray) -> bool:
    count, places = rows.shape
    return places ** min(count - 1, 64) <= _ALWAYS_EXACT  # the cap avoids a huge integer


def _score(rows: np.ndarray, shifts: np.ndarray) -> float:
    return float(log_likelihood(shift_rows(rows, shifts).sum(axis=0)))


def _largest_rotation(row: np.ndarray) -> int:
    turned = rotations(row)
    return max(np.flatnonzero(row == row.max()).tolist(), key=lambda s: turned[s].tolist())


def _best_of_many_starts(rows: np.ndarray, marginal: np.ndarray) -> np.ndarray:
    count, places = rows.shape
    work = count * places * max(1, places // 8)
    n_starts = int(np.clip(_START_BUDGET // (8 * work + count**2), 4, _MOST_STARTS))
    if _is_always_exact(rows):
        n_starts = min(n_starts, count + 1)  # only a first bound for the exact search
    scattered = np.random.default_rng(0).integers(places, size=(n_starts, count))
    # The marginal as a start keeps the fit at least as good as independence.
    starts = np.vstack([marginal, rows, shift_rows(rows, scattered).sum(axis=1)])[:n_starts]
    chunks = np.array_split(starts, 1 + len(starts) * places * max(count, places) // 2**22)
    shifts = np.vstack([_alternate(rows, chunk) for chunk in chunks if len(chunk)])
    scores = np.array([_score(rows, s) for s in shifts])
    distinct = np.unique(-scores, return_index=True)[1]
    affordable = int(
        np.clip(_START_BUDGET // (8 * count * (places**2 + 1000)), 1, _POLISHED_STARTS)
    )
    polished = [_polish(rows, shifts[i]) for i in distinct[:affordable]]
    return max(polished, key=lambda s: _score(rows, s))


def _alternate(rows: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Run the paper's iteration from each start: best shifts under γ, then γ from the shifts."""
    pooled, places = starts.copy(), np.arange(rows.shape[1])
    lags = (places[:, None] - places) % len(places)
    shifts = np.full((len(starts), len(rows)), -1)
    moving = np.arange(len(starts))
    for _ in steps(range(100), "Aligning"):
        log_gamma = np.log(pooled[moving] + len(rows) * _SEARCH_SMOOTHING)
        best = (rows @ log_gamma[:, lags]).argmax(axis=-1)
        changed = (best != shifts[moving]).any(axis=1)
        shifts[moving] = best
        moving = moving[changed]
        if not len(moving):
            break
        pooled[moving] = shift_rows(rows, shifts[moving]).sum(axis=1)
    return shifts


def _polish(rows: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """Move one row at a time, letting γ follow. This escapes optima that alternation cannot."""
    turned, shifts, tolerance = rotations(rows), shifts.copy(), score_tolerance(rows)
    pooled = shift_rows(rows, shifts).sum(axis=0)
    for _ in range(int(np.clip(_START_BUDGET * 4 // (rows.size * rows.shape[1]), 0, 50))):
        before = shifts.copy()
        for x in steps(range(len(rows)), "Aligning"):
            options = pooled - turned[x, shifts[x]] + turned[x]
            scores = log_likelihood(options)
            if scores.max() > scores[shifts[x]] + tolerance:
                shifts[x] = scores.argmax()
                pooled = options[shifts[x]]
        if (shifts == before).all():
            break
    return shifts


def _branch_and_bound(rows: np.ndarray, shifts: np.ndarray) -> Alignment:
    """Improve on `shifts` or prove them best. Free permutations of the rows left give the bound."""
    count, places = rows.shape
    turned, tolerance = rotations(rows), score_tolerance(rows)
    best = _score(rows, shifts)
    sorted_rest = np.sort(rows, axis=1)[::-1].cumsum(axis=0)[::-1]
    budget = np.inf if _is_always_exact(rows) else _EXACT_BUDGET
    chunk = max(1, _CHUNK_CELLS // places**2)
    stack = [(rows[:1], np.zeros((1, 1), dtype=np.int32))] if count > 1 else []
    while stack:
        pooled, chosen = stack.pop()
        depth = chosen.shape[1]
        budget -= pooled.size * places
        if budget < 0:
            return Alignment(shifts, False)
        pooled = (pooled[:, None] + turned[depth]).reshape(-1, places)
        last = depth + 1 == count
        bounds = log_likelihood(
            pooled if last else np.sort(pooled, axis=1) + sorted_rest[depth + 1]
        )
        keep = np.flatnonzero(bounds > best + tolerance)
        pooled, bounds = pooled[keep], bounds[keep]
        chosen = np.column_stack([chosen[keep // places], (keep % places).astype(np.int32)])
        if not last:
            stack += [
                (pooled[i : i + chunk], chosen[i : i + chunk]) for i in range(0, len(keep), chunk)
            ]
        elif len(keep):
            best, shifts = bounds.max(), chosen[bounds.argmax()]
    return Alignment(shifts, True)
