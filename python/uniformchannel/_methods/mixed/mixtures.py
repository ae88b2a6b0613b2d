"""Groups that are shifts and scalings of one distribution, fitted to binned counts.

The arrays are so small that the time goes into numpy's overhead for each call. Therefore many
problems are fitted at once, in arrays that have a row for each group of each problem.

A row of parameters holds the group's own shift and log-scale. The logits, the means and the
log-deviations of the mixture's components follow, and are equal in all the rows of a problem.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .noise_forms import Form, flat, heavy, normal, skewed

_SHIFT, _LOG_SCALE = 0, 1
_OWN, _MIXTURE = slice(0, 2), slice(2, None)
"""These are the places in a row of parameters."""
_LOGIT, _MEAN, _LOG_DEVIATION = 0, 1, 2
"""The mixture's parameters come in this order, with one of each for every component."""
_COFACTOR_SIGNS = np.array([[1.0, -1.0], [-1.0, 1.0]])

_OTHER_FORMS = (flat, heavy, skewed)
_MOST_COMPONENTS = 4
"""Four components have 11 parameters already, and each further one would take a search."""
_STRAYS = 1e-3
"""This share of the rows may fall in any bin, so that one outlier decides nothing."""

# Every parameter has a weak normal prior about 0, which keeps it finite and the fit unique.
_LOCATION_PRECISION = 0.01
_LOGIT_PRECISION = _LOG_DEVIATION_PRECISION = 0.1
_LOG_SCALE_PRECISION = 1.0
_PINNED_PRECISION = 1e9
"""This holds the log-scales at 0 in a problem whose groups must have equal scales."""

# The settings of the search are rules of thumb. It may stop early, since BIC is only approximate.
_MOST_STEPS = 16
_SETTLED_CHANGE = 0.02
"""A problem is finished once a step changes its objective by no more than this."""
_LONGEST_STEP = 1.5
_FIRST_DAMPING, _DAMPING_AFTER_GAIN, _DAMPING_AFTER_LOSS = 0.01, 0.2, 8.0


class _Split(NamedTuple):
    """A way to make two components of one, as changes of its logit and its log-deviation."""

    old_logit: float
    old_log_deviation: float
    new_logit: float
    new_log_deviation: float
    distance: float
    """The two means move this many deviations, in opposite directions."""


_SPLITS = (
    # Two narrower halves lie side by side, and together have about the old variance.
    _Split(
        old_logit=-0.7,
        old_log_deviation=-0.4,
        new_logit=-0.7,
        new_log_deviation=-0.4,
        distance=0.75,
    ),
    # A sixth of the weight goes to a much wider component, which gives heavy tails.
    _Split(
        old_logit=-0.2, old_log_deviation=-0.2, new_logit=-1.8, new_log_deviation=1.0, distance=0.05
    ),
)


class Problem(NamedTuple):
    """Groups that share one distribution of noise. All problems have the same number of bins."""

    counts: np.ndarray
    """There is a row for each group and a column for each bin."""
    cuts: np.ndarray
    centres: np.ndarray
    """The search for each group's shift starts here."""
    scaled: bool
    """This says whether the groups' scales may differ."""


class NoiseFit(NamedTuple):
    """The fit of every problem with one kind of noise."""

    log_likelihoods: np.ndarray
    parameters: int
    """The noise has this many free parameters, with its location and its scale."""
    is_normal: bool = False


class _Batch(NamedTuple):
    """Problems whose groups are stacked. Only `sizes` has a row for each problem."""

    sizes: np.ndarray
    """Each problem has this many groups."""
    counts: np.ndarray
    tops: np.ndarray
    """These are the upper edges of the bins. The last bin is open, so its entry is a filler."""
    scaled: np.ndarray

    def repeated(self, times: int) -> "_Batch":
        return _Batch._make(np.concatenate([field] * times) for field in self)


