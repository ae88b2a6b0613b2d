"""What makes wide tables and searches quick, against the long way round."""

import gc

import numpy as np
import pytest
from hypothesis import given
from scipy.special import logsumexp

import reference as ref
import uniformchannel as uc
from strategies import tables
from uniformchannel._methods.evidence import balancing, ceiling, integral, mechanisms, remembered
from uniformchannel._methods.evidence.balancing import BalancedRows
from uniformchannel._methods.evidence.dirichlet import tallied_free_evidence
from uniformchannel._methods.evidence.quick import quick_uniform_evidence
from uniformchannel._methods.evidence.uniform import near_uniform_evidence


def shuffled_rows(rows, size, each, seed):
    random = np.random.default_rng(seed)
    gamma = random.dirichlet(np.ones(size))
    return (
        np.array([random.permutation(random.multinomial(each, gamma)) for _ in range(rows)]) * 1.0
    )


@given(tables(3, 3, 40))
def test_the_bounds_are_above_the_exact_evidence(table):
    rows = ref.trimmed(table)
    ascending, exact = np.sort(rows) * 1.0, float(ref.mpmath.log(ref.uniform_evidence(rows)))
    assert (
        min(ceiling.best_fit(ascending), ceiling.best_fit_of_shapes(ascending, ascending.shape[1]))
        >= exact - 1e-9
    )


def test_rows_of_one_observation_are_bounded_by_chance():
    ascending = np.sort(np.eye(7))
    assert ceiling.best_fit_of_shapes(ascending, ascending.shape[1]) == pytest.approx(
        7 * np.log(1 / 7)
    )


@pytest.mark.parametrize("scale", [1, 0.5, 10_000])
def test_tallied_free_evidence(scale):
    counts = shuffled_rows(5, 4, 9, 0) * scale
    alphas, weights = (0.25, 1, 4, 32, 1024), (0.2, 0.4, 0.2, 0.1, 0.1)
    gamma = ref.mpmath.loggamma
    logs = [
        sum(
            gamma(4 * a) - gamma(4 * a + r.sum()) + sum(gamma(a + c) - gamma(a) for c in r)
            for r in counts
        )
        for a in alphas
    ]
    assert tallied_free_evidence(counts) == pytest.approx(
        logsumexp(np.array(logs, float), b=weights)
    )


@pytest.mark.parametrize(("rows", "size", "each"), [(60, 9, 3), (5, 30, 40), (40, 15, 20)])
def test_the_sketch_errs_on_the_high_side_but_not_by_much(rows, size, each):
    counts = shuffled_rows(rows, size, each, 1)
    (evidence,) = quick_uniform_evidence([counts], False)
    assert 0 < ceiling.generous_evidence([np.sort(counts)], size)[0] - evidence < 40


@pytest.mark.parametrize("cyclic", [False, True])
def test_a_batch_gives_each_table_its_own_evidence(cyclic):
    batch = [shuffled_rows(rows, 4, each, rows) for rows, each in ((2, 500), (30, 2), (7, 20))]
    alone = [quick_uniform_evidence([counts], cyclic)[0] for counts in batch]
    assert quick_uniform_evidence(batch, cyclic) == pytest.approx(alone, abs=1e-9)


def test_sampled_permanents_of_rows_with_equal_cells():
    """With counts 0, ..., 0, 1, 1 the mean is that of γ_i γ_j over distinct i and j."""
    gamma = np.sort(np.random.default_rng(0).dirichlet(np.ones(13)))
    rows = BalancedRows(np.repeat([[0]] * 11 + [[1]] * 2, 200, axis=1))
    cells = (np.arange(2)[:, None] * np.log(gamma))[..., None]
    sampled = np.exp(rows.log_means(cells, np.random.default_rng(0))).mean()
    assert sampled == pytest.approx((1 - gamma @ gamma) / (13 * 12), rel=0.02)


@pytest.mark.parametrize("most_interleaved", [0, 100])
@pytest.mark.parametrize("chunk", [1, 500, 2**17])
def test_balancing_many_cases_at_once_changes_none(monkeypatch, most_interleaved, chunk):
    values, positions = np.unique(np.sort(shuffled_rows(5, 12, 40, 0)).T, return_inverse=True)
    rows, times = BalancedRows(positions.reshape(12, 5)), np.arange(1, 6)
    gamma = np.sort(np.random.default_rng(0).dirichlet(np.ones(12), size=4)).T
    cells = values[:, None, None] * np.log(gamma)
    cases = np.split(cells, 4, axis=2)
    means = np.hstack([rows.log_means(case, None) for case in cases])
    totals = np.hstack([rows.expected(case, times, [case])[0] for case in cases])
    monkeypatch.setattr(balancing, "_MOST_INTERLEAVED", most_interleaved)
    monkeypatch.setattr(balancing, "_CHUNK", chunk)
    assert rows.log_means(cells, None) == pytest.approx(means, abs=1e-4)
    assert rows.expected(cells, times, [cells])[0] == pytest.approx(totals, rel=1e-3)


def test_methods_share_the_uniform_evidence_while_the_table_lives(monkeypatch):
    shapes, evidence = [], mechanisms.uniform_evidence

    def counted(counts, cyclic):
        shapes.append(counts.shape)
        return evidence(counts, cyclic)

    monkeypatch.setattr(mechanisms, "uniform_evidence", counted)
    monkeypatch.setattr(remembered, "_BY_OWNER", {})
    counts = shuffled_rows(3, 4, 200, 0)
    uc.compare(counts=counts, methods="predict")
    assert (3, 4) in shapes
    shapes.clear()
    uc.compare(counts=counts, methods=["posterior", "predict"])
    assert sorted(shapes) == [(3, 4), (4, 3)]
    gc.collect()
    assert not remembered._BY_OWNER


def test_pooling_close_counts_leaves_the_evidence(monkeypatch):
    counts = shuffled_rows(14, 14, 50_000, 2)
    whole = near_uniform_evidence(counts, False)
    monkeypatch.setattr(integral, "_MOST_EXACT_CELLS", 0)
    pooled = near_uniform_evidence(counts, False)
    assert 0 < abs(pooled.log - whole.log) < 2 * pooled.error < 2


def test_trimming_and_batching_change_no_bound():
    shapes = ((60, 3), (50, 2), (5, 40), (6, 4), (2, 300))
    whole = [np.sort(shuffled_rows(rows, 20, each, rows)) for rows, each in shapes]
    cut = [ceiling.trimmed(table) for table in whole]
    assert cut[0].shape == (60, 4)
    alone = [ceiling.generous_evidence([table], 20)[0] for table in whole]
    assert np.isfinite(alone).all()
    assert ceiling.generous_evidence(cut, 20) == pytest.approx(alone, abs=1e-8)
    assert [ceiling.best_fit_of_shapes(table, 20) for table in cut] == pytest.approx(
        [ceiling.best_fit_of_shapes(table, 20) for table in whole]
    )
