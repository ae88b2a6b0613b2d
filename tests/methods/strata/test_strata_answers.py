import json
import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chi2, random_table

import reference as ref
import uniformchannel as uc

ANSWERS = (uc.infer_direction, uc.direction_posterior, uc.predict_direction)
FORWARD = np.array([[700, 200, 100], [40, 280, 80], [40, 20, 140]])
OTHER = np.array([[30, 90, 180], [360, 60, 180], [30, 60, 10]])


def stacked(*tables):
    return np.stack(tables, axis=2)


def rows_of(counts):
    cells = pd.DataFrame(product(*map(range, counts.shape)), columns=["x", "y", "z"])
    return cells.loc[cells.index.repeat(counts.ravel())].reset_index(drop=True)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_statistics_and_degrees_of_freedom_add_up(seed):
    counts = np.random.default_rng(seed).poisson(1.2, (3, 4, 4))
    counts[:2, :2, 0] += 1
    parts = [ref.trimmed(counts[:, :, k].tolist()) for k in range(4) if counts[:, :, k].any()]
    result = uc.infer_direction(counts=counts)
    dof = sum((len(part) - 1) * (len(part[0]) - 1) for part in parts)
    for test, statistic in (
        (result.xy, sum(map(ref.uniform_g_squared, parts))),
        (result.yx, sum(ref.uniform_g_squared(ref.transpose(part)) for part in parts)),
        (result.independence, sum(map(ref.g_squared, parts))),
    ):
        assert (test.statistic, test.dof) == (pytest.approx(float(statistic), abs=1e-9), dof)
    assert result.xy.pvalue == pytest.approx(chi2.sf(result.xy.statistic, dof))
    assert result.strata["n"].sum() == counts.sum()
    assert uc.uniformity_test(counts=counts).statistic == pytest.approx(result.xy.statistic)


@pytest.mark.parametrize("answer", ANSWERS)
def test_strata_show_a_channel_that_pooling_destroys(answer, tmp_path):
    result = answer("x", "y", data=rows_of(stacked(FORWARD, OTHER)), given="z")
    assert (result.verdict, result.given) == ("x->y", ("z",))
    assert result.strata[["z", "n"]].values.tolist() == [[0, 1600], [1, 1000]]
    assert result.pooled_verdict == answer(counts=FORWARD + OTHER).verdict != "x->y"
    assert "The pooled data disagree" in " ".join(str(result).split())
    again = pickle.loads(pickle.dumps(result))
    assert json.dumps(again.to_dict(), allow_nan=False) == json.dumps(result.to_dict())
    labels = again.plot(tmp_path / "plot.png").axes[0].get_yticklabels()
    assert labels[1].get_text() == "1 (n = 1,000)"


@pytest.mark.parametrize("answer", ANSWERS)
def test_the_sentence_says_when_the_dependence_vanishes(answer):
    counts = stacked(np.outer([9, 2, 1], [50, 20, 10]), np.outer([1, 3, 8], [5, 15, 60]))
    result = answer(counts=counts)
    assert result.verdict in ("both possible", "undecided")
    assert "vanishes" in str(result)


@pytest.mark.parametrize("answer", ANSWERS)
def test_the_sentence_says_when_strata_disagree(answer):
    result = answer(counts=stacked(FORWARD, FORWARD.T))
    assert result.strata["verdict"].tolist() == ["x->y", "y->x"]
    assert result.forced is None
    assert "The strata disagree" in " ".join(str(result).split())


def test_the_evidence_adds_up():
    parts = [[3, 1], [0, 2]], [[1, 2], [4, 1]]
    found = uc.direction_posterior(counts=stacked(*parts), mechanisms="uniform")
    odds = [
        ref.sequence_probability(ref.pooled(ref.transpose(part)))
        * ref.uniform_evidence(part)
        / ref.sequence_probability(ref.pooled(part))
        / ref.uniform_evidence(ref.transpose(part))
        for part in parts
    ]
    assert found.log_odds == pytest.approx(np.log(float(odds[0] * odds[1])))


def test_rows_without_information_are_counted():
    constant = np.array([[4, 3, 0], [0, 0, 0], [0, 0, 0]])
    result = uc.infer_direction(counts=stacked(FORWARD, constant))
    assert "7 rows of 1,607 carried no information" in result.notes[0]
    assert result.strata["verdict"].tolist() == ["x->y", None]
    with pytest.raises(uc.InputError, match="In every stratum"):
        uc.infer_direction(counts=stacked(constant, constant[::-1]))


def test_independence_in_thin_strata_is_close_to_a_permutation_test():
    random = np.random.default_rng(1)
    parts = random.multinomial(25, np.full(16, 1 / 16), 40).reshape(40, 4, 4)
    draws = np.zeros(2000)
    for part in parts:
        rows, columns = part.sum(axis=1), part.sum(axis=0)
        drawn = random_table.rvs(rows, columns, size=2000, random_state=random)
        ratios = np.maximum(drawn, 1) * 25 / np.maximum(np.outer(rows, columns), 1)
        draws += 2 * (drawn * np.log(ratios)).sum(axis=(1, 2))
    test = uc.infer_direction(counts=parts.transpose(1, 2, 0)).independence
    assert test.summed_pvalue == pytest.approx(np.mean(draws >= test.statistic), abs=0.03)
    assert chi2.sf(test.statistic, test.dof) < test.pvalue / 4


