"""The evidence of a uniform channel without the sampling, for searches that need thousands.

γ has the prior of a free row, or a flat channel would lose to a free one by its prior alone.
The flattest priors are left out: they are too narrow for one evaluation to stand for the rest.
"""

from collections.abc import Sequence

import numpy as np

from .arrangements import Arrangements, Permutations, Shifts, distinct_rows
from .dirichlet import free_evidences, log_sequence
from .integral import CENTRED, CENTRING_STEPS, Integral

FLATTEST = 4
"""The largest Dirichlet parameter that the prior of γ keeps."""


def quick_uniform_evidence(tables: Sequence[np.ndarray], cyclic: bool) -> np.ndarray:
    """Return each table's evidence. They have the same columns, and are cheaper together."""
    arrangements = (Shifts if cyclic else Permutations)(tables[0].shape[1])
    standard = [arrangements.standard(counts) for counts in tables]
    if arrangements.exact:
        found, pooled = _at_peaks(standard, arrangements)
    else:
        rough = [Integral(rows, arrangements).rough() for rows in standard]
        pooled = np.array([counts for _, counts in rough])
        found = np.array([log for log, _ in rough]) - log_sequence(pooled)
    return found + free_evidences(pooled, FLATTEST)


def _at_peaks(
    tables: list[np.ndarray], arrangements: Arrangements
) -> tuple[np.ndarray, np.ndarray]:
    """Find each table's best γ by EM, and the pooled counts that it rests on.

    Return the log of the table's likelihood there over that of the pooled counts, and the counts.
    """
    owner = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    tagged, times = distinct_rows(np.column_stack([np.concatenate(tables), owner]))
    rows, owner = tagged[:, :-1].T.copy(), tagged[:, -1].astype(np.intp)
    pull = np.array([table.sum(axis=0) + 1 for table in tables], dtype=float).T.copy()
    totals = pull.sum(axis=0)
    gamma, moving = pull / totals, np.ones(len(tables), dtype=bool)
    for _ in range(CENTRING_STEPS):
        live = moving[owner]
        own, counts = owner[live], rows.compress(live, axis=1)
        matches = arrangements.matches(counts[:, None] * np.log(gamma).take(own, axis=1))
        drawn = np.einsum("yzr,yr->zr", matches, counts * times[live])
        pull = 1 + np.add.reduceat(drawn, np.flatnonzero(np.diff(own, prepend=-1)), axis=1)
        before = gamma[:, moving]
        ratio = np.log(pull / before)
        step = np.clip(ratio - (before * ratio).sum(axis=0), -1, 1)
        after = before * np.exp(step)
        gamma[:, moving] = arrangements.standard_gamma(after / after.sum(axis=0))
        moving[moving] = (step**2 * pull).sum(axis=0) >= CENTRED
        if not moving.any():
            break
    pooled, logs = np.maximum(gamma * totals - 1, 0), np.log(gamma)
    fits = np.bincount(owner, times * arrangements.log_mean(rows[:, None] * logs[:, owner]))
    return fits - arrangements.log_mean(pooled[:, None] * logs), pooled.T
