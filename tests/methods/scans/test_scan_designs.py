import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc

DESIGN = {"sampling_weights": "w", "cluster": "school", "sampling_strata": "region"}


@pytest.fixture(scope="module")
def survey():
    random, n = np.random.default_rng(1), 900
    a = random.choice(3, n, p=[0.5, 0.3, 0.2])
    rows = pd.DataFrame({"a": a, "b": (a + random.choice(3, n, p=[0.7, 0.2, 0.1])) % 3})
    rows["c"] = np.where(random.random(n) < 0.1, np.nan, random.random(n) < 0.2 + 0.15 * a)
    rows["size"], rows["z"] = (a + random.gamma(2, 1, n)).round(1), random.integers(2, size=n)
    weights = random.lognormal(0, 0.5, n) * (1 + a)
    return rows.assign(w=weights, school=np.arange(n) // 6, region=np.arange(n) // 300)


@pytest.mark.parametrize("given", [None, "z"])
@pytest.mark.parametrize("design", [{"sampling_weights": "w"}, DESIGN])
def test_each_row_is_the_answer_for_that_pair(survey, design, given):
    columns, options = ["a", "b", "c", "size"], {"given": given, **design}
    found = uc.scan(survey, columns=columns, numeric="size", posterior=True, **options)
    assert len(found) == 6 and found.attrs["design"] == design
    for row in found.itertuples():
        own = {"data": survey, "numeric": "size" if row.y == "size" else None, **options}
        alone = uc.infer_direction(row.x, row.y, **own)
        assert (row.verdict, row.forced, row.n) == (alone.verdict, alone.forced, alone.n)
        assert [row.pvalue_xy, row.pvalue_yx, row.pvalue_independence] == pytest.approx(
            [alone.xy.pvalue, alone.yx.pvalue, alone.independence.pvalue]
        )
        assert (row.n_effective, row.n_dropped) == pytest.approx(
            (alone.n_effective, alone.n_dropped)
        )
        doubted = any(note.kind == "even_margins" for note in alone.notes)
        assert row.evenness_doubt == (doubted and row.dependent)
        posterior = uc.direction_posterior(row.x, row.y, **own).probability
        prediction = uc.predict_direction(row.x, row.y, **own).probability
        assert (row.probability, row.prediction) == pytest.approx((posterior, prediction))


def test_cramers_v_is_of_the_weighted_table(survey):
    from scipy.stats.contingency import association

    totals = pd.crosstab(survey.a, survey.b, survey.w, aggfunc="sum") * 1e6
    found = uc.scan(survey, columns=["a", "b"], sampling_weights="w")
    assert found["cramers_v"][0] == pytest.approx(association(totals.round().astype(int)))


def test_a_pair_within_one_cluster_keeps_its_row(survey):
    rows = survey.assign(d=np.where(survey.school == 0, survey.index % 2, np.nan))
    found = uc.scan(rows, columns=["a", "b", "d"], cluster="school")
    assert found["verdict"].isna().tolist() == [False, True, True]
    assert "one_cluster" in found["note_kinds"][1].split()


def test_a_stratum_within_one_cluster_has_no_answer_of_its_own(survey):
    rows = survey.assign(z=survey.school == 0)
    rows.loc[:5, ["a", "b"]] = [[0, 0], [0, 1], [1, 1], [1, 0], [1, 1], [0, 0]]
    result = uc.infer_direction("a", "b", data=rows, given="z", cluster="school")
    assert result.strata["verdict"].isna().tolist() == [False, True]


def test_the_bootstrap_is_refused_before_any_pair_is_tested(survey):
    with pytest.raises(uc.InputError, match="cannot honour sampling weights"):
        uc.scan(survey, sampling_weights="w", pvalue="bootstrap")


def test_the_command_takes_the_design(survey, command, tmp_path):
    survey[["a", "b", "w", "school"]].to_csv(path := tmp_path / "survey.csv", index=False)
    flags = ("--sampling-weights", "w", "--cluster", "school", "--json")
    (row,) = command("scan", path, *flags).json()["pairs"]
    alone = command("pair", path, "a", "b", *flags).json()
    assert row["pvalue_yx"] == pytest.approx(alone["yx"]["pvalue"])
