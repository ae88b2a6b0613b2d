"""The test of a common effect within strata, and what is said of a dependence that is lost."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import kruskal, rankdata
from statsmodels.stats.contingency_tables import StratifiedTable

import uniformchannel as uc

# Agresti's job satisfaction by income and sex, as in the help of R's mantelhaen.test, times five.
SATISFACTION = 5 * np.array(
    [
        1,
        2,
        0,
        0,
        3,
        3,
        1,
        2,
        11,
        17,
        8,
        4,
        2,
        3,
        5,
        2,
        1,
        0,
        0,
        0,
        1,
        3,
        0,
        1,
        2,
        5,
        7,
        9,
        1,
        1,
        3,
        6,
    ]
).reshape((4, 4, 2), order="F")


def study(seed, effect, strata=32, n=1500, confounding=0.0):
    random = np.random.default_rng(seed)
    z = random.integers(strata, size=n)
    lurking = confounding * np.linspace(-1, 1, strata)[z]
    x = random.normal(size=n) + lurking > 0.5
    y = (effect(z) * x + lurking + random.normal(size=n)).round(2)
    return pd.DataFrame({"x": x, "y": y, "high": y > 0.5, "z": z})


def independence(rows, y="high", **options):
    numeric = "y" if y == "y" else None
    return uc.infer_direction("x", y, data=rows, given="z", numeric=numeric, **options).independence


def test_the_general_statistic_is_that_of_r():
    test = uc.infer_direction(counts=SATISFACTION).independence
    expected = (51.79190247, 9, 4.948902679e-08)  # from mantelhaen.test
    assert (test.common_statistic, test.common_dof, test.common_pvalue) == pytest.approx(expected)


@given(st.integers(0, 10**6), st.integers(2, 40))
def test_two_by_two_tables_agree_with_statsmodels(seed, strata):
    counts = np.random.default_rng(seed).integers(2, 20, size=(2, 2, strata))
    test = uc.infer_direction(counts=counts).independence
    theirs = StratifiedTable(counts.astype(float)).test_null_odds(correction=False)
    assert test.common_statistic == pytest.approx(theirs.statistic, abs=1e-9)
    low, high = sorted([test.summed_pvalue, test.common_pvalue])
    assert test.pvalue == min(2 * low, high)
    assert test.log_pvalue == pytest.approx(np.log(test.pvalue))


def test_with_a_number_it_is_van_elterens_statistic():
    rows = study(0, lambda z: 0.2, strata=40, n=900).round(1)  # ties, and strata of under 20 rows
    total = variance = 0
    for _, own in rows.groupby("z"):
        n, m = len(own), own.x.sum()
        scores = rankdata(own.y) / (n + 1) - 0.5
        total += scores[own.x].sum()
        variance += m * (n - m) / (n - 1) * scores.var()
    assert independence(rows, "y").common_statistic == pytest.approx(total**2 / variance)


def test_two_copies_of_a_stratum_double_the_kruskal_wallis_statistic():
    random = np.random.default_rng(1)
    x = random.integers(3, size=90)
    once = pd.DataFrame({"x": x, "y": (random.normal(size=90) + 0.3 * x).round(1)})
    test = independence(pd.concat([once.assign(z=0), once.assign(z=1, y=once.y + 50)]), "y")
    expected = kruskal(*(own.y for _, own in once.groupby("x"))).statistic
    assert (test.common_statistic, test.common_dof) == (pytest.approx(2 * expected), 2)


@pytest.mark.parametrize("y", ["high", "y"])
def test_copies_of_a_row_within_clusters_add_nothing(y):
    rows = study(2, lambda z: 0.25, strata=12).reset_index(names="person")
    plain = independence(rows, y).common_statistic
    weighted = independence(rows.assign(w=3.0), y, sampling_weights="w").common_statistic
    copied = independence(pd.concat([rows] * 4), y, cluster="person").common_statistic
    assert weighted == pytest.approx(plain, rel=0.1)
    assert copied == pytest.approx(weighted, rel=0.01)


def test_weights_undo_a_sampling_that_depends_on_both_variables():
    rows = study(3, lambda z: 0, n=6000)
    rate = np.where(rows.x & rows.high, 1, 0.3)
    sample = rows.assign(w=1 / rate)[np.random.default_rng(0).random(6000) < rate]
    assert independence(sample).common_pvalue < 1e-20
    assert independence(sample, sampling_weights="w").common_pvalue > 0.05


def test_one_stratum_has_no_second_test():
    test = uc.infer_direction(counts=SATISFACTION[:, :, :1]).independence
    assert test.common_pvalue is None and test.summed_pvalue is None


def test_two_rare_levels_that_coincide_are_no_common_effect():
    counts = np.zeros((3, 3, 4), dtype=int)
    counts[:2, :2], counts[2, 2, 0] = 50, 1
    test = uc.infer_direction(counts=counts).independence
    assert (test.common_dof, test.common_pvalue) == (1, pytest.approx(1))


@pytest.mark.parametrize(
    "function", [uc.infer_direction, uc.direction_posterior, uc.predict_direction]
)
def test_what_each_answer_says_of_the_dependence(function):
    def said(rows):
        result = function("x", "high", data=rows, given="z", max_levels=1000)
        return result.lost_dependence, " ".join(str(result).split())

    lost, text = said(study(4, lambda z: 0.3))
    assert lost is None and "The two are dependent within the strata (p = " in text
    lost, text = said(study(0, lambda z: 0, strata=8, confounding=1.5))
    assert lost == "vanishes" and "vanishes when" in text and "within the strata, and p" in text
    # A strong effect, but matched so finely that few strata hold two rows.
    lost, text = said(study(1, lambda z: 0.8, strata=5000, n=300))
    assert lost == "too thin to tell" and "too thin to tell" in text
    assert (
        "vanish" not in text and "common cause" not in text and "within the strata, and p" in text
    )


def test_opposite_effects_are_found_although_they_cancel():
    test = independence(study(5, lambda z: 0.8 * (-1) ** z, strata=4))
    assert test.pvalue < 1e-6 and test.common_pvalue > 0.01


def test_strata_too_small_for_a_direction_still_give_the_common_effect():
    rows = study(6, lambda z: 1, strata=500)
    with pytest.raises(uc.InputError, match=r"common effect has p = \d\.?\d?e-"):
        independence(rows, "y")
