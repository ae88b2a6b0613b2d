"""A comma may separate the codes of ticked boxes, or be a decimal mark."""

from itertools import combinations, permutations

import pandas as pd
import pytest

import uniformchannel as uc


def table_of(tmp_path, cells, sep=",", **options):
    frame = pd.DataFrame({"x": cells * 40, "y": ["a", "b"] * 20 * len(cells)})
    frame.to_csv(tmp_path / "f.csv", index=False, sep=sep)
    return uc.count_table("x", "y", data=uc.DataFile(tmp_path / "f.csv", **options))


@pytest.mark.parametrize("sep", [",", ";"])
@pytest.mark.parametrize(
    "cells",
    [
        [*"1234567", *map(",".join, combinations("1234567", 2))],
        [*map(",".join, permutations("1234", 2))],
        ["1", "2", "1,2"],
        ["1", "2", "10", "1,2", "1,10", "2,10"],
    ],
)
def test_lists_of_codes_stay_as_written(tmp_path, cells, sep):
    table = table_of(tmp_path, cells, sep)
    assert sorted(map(str, table.x_levels)) == sorted(cells)
    assert "guessed_decimal" in [note.kind for note in table.notes]


@pytest.mark.parametrize(
    "cells",
    [
        ["1", "1,5", "2", "2,5", "3", "4,5", "5"],
        ["1,0", "1,3", "1,7", "2,3", "3,0"],
        ["1", "1,3", "2,3", "3", "3,3"],
        ["0,1", "0,2", "1,2"],
        ["4,2", "5,8", "6,4", "7,3", "8,2", "11,5"],
        ["1,2", "2", "3", "4", "8", "9", "30"],
        ["36,6", "37,2", "38,1"],
    ],
)
def test_decimals_stay_decimals(tmp_path, cells):
    table = table_of(tmp_path, cells, ";")
    assert list(table.x_levels) == [float(cell.replace(",", ".")) for cell in cells]
    assert not table.notes


def test_a_given_decimal_mark_settles_it(tmp_path):
    assert table_of(tmp_path, ["1", "2", "1,2"], decimal=",").x_levels == (1, 1.2, 2)


def test_lists_of_codes_are_not_cut_into_bins(read):
    cells = ["1", "2", "3", "1,2", "1,3", "2,3"]
    text = "x;y\n" + "".join(f"{cell};{y}\n" for cell in cells * 20 for y in "ab")
    assert sorted(map(str, read(text, "x", "y", {"bins": 2}).x_levels)) == sorted(cells)
    with pytest.raises(uc.InputError, match="lists of codes"):
        read(text, "x", "y", {"bins": {"x": 2}})
    assert len(read(text, "x", "y", {"bins": {"x": 2}}, decimal=",").x_levels) == 2


@pytest.mark.parametrize("options", [{"bins": {"x": 2}}, {"numeric": "x"}])
def test_lists_of_codes_in_memory_are_no_numbers(options):
    frame = pd.DataFrame({"x": [1, 2, 3, "1,2", "1,3", "2,3"] * 20, "y": [*"abc"] * 40})
    with pytest.raises(uc.InputError, match=r'"1,2" look like lists of codes'):
        uc.count_table("x", "y", data=frame, **options)
