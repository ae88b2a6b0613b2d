"""The evidence in names."""

import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logit

import uniformchannel as uc

SYMMETRIC = [[300, 100], [100, 300]]
TRIAL = [[5500, 400, 100], [4000, 1700, 300]]


def table(x, y, counts=SYMMETRIC, x_levels=None):
    return pd.DataFrame(counts, index=x_levels).rename_axis(index=x, columns=y)


def predicted(*arguments, prior=0.5, **options):
    return uc.predict_direction(counts=table(*arguments, **options), names=True, prior=prior)


def test_names_play_no_part_unless_asked():
    named, bare = (uc.predict_direction(counts=table(*n)) for n in (("died", "sex"), ("a", "b")))
    assert (named.probability, named.probability_names) == (bare.probability, None)
    assert named.probability_counts == pytest.approx(named.probability)


def test_the_names_decide_and_are_not_passed_off_as_data():
    result = predicted("died", "sex")
    assert (result.verdict, result.probability_counts) == ("y->x", pytest.approx(0.5))
    assert "The names decided this" in result.sentence
    assert "no evidence from the data" in result.sentence
    assert ['"sex"' in reason for reason in result.reasons["reason"]] == [True, False]


def test_a_disagreement_is_said():
    result = predicted("outcome", "V2", TRIAL)
    assert result.probability_counts > 0.8 and result.probability_names < 0.2
    assert "the names and the counts disagree" in result.sentence


def test_the_counts_get_the_credit_when_they_decide():
    assert "The counts decided this" in predicted("V1", "weight", TRIAL).sentence


@given(st.sampled_from(["age", "income", "zzq", "Treatment arm"]), st.floats(0.05, 0.95))
def test_the_three_kinds_of_evidence_add_up_and_swapping_mirrors_them(name, prior):
    result = predicted(name, "smoker", TRIAL, prior=prior)
    parts = logit([result.probability_counts, result.probability_names, prior])
    assert result.log_odds == pytest.approx(parts.sum())
    assert result.log_odds == pytest.approx(result.reasons["log_odds"].sum())
    assert result.probability_counts == pytest.approx(
        uc.predict_direction(counts=TRIAL).probability
    )
    mirrored = predicted("smoker", name, np.transpose(TRIAL), prior=1 - prior)
    assert mirrored.log_odds == pytest.approx(-result.log_odds)


@pytest.mark.parametrize(
    "name", ["x", "V1", "q17", "Geschlecht", "Einkommen", "edad", "体重", "col_3"]
)
def test_a_name_that_means_nothing_adds_nothing(name):
    result = predicted(name, "y", TRIAL, x_levels=["yes", "no"])
    assert result.probability_names == 0.5 and "unknown_names" in result.note_kinds
    assert result.probability == uc.predict_direction(counts=TRIAL).probability
    assert "The names add nothing" in result.sentence


@pytest.mark.parametrize(
    "spellings",
    [
        ["birthWeight", "birth_weight", "Birth weight", "BIRTH.WEIGHT", "birthweight"],
        ["motherAge", "mother_age", "motherage", "Age of mother"],
        ["wage", "wages", "Wage2"],
    ],
)
def test_spellings_of_one_name_are_alike(spellings):
    found = [predicted(name, "y").probability_names for name in spellings]
    assert found == pytest.approx([found[0]] * len(found)) and abs(found[0] - 0.5) > 0.1


def test_the_labels_of_levels_count_in_any_order():
    first, second = (
        predicted("V1", "y", x_levels=v) for v in (["male", "female"], ["female", "male"])
    )
    assert first.probability_names == second.probability_names > 0.7
    assert '"male"' in first.reasons["reason"][0]


def test_names_make_no_verdict_without_a_dependence():
    result = predicted("sex", "died", [[80, 20], [80, 20]])
    assert (result.verdict, result.probability) == ("undecided", 0.5)
    assert result.probability_names > 0.9


def test_a_files_variable_labels_count(tmp_path):
    import pyreadstat

    rows = pd.DataFrame(np.repeat([[0, 0], [0, 1], [1, 0], [1, 1]], np.ravel(SYMMETRIC), axis=0))
    labels = ["Died within five years", "Sex of respondent"]
    pyreadstat.write_sav(
        rows.set_axis(["q1", "q2"], axis=1), tmp_path / "f.sav", column_labels=labels
    )
    assert uc.predict_direction("q1", "q2", data=tmp_path / "f.sav", names=True).verdict == "y->x"
    assert uc.scan(tmp_path / "f.sav", names=True)["prediction_verdict"].tolist() == ["y->x"]


