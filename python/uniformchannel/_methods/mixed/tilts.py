"""The category given the number: P(x | y) ∝ exp(β_x · t(y)), a multinomial logit."""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import median
from typing import NamedTuple

import numpy as np

from ..evidence.estimate import log_sum
from .axis import FEWEST_ROWS, Placed, bin_numbers, binned, quantiles
from .contrasts import Contrasts, added_scores

_FINE_BINS = 200
"""A number with more values is binned for speed. Bins so narrow hide nothing of a smooth curve."""
_REACH = 1000.0
"""Places are clipped at this many spreads, so that an outlier's square does not swamp the sums."""
_SLIGHT_PENALTY = 1e-3
"""This keeps the coefficients finite when the number separates the categories."""
_OUTER_KNOTS = (0.02, 0.98)
"""The outer knots lie at these quantiles, so that no bend rests on an outlier alone."""
_FEWEST_BENDS, _MOST_BENDS, _ROWS_A_BEND = 2, 6, 15
"""The test adds a bend for every so many rows of a typical category, by a rule of thumb."""
_LEAST_NEW_LENGTH = 0.02
"""A bend that differs less than this from a parabola, in root mean square, is not tested."""
_TINY = 1e-12
"""This is added where a weight or a pivot could be 0."""

_MOST_STEPS, _MOST_HALVINGS = 40, 30
"""These only bound the work, since Newton's method usually ends within ten steps."""
_SETTLED_GAIN = 1e-4
"""A fit ends once a step gains less log-likelihood than this."""


def powers(places: np.ndarray, degree: int) -> np.ndarray:
    """Return a column for each power of the places, from 0 to `degree`."""
    return np.vander(places, degree + 1, increasing=True)


