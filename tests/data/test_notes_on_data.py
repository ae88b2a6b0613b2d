"""Every note on how the data were counted has its kind."""

import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc
from uniformchannel._base.options import completed
from uniformchannel._data.data_set import DataSet
from uniformchannel._data.memory import MemorySource
from uniformchannel._data.options import PairChoice

ROWS = np.arange(120)
MEASURED = np.random.default_rng(0).normal(size=120)


@pytest.mark.parametrize(
    ("x", "options", "kind"),
    [
        (["a", "b", None] * 40, {"incomplete": "level"}, "missing_level"),
        ([1, 2, -99] * 40, {}, "missing_marks"),
        ([0.3, 0.1 + 0.2, 1] * 40, {}, "merged_labels"),
        (["a", "A", "b"] * 40, {}, "similar_labels"),
        (ROWS % 30, {}, "many_levels"),
        (MEASURED, {"bins": {"x": 3}}, "binned"),
        (MEASURED, {"numeric": "auto"}, "taken_as_number"),
        (pd.date_range("2020-01-01", periods=120), {"numeric": "x"}, "time_unit"),
        (ROWS % 4, {"cyclic": "x"}, "cycle_places"),
        (ROWS % 3, {"sampling_weights": ROWS}, "zero_weights"),
        (ROWS % 3, {"cluster": ROWS % 5}, "few_clusters"),
        (ROWS % 3, {"sampling_strata": ROWS == 0}, "single_unit_strata"),
        (ROWS % 3, {"weights": ROWS + 2}, "doubtful_frequencies"),
    ],
)
def test_a_pair(x, options, kind):
    assert [note.kind for note in uc.count_table(x, ROWS % 2, **options).notes] == [kind]


def test_a_table_with_a_possible_margin():
    notes = uc.count_table(counts=[[1, 2], [3, 5], [4, 7]]).notes
    assert [note.kind for note in notes] == ["possible_margin"]


def test_a_data_set_counts_only_its_measurements_again():
    class Recording(MemorySource):
        def _count(self, columns, counter):
            read.extend(columns)
            return super()._count(columns, counter)

    read = []
    data = {"a": ROWS % 2, "s": MEASURED, "t": MEASURED**2, "subject": ROWS // 4, "Freq": ROWS % 3}
    options = completed(PairChoice, {"numeric": "auto"})
    tables = DataSet(Recording(data), options).pair_tables(options)
    assert [note.kind for note in tables.origin.notes] == [
        "left_out_columns",
        "taken_as_number",
        "repeated_measures",
        "numeric_pairs",
        "unused_frequencies",
    ]
    assert [table.sum() for batch in tables.batches() for table in batch.counts] == [120] * 5
    assert read.count("a") == 1


@pytest.mark.parametrize(
    ("bins", "expected"), [({"age": 4}, 1), (4, 1), ({"age": [0, 5, 9]}, 1), ({"b": 2}, 0)]
)
def test_only_a_cut_variable_in_given_is_said_to_be_partly_held_fixed(bins, expected):
    data = pd.DataFrame({"a": ROWS % 2, "b": ROWS % 3, "age": ROWS // 12})
    pair = uc.count_table("a", "b", data=data, given="age", bins=bins).notes
    scan = uc.scan(data, given="age", bins=bins).attrs["notes"]
    for notes in (pair, scan):
        cautions = [note for note in notes if note.kind == "partly_held_fixed"]
        assert [note.split()[0] for note in cautions] == ['"age"'] * expected
