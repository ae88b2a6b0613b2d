"""A code that stands apart gets a note, whatever the column's use and source, and is kept."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import uniformchannel as uc
from uniformchannel._data.levels.missing_codes import missing_codes, outermost

AGES = [*range(18, 80)]
ROWS = np.arange(640)


@pytest.mark.parametrize(
    ("ordinary", "codes"),
    [
        ([*range(1000, 500_000, 700)], [9999999]),
        ([*range(1000, 500_000, 700)], [999998, 999999]),
        (AGES, [777, 999]),
        ([*range(100)], [-9, 888, 999]),
        ([*range(18, 60)], [98, 99]),
        ([50.5, 61.2, 70, 88, 140.1], [999.9]),
        ([0, 1], [-9, -8, -7]),
        ([1, 2, 3, 4, 5], [-2, -1]),
        ([1, 2], [7, 9]),
        ([*range(-15, 40)], [-99]),
        ([0, 1], ["UNK"]),
        (["1", "2", "3"], ["99", "don't know", "refused"]),
        (["yes", "no"], ["##N/A##"]),
    ],
)
def test_codes_are_found(ordinary, codes):
    assert missing_codes(ordinary) == []
    assert missing_codes(ordinary + codes) == codes


@pytest.mark.parametrize(
    "values",
    [
        [-1, 1],
        [-1, 0, 1],
        [-2, -1, 1, 2],
        [-3, -1, 1, 3],
        [*range(-9, 10)],
        [*range(-3, 200)],
        [*range(1, 1000)],
        [*range(18, 100)],
        [77, 88, 99],
        [1, 3, 9],
        [1, 10, 100, 1000],
        [1, 2, "3+"],
        [1, "many"],
        ["none", 1, 2],
    ],
)
def test_ordinary_values_are_no_codes(values):
    assert missing_codes(values) == []


@pytest.fixture(params=["memory", "file", "engine"])
def held(request, tmp_path):
    def hold(frame):
        if request.param == "file":
            frame.to_csv(tmp_path / "rows.csv", index=False)
            return tmp_path / "rows.csv"
        return frame if request.param == "memory" else pl.from_pandas(frame).lazy()

    return hold


def doubts(notes):
    return [note for note in notes if note.kind == "missing_marks"]


@pytest.mark.parametrize(
    ("y", "options"),
    [
        ("v", {}),
        ("v", {"numeric": "v"}),
        ("v", {"bins": {"v": 4}}),
        ("v", {"bins": {"v": [0, 25, np.inf]}}),
        ("b", {"given": "v"}),
        ("b", {"given": "v", "bins": {"v": 4}}),
        ("b", {"cluster": "v"}),
        ("b", {"sampling_strata": "v"}),
        ("b", {"sampling_weights": "v"}),
        ("b", {"weights": "v"}),
    ],
)
def test_every_use_of_a_column_gets_the_note(held, y, options):
    values = np.array([*range(18, 32), 777, 999])[ROWS // 6 % 16]
    data = held(pd.DataFrame({"a": ROWS % 2, "b": ROWS % 3, "v": values}))
    table = uc.count_table("a", y, data=data, **options)
    assert table.n == (values.sum() if "weights" in options else len(ROWS))
    for notes in (table.notes, uc.scan(data, **options).attrs["notes"]):
        (note,) = doubts(notes)
        assert note.startswith('In "v", 777, 999 each counted as')


def test_codes_show_among_more_values_than_there_are_fine_bins():
    income = np.random.default_rng(0).lognormal(10, 0.5, 9000)
    income[:3] = 9999997, 9999998, 9999999
    (note,) = uc.count_table(np.arange(9000) % 2, income, numeric="y").notes
    assert "9999997, 9999998, 9999999" in note


def test_a_mark_between_hashes_is_no_line_of_comment(held):
    data = held(pd.DataFrame({"a": ["u", "v", "u", "##N/A##"] * 5, "b": [0, 1] * 10}))
    assert [note.kind for note in uc.count_table("a", "b", data=data).notes] == ["missing_marks"]


@pytest.mark.parametrize("options", [{}, {"numeric": "x"}, {"bins": {"x": 2}}])
def test_the_missing_values_of_stata_are_missing(options):
    mark = pd.io.stata.StataMissingValue(102)
    table = uc.count_table([1, 2, 3, 4, mark, mark], [0, 1] * 3, **options)
    assert (table.n, table.n_dropped) == (4, 2)


@settings(derandomize=True, max_examples=40)
@given(st.lists(st.lists(st.integers(-99, 99), max_size=80), min_size=1, max_size=4))
def test_the_ends_do_not_depend_on_the_batches(batches):
    ends = None
    for batch in batches:
        ends = outermost(np.array(batch, dtype=float), ends)
    distinct = sorted({value for batch in batches for value in batch})
    assert ends.tolist() == sorted({*distinct[:24], *distinct[-24:]})