def bends(places: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """Return piecewise linear terms with knots at quantiles, for curves that are no parabolas."""
    knots = np.unique(quantiles(places, weights, np.linspace(*_OUTER_KNOTS, count + 1)))
    return np.column_stack([np.interp(places, knots, peak) for peak in np.eye(len(knots))[1:]])


def log_shares(terms: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    """Return the log-probability of each category (a row) at each place (a column)."""
    scores = coefficients @ terms.T
    return scores - log_sum(scores)


class _Point(NamedTuple):
    """Some coefficients and what follows from them. The first axis counts the models."""

    coefficients: np.ndarray
    log_shares: np.ndarray
    log_likelihoods: np.ndarray
    objectives: np.ndarray
    """Each is the log-likelihood less the penalty."""


class _Models:
    """Several tilts of one table of counts, which are fitted together to save numpy's overhead."""

    def __init__(self, counts: np.ndarray, terms: Sequence[np.ndarray], penalty: float) -> None:
        self.counts, self.totals, self.penalty = counts, counts.sum(axis=0), penalty
        # The axes are model, term and place. Terms of 0 fill up the smaller models, and the
        # penalty holds their coefficients at 0.
        self.terms = np.zeros((len(terms), max(own.shape[1] for own in terms), counts.shape[1]))
        for padded, own in zip(self.terms, terms, strict=True):
            padded[: own.shape[1]] = own.T

    def at(self, coefficients: np.ndarray) -> _Point:
        scores = coefficients @ self.terms
        logs = scores - log_sum(scores, axis=1)[:, None]
        log_likelihoods = logs.reshape(len(logs), -1) @ self.counts.ravel()
        penalties = self.penalty / 2 * (coefficients * coefficients).sum(axis=(1, 2))
        return _Point(coefficients, logs, log_likelihoods, log_likelihoods - penalties)

    def newton_steps(self, point: _Point) -> np.ndarray:
        models, categories, size = point.coefficients.shape
        shares, by_place = np.exp(point.log_shares), self.terms.swapaxes(1, 2)
        gradient = (self.counts - self.totals * shares) @ by_place
        gradient -= self.penalty * point.coefficients
        spread = (shares[:, :, None] * self.terms[:, None]).reshape(models, categories * size, -1)
        weighted = spread * self.totals
        information = -(weighted @ spread.swapaxes(1, 2))
        by_category = information.reshape(models, categories, size, categories, size)
        # With a repeated index, einsum gives a view of a diagonal.
        blocks = np.einsum("mcicj->mcij", by_category)
        blocks += (weighted @ by_place).reshape(blocks.shape)
        diagonal = np.einsum("mii->mi", information)
        diagonal += self.penalty + _TINY * diagonal
        return np.linalg.solve(information, gradient.reshape(models, -1, 1)).reshape(gradient.shape)

    def after(self, point: _Point, steps: np.ndarray) -> _Point:
        """Take each model's step, halved until it loses nothing, or else stay."""
        for _ in range(_MOST_HALVINGS):
            tried = self.at(point.coefficients + steps)
            accepted = tried.objectives >= point.objectives
            if accepted.all():
                return tried
            steps[~accepted] /= 2
        steps[~accepted] = 0
        return self.at(point.coefficients + steps)


def fit_tilts(
    counts: np.ndarray, terms: Sequence[np.ndarray], penalty: float, start: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Fit a model for each matrix in `terms`, whose first column is 1, by Newton's method.

    Return each model's log-likelihood, and its coefficients with a row for each category. `start`
    gives the first coefficients of every model.
    """
    models = _Models(counts, terms, penalty)
    if start is None:
        sizes = counts.sum(axis=1, keepdims=True)
        start = np.log(sizes / sizes.mean())
    coefficients = np.zeros((len(terms), len(counts), models.terms.shape[1]))
    coefficients[:, :, : start.shape[1]] = start
    point, settled = models.at(coefficients), np.zeros(len(terms), dtype=bool)
    for _ in range(_MOST_STEPS):
        steps = models.newton_steps(point)
        steps[settled] = 0
        before, point = point, models.after(point, steps)
        settled |= point.objectives - before.objectives < _SETTLED_GAIN
        if settled.all():
            break
    return point.log_likelihoods, point.coefficients


def _fit_tilt(
    counts: np.ndarray, terms: np.ndarray, start: np.ndarray | None = None
) -> tuple[float, np.ndarray]:
    log_likelihoods, coefficients = fit_tilts(counts, [terms], _SLIGHT_PENALTY, start)
    return float(log_likelihoods[0]), coefficients[0]


class TiltFit(NamedTuple):
    """The quadratic tilt of a table, with its G² and the degrees of freedom."""

    coefficients: np.ndarray
    """Each category has a row, with the coefficients of 1, t and t²."""
    statistic: float
    dof: int
    contrasts: Callable[[], Contrasts] | None = None


def tested_tilt(table: Placed) -> TiltFit:
    """Fit the quadratic tilt, and take its likelihood ratio against a far more flexible curve."""
    bins = np.arange(len(table.places))
    if len(bins) > _FINE_BINS:
        table, bins = binned(table, _FINE_BINS), bin_numbers(table, _FINE_BINS)
    terms = powers(table.places.clip(-_REACH, _REACH), 2)
    _, coefficients = _fit_tilt(table.counts, terms)
    # Small categories can be left out, since the model holds among some as it does among all.
    tested = table.counts.sum(axis=1) >= FEWEST_ROWS
    counts = table.counts[tested]
    if len(counts) < 2:
        return TiltFit(coefficients, statistic=0.0, dof=0)
    quadratic_fit, start = _fit_tilt(counts, terms, coefficients[tested])
    shares = np.exp(log_shares(terms, start))
    added = _added_terms(table.places, counts, shares, terms)
    flexible_fit, _ = _fit_tilt(counts, np.concatenate([terms, added], axis=1), start)
    dof = (len(counts) - 1) * added.shape[1]
    return TiltFit(
        coefficients,
        statistic=max(2 * (flexible_fit - quadratic_fit), 0.0) if dof else 0.0,
        dof=dof,
        contrasts=partial(_contrasts, tested, bins, counts, shares, terms, added),
    )


def _added_terms(
    places: np.ndarray, counts: np.ndarray, shares: np.ndarray, terms: np.ndarray
) -> np.ndarray:
    """Return the bends that the flexible curve adds, made orthogonal to the quadratic `terms`."""
    # Knots go where the categories overlap, since nothing can be learnt elsewhere.
    overlap = counts.sum(axis=0) * (1 - (shares**2).sum(axis=0))
    rows = min(median(counts.sum(axis=1).tolist()), overlap.sum())
    count = min(max(int(rows // _ROWS_A_BEND), _FEWEST_BENDS), _MOST_BENDS)
    added = bends(places, overlap + _TINY, count)
    root = np.sqrt(overlap / max(overlap.sum(), _TINY))[:, None]
    added -= terms @ np.linalg.lstsq(terms * root, added * root, rcond=None)[0]
    _, lengths, directions = np.linalg.svd(added * root, full_matrices=False)
    return (added @ directions.T)[:, lengths > _LEAST_NEW_LENGTH]


def _contrasts(
    tested: np.ndarray,
    bins: np.ndarray,
    counts: np.ndarray,
    shares: np.ndarray,
    terms: np.ndarray,
    added: np.ndarray,
) -> Contrasts:
    """Return the contrasts of the added terms. `counts` and `shares` hold the tested categories."""
    cells = np.full((len(tested), len(bins)), -1)
    cells[tested] = np.arange(counts.size).reshape(counts.shape)[:, bins]
    # A cell's score in a coefficient is its term times (1 if it is that category's) - the share.
    surprises = (np.eye(len(shares))[:, None, 1:] - shares.T[:, 1:])[..., None]
    of_terms = (surprises * terms[:, None]).reshape(counts.size, -1)
    of_added = (surprises * added[:, None]).reshape(counts.size, -1)
    expected = counts.sum(axis=0) * shares
    return Contrasts(cells, added_scores(expected.ravel(), of_terms, of_added))
