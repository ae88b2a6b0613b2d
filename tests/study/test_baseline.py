"""A study's differences from a baseline, and what it records for those who repeat it."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import uniformchannel as uc
from uniformchannel._methods.peers.hcr_bridge import host_runner
from uniformchannel._study.clusters import difference_interval
from uniformchannel._study.provenance import provenance
from uniformchannel._study.published.catalogue import NAMES

TABLE = [[5, 1, 2], [1, 6, 3]]
PAIR = {"counts": TABLE, "truth": "x->y"}


def answering(answers):
    """A method that is right (+), wrong (-), tied (=) or fails (!) on each pair in turn."""
    left = iter(answers)
    return lambda table: uc.Scores({"+": 1, "-": -1, "=": 0}[next(left)], 0)


def scored(answers, pairs=None, **options):
    methods = {name: answering(own) for name, own in answers.items()}
    pairs = pairs or [PAIR] * len(answers["old"])
    return uc.study(pairs, methods=methods, baseline="old", jobs=1, **options)


def test_the_difference_is_paired_and_covers_the_pairs_where_both_ran():
    result = scored({"new": "++=-!+", "old": "-+--+!"})
    new, old = result.summary.itertuples()
    assert new.difference == (1 + 0 + 0.5 + 0) / 4
    assert new.difference_low < new.difference < new.difference_high
    assert (old.difference, old.difference_low, old.difference_high) == (0, 0, 0)
    assert result.comparisons.iloc[0, :5].tolist() == ["new", "old", 4, 2, 0]


def test_holm_corrects_only_for_the_tests_against_the_baseline():
    tests = scored({"a": "+" * 8, "old": "-" * 8, "b": "+" * 6 + "--", "c": "+" + "-" * 7})
    tests = tests.comparisons
    assert tests[["method", "other"]].to_numpy().tolist() == [[m, "old"] for m in "abc"]
    assert tests["pvalue_holm"].tolist() == pytest.approx([3 * 2 / 2**8, 2 * 2 / 2**6, 1])


def test_each_split_has_its_own_differences():
    pairs = [PAIR | {"design": design} for design in "abab"]
    result = scored({"new": "+-+=", "old": "-+++"}, pairs, by="design")
    assert result.splits["difference"].tolist() == [0.5, 0, -0.75, 0]
    assert "-0.750 (" in str(result)


def test_the_interval_inverts_the_score_test_at_the_robust_variance_of_statsmodels():
    clusters = np.repeat(np.arange(12), 5)
    latent = np.random.default_rng(3).normal(clusters / 8 - 0.4)
    differences = np.sign(latent) * (np.abs(latent) > 0.7)
    fit = sm.OLS(differences, np.ones(60)).fit(cov_type="cluster", cov_kwds={"groups": clusters})
    effective = differences.var() / fit.bse[0] ** 2
    shares = [np.mean(differences == value) for value in (1, -1, 0)]

    def score(delta):
        def misfit(loss):
            return -np.dot(shares, np.log([loss + delta, loss, 1 - 2 * loss - delta]))

        bounds = max(0, -delta), (1 - delta) / 2
        loss = optimize.minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-10}).x
        return (differences.mean() - delta) / np.sqrt((2 * loss + delta - delta**2) / effective)

    low, high = difference_interval(differences, clusters)
    assert [score(low), score(high)] == pytest.approx(stats.t.ppf([0.975, 0.025], 11), rel=1e-5)


@given(st.lists(st.tuples(st.sampled_from([-1, -0.5, 0, 0.5, 1]), st.integers(0, 5)), min_size=1))
def test_the_interval_has_width_holds_the_estimate_and_is_mirrored(rows):
    differences, studies = map(np.array, zip(*rows, strict=True))
    clusters = pd.factorize(studies)[0]
    low, high = difference_interval(differences.astype(float), clusters)
    if clusters.max() == 0:
        assert np.isnan([low, high]).all()
    else:
        assert -1 <= low <= differences.mean() <= high <= 1
        assert high - low > 0.01
        assert difference_interval(-1.0 * differences, clusters) == pytest.approx((-high, -low))


def test_copies_of_a_pair_within_its_study_do_not_narrow_the_interval():
    new, old = "++-+=+-+++", "-+--+-+-+-"
    once = scored({"new": new, "old": old})
    pairs = [PAIR | {"study": f"s{i}"} for i in range(10)] * 3
    thrice = scored({"new": new * 3, "old": old * 3}, pairs)
    columns = ["difference", "difference_low", "difference_high"]
    pd.testing.assert_frame_equal(thrice.summary[columns], once.summary[columns])


def test_a_known_baseline_is_added_with_its_options_and_changes_no_other_figure():
    pairs, options = uc.generate_pairs(count=8, n=200), {"hcr": {"score": "aic"}}
    added = uc.study(pairs, methods="coin", baseline="hcr", method_options=options)
    plain = uc.study(pairs, methods=["coin", "hcr"], method_options=options)
    pd.testing.assert_frame_equal(added.results.drop(columns="difference"), plain.results)
    pd.testing.assert_frame_equal(added.summary[plain.summary.columns], plain.summary)
    assert "difference" not in plain.summary


@pytest.mark.parametrize("baseline", ["hrc", "all", "", 3, ["hcr"], len])
def test_an_unknown_baseline_is_refused(baseline):
    with pytest.raises(uc.InputError, match=r"`baseline` must be the name of one .*coin"):
        uc.study([PAIR], methods="coin", baseline=baseline)


def test_a_baseline_that_cannot_run_is_reported():
    mixed = [PAIR | {"numeric": "y"}]
    with pytest.raises(uc.InputError, match='"hcr" suits none of these pairs'):
        uc.study(mixed, baseline="hcr")
    with pytest.warns(UserWarning, match="hcr ran on no pair"):
        result = uc.study(mixed, methods="coin", baseline="hcr")
    assert result.summary["difference"].isna().all()
    assert "Difference" not in result.to_markdown()


def test_a_result_says_how_to_repeat_it(tmp_path):
    path = tmp_path / "mine.jsonl"
    path.write_text(json.dumps(PAIR))
    own = partial(lambda table, shift, prior: uc.Scores(shift, 0), shift=2, prior=np.ones(9))
    methods, options = {"theirs": "hcr", "own": own, "dc": "dc"}, {"theirs": {"score": "aic"}}
    result = uc.study(path, methods=methods, method_options=options, rng=7, max_levels=30)
    assert result.to_dict()["provenance"] == {
        "version": uc.__version__,
        "seed": 7,
        "collection": "mine.jsonl",
        "commits": {},
        "hcr_version": None,
        "method_options": {
            "theirs": {"method": "hcr", "score": "aic"},
            "own": {"shift": 2, "prior": "<ndarray>"},
        },
        "options": {"max_levels": 30},
    }
    for text in (" ".join(str(result).split()), result.to_markdown(), result.to_latex()):
        assert f"uniformchannel {uc.__version__} with seed 7, on the collection mine.jsonl" in text
        assert "theirs has method=hcr, score=aic" in text


def test_a_generator_is_not_passed_off_as_a_seed():
    result = uc.study([PAIR], methods="coin", rng=np.random.default_rng(1))
    assert result.provenance["seed"] is None
    assert "no recorded seed" in result.to_markdown()


@pytest.mark.parametrize("name", NAMES)
def test_every_published_collection_has_its_commits(name):
    options = dict.fromkeys(("rng", "bins", "max_levels", "numeric"))
    commits = provenance(name, [], options, pd.DataFrame(columns=["method", "verdict"]))["commits"]
    assert {len(commit) for commit in commits.values()} == {40}
    from_rdatasets = name.removesuffix("-test") in ("real", "mixed", "confounded")
    assert ("vincentarelbundock/Rdatasets" in commits) == from_rdatasets


@pytest.mark.parametrize(("status", "version"), [("done", "9.8.7"), ("absent", None)])
def test_the_version_of_crans_hcr_is_recorded_if_it_ran(status, version):
    def runner(counts=None, cause=None, *_):
        return {"status": status, "values": [-1, *cause] if counts else [9, 8, 7]}

    token = host_runner.set(runner)
    try:
        result = uc.study([PAIR], methods=["all"], jobs=1)
    finally:
        host_runner.reset(token)
    assert result.provenance["hcr_version"] == version