def noise_fits(problems: Sequence[Problem]) -> list[NoiseFit]:
    """Fit every problem with each simple form of noise, and with mixtures of normals."""
    sizes = np.array([len(problem.counts) for problem in problems])
    cuts = np.array([problem.cuts for problem in problems])
    batch = _Batch(
        sizes=sizes,
        counts=np.concatenate([problem.counts for problem in problems]),
        tops=np.column_stack([cuts, np.zeros(len(cuts))]).repeat(sizes, axis=0),
        scaled=np.array([problem.scaled for problem in problems]).repeat(sizes),
    )
    start = np.zeros((len(batch.counts), _OWN.stop + 3))
    start[:, _SHIFT] = np.concatenate([problem.centres for problem in problems])
    best, log_likelihoods = _fit(batch, [start], [normal])
    fits = [NoiseFit(log_likelihoods[0], parameters=2, is_normal=True)]

    _, log_likelihoods = _fit(batch, [best[0]] * len(_OTHER_FORMS), _OTHER_FORMS)
    fits += [NoiseFit(each, parameters=2) for each in log_likelihoods]

    parameters, rows = best[0], np.arange(len(start))
    for components in range(2, _MOST_COMPONENTS + 1):
        starts = [_with_one_more(parameters, split) for split in _SPLITS]
        best, log_likelihoods = _fit(batch, starts, [normal])
        parameters = best[log_likelihoods.argmax(axis=0).repeat(sizes), rows]
        fits.append(NoiseFit(log_likelihoods.max(axis=0), parameters=3 * components - 1))
    return fits


def _with_one_more(parameters: np.ndarray, split: _Split) -> np.ndarray:
    """Return a start with one more component, made by splitting a heavy and wide one."""
    rows = np.arange(len(parameters))
    mixture = parameters[:, _MIXTURE].reshape(len(rows), 3, -1)
    chosen = (mixture[:, _LOGIT] + mixture[:, _LOG_DEVIATION] / 2).argmax(axis=1)
    grown = np.concatenate([mixture, mixture[rows, :, chosen, None]], axis=2)
    logits, means, log_deviations = grown.swapaxes(0, 1)
    move = split.distance * np.exp(log_deviations[:, -1])
    logits[rows, chosen] += split.old_logit
    means[rows, chosen] -= move
    log_deviations[rows, chosen] += split.old_log_deviation
    logits[:, -1] += split.new_logit
    means[:, -1] += move
    log_deviations[:, -1] += split.new_log_deviation
    return np.concatenate([parameters[:, _OWN], grown.reshape(len(rows), -1)], axis=1)


def _fit(
    batch: _Batch, starts: Sequence[np.ndarray], forms: Sequence[Form]
) -> tuple[np.ndarray, np.ndarray]:
    """Return the parameters and the problems' log-likelihoods that are reached from each start.

    `forms` has one form for all the starts, or one for each.
    """
    search = _Search(batch.repeated(len(starts)), np.concatenate(starts), forms)
    for _ in range(_MOST_STEPS):
        search.advance()
        if search.finished:
            break
    return (
        search.best_parameters.reshape(len(starts), len(batch.counts), -1),
        search.best_log_likelihoods.reshape(len(starts), -1),
    )


class _Point(NamedTuple):
    """What is known of the problems at some parameters."""

    log_likelihoods: np.ndarray
    objectives: np.ndarray
    """Each problem's objective is its log-likelihood plus its log-prior."""
    equations: np.ndarray
    """Each group has a matrix of its information, with its gradient as a last column."""


