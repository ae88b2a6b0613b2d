"""Tables that hold strata or labels, and rows that should not count as they stand."""

import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc

RANDOM = np.random.default_rng(0)
ROWS = pd.DataFrame(
    {
        "plan": RANDOM.choice(["basic", "plus", "pro"], 600),
        "mood": RANDOM.choice(["bad", "good"], 600),
        "site": RANDOM.choice(["east", "north", "west"], 600),
        "age": RANDOM.integers(18, 90, 600),
    }
).query("plan != 'basic' or site != 'east'")


def crosstabs():
    tables = {site: pd.crosstab(rows.plan, rows.mood) for site, rows in ROWS.groupby("site")}
    return tables | {"west": tables["west"].iloc[::-1, ::-1]}


@pytest.mark.parametrize("as_list", [False, True])
def test_crosstabs_are_strata_matched_by_label(as_list):
    table = uc.count_table(counts=[*crosstabs().values()] if as_list else crosstabs())
    from_rows = uc.count_table("plan", "mood", data=ROWS, given="site")
    assert (table.x, table.y, table.x_levels) == ("plan", "mood", ("basic", "plus", "pro"))
    assert table.counts.tolist() == pd.crosstab(ROWS.plan, ROWS.mood).to_numpy().tolist()
    assert table._strata.counts.tolist() == from_rows._strata.counts.tolist()
    assert table._strata.labels[0] == ((0,) if as_list else ("east",))


def test_strata_that_cannot_be_matched_are_refused():
    east, north, _ = crosstabs().values()
    with pytest.raises(uc.InputError, match='same side: "plan", "mood"'):
        uc.count_table(counts=[east, north.T])
    with pytest.raises(uc.InputError, match="cannot be matched"):
        uc.count_table(counts={"east": east.to_numpy(), "north": north.to_numpy()})


def test_nested_lists_and_arrays_have_the_strata_last():
    nested = [[[1, 2], [3, 4]], [[5, 6], [7, 9]]]
    for counts, kinds in ((nested, []), ([*np.array(nested)], ["list_of_arrays"])):
        table = uc.count_table(counts=counts)
        assert table.counts.tolist() == [[3, 7], [11, 16]]
        assert [note.kind for note in table.notes] == kinds
    assert uc.count_table(counts=dict(enumerate(nested))).counts.tolist() == [[6, 8], [10, 13]]


def test_an_xarray_table_keeps_its_labels():
    xarray = pytest.importorskip("xarray")
    cells = ROWS.groupby(["plan", "mood", "site"]).size()
    table = uc.count_table(counts=xarray.DataArray.from_series(cells).fillna(0))
    assert (table.x, table.y_levels, table.given) == ("plan", ("bad", "good"), ("site",))
    assert uc.count_table(counts=xarray.DataArray([[1, 2], [3, 5]])).x == "X"


@pytest.mark.parametrize("columns", [range(5), [*"abcde"]])
def test_small_counts_by_age_are_no_long_table(columns):
    counts = np.random.default_rng(1).poisson(9, (72, 5))
    frame = pd.DataFrame(counts, index=range(18, 90), columns=columns)
    table = uc.count_table(counts=frame, numeric="x")
    assert (table.x_levels, table.counts.tolist()) == (tuple(range(18, 90)), counts.tolist())


@pytest.mark.parametrize("name", [".imp", "_Imputation_", "_mi_m"])
def test_stacked_imputations_get_a_note(name):
    people = ROWS[["plan", "mood"]].reset_index(names="who")
    data = pd.concat([people.assign(**{name: i}) for i in (1, 2, 3)], ignore_index=True)

    def noted(rows, **options):
        pair = uc.count_table("plan", "mood", data=rows, **options).notes
        scan = uc.scan(rows, **options).attrs["notes"]
        return sum(name in note for note in (*pair, *scan) if note.kind == "repeated_measures")

    assert (noted(data), noted(data[data[name] == 2]), noted(data, cluster="who")) == (2, 0, 0)


@pytest.mark.parametrize("role", ["weights", "sampling_weights"])
@pytest.mark.parametrize("bins", [4, [65, 70, 80, 90]])
def test_rows_of_weight_zero_have_no_say_in_the_bins(role, bins):
    old = ROWS[ROWS.age >= 65]
    data = ROWS.assign(w=(ROWS.age >= 65) * 1)
    table = uc.count_table("plan", "age", data=data, bins={"age": bins}, **{role: "w"})
    expected = pd.crosstab(old.plan, pd.cut(old.age, bins, include_lowest=True))
    assert table.counts.tolist() == expected.to_numpy().tolist()
