"""The numerical fits behind a pair of a category and a number, against scipy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from scipy.interpolate import CubicHermiteSpline
from scipy.optimize import minimize
from scipy.special import expit, log_softmax

from uniformchannel._methods.mixed import noise_forms
from uniformchannel._methods.mixed.alignment import aligned
from uniformchannel._methods.mixed.axis import placements
from uniformchannel._methods.mixed.mixtures import Problem, noise_fits
from uniformchannel._methods.mixed.spline import Spline
from uniformchannel._methods.mixed.tilts import fit_tilts, powers

SEEDS = st.integers(0, 10_000)
QUICK = settings(max_examples=10, deadline=None, derandomize=True)
CUTS = np.linspace(-2, 2, 11)


@pytest.mark.parametrize(
    ("form", "reference"),
    [
        (noise_forms.normal, stats.norm()),
        (noise_forms.heavy, stats.t(2)),
        (noise_forms.skewed, stats.gamma(3, loc=-2.7 / 1.7, scale=1 / 1.7)),
    ],
)
def test_forms_of_noise_are_scipys_distributions(form, reference):
    z = np.linspace(-6, 6, 49)
    assert_allclose(form(z), [reference.cdf(z), reference.pdf(z)], atol=1e-12)


def test_flat_noise_is_uniform_with_logistic_edges():
    z = np.linspace(-6, 6, 49)
    assert_allclose(
        noise_forms.flat(z)[1], (expit(16 * z + 24) - expit(16 * z - 24)) / 3, atol=1e-12
    )
    below, _ = noise_forms.flat(np.array([-1e6, -0.3, 0, 0.3, 1e6]))
    assert_allclose(below, [0, 0.4, 0.5, 0.6, 1], atol=1e-8)


@QUICK
@given(SEEDS, st.integers(2, 15))
def test_spline_is_hermites_with_straight_ends(seed, count):
    random = np.random.default_rng(seed)
    knots, values = random.uniform(0.1, 1, count).cumsum(), random.normal(size=count)
    places = np.append(np.linspace(knots[0] - 2, knots[-1] + 2, 50), knots)
    inside = places.clip(knots[0], knots[-1])
    cubic = CubicHermiteSpline(knots, values, np.gradient(values, knots))
    heights, slopes = Spline(knots).weights(places)
    expected = cubic(inside) + (places - inside) * cubic(inside, 1)
    assert_allclose(heights @ values, expected, atol=1e-9)
    assert_allclose(slopes @ values, cubic(inside, 1), atol=1e-9)


def drawn_problem(random, groups, scaled):
    centres = random.normal(0, 0.4, groups)
    rows = [centre + random.uniform(0.7, 1.3) * random.normal(size=300) for centre in centres]
    counts = [np.bincount(CUTS.searchsorted(row), minlength=len(CUTS) + 1) for row in rows]
    return Problem(np.array(counts, dtype=float), CUTS, centres, scaled)


@QUICK
@given(SEEDS)
def test_a_problem_is_fitted_alike_alone_and_among_others(seed):
    random = np.random.default_rng(seed)
    problems = [drawn_problem(random, groups, groups % 2 == 0) for groups in (3, 1, 4, 2)]
    together = np.array([fit.log_likelihoods for fit in noise_fits(problems)])
    for problem, found in zip(problems, together.T, strict=True):
        assert_allclose(found, [fit.log_likelihoods[0] for fit in noise_fits([problem])], atol=1e-4)


@pytest.mark.parametrize("scaled", [False, True])
def test_normal_groups_reach_the_likelihood_that_scipy_finds(scaled):
    problem = drawn_problem(np.random.default_rng(1), 3, scaled)

    def loss(parameters):
        below = stats.norm.cdf(CUTS, parameters[:3, None], np.exp(parameters[3:, None]))
        shares = 0.999 * np.diff(below, prepend=0, append=1) + 0.001 / (len(CUTS) + 1)
        return -(problem.counts * np.log(shares)).sum()

    best = minimize(loss, np.zeros(6 if scaled else 4))
    assert noise_fits([problem])[0].log_likelihoods[0] == pytest.approx(-best.fun, abs=0.01)


@QUICK
@given(SEEDS)
def test_tilts_of_unequal_size_reach_the_optima_that_scipy_finds(seed):
    counts = np.random.default_rng(seed).integers(1, 30, (3, len(CUTS))).astype(float)
    models = [powers(CUTS, degree) for degree in (1, 3, 2)]

    def log_likelihood(coefficients, terms):
        return (counts * log_softmax(coefficients.reshape(3, -1) @ terms.T, axis=0)).sum()

    def loss(coefficients, terms):
        return coefficients @ coefficients / 2 - log_likelihood(coefficients, terms)

    found, _ = fit_tilts(counts, models, penalty=1.0)
    for terms, value in zip(models, found, strict=True):
        best = minimize(loss, np.zeros(3 * terms.shape[1]), args=(terms,))
        assert value == pytest.approx(log_likelihood(best.x, terms), abs=1e-4)


def test_groups_of_millions_on_a_few_values_are_rejected_and_break_no_solver():
    counts = [
        [1, 3e6, 0, 0, 0, 1e6, 1e6],
        [0, 0, 0, 4e6, 0, 20e6, 1e6],
        [0, 0, 5e6, 0, 0, 0, 0],
        [0, 0, 144e6, 0, 14e6, 0, 0],
    ]
    table = placements(np.array(counts), np.array([12.0, 13, 15, 25, 31, 44, 48]))[-1]
    fit = aligned(table)
    assert stats.chi2.sf(fit.statistic, fit.dof) < 1e-6
