"""Numbers as people type them are read, or the message says why not."""

import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc

NUMBERS = 12.5 * np.arange(70, 130)[np.arange(360) % 60]
GROUPS = np.arange(360) // 7 % 2


@pytest.fixture(params=["memory", "file"])
def held(request, tmp_path):
    def hold(values, **others):
        frame = pd.DataFrame({"g": GROUPS, "v": np.resize(np.array(values, object), 360), **others})
        frame.to_csv(tmp_path / "rows.csv", index=False)
        return frame if request.param == "memory" else tmp_path / "rows.csv"

    return hold


def kinds(result):
    return [note.kind for note in result.notes]


@pytest.mark.parametrize(
    "spell",
    [
        "${:,.2f}".format,
        "{:,.1f}".format,
        "{}%".format,
        "{} kg".format,
        "{}mg/dL".format,
        "USD {}".format,
        lambda value: f"{value:,.2f} €".translate(str.maketrans(",.", ".,")),
    ],
)
def test_text_with_one_reading_counts_as_its_numbers(held, spell):
    data = held([*map(spell, NUMBERS)])
    for options in ({"numeric": "y"}, {"numeric": "auto"}, {"bins": {"y": 4}}):
        table = uc.count_table("g", "v", data=data, **options)
        plain = uc.count_table(GROUPS, NUMBERS, **options)
        assert (table.y_levels, table.counts.tolist()) == (plain.y_levels, plain.counts.tolist())
        assert "read_as_number" in kinds(table)
    cut = uc.count_table("g", "v", data=data, bins={"v": [0, 1000, 2000]})
    assert cut.counts.sum(axis=0).tolist() == [66, 294]
    as_categories = uc.count_table("g", "v", data=data)
    assert set(as_categories.y_levels) >= {spell(NUMBERS[-1])}
    assert 'numeric="v"' in as_categories.notes[kinds(as_categories).index("numbers_as_text")]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (["($5.50)", "-$2", "0", "$1,250", None], (-5.5, -2, 0, 1250)),
        (["1 year", "2 years", "10 years"], (1, 2, 10)),
        (["950", "1,250", "2,000,000"], (950, 1250, 2_000_000)),
        (["01jan1970", "3 Feb 1970", "March 1, 1970"], (0, 33, 59)),
    ],
)
def test_signs_plurals_and_names_of_months(held, values, expected):
    assert uc.count_table("g", "v", data=held(values), numeric="v").y_levels == expected


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["<5", "7", "9", "12", "75+"], '"<5", "75\\+", and a bound'),
        (["3 kg", "4 kg", "9 lb"], 'units, as in "3 kg", "9 lb"'),
        (["$3", "$4", "5 €"], "units"),
        (["1,250", "950", "12"], '"1,250" may have decimals or thousands'),
        (["1,5 kg", "2.5 kg", "3 kg"], "different decimal marks"),
        (["$1", "$2", "$3", "free"], 'holds "free"'),
        (["3/4/2024", "5/6/2024", "7/8/2024"], "YYYY-MM-DD"),
        (["4th", "5th", "6th"], 'holds "4th"'),
    ],
)
@pytest.mark.parametrize("options", [{"numeric": "v"}, {"bins": {"v": 3}}])
def test_a_refusal_names_what_stands_in_the_way(held, values, message, options):
    with pytest.raises(uc.InputError, match=message):
        uc.count_table("g", "v", data=held(values), **options)


@pytest.mark.parametrize(
    "labels",
    [
        [f"{i}th" for i in range(4, 30)],
        [f"A{i}" for i in range(30)],
        [f"{i}B" for i in range(30)],
        [f"{i}-{i + 2}" for i in range(0, 90, 3)],
        [f"{i:05}" for i in range(0, 900, 30)],
        [f"{year} {month}" for year in range(1990, 1999) for month in ("Jan", "May", "Sep")],
        ["<5", "5-10", ">10"],
        ["5 mg", "10 mg", "20 mg"],
    ],
)
def test_categories_stay_as_they_are(held, labels):
    table = uc.count_table("g", "v", data=held(labels), numeric="auto")
    assert (set(table.y_levels), table.notes) == (set(labels), ())


def test_one_number_of_bins_leaves_text_uncut(held):
    for labels in ([f"${i}" for i in range(9)], [f"{i}feb2024" for i in range(10, 19)]):
        assert set(uc.count_table("g", "v", data=held(labels), bins=3).y_levels) == set(labels)


def test_a_prediction_reads_text_or_names_the_bound(held):
    plain = uc.predict_direction(GROUPS, NUMBERS).probability
    assert uc.predict_direction("g", "v", data=held(NUMBERS.astype(str))).probability == plain
    bounded = uc.predict_direction("g", "v", data=held(["<5", *map(str, range(5, 60))]))
    assert '"<5"' in bounded.notes[kinds(bounded).index("numbers_as_text")]


def test_a_scan_goes_on_without_a_column_that_cannot_be_read(held):
    data = held(["<5", *map(str, np.arange(359) * 1.5)], fee=[f"${value}" for value in NUMBERS])
    found = uc.scan(data, numeric="auto")
    assert found[["x", "y"]].to_numpy().tolist() == [["g", "fee"]]
    assert any('"<5"' in note for note in found.attrs["notes"] if note.kind == "numbers_as_text")


def test_the_options_of_a_file_are_followed(tmp_path):
    path = tmp_path / "rows.csv"
    pd.DataFrame({"g": [0, 1] * 2, "v": ["1.250 €", "3 €", "9 €", "<1"]}).to_csv(path, index=False)
    data = uc.DataFile(path, decimal=",", missing=["<1"])
    assert uc.count_table("g", "v", data=data, numeric="v").y_levels == (3, 9, 1250)
    pd.DataFrame({"g": GROUPS, "v": NUMBERS}).to_csv(path, index=False)
    table = uc.count_table("g", "v", data=uc.DataFile(path, text="v"), numeric="auto")
    assert (table.y_levels[0], table.notes) == ("1000.0", ())


def test_the_labels_of_a_crosstab_are_read():
    counts = pd.DataFrame([[1, 2, 3], [4, 5, 7]], columns=["10%", "5%", "7.5%"])
    table = uc.count_table(counts=counts, numeric="y")
    assert (table.y_levels, table.counts.tolist()) == ((5, 7.5, 10), [[2, 3, 1], [5, 7, 4]])
