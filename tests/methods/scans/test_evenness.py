import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc
from uniformchannel._methods.scans import batches


def as_rows(counts):
    return pd.DataFrame([(*cell, n) for cell, n in np.ndenumerate(counts)], columns=list("abn"))


TRIAL = np.array([[160, 40], [110, 90]])  # equal arms, so the outcome is named the cause
UNIFORM = np.array([[800, 150, 50], [10, 160, 30], [75, 25, 400]])


@pytest.mark.parametrize("options", [{}, {"pvalue": "bootstrap"}])
@pytest.mark.parametrize(
    ("counts", "verdict", "doubtful"),
    [(TRIAL, "y->x", True), (TRIAL.T, "x->y", True), (UNIFORM, "x->y", False)],
)
def test_a_scan_marks_a_verdict_that_the_margins_explain(counts, verdict, doubtful, options):
    found = uc.scan(as_rows(counts), weights="n", **options)
    assert (found["verdict"][0], found["evenness_doubt"][0]) == (verdict, doubtful)
    assert ("more evenly" in found["note"][0]) == doubtful
    assert any("more evenly" in note for note in found.attrs["notes"]) == doubtful


@pytest.mark.parametrize("room", [0, 10**6])
def test_a_scan_doubts_what_a_single_pair_doubts(monkeypatch, room):
    monkeypatch.setattr(batches, "WAITING_CELLS", room)
    random = np.random.default_rng(0)
    common = random.normal(size=600)
    data = pd.DataFrame(
        {
            i: np.digitize(common + 1.5 * random.normal(size=600), random.normal(size=1).round(1))
            for i in range(10)
        }
    )
    found = uc.scan(data)
    alone = [uc.infer_direction(x, y, data=data) for x, y in found[["x", "y"]].values]
    expected = [any("may only reflect" in note for note in each.notes) for each in alone]
    assert found["evenness_doubt"].tolist() == (found["dependent"] & np.array(expected)).tolist()
    assert found["evenness_doubt"].any()