def test_a_scan_and_the_command_agree_with_the_pair(command, tmp_path):
    rows = uc.simulate(levels=(2, 3), n=500, rng=3).to_frame().set_axis(["pain", "drug"], axis=1)
    rows["q9"] = rows["drug"] % 2
    found = uc.scan(rows, names=True)
    for row in found.itertuples():
        alone = uc.predict_direction(row.x, row.y, data=rows, names=True)
        assert [row.prediction, row.prediction_counts, row.prediction_names] == pytest.approx(
            [alone.probability, alone.probability_counts, alone.probability_names]
        )
    assert [
        note for note in found.attrs["notes"] if note.kind == "unknown_names" and '"q9"' in note
    ]
    rows.to_csv(path := tmp_path / "rows.csv", index=False)
    printed = command("predict", path, "pain", "drug", "--names", "--json").json()
    assert printed["probability_names"] == pytest.approx(found["prediction_names"][0])
    assert "prediction_names" in command("scan", path, "--names", "--json").json()["pairs"][0]
    assert "no evidence from the data" in " ".join(command("scan", path, "--names").out.split())


def test_bad_options_are_refused():
    with pytest.raises(uc.InputError, match="true or false"):
        uc.predict_direction(counts=TRIAL, names=["a", "b"])
    with pytest.raises(uc.InputError, match="count only in the prediction"):
        uc.scan(uc.load_example("bridges"), names=True, predict=False)


@pytest.fixture(scope="module")
def field_pairs():
    """In this field a "zorp" causes a "quux", and the counts say nothing."""
    names = [("zorp level", "quux"), ("quux_count", "Zorp")]
    return [
        uc.Pair(str(i), table(*names[i % 2]), ("x->y", "y->x")[i % 2], study=str(i))
        for i in range(40)
    ]


def test_a_predictor_learns_a_fields_words_and_keeps_the_common_ones(field_pairs, tmp_path):
    mine = uc.fit_predictor(field_pairs)
    mine.save(tmp_path / "mine.json")
    assert predicted("quux", "zorp").probability_names == 0.5
    for predictor in (mine, tmp_path / "mine.json", pickle.loads(pickle.dumps(mine))):
        own, common = (
            uc.predict_direction(counts=table(*pair), names=True, predictor=predictor)
            for pair in (("quux", "zorp"), ("died", "sex"))
        )
        assert (own.verdict, common.verdict) == ("y->x", "y->x")
        assert (own.track_record.right, own.track_record.fitted_on) == (40, "your labelled pairs")
    assert uc.fit_predictor(field_pairs, names=False).words is None


def test_a_study_does_not_score_words_on_the_studies_that_taught_them():
    """Each word occurs in two studies, so it is unknown whenever one of them is held out."""
    words = [f"zq{a}{b}" for a in "bcdf" for b in "ghjkl"]
    pairs = [uc.Pair(str(i), table(words[i // 2], "y"), "x->y", study=str(i)) for i in range(40)]
    pairs += [uc.Pair("known", table("sex", "died"), "x->y", study="known")]
    mine = uc.fit_predictor(pairs)
    assert (
        uc.compare(
            counts=pairs[0].table, methods="names", method_options={"names": {"predictor": mine}}
        )["direction"][0]
        == "x->y"
    )
    study = uc.study(pairs, methods="names", method_options={"names": {"predictor": mine}})
    assert study.summary["ties"][0] == 40 and "cross_validated" in study.note_kinds


def test_the_two_methods_run_only_when_named():
    default = uc.compare(counts=table("died", "sex"))["method"].tolist()
    assert "names" not in default and "predict-names" not in default
    methods = ["names", "predict-names", "predict"]
    assert uc.compare(counts=table("died", "sex"), methods=methods)["direction"].tolist() == [
        "y->x",
        "y->x",
        "tie",
    ]
    control = [
        uc.compare(counts=table("died", "sex", c), methods="names") for c in (SYMMETRIC, TRIAL)
    ]
    assert control[0]["score_xy"][0] == control[1]["score_xy"][0]


def test_a_malformed_vocabulary_is_refused(field_pairs, tmp_path):
    saved = uc.fit_predictor(field_pairs).to_dict()
    (tmp_path / "bad.json").write_text(json.dumps({**saved, "words": {"sex": "high"}}))
    with pytest.raises(uc.InputError, match=re.escape("is not a saved predictor")):
        uc.predict_direction(counts=TRIAL, predictor=tmp_path / "bad.json")
