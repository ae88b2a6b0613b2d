"""Each mechanism's evidence against exact sums and quadrature."""

import math
from itertools import permutations

import mpmath
import numpy as np
import pytest
from hypothesis import given
from scipy import stats
from scipy.special import expit, gammaln, logit, logsumexp

import reference as ref
import uniformchannel as uc
from strategies import tables
from uniformchannel._methods.evidence import merged, permanent, uniform
from uniformchannel._methods.evidence.arrangements import Permutations
from uniformchannel._methods.evidence.ordered import ordered_evidence
from uniformchannel._methods.evidence.uniform import CONCENTRATIONS, near_uniform_evidence


def log(value):
    return float(mpmath.log(value))


def drawn(levels, n, seed, model="uniform"):
    return np.array(ref.trimmed(uc.simulate(levels=levels, n=n, rng=seed, model=model).counts))


@given(tables(3, 3, 200))
def test_small_tables_are_summed_exactly(table):
    rows = ref.trimmed(table)
    counts = np.array(rows, dtype=float)
    for found, expected in (
        (uniform.uniform_evidence(counts, False), ref.uniform_evidence(rows)),
        (uniform.uniform_evidence(counts, True), ref.uniform_evidence(rows, ref.shifts)),
        (merged.merged_evidence(counts), ref.merged_evidence(rows)),
    ):
        assert found == (pytest.approx(log(expected), abs=1e-9), 0)


@pytest.mark.parametrize("levels", [(6, 3), (4, 4), (3, 5), (13, 2), (2, 7)])
@pytest.mark.parametrize("n", [30, 500, 10**9])
def test_sampling_agrees_with_the_exact_sum(levels, n, monkeypatch):
    counts = drawn(levels, n, 1).astype(float)
    exact = uniform.uniform_evidence(counts, False)
    monkeypatch.setattr(uniform, "_MOST_TERMS", 1)
    sampled = uniform.uniform_evidence(counts, False)
    assert exact.error == 0 < sampled.error < 0.1
    assert sampled.log == pytest.approx(exact.log, abs=3 * sampled.error)


@pytest.mark.parametrize("n", [60, 1000])
def test_thinned_sums_agree_with_the_whole(n, monkeypatch):
    counts = drawn((7, 4), n, 2, "hcr")
    expected = log(ref.merged_evidence(counts.tolist()))
    assert merged.merged_evidence(counts.astype(float)).log == pytest.approx(expected, abs=1e-9)
    monkeypatch.setattr(merged, "_FEWEST_GROUPINGS", 30)
    monkeypatch.setattr(merged, "_MOST_GROUPINGS", 30)
    assert merged.merged_evidence(counts.astype(float)).log == pytest.approx(expected, abs=0.15)
    monkeypatch.setattr(uniform, "_SHIFT_WORK", 4000)
    expected = log(ref.uniform_evidence(counts.tolist(), ref.shifts))
    assert uniform.uniform_evidence(counts * 1.0, True).log == pytest.approx(expected, abs=0.15)


def test_permanent_and_marginals_against_every_permutation():
    random = np.random.default_rng(0)
    counts, gamma = np.sort(random.integers(9, size=6)), np.sort(random.dirichlet(np.ones(6)))
    logs = counts[:, None] * np.log(gamma)
    orders = np.array(list(permutations(range(6))))
    terms = logs[np.arange(6), orders].sum(axis=1)
    assert Permutations(6).log_mean(logs[..., None]) == pytest.approx(logsumexp(terms, b=1 / 720))
    shares = np.exp(terms - logsumexp(terms))
    expected = np.einsum("p,pyz->yz", shares, np.eye(6)[orders])
    assert Permutations(6).matches(logs[..., None])[..., 0] == pytest.approx(expected)


@pytest.mark.parametrize(("levels", "n"), [((8, 8), 100), ((25, 7), 600), ((4, 9), 5000)])
def test_approximate_permanents_leave_no_bias_in_the_rows(levels, n, monkeypatch):
    counts = drawn(levels, n, 3).astype(float)
    exact = [f(counts, False).log for f in (uniform.uniform_evidence, near_uniform_evidence)]
    monkeypatch.setattr(permanent, "LARGEST_EXACT", 1)
    approximate = [f(counts, False) for f in (uniform.uniform_evidence, near_uniform_evidence)]
    for found, expected in zip(approximate, exact, strict=True):
        assert found.log == pytest.approx(expected, abs=min(3 * found.error, 1))


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("n", [20, 300, 10**6])
def test_near_uniform_against_a_grid_over_gamma(cyclic, n):
    counts = drawn((4, 3), n, 4, "hcr")
    steps = (np.arange(200) + 0.5) / 200
    first, share = (side.ravel() for side in np.meshgrid(steps, steps))
    gamma = np.stack([first, (1 - first) * share, (1 - first) * (1 - share)], axis=1)
    logs = []
    for c in CONCENTRATIONS:
        total = np.log(2 * (1 - first) / len(first))
        for row in counts:
            ways = np.array(ref.shifts(row) if cyclic else list(permutations(row)))[:, None]
            cells = (gammaln(c * gamma + ways) - gammaln(c * gamma)).sum(axis=2)
            total += logsumexp(cells, 0, 1 / len(ways)) + gammaln(c) - gammaln(c + row.sum())
        logs.append(logsumexp(total))
    found = near_uniform_evidence(counts.astype(float), cyclic)
    assert found.log == pytest.approx(logsumexp(logs, b=1 / len(logs)), abs=0.2)


def test_ordered_against_draws_from_its_prior():
    counts, random = np.array([[9, 4, 1], [3, 6, 3], [1, 2, 8]]), np.random.default_rng(0)
    size = 400_000
    cuts = logit(random.dirichlet(np.ones(3), size).cumsum(axis=1)[:, None, :2])
    effects = random.normal(size=(size, 3, 1)) * random.choice([0.5, 1, 2, 4], (size, 1, 1))
    rows = np.diff(expit(cuts - effects), axis=2, prepend=0, append=1) + 1e-300
    expected = logsumexp((counts * np.log(rows)).sum(axis=(1, 2))) - math.log(size)
    assert ordered_evidence(counts.astype(float)).log == pytest.approx(expected, abs=0.1)


def test_the_reference_urn_is_scipys_distribution():
    ways = math.factorial(9) / (math.factorial(2) * math.factorial(7))
    expected = stats.dirichlet_multinomial.pmf([2, 0, 7], [0.25] * 3, 9) / ways
    assert float(ref.sequence_probability([2, 0, 7], 0.25)) == pytest.approx(expected)
