import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc

FRAME = uc.load_example("bridges").astype(str)


def test_margins_of_any_name():
    crosstab = pd.crosstab(FRAME.material, FRAME.lanes, margins=True, margins_name="Razem")
    with pytest.raises(uc.InputError, match='"Razem" of "material" is the sum'):
        uc.count_table(counts=crosstab)
    with pytest.raises(uc.InputError, match='"Razem" of "material" is the sum'):
        uc.count_table("material", "lanes", data=crosstab.stack().reset_index(), weights=0)
    # One line, or a bare array, may add up by chance.
    for counts in (crosstab.iloc[:, :-1], crosstab.to_numpy()):
        assert "If it is a margin" in uc.count_table(counts=counts).notes[0]
    assert uc.count_table(counts=[[1, 2], [1, 2], [0, 0]]).notes == ()


def test_an_unused_frequency_column_is_pointed_out():
    cells = FRAME.value_counts().reset_index()
    assert 'weights="count"' in uc.count_table("material", "lanes", data=cells).notes[0]
    assert uc.count_table("material", "lanes", data=cells, weights="count").notes == ()
    assert uc.count_table("material", "lanes", data=FRAME.assign(count=3)).notes == ()


def test_masked_counts_are_missing():
    counts = np.ma.array([[1, 2], [3, 4]], mask=[[0, 1], [0, 0]])
    for given in (counts, list(counts)):
        with pytest.raises(uc.InputError, match="missing count"):
            uc.count_table(counts=given)


def test_text_that_may_have_thousands_is_no_frequency():
    with pytest.raises(uc.InputError, match='"1.000" may have decimals or thousands'):
        uc.count_table([0, 1], [0, 1], weights=["1.000", "12"])


def test_a_single_row_of_totals():
    with pytest.raises(uc.InputError, match='"Total" of "X" is the sum'):
        uc.count_table(["a", "b", "Total"], [1, 2, 3], weights=[5, 7, 12])


def test_frequencies_are_dropped_as_observations():
    table = uc.count_table(["a", None], [1, 2], weights=[5, 7])
    assert table.notes[0].startswith("Dropped 7 observations")
