import pickle
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc


@pytest.fixture(scope="module")
def rows():
    random, n = np.random.default_rng(0), 1200
    x, site = random.integers(3, size=n), random.choice(["north", "south"], n)
    y = (x * np.where(site == "north", 1, 2) + random.choice(3, n, p=[0.7, 0.2, 0.1])) % 3
    size = (2 * x + random.uniform(0, 3, n)).round(1)
    columns = {"x": x, "y": y, "site": site, "size": size, "old": random.random(n) < 0.5}
    return pd.DataFrame({**columns, "w": random.uniform(1, 4, n)})


def test_each_stratum_has_the_pooled_sorted_rows_of_its_own_crosstab(rows):
    fits = uc.fit_channel("x", "y", data=rows, given="site", smoothing=0)
    assert isinstance(fits, Mapping) and list(fits) == ["north", "south"]
    for site, own in rows.groupby("site"):
        aligned = -np.sort(-pd.crosstab(own.x, own.y).to_numpy())
        assert fits[site].gamma == pytest.approx(aligned.sum(axis=0) / len(own))
    assert fits.strata.to_dict("list") == {"site": list(fits), "n": [c.n for c in fits.values()]}


@pytest.mark.parametrize("weights", [None, "w"])
@pytest.mark.parametrize(
    ("pair", "numeric", "field"),
    [
        (("x", "y"), None, "matrix"),
        (("x", "size"), "size", "shifts"),
        (("size", "x"), "size", "coefficients"),
    ],
)
def test_a_stratum_is_fitted_as_its_rows_alone_would_be(rows, pair, numeric, field, weights):
    options = {"numeric": numeric, "sampling_weights": weights}
    fits = uc.fit_channel(*pair, data=rows, given=["site", "old"], **options)
    for key, own in rows.groupby(["site", "old"]):
        alone = uc.fit_channel(*pair, data=own, **options)
        assert getattr(fits[key], field) == pytest.approx(getattr(alone, field), rel=0.01, abs=1e-3)


def test_a_stratum_without_a_channel_is_named_in_a_note_and_in_the_error(rows):
    extra = pd.DataFrame({"x": [0, 1], "y": 0, "site": "west"})
    fits = uc.fit_channel("x", "y", data=pd.concat([rows, extra]), given="site")
    assert "west" not in fits and [note.kind for note in fits.notes] == ["uninformative_strata"]
    with pytest.raises(KeyError, match='no channel where "site" is "west".*"north", "south"'):
        fits["west"]


def test_the_mapping_prints_and_is_saved_whole(rows):
    fits = uc.fit_channel("x", "y", data=rows, given="site")
    assert 'Where "site" is "south":' in str(fits)
    loaded = pickle.loads(pickle.dumps(fits))
    assert loaded.to_dict() == fits.to_dict() and loaded["south"].n == (rows.site == "south").sum()


def test_the_command_picks_a_stratum(rows, command, tmp_path):
    rows.to_csv(path := tmp_path / "rows.csv", index=False)
    fit = ("fit", path, "x", "y", "--given", "site")
    assert [own["site"] for own in command(*fit, "--json").json()["strata"]] == ["north", "south"]
    for site, expected in (("north", 1), ("south", 2)):
        answer = command(*fit, "--stratum", site, "--counterfactual", 0, 0, 1, "--json")
        assert answer.json()["value"] == expected
    assert "Choose one with --stratum" in command(*fit, "--sample", 3).err
    assert 'Did you mean "north"' in command(*fit, "--stratum", "nort").err
