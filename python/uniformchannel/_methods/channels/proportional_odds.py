"""The proportional-odds model, logit P(Y ≤ k | x) = θ_k - β_x, fitted to many tables at once."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from .deviance import log_likelihood

_MOST_STEPS, _MOST_HALVINGS = 100, 30
"""These only guard against a fit that never converges."""
_LONGEST_STEP = 8
"""An empty cell pushes its β towards infinity, so no β may move further than this at once."""


class Fit(NamedTuple):
    value: np.ndarray
    """The log-likelihood, less Σ precision β² / 2."""
    cuts: np.ndarray
    effects: np.ndarray


def best_log_likelihood(tables: np.ndarray) -> np.ndarray:
    """Return the maximum for each table. No row or column may be empty."""
    if tables.shape[2] == 2:
        return log_likelihood(tables).sum(axis=1)  # a binary effect is saturated
    return fit(tables, np.zeros(tables.shape[:2])).value


def log_curvature(tables: np.ndarray, found: Fit, precision: np.ndarray) -> np.ndarray:
    """Return the log-determinant of the negated second derivatives at a fit."""
    system = _newton_system(tables, found.cuts, found.effects, precision, ridge=0)
    return np.linalg.slogdet(system.curvature)[1] + np.log(system.effect_curvature).sum(axis=1)


def fit(tables: np.ndarray, precision: np.ndarray) -> Fit:
    """Fit by Newton's method, with a normal prior of this `precision` on each row's β."""
    totals = tables.sum(axis=1)
    n = totals[0].sum()
    cuts = logit(totals.cumsum(axis=1)[:, :-1] / n)
    effects = np.zeros(tables.shape[:2])
    value = _log_likelihood(tables, cuts, effects)
    live = np.arange(len(tables))
    for _ in range(_MOST_STEPS):
        cut_step, effect_step = _newton_step(
            tables[live], cuts[live], effects[live], precision[live]
        )
        before, waiting = value[live], np.arange(len(live))
        for halvings in range(_MOST_HALVINGS):
            at, size = live[waiting], 0.5**halvings
            new_cuts = cuts[at] + size * cut_step[waiting]
            new_effects = effects[at] + size * effect_step[waiting]
            new = _log_likelihood(tables[at], new_cuts, new_effects)
            new -= (precision[at] * new_effects**2).sum(axis=1) / 2
            good = new >= value[at] - 1e-13 * n
            moved = at[good]
            cuts[moved], effects[moved], value[moved] = new_cuts[good], new_effects[good], new[good]
            waiting = waiting[~good]
            if not len(waiting):
                break
        live = live[value[live] - before > 1e-9 + 1e-13 * n]
        if not len(live):
            break
    return Fit(value, cuts, effects)


def _log_likelihood(tables: np.ndarray, cuts: np.ndarray, effects: np.ndarray) -> np.ndarray:
    # σ(a) - σ(b) = σ(a) σ(-b) (1 - exp(b - a)), which loses no digits.
    eta, gaps = cuts[:, None, :] - effects[:, :, None], np.diff(cuts, axis=1)
    below, above = tables[..., :-1], tables[..., 1:]
    log_share = np.minimum(eta, 0) - np.log1p(np.exp(-np.abs(eta)))  # quicker than log_expit
    sides = ((below + above) * log_share - above * eta).sum(axis=(1, 2))
    widths = np.log(-np.expm1(-np.maximum(gaps, 1e-300))) * _over_rows(tables)[:, 1:-1]
    return np.where((gaps > 0).all(axis=1), sides + widths.sum(axis=1), -np.inf)


def _over_rows(values: np.ndarray) -> np.ndarray:
    return np.einsum("trc->tc", values)  # along a short axis, einsum is far quicker than sum


def _over_cuts(values: np.ndarray) -> np.ndarray:
    return np.einsum("trc->tr", values)


class _System(NamedTuple):
    """Newton's equations for the cuts, once the effects are eliminated."""

    curvature: np.ndarray
    target: np.ndarray
    effect_curvature: np.ndarray
    effect_slope: np.ndarray
    coupling: np.ndarray


def _newton_system(
    tables: np.ndarray, cuts: np.ndarray, effects: np.ndarray, precision: np.ndarray, ridge: float
) -> _System:
    share = expit(cuts[:, None, :] - effects[:, :, None])
    pairs = tables[..., :-1] + tables[..., 1:]
    slope, weight = tables[..., :-1] - pairs * share, pairs * share * (1 - share)
    odds = 1 / np.expm1(np.minimum(np.diff(cuts, axis=1), 500))
    gap_slope = _over_rows(tables)[:, 1:-1] * odds
    difference = np.diff(np.eye(cuts.shape[1]), axis=0)
    cut_slope = _over_rows(slope) + gap_slope @ difference
    effect_slope = -_over_cuts(slope) - precision * effects
    effect_curvature = _over_cuts(weight) + precision + ridge
    scaled = weight / effect_curvature[:, :, None]
    curvature = (difference.T * (gap_slope * (1 + odds))[:, None, :]) @ difference
    curvature += (_over_rows(weight) + ridge)[:, None, :] * np.eye(cuts.shape[1])
    curvature -= weight.transpose(0, 2, 1) @ scaled
    target = cut_slope + np.einsum("trc,tr->tc", scaled, effect_slope)
    return _System(curvature, target, effect_curvature, effect_slope, scaled)


def _newton_step(
    tables: np.ndarray, cuts: np.ndarray, effects: np.ndarray, precision: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    ridge = 1e-12 * tables[0].sum()  # θ and β can shift together, and empty cells push β to ±∞
    system = _newton_system(tables, cuts, effects, precision, ridge)
    cut_step = np.linalg.solve(system.curvature, system.target[..., None])[..., 0]
    effect_step = system.effect_slope / system.effect_curvature
    effect_step += np.einsum("trc,tc->tr", system.coupling, cut_step)
    limit = np.maximum(np.abs(effect_step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
    return cut_step / limit, effect_step / limit