def test_the_bootstrap_keeps_its_size_in_thin_strata():
    random, gamma, pvalues = np.random.default_rng(0), [0.55, 0.25, 0.15, 0.05], []
    for _ in range(12):
        rows = random.multinomial(random.multinomial(25, [0.25] * 4, 40), gamma)
        counts = random.permuted(rows, axis=2).transpose(1, 2, 0)
        options = {"pvalue": "bootstrap", "n_resamples": 99, "rng": random}
        pvalues.append(uc.uniformity_test(counts=counts, **options).pvalue)
    assert 0.3 < np.mean(pvalues) < 0.7  # a plain bootstrap in each stratum gives about 0.1


def test_the_bootstrap_mirrors_and_ignores_the_order_of_strata():
    counts = np.random.default_rng(0).poisson(3, (3, 4, 5))
    options = {"pvalue": "bootstrap", "n_resamples": 99, "rng": 0}
    one = uc.infer_direction(counts=counts, **options)
    other = uc.infer_direction(counts=counts.transpose(1, 0, 2)[:, :, ::-1], **options)
    assert (one.xy.pvalue, one.yx.pvalue) == (other.yx.pvalue, other.xy.pvalue)


def test_a_scan_gives_what_each_pair_does():
    data = rows_of(stacked(FORWARD, OTHER)).assign(w=lambda rows: rows.index % 2)
    found = uc.scan(data, given="z", posterior=True, jobs=1)
    assert found[["x", "y"]].values.tolist() == [["x", "y"], ["x", "w"], ["y", "w"]]
    test, posterior, prediction = (answer("x", "y", data=data, given="z") for answer in ANSWERS)
    columns = ["verdict", "pvalue_yx", "probability", "prediction"]
    expected = ["x->y", test.yx.pvalue, posterior.probability, prediction.probability]
    assert found.loc[0, columns].tolist() == expected


@pytest.mark.parametrize("function", [uc.fit_hcr, uc.compare])
def test_what_cannot_hold_strata_fixed_refuses_them(function):
    with pytest.raises(uc.InputError, match="Leave out `given`"):
        function(counts=stacked(FORWARD, OTHER))


def test_a_number_within_strata():
    random = np.random.default_rng(0)
    x, z = random.integers(2, size=(2, 2000))
    y = 3 * z + (1 + z) * (1.5 * x + random.uniform(-2, 2, 2000))
    result = uc.infer_direction(x, y, numeric="y", given=z)
    alone = [uc.infer_direction(x[z == k], y[z == k], numeric="y") for k in (0, 1)]
    assert result.verdict == uc.direction_posterior(x, y, numeric="y", given=z).verdict == "x->y"
    assert result.yx.statistic == pytest.approx(sum(each.yx.statistic for each in alone), rel=0.01)


@pytest.mark.parametrize("answer", ANSWERS)
@pytest.mark.parametrize("options", [{}, {"given": "z"}, {"numeric": "y", "y": "v"}])
def test_the_scale_of_sampling_weights_changes_nothing(answer, options):
    random, data = np.random.default_rng(0), rows_of(stacked(FORWARD, OTHER))
    data = data.assign(w=random.lognormal(0, 0.7, 2600), v=data["y"] + random.random(2600))
    one, other = (
        answer(
            data=data.assign(w=data["w"] * c),
            sampling_weights="w",
            **{"x": "x", "y": "y", **options},
        )
        for c in (1, 1000)
    )
    assert str(one) == str(other)
    kish = data["w"].sum() ** 2 / (data["w"] ** 2).sum()
    assert (one.n, one.n_effective) == (2600, pytest.approx(kish, rel=0.05))


def test_weights_restore_the_shares_of_the_population():
    sampled = FORWARD * [1, 3, 1]
    data = rows_of(sampled[:, :, None]).assign(w=lambda rows: np.where(rows["y"] == 1, 1, 3))
    assert uc.infer_direction(counts=sampled).verdict == "wrong model"
    assert uc.infer_direction("x", "y", data=data, sampling_weights="w").verdict == "x->y"
    channel = uc.fit_channel("x", "y", data=data, sampling_weights="w", smoothing=0)
    assert channel.gamma == pytest.approx([0.7, 0.2, 0.1])
    with pytest.raises(uc.InputError, match="cannot honour"):
        uc.infer_direction("x", "y", data=data, sampling_weights="w", pvalue="bootstrap")


def test_many_thin_strata_without_a_dependence_give_no_posterior_verdict():
    table = np.outer([1, 1, 1, 1], [9, 1])
    result = uc.direction_posterior(counts=stacked(*[table] * 12), mechanisms="uniform")
    assert abs(result.probability - 0.5) > 0.4
    assert result.verdict == "undecided"
    assert "show no dependence" in result.sentence


def test_a_tiny_stratum_is_no_more_dependent_than_its_margins_allow():
    tiny, large = [[2, 0], [0, 5]], [[50, 30], [20, 60]]
    result = uc.infer_direction(counts=np.stack([tiny, large], axis=2))
    assert result.strata["pvalue_independence"][0] == pytest.approx(1 / 21)  # Fisher's exact test


def test_a_table_says_that_it_is_shown_pooled():
    table = uc.count_table([0, 0, 1, 1], [0, 1, 0, 1], given={"age": [0, 0, 1, 1]})
    assert 'Pooled over the strata of "age"' in str(table)
