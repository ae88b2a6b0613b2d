import pickle

import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc


def _visits(labels, name):
    random, rows = np.random.default_rng(5), 3 * len(labels)
    return pd.DataFrame(
        {
            name: np.repeat(labels, 3),
            "sex": np.repeat(random.integers(0, 2, len(labels)), 3),
            "pain": random.integers(0, 3, rows),
        }
    )


def _doubts_independence(notes):
    return any("rows are not independent" in note for note in notes)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("Subject", range(301, 313)),
        ("proband", range(1, 61)),
        ("who", [f"P{i:03}" for i in range(60)]),
        ("PatientID", range(7, 70_000, 31)),
        ("participant", [f"{a}{b}son" for a in "ABCDEFGH" for b in "aeiouy"] + [*"xyz"]),
    ],
)
def test_subject_numbers_are_left_out(name, labels):
    data = _visits(labels, name)
    found = uc.scan(data).attrs
    assert found["left_out"] == {name: "looks like a subject number in repeated measures"}
    assert _doubts_independence(found["notes"])
    graph = uc.learn_graph(data)
    assert name not in graph.nodes and _doubts_independence(graph.notes)


def test_subjects_with_unequal_visits_differ_from_ages():
    random = np.random.default_rng(7)
    data = _visits(range(90), "proband")[random.random(270) < 0.8]
    assert list(uc.scan(data).attrs["left_out"]) == ["proband"]
    years = random.integers(20, 60, 300)
    assert (
        uc.scan({"v1": years, "v2": years // 10, "v3": np.arange(300) % 2}).attrs["left_out"] == {}
    )


def test_a_subject_number_can_be_asked_for():
    data = _visits(range(40), "patient")
    for options in ({"max_levels": 40}, {"target": "patient"}):
        found = uc.scan(data, **options).attrs
        assert found["left_out"] == {} and _doubts_independence(found["notes"])


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("state", range(1, 51)),
        ("place", [a + b for a in "ABCDEFG" for b in "HIJKLMN"]),
        ("when", range(1970, 2020)),
        ("issued", pd.period_range("2018-01", periods=48, freq="M").astype(str)),
        ("subject", "art maths music history latin physics sport drama french".split()),
    ],
)
def test_many_real_categories_stay(name, labels):
    found = uc.scan(_visits(labels, name)).attrs
    assert found["left_out"] == {} and not _doubts_independence(found["notes"])


def test_a_balanced_design_stays():
    design = pd.MultiIndex.from_product(
        [range(30), range(4), [0, 1]], names=["line", "rep", "soil"]
    )
    assert uc.scan(design.to_frame(index=False)).attrs["left_out"] == {}


def test_reasons_and_advice_fit_the_column():
    random = np.random.default_rng(6)
    towns = pd.DataFrame({"a": [0, 1] * 30, "b": [0, 1, 2] * 20})
    found = uc.scan(towns.assign(population=random.integers(900, 900_000, 60))).attrs
    assert found["left_out"]["population"].startswith("looks continuous")
    assert "bins=" in found["notes"][0] and "max_levels" not in found["notes"][0]
    found = uc.scan(towns.assign(name=[f"town {i}" for i in range(60)])).attrs
    assert found["left_out"] == {"name": "looks like an identifier (60 distinct values in 60 rows)"}
    assert "bins" not in found["notes"][0]
    found = uc.scan(towns[:6].assign(name=[*"uvwxyz"])).attrs
    assert found["left_out"]["name"].startswith("has a different value in every row")


def test_a_refusal_survives_pickling():
    with pytest.raises(uc.InputError, match='such as "w0", "w1", "w10"') as raised:
        uc.count_table([f"w{i}" for i in range(30)], [0, 1] * 15)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), vars(copy)) == (str(raised.value), vars(raised.value))
    assert "bins" not in str(copy)


@pytest.mark.parametrize("name", ["weight", "size", "count"])
def test_a_measurement_is_not_offered_as_frequencies(name):
    pigs = pd.DataFrame({"feed": [0, 1, 2] * 8, "sex": [0, 1] * 12, name: range(80, 104)})
    notes = (*uc.count_table("feed", "sex", data=pigs).notes, *uc.scan(pigs).attrs["notes"])
    assert not any("weights=" in note for note in notes)


def test_a_scan_points_out_unused_frequencies():
    cells = _visits(range(4), "ward").value_counts().reset_index()
    assert sum('weights="count"' in note for note in uc.scan(cells).attrs["notes"]) == 1


def test_heights_and_field_rows_are_no_subjects():
    for name, labels in (
        ("child", np.arange(12) + 59.5),
        ("row", range(1, 61)),
        ("child", range(4)),
    ):
        assert not _doubts_independence(uc.scan(_visits(labels, name)).attrs["notes"])


@pytest.mark.parametrize("labels", [list("ABCDEF"), range(1, 6)])
def test_a_few_subjects_stay_with_a_note(labels):
    found = uc.scan(_visits(labels, "subject")).attrs
    assert found["left_out"] == {} and _doubts_independence(found["notes"])


def test_codes_that_begin_with_numerals_are_no_measurement():
    tickets = [str(10000 + 7 * i) for i in range(300)] + [f"PC {i}" for i in range(150)]
    rows = pd.DataFrame({"ticket": tickets + tickets[:200], "a": [0, 1] * 325, "b": [0, 1] * 325})
    found = uc.scan(rows, numeric="auto")
    assert [note.kind for note in found.attrs["notes"]].count("numbers_as_text") == 0
    assert "bins" not in found.attrs["notes"][0] and "ticket" in found.attrs["left_out"]
