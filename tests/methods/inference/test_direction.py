import dataclasses
import json
import pickle

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chi2_contingency

import reference
import uniformchannel as uc
from strategies import BRIDGES, MIRROR, seeds, tables
from uniformchannel._methods.chi2 import log_odds, log_upper_tail


@pytest.mark.parametrize(
    ("name", "statistics", "dof", "pvalues", "verdict"),
    [
        ("bridges", (5.144176, 14.304753), 6, (0.525459, 0.026411), "x->y"),
        ("inflammation", (4.139354, 0.823749), 1, (0.041897, 0.364086), "y->x"),
        ("colic", (7.806556, 35.219867), 4, (0.098927, 4.186e-7), "x->y"),
        ("adult", (454.876918, 453.126710), 3, (2.861e-98, 6.852e-98), "wrong model"),
    ],
)
def test_worked_values(name, statistics, dof, pvalues, verdict):
    frame = uc.load_example(name)
    result = uc.infer_direction(*frame.columns, data=frame)
    assert (result.xy.statistic, result.yx.statistic) == pytest.approx(statistics, abs=1e-6)
    assert (result.xy.pvalue, result.yx.pvalue) == pytest.approx(pvalues, rel=2e-4, abs=0)
    assert (result.xy.dof, result.yx.dof, result.verdict) == (dof, dof, verdict)


def test_month_and_temperature(public_pairs):
    (pair,) = (pair for pair in public_pairs("paper") if "cyclic" in pair)
    result = uc.infer_direction(counts=pair["counts"], cyclic="x")
    assert (result.xy.statistic, result.yx.statistic) == pytest.approx(
        (297.4423, 3809.5733), abs=1e-4
    )


@given(tables())
def test_independence_is_scipys(table):
    expected = chi2_contingency(
        reference.trimmed(table), correction=False, lambda_="log-likelihood"
    )
    found = uc.infer_direction(counts=table, cyclic="both").independence
    assert found.statistic == pytest.approx(expected.statistic, abs=1e-9)
    assert found.dof == expected.dof


@given(tables(), st.sampled_from([(None, None), ("x", "y"), ("both", "both")]))
def test_swapping_mirrors(table, cyclic):
    result = uc.infer_direction(counts=table, cyclic=cyclic[0])
    swapped = uc.infer_direction(counts=table.T, cyclic=cyclic[1])
    assert (swapped.xy.statistic, swapped.yx.dof) == (result.yx.statistic, result.xy.dof)
    assert swapped.verdict == MIRROR.get(result.verdict, result.verdict)
    assert swapped.forced == MIRROR.get(result.forced)


@given(tables(), seeds)
def test_reordering_and_unused_levels_change_nothing(table, seed):
    random = np.random.default_rng(seed)
    other = random.permutation(random.permutation(np.pad(table, 1)), axis=1)
    result, again = uc.infer_direction(counts=table), uc.infer_direction(counts=other)
    assert (again.verdict, again.forced, again.xy.dof) == (
        result.verdict,
        result.forced,
        result.xy.dof,
    )
    assert again.yx.statistic == pytest.approx(result.yx.statistic, abs=1e-9)


@pytest.mark.parametrize(
    ("error", "share"),
    [(0, 3), (5, 3), (10, 3), (2, 5), (9, 5)],
    ids=lambda tenths: f"{tenths / 10}",
)
def test_unidentifiable_binary_channels_are_undecided(error, share):
    table = 1000 * np.array([[10 - error, error], [error, 10 - error]]) * [[share], [10 - share]]
    result = uc.infer_direction(counts=table)
    assert (result.verdict, result.forced) == ("both possible", None)


@pytest.mark.parametrize("table", [[[51, 10], [10, 49]], [[50, 20], [0, 50]]])
@pytest.mark.parametrize("scale", [1, 7, 10**9 + 7])
def test_ties_force_nothing(table, scale):
    result = uc.infer_direction(counts=np.array(table) * scale)
    assert result.forced is None
    assert any("tie" in note for note in result.notes)


def test_forced_direction_survives_underflow():
    result = uc.infer_direction(counts=np.array(BRIDGES) * 10**6)
    assert (result.xy.pvalue, result.yx.pvalue, result.forced) == (0, 0, "x->y")


def test_forced_direction_weighs_unequal_degrees_of_freedom():
    table = np.pad([[51, 10], [11, 49]], [(0, 0), (0, 9)])
    result = uc.infer_direction(counts=table, cyclic="y")
    assert (result.xy.dof, result.yx.dof) == (10, 1)
    tails = [reference.chi2_tail(test.statistic, test.dof) for test in (result.xy, result.yx)]
    assert result.forced == ("x->y" if tails[0] > tails[1] else "y->x")


@pytest.mark.parametrize(
    ("statistic", "dof"), [(3, 2), (1500, 7), (1e10, 1), (9000, 2401), (3, 2401), (60000, 40000)]
)
def test_log_tails(statistic, dof):
    upper = reference.chi2_tail(statistic, dof)
    lower = (
        1 - upper if upper < 0.5 else mpmath.gammainc(dof / 2, 0, statistic / 2, regularized=True)
    )
    assert log_upper_tail(statistic, dof) == pytest.approx(float(mpmath.log(upper)), rel=1e-10)
    assert log_odds(statistic, dof) == pytest.approx(float(mpmath.log(upper / lower)), rel=1e-10)


def test_a_good_fit_keeps_its_digits_in_the_billions():
    table = uc.simulate(levels=(3, 3), n=10**12, rng=0).counts
    expected = float(reference.uniform_g_squared(table))
    assert uc.infer_direction(counts=table).xy.statistic == pytest.approx(expected, rel=1e-8)


def test_printed_result():
    frame = uc.load_example("bridges")
    frame.loc[len(frame)] = [None, 2]
    text = " ".join(str(uc.infer_direction("lanes", "material", data=frame)).split())
    for part in ('from "material" to "lanes"', "5.1442", "92 used, 1 dropped", "sparse"):
        assert part in text
    assert "no dependence" in str(uc.infer_direction(counts=[[20, 21], [30, 29]]))


def test_results_are_frozen_and_portable():
    result = uc.infer_direction(counts=BRIDGES)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.verdict = "y->x"
    as_dict = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert as_dict == pickle.loads(pickle.dumps(result)).to_dict()
    assert all(hasattr(result, key) for key in as_dict)


@pytest.mark.parametrize(
    "option",
    [{"alpha": 5}, {"alpha": "0.05"}, {"pvalue": "exact"}, {"smoothing": -1}, {"cyclic": "z"}],
)
def test_bad_options_are_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        uc.infer_direction(counts=BRIDGES, **option)
