import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import uniformchannel as uc


def as_rows(counts):
    counts = np.asarray(counts)
    x, y = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape[1])
    return pd.DataFrame({"x": x, "y": y})


def notes_on(result, words):
    return [note for note in result.notes if words in note]


def test_a_trial_is_told_that_its_arms_are_merely_more_even():
    result = uc.infer_direction(counts=[[80, 20], [52, 48]])
    assert result.verdict == "y->x"
    assert notes_on(result, '"X" is more evenly spread than "Y"')


def test_an_exact_uniform_channel_raises_no_doubt():
    result = uc.infer_direction(counts=[[800, 150, 50], [10, 160, 30], [75, 25, 400]])
    assert result.verdict == "x->y" and result.notes == ()


@given(st.integers(0, 10**6))
def test_the_doubt_ignores_the_order_of_levels_and_of_variables(seed):
    counts = uc.simulate(levels=(3, 3), n=300, rng=seed).counts
    if min(counts.sum(axis=0).min(), counts.sum(axis=1).min()) == 0:
        return
    result, mirrored = (uc.infer_direction(counts=c) for c in (counts, counts[::-1, [1, 2, 0]].T))
    doubted = bool(notes_on(result, "may only reflect"))
    assert doubted == bool(notes_on(mirrored, "may only reflect"))
    (scanned,) = uc.scan(as_rows(counts), predict=False).itertuples()
    assert scanned.evenness_doubt == (doubted and scanned.dependent)


def test_a_stray_label_that_changes_the_verdict_is_named():
    counts = np.array([[60, 40], [12, 38]])
    stray = np.pad(counts, (0, 1))
    stray[2, 0] = stray[0, 2] = 1
    clean, slipped = uc.infer_direction(counts=counts), uc.infer_direction(counts=stray)
    assert clean.verdict != slipped.verdict and not notes_on(clean, "rare")
    (note,) = notes_on(slipped, "rare levels")
    assert '2 in "X" and 2 in "Y"; 2 observations' in note and f'"{clean.verdict}"' in note


def test_a_rare_level_that_changes_nothing_gets_no_note():
    counts = [[800, 150, 50], [10, 160, 30], [75, 25, 400], [1, 0, 0]]
    assert not notes_on(uc.infer_direction(counts=counts), "rare")


@pytest.mark.parametrize("pvalue", ["chi2", "bootstrap"])
def test_a_scan_marks_the_verdicts_that_rest_on_rare_levels(pvalue):
    # Two slips add three degrees of freedom, and make x->y fit under χ². For the bootstrap they
    # must also carry misfit, so its table has a rare level of Y that only the small row takes.
    counts = [[60, 40, 1], [12, 38, 0], [1, 0, 0]]
    if pvalue == "bootstrap":
        counts = [[300, 100, 0], [24, 72, 4]]
    rows = as_rows(counts)
    clean = rows[(rows["x"] < 2) & (rows["y"] < 2)]
    alone, without = (uc.infer_direction("x", "y", data=d, pvalue=pvalue) for d in (rows, clean))
    assert alone.verdict != without.verdict and "rare_levels" in alone.note_kinds
    assert uc.scan(rows, pvalue=pvalue)["rare_level_doubt"].tolist() == [True]
    assert uc.scan(clean, pvalue=pvalue)["rare_level_doubt"].tolist() == [False]


TRIAL = [[43, 86], [19, 152]]
SLIPPED = [[60, 40, 1], [10, 40, 0], [1, 0, 0]]
NO_CHANGE = [
    {"sampling_weights": "w"},
    {"given": "z"},
    {"cluster": "person"},
    {"sampling_weights": "w", "given": "z"},
]


@pytest.mark.parametrize("options", NO_CHANGE)
@pytest.mark.parametrize(("counts", "kind"), [(TRIAL, "even_margins"), (SLIPPED, "rare_levels")])
def test_options_that_change_nothing_keep_the_cautions(counts, kind, options):
    rows = as_rows(counts).assign(w=2.5, z="all").reset_index(names="person")
    plain, other = (uc.infer_direction("x", "y", data=rows, **o) for o in ({}, options))
    assert (other.verdict, other.note_kinds) == (plain.verdict, plain.note_kinds)
    assert plain.notes[plain.note_kinds.index(kind)] in other.notes


@given(st.integers(0, 10**6), st.sampled_from([40, 300]))
def test_one_stratum_has_the_tests_and_cautions_of_a_plain_table(seed, n):
    counts = uc.simulate(levels=(3, 4), n=n, rng=seed).counts
    assume(min(counts.any(axis=0).sum(), counts.any(axis=1).sum()) > 1)
    plain, held = (uc.infer_direction(counts=c) for c in (counts, counts[:, :, None]))
    assert (held.xy.pvalue, held.yx.pvalue) == (plain.xy.pvalue, plain.yx.pvalue)
    # Only the test of independence differs, since with `given` it allows for thin cells.
    if "no_dependence" not in held.note_kinds + plain.note_kinds:
        assert (held.verdict, held.notes) == (plain.verdict, plain.notes)


def test_even_arms_in_every_stratum_are_noticed():
    trials = np.stack([[[80, 20], [52, 48]], [[85, 15], [57, 43]], [[78, 22], [50, 50]]], axis=2)
    result = uc.infer_direction(counts=trials)
    assert result.verdict == "y->x" and notes_on(result, '"X" is more evenly spread than "Y"')


def test_exact_channels_in_every_stratum_raise_no_doubt():
    young = [[700, 200, 100], [40, 280, 80], [40, 20, 140]]
    old = [[30, 90, 180], [360, 60, 180], [30, 60, 10]]
    result = uc.infer_direction(counts=np.stack([young, old], axis=2))
    assert result.verdict == "x->y" and result.notes == ()


def test_the_margins_that_count_are_the_weighted_ones():
    """One arm of an even trial is sampled at a quarter of the rate, and weighted back."""
    rows = as_rows([[320, 80], [52, 48]])
    result = uc.infer_direction("x", "y", data=rows.assign(w=1 + 3 * rows.x), sampling_weights="w")
    assert result.verdict == "y->x" and notes_on(result, '"x" is more evenly spread than "y"')


def test_a_stratum_that_only_a_rare_level_fills_does_not_upset_the_check():
    rows = as_rows(SLIPPED).assign(w=np.resize([1.0, 1.1], 152))
    rows["z"] = rows["x"] == 2
    options = {"given": "z", "sampling_weights": "w"}
    clean = rows[(rows["x"] < 2) & (rows["y"] < 2)]
    slipped, without = (uc.infer_direction("x", "y", data=d, **options) for d in (rows, clean))
    assert ("rare_levels" in slipped.note_kinds) == (slipped.verdict != without.verdict)
    assert "uninformative_strata" in slipped.note_kinds


@pytest.mark.parametrize("function", [uc.infer_direction, uc.fit_channel, uc.fit_hcr])
def test_a_printed_result_names_its_frequencies(function):
    data = {"a": list("ppqq"), "b": list("uvuv"), "cases": [5, 1, 2, 7]}
    printed = " ".join(str(function("a", "b", data=data, weights="cases")).split())
    assert '15 used (the frequencies in "cases", from 4 rows)' in printed
