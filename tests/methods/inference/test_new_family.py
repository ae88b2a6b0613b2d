"""A family is one class and one line: this one has rows that are γ or its mirror image."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2_contingency

import uniformchannel as uc
from uniformchannel._methods import families
from uniformchannel._methods.families.categories import CategoryFamily


class Reflections(CategoryFamily):
    @staticmethod
    def applies(cause, effect, options):
        return effect.declared_order is not None

    def _aligned(self, data, table):
        places = np.arange(data.counts.shape[1])
        leans_up = data.counts @ (places - places.mean()) > 0
        columns = np.where(leans_up[:, None], places[::-1], places)
        return uc.Channel("reflection", "exact", self.options["smoothing"], data, columns)


COUNTS = np.array([[60, 30, 10], [12, 20, 68], [20, 50, 5]])
ALIGNED = np.array([[60, 30, 10], [68, 20, 12], [20, 50, 5]])


@pytest.fixture
def rows(monkeypatch):
    monkeypatch.setattr(families, "FAMILIES", (Reflections, *families.FAMILIES))
    cells = pd.DataFrame(itertools.product(range(3), repeat=2), columns=["x", "y"])
    return cells.loc[cells.index.repeat(COUNTS.ravel())].reset_index(drop=True)


def test_it_is_tested_in_a_pair_in_strata_in_a_survey_and_in_a_scan(rows):
    expected = chi2_contingency(ALIGNED, lambda_="log-likelihood").statistic
    twice = pd.concat([rows.assign(z=0), rows.assign(z=1)]).assign(w=2.0)
    options = {"ordered": "y"}
    plain = uc.infer_direction("x", "y", data=rows, **options)
    assert (plain.xy.model, plain.xy.statistic) == ("reflection", pytest.approx(expected))
    assert "x -> y (reflection)" in str(plain) and len(plain.xy.channel.sample(5)) == 5
    held = uc.infer_direction("x", "y", data=twice, given="z", sampling_weights="w", **options)
    assert held.xy.statistic == pytest.approx(2 * expected, rel=0.2)
    assert uc.scan(rows, jobs=1, **options)["statistic_xy"][0] == pytest.approx(expected)


def test_its_bootstrap_is_refused_and_not_borrowed_from_the_permutations(rows):
    with pytest.raises(uc.InputError, match="no bootstrap"):
        uc.infer_direction("x", "y", data=rows, ordered="y", pvalue="bootstrap")