class _Search:
    """Fisher scoring with Marquardt's damping, which drops each problem once it has settled."""

    def __init__(self, batch: _Batch, start: np.ndarray, forms: Sequence[Form]) -> None:
        self._forms = forms
        self._form_edges = np.arange(len(forms) + 1) * (len(start) // len(forms))
        # These have a row for each problem that is still searched.
        self._problems = np.arange(len(batch.sizes))
        self._sizes = batch.sizes
        self._firsts = batch.sizes.cumsum() - batch.sizes
        self._damping = np.full(len(batch.sizes), _FIRST_DAMPING)
        # These have a row for each of their groups.
        self._rows = np.arange(len(start))
        self._counts, self._tops = batch.counts, batch.tops
        self._totals = batch.counts.sum(axis=1, keepdims=True)
        # The groups of a problem bear equal portions of the mixture's prior and damping.
        self._portions = np.ones(start.shape)
        self._portions[:, _MIXTURE] /= batch.sizes.repeat(batch.sizes)[:, None]
        self._precisions = self._portions * _precisions(batch.scaled, start.shape[1])
        self._parameters = start
        self.best_log_likelihoods, self._objectives, self._equations = self._evaluated(start)
        self.best_parameters = start.copy()

    @property
    def finished(self) -> bool:
        return len(self._problems) == 0

    def advance(self) -> None:
        """Try a step in every problem, and keep it where it gains."""
        parameters = self._parameters + self._step()
        tried = self._evaluated(parameters)
        gains = tried.objectives - self._objectives
        better = gains > 0
        better_rows = better.repeat(self._sizes)
        np.copyto(self._objectives, tried.objectives, where=better)
        np.copyto(self._parameters, parameters, where=better_rows[:, None])
        np.copyto(self._equations, tried.equations, where=better_rows[:, None, None])
        self._damping *= np.where(better, _DAMPING_AFTER_GAIN, _DAMPING_AFTER_LOSS)
        self.best_parameters[self._rows] = self._parameters
        self.best_log_likelihoods[self._problems[better]] = tried.log_likelihoods[better]
        unsettled = np.abs(gains) > _SETTLED_CHANGE
        if not unsettled.all():
            self._keep(unsettled)

    def _keep(self, kept: np.ndarray) -> None:
        rows = kept.repeat(self._sizes).nonzero()[0]
        self._problems, self._sizes = self._problems[kept], self._sizes[kept]
        self._damping, self._objectives = self._damping[kept], self._objectives[kept]
        self._firsts = self._sizes.cumsum() - self._sizes
        self._rows = self._rows[rows]
        self._counts = self._counts.take(rows, axis=0)
        self._tops = self._tops.take(rows, axis=0)
        self._totals = self._totals.take(rows, axis=0)
        self._portions = self._portions.take(rows, axis=0)
        self._precisions = self._precisions.take(rows, axis=0)
        self._parameters = self._parameters.take(rows, axis=0)
        self._equations = self._equations.take(rows, axis=0)

    def _step(self) -> np.ndarray:
        """Solve the damped equations of every problem.

        A group's shift and scale occur in its own equations alone. So they are eliminated there,
        and what remains is summed into a small system for the problem's mixture.
        """
        equations = self._equations.copy()
        # This is a view, in which each entry lies one row and one column after the last.
        diagonal = equations.reshape(len(equations), -1)[:, :: equations.shape[2] + 1]
        damping = self._damping.repeat(self._sizes)[:, None]
        diagonal += self._precisions + damping * (self._portions + diagonal)
        own = _inverses(equations[:, _OWN, _OWN]) @ equations[:, _OWN, _MIXTURE]
        remaining = equations[:, _MIXTURE, _MIXTURE] - equations[:, _MIXTURE, _OWN] @ own
        system = np.add.reduceat(remaining, self._firsts)
        mixture_step = np.linalg.solve(system[:, :, :-1], system[:, :, -1:])
        mixture_step = mixture_step.repeat(self._sizes, axis=0)
        own_step = own[:, :, -1:] - own[:, :, :-1] @ mixture_step
        step = np.concatenate([own_step, mixture_step], axis=1)[:, :, 0]
        lengths = np.maximum.reduceat(np.abs(step).ravel(), self._firsts * step.shape[1])
        return step / np.maximum(lengths / _LONGEST_STEP, 1).repeat(self._sizes)[:, None]

    def _evaluated(self, parameters: np.ndarray) -> _Point:
        shares, slopes = _shares(self._tops, parameters, self._noise)
        # One product gives both the information and the gradient.
        weighted = np.empty((len(slopes) + 1, *shares.shape))
        np.multiply(slopes, self._totals / shares, out=weighted[:-1])
        np.divide(self._counts, shares, out=weighted[-1])
        equations = slopes.transpose(1, 0, 2) @ weighted.transpose(1, 2, 0)
        pull = self._precisions * parameters
        equations[:, :, -1] -= pull
        log_likelihoods = self._problem_sums(self._counts * np.log(shares))
        objectives = log_likelihoods - self._problem_sums(pull * parameters) / 2
        return _Point(log_likelihoods, objectives, equations)

    def _problem_sums(self, terms: np.ndarray) -> np.ndarray:
        return np.add.reduceat(terms.ravel(), self._firsts * terms.shape[1])

    def _noise(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Apply to each group its own form of noise."""
        if len(self._forms) == 1:
            return self._forms[0](z)
        below, density = np.empty(z.shape), np.empty(z.shape)
        edges = self._rows.searchsorted(self._form_edges).tolist()
        for form, first, end in zip(self._forms, edges, edges[1:], strict=False):
            if first < end:
                below[:, first:end], density[:, first:end] = form(z[:, first:end])
        return below, density


def _precisions(scaled: np.ndarray, count: int) -> np.ndarray:
    """Return the precision of the prior on each of the `count` parameters of each group."""
    of_a_component = np.array([_LOGIT_PRECISION, _LOCATION_PRECISION, _LOG_DEVIATION_PRECISION])
    precisions = np.empty((len(scaled), count))
    precisions[:, _SHIFT] = _LOCATION_PRECISION
    precisions[:, _LOG_SCALE] = np.where(scaled, _LOG_SCALE_PRECISION, _PINNED_PRECISION)
    precisions[:, _MIXTURE] = of_a_component.repeat((count - _OWN.stop) // 3)
    return precisions


def _inverses(matrices: np.ndarray) -> np.ndarray:
    """Invert 2×2 matrices, several times faster than `np.linalg.inv` does."""
    determinants = matrices[:, 0, 0] * matrices[:, 1, 1] - matrices[:, 0, 1] * matrices[:, 1, 0]
    adjugates = matrices[:, ::-1, ::-1].swapaxes(1, 2) * _COFACTOR_SIGNS
    return adjugates / determinants[:, None, None]


def _shares(tops: np.ndarray, parameters: np.ndarray, form: Form) -> tuple[np.ndarray, np.ndarray]:
    """Return each group's share in each bin, and the slopes of those shares in each parameter.

    Arrays have the axes (component or parameter, group, bin), so that sums over the components and
    the slopes in one parameter run over contiguous memory.
    """
    groups, bins = tops.shape
    columns = np.ascontiguousarray(parameters.T)[:, :, None]
    mixture = columns[_MIXTURE].reshape(3, -1, groups, 1)
    odds, deviations = np.exp(mixture[_LOGIT]), np.exp(mixture[_LOG_DEVIATION])
    weights, scales = odds / odds.sum(axis=0), np.exp(columns[_LOG_SCALE])
    noise = (tops - columns[_SHIFT]) / scales
    centred = noise - mixture[_MEAN]
    component_below, component_density = form(centred / deviations)
    below = (weights * component_below).sum(axis=0)

    # These are the slopes of `below`, written in place to save a copy.
    slopes = np.empty((len(columns), groups, bins))
    in_mixture = slopes[_MIXTURE].reshape(3, -1, groups, bins)
    np.multiply(component_below - below, weights, out=in_mixture[_LOGIT])
    in_means = np.multiply(component_density, -weights / deviations, out=in_mixture[_MEAN])
    np.multiply(in_means, centred, out=in_mixture[_LOG_DEVIATION])
    in_all_means = in_means.sum(axis=0)
    np.divide(in_all_means, scales, out=slopes[_SHIFT])
    np.multiply(in_all_means, noise, out=slopes[_LOG_SCALE])

    below[:, -1], slopes[:, :, -1] = 1, 0  # The last bin is open.
    shares = (1 - _STRAYS) * np.maximum(_in_bins(below), 0) + _STRAYS / bins
    return shares, _in_bins(slopes)


def _in_bins(cumulative: np.ndarray) -> np.ndarray:
    """Undo a cumulative sum along the last axis."""
    # One subtraction over the flat array is much faster than one for each short row.
    found, values = np.empty(cumulative.shape), cumulative.ravel()
    np.subtract(values[1:], values[:-1], out=found.ravel()[1:])
    found[..., 0] = cumulative[..., 0]
    return found
