import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2_contingency

import uniformchannel as uc
from uniformchannel._methods.effective_size import effective_table
from uniformchannel._methods.inference.composition import Composition
from uniformchannel._methods.inference.judgement import all_tests
from uniformchannel._methods.sampling import rao_scott

COUNTS = np.array([[40, 22, 9], [12, 35, 20], [18, 6, 50]])


def expanded(counts):
    return np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape[1])


def g_squared(counts):
    return chi2_contingency(counts, False, "log-likelihood")[0]


def corrected(*columns, **options):
    return [test.reference for test in all_tests(Composition(uc.count_table(*columns, **options)))]


def test_equal_weights_give_the_plain_statistics():
    n = COUNTS.sum()
    found = corrected(*expanded(COUNTS), sampling_weights=np.full(n, 17.5))
    for test, aligned in zip(found, (np.sort(COUNTS), np.sort(COUNTS.T), COUNTS), strict=True):
        assert (test.statistic, test.dof) == (pytest.approx(g_squared(aligned) * (n - 1) / n), 4)


@pytest.mark.parametrize("cyclic", [None, "both"])
def test_copies_of_a_row_add_nothing(cyclic):
    x, y = expanded(COUNTS)
    once = corrected(x, y, sampling_weights=np.ones(len(x)), cyclic=cyclic)
    subjects = np.tile(np.arange(len(x)), 5)
    copied = corrected(x[subjects], y[subjects], cluster=subjects, cyclic=cyclic)
    for first, second in zip(once, copied, strict=True):
        assert first[:3] == pytest.approx(second[:3])


def test_two_by_two_has_the_design_effect_of_its_log_odds_ratio():
    x, y = expanded(COUNTS[:2, :2])
    weights = pd.Series(np.random.default_rng(0).lognormal(size=len(x)) * (1 + 3 * x * y))
    totals, squares = (w.groupby([x, y]).sum() for w in (weights, weights**2))
    effect = (squares / totals**2).sum() / (1 / totals).sum() * len(x) / (len(x) - 1)
    for scale in (1e-9, 1, 1e9):
        result = uc.infer_direction(x, y, sampling_weights=weights * scale)
        xy, independence = result.xy, result.independence
        assert independence.statistic == pytest.approx(g_squared(totals.unstack()) / effect)
        shares = xy.channel._data.counts / xy.channel._data.counts.sum()
        assert shares.ravel() == pytest.approx((totals / totals.sum()).to_numpy())


def test_strata_add_up_whatever_their_weights():
    parts = [COUNTS, COUNTS[:2, :2], COUNTS[:1]]
    x, y = np.hstack([expanded(part) for part in parts])
    z = np.repeat(range(3), [part.sum() for part in parts])
    xy, _, independence = corrected(x, y, given=z, sampling_weights=10.0**z)
    shrink = (len(x) - 1) / len(x)
    assert independence.dof == xy.dof == 4 + 1
    assert independence.statistic == pytest.approx(sum(map(g_squared, parts[:2])) * shrink)
    assert xy.statistic == pytest.approx(sum(g_squared(np.sort(p)) for p in parts[:2]) * shrink)
    with pytest.raises(uc.InputError, match="within one cluster"):
        corrected(x, y, given=z, cluster=z)


def test_a_table_too_bare_for_design_effects_uses_the_effective_size():
    x, y = expanded(np.diag([20, 20]))
    independence = corrected(x, y, sampling_weights=[1, 3] * 20)[2]
    assert independence.statistic == pytest.approx(2 * (80**2 / 200) * np.log(2))


def test_one_overwhelming_weight_is_worth_one_row():
    x, y = np.random.default_rng(0).integers(4, size=(2, 300))
    assert min(test.pvalue for test in corrected(x, y, sampling_weights=[1e6] + [1] * 299)) > 0.5


def test_thin_strata_do_not_look_dependent():
    x, y = np.random.default_rng(0).integers(4, size=(2, 5000))
    independence = corrected(x, y, given=np.arange(5000) // 25, sampling_weights=np.ones(5000))[2]
    assert 0.01 < independence.pvalue < 0.99


def test_large_tables_estimate_what_small_ones_compute(monkeypatch):
    random = np.random.default_rng(2)
    x, y = random.integers(12, size=(2, 4000))
    weights = random.lognormal(size=4000) * (1 + x)
    exact = corrected(x, y, sampling_weights=weights)[2]
    monkeypatch.setattr(rao_scott, "_EXACT_CELLS", 0)
    assert corrected(x, y, sampling_weights=weights)[2][:3] == pytest.approx(exact[:3], abs=0.01)


@pytest.mark.parametrize("numeric", [None, "y"])
def test_the_effective_table_keeps_shares_and_total(numeric):
    random = np.random.default_rng(3)
    x, z = random.integers(3, size=(2, 900))
    y = random.normal(size=900) if numeric else random.integers(4, size=900)
    weights = pd.Series(random.lognormal(size=900) * (1 + x))
    table = uc.count_table(x, y, given=z, sampling_weights=weights, numeric=numeric)
    small = effective_table(table)
    assert small._design is None and small.n == round(table.n_effective)
    assert table.n_effective <= weights.sum() ** 2 / (weights**2).sum() + 1e-6
    shares = weights.groupby([z, x]).sum().unstack().to_numpy() / weights.sum()
    assert small._strata.counts.sum(axis=2) == pytest.approx(shares * small.n, abs=2)
    assert (small._strata.counts.sum(axis=0) == small.counts).all()
