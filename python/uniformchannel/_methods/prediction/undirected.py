"""The evidence of models without a direction, which fit real tables well.

A mechanism must beat these to count. Otherwise it would win merely by having few parameters.
"""

import numpy as np

from ..evidence.dirichlet import log_sequence
from ..evidence.estimate import log_sum

_MARGIN_PRIORS = {0.5: 0.2, 1.0: 0.35, 4.0: 0.25, 100.0: 0.1, 1e6: 0.1}
"""Dirichlet parameters from lopsided to even by design, and the weight of each."""
_ROW_PRIORS = (0.25, 1.0, 4.0)
"""Dirichlet parameters for free rows, from peaked to flat."""
_STRENGTHS = np.geomspace(1e-4, 1, 9)
"""The strengths that a dependence may have, as its expected Pearson's X² for each observation."""


def undirected_evidence(counts: np.ndarray, statistic: float) -> float:
    """Average three models: any weak dependence, one with a main axis, and free rows.

    `statistic` is the G² of independence. No level may be unused.
    """
    rows, columns, n = counts.sum(axis=1), counts.sum(axis=0), counts.sum()
    margins = _margin_evidence(rows), _margin_evidence(columns)
    dof, axis_dof = (len(rows) - 1) * (len(columns) - 1), len(rows) + len(columns) - 3
    expected = np.outer(rows, columns) / n
    axes = np.linalg.svd((counts - expected) / np.sqrt(expected), compute_uv=False) ** 2
    on_axis = statistic * axes[0] / max(axes.sum(), 1e-300)
    free = [
        margin + log_sequence(table, alpha).sum()
        for table, margin in zip((counts, counts.T), margins, strict=True)
        for alpha in _ROW_PRIORS
    ]
    models = [
        sum(margins) + _gain(statistic, dof, n),
        sum(margins) + _gain(on_axis, axis_dof, n) + _gain(statistic - on_axis, dof - axis_dof, n),
        _log_mean(np.array(free)),
    ]
    return _log_mean(np.array(models))


def _margin_evidence(totals: np.ndarray) -> float:
    logs = [log_sequence(totals, a) + np.log(weight) for a, weight in _MARGIN_PRIORS.items()]
    return float(log_sum(np.array(logs)))


def _gain(statistic: float, dof: int, n: float) -> float:
    """Return the log-odds against independence if the interactions are normal.

    G² is then (1 + τ) times χ².
    """
    if not dof:
        return 0.0
    tau = n * _STRENGTHS / dof
    return _log_mean(statistic / 2 * tau / (1 + tau) - dof / 2 * np.log1p(tau))


def _log_mean(logs: np.ndarray) -> float:
    return float(log_sum(logs) - np.log(len(logs)))
