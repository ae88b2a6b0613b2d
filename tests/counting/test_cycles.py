import pandas as pd
import pytest

import uniformchannel as uc


def places(column, **options):
    return uc.count_table(range(len(column)), column, cyclic="y", **options).y_levels


def test_integers_fill_their_range():
    assert places([2, -1, 0]) == (-1, 0, 1, 2)
    assert places(["10", "08", "09"]) == ("08", "09", "10")


@pytest.mark.parametrize(
    ("labels", "size", "positions"),
    [
        (["Apr", "Aug", "dec", "Sept."], 12, [3, 7, 11, 8]),
        (["Friday", "Mo", "Thurs"], 7, [4, 0, 3]),
        (["W", "N"], 4, [3, 0]),
        (["south-west", "East"], 8, [5, 2]),
        (["NNW", "S"], 16, [15, 8]),
    ],
)
def test_names_are_recognised(labels, size, positions):
    for column in (labels, pd.Categorical(labels, ordered=True)):
        found = places(column)
        assert (len(found), [found.index(label) for label in labels]) == (size, positions)


def test_declared_and_given_orders_keep_empty_places():
    order = ["wax", "full", "wane", "new"]
    column = pd.Categorical(["new", "wax"], order, ordered=True)
    assert places(column) == places(["new", "wax"], order=order) == tuple(order)
    crosstab = pd.crosstab(pd.Series([0, 1]), pd.Series(column))
    assert uc.count_table(counts=crosstab, cyclic="y").y_levels == tuple(order)


def test_unknown_or_incomplete_orders_are_refused():
    for column in (["wax", "new"], pd.Categorical(["wax", "new"]), [0.5, 1.5]):
        with pytest.raises(ValueError, match="order of its levels"):
            places(column)
    with pytest.raises(ValueError, match='lacks "new"'):
        places(["wax", "new"], order=["wax", "full"])
    with pytest.raises(ValueError, match="more than 1,000 places"):
        places([0, 10**12])


def test_a_cycle_matters_only_as_the_effect():
    table = [[9, 0, 3, 1], [2, 0, 8, 5], [4, 0, 1, 7]]
    plain, cyclic = uc.infer_direction(counts=table), uc.infer_direction(counts=table, cyclic="y")
    assert (cyclic.yx.statistic, cyclic.yx.dof) == (plain.yx.statistic, 4)
    assert (plain.xy.dof, cyclic.xy.dof) == (4, 6)
