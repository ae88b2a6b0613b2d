"""recorded.jsonl holds what CRAN's HCR 0.1.1 and the COLP package gave on tables of our own."""

import json
import math
from itertools import permutations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from scipy.stats import chi2_contingency, entropy

import reference
import uniformchannel as uc
from strategies import BRIDGES, MIRROR, rows_of, tables
from uniformchannel._methods.channels.proportional_odds import best_log_likelihood
from uniformchannel._methods.peers import cisc, colp

RECORDED = list(
    map(json.loads, (Path(__file__).parent / "recorded.jsonl").read_text().splitlines())
)
DETERMINISTIC = ["ucm", "hcr", "hcr-fast", "dc", "cisc", "anm", "anm-cyclic", "entropic", "colp"]


def run(method, table, **options):
    row = uc.compare(counts=table, methods=method, method_options={method: options}).iloc[0]
    assert row["error"] == ""
    return row


def scores(method, table, **options):
    return run(method, table, **options)[["score_xy", "score_yx"]].tolist()


@pytest.mark.parametrize("collection", ["paper", "catpairs"])
def test_hcr_gives_the_published_collections_scores(public_pairs, collection):
    searches = (("hcr", "hcr_bic"), ("hcr-fast", "hcr_fast_bic"))
    cases = [(p, m, key) for p in public_pairs(collection) for m, key in searches if key in p]
    assert cases
    for pair, method, key in cases:
        assert scores(method, pair["counts"]) == pytest.approx(pair[key], abs=1e-6)


@pytest.mark.parametrize("record", [r for r in RECORDED if "colp" in r], ids=lambda r: r["name"])
def test_colp_agrees_with_its_package(record):
    forward, backward = scores("colp", record["counts"])
    assert forward - backward == pytest.approx(record["colp"], abs=2e-3)  # polr stops early


@pytest.mark.parametrize("seed", range(12))
def test_colp_rules_out_no_order_that_could_win(seed):
    """The tables range from sparse to huge, and from no dependence to a strong one."""
    random = np.random.default_rng(seed)
    shares = random.dirichlet(np.full(7, [0.3, 3, 3000][seed % 3]), size=2 + seed % 5)
    table = random.multinomial([12, 300, 10**4, 10**9][seed % 4], shares) * 1.0
    table[0] += 1
    every = np.array([order for order in permutations(range(7)) if order[0] < order[-1]])
    best = best_log_likelihood(table[:, every].transpose(1, 0, 2)).max()
    cause = -table.sum() * entropy(table.sum(axis=1))
    assert scores("colp", table)[0] == pytest.approx(best + cause, rel=1e-12, abs=1e-7)


def test_colp_turns_greedy_on_a_wide_table_and_says_so(monkeypatch):
    table = uc.simulate(levels=(4, 6), n=2000, rng=0).counts
    exhaustive = run("colp", table)
    monkeypatch.setattr(colp, "_BUDGET", 8000)
    greedy = run("colp", table)
    assert (exhaustive["note"], greedy["note"]) == ("", 'Greedy search over the orders of "Y".')
    assert exhaustive["score_xy"] - 2 <= greedy["score_xy"] <= exhaustive["score_xy"] + 1e-6


@given(tables())
def test_cisc_agrees_with_caddie(table):
    from caddie.cisc import cisc as oracle

    x, y = (list(codes + 1) for codes in rows_of(table))
    assert scores("cisc", table) == pytest.approx(oracle(x, y), abs=1e-7)


def test_cisc_expansion_meets_the_sum(monkeypatch):
    expanded = cisc._log_normaliser(2 * 10**6, 5)
    monkeypatch.setattr(cisc, "_SUMMED_UP_TO", 10**7)
    assert expanded == pytest.approx(cisc._log_normaliser(2 * 10**6, 5), rel=1e-12)


@given(tables())
def test_dc_agrees_with_dcor(table):
    import dcor

    expected = []
    for counts in (np.array(reference.trimmed(t), dtype=float) for t in (table, table.T)):
        totals = counts.sum(axis=1, keepdims=True)
        expected.append(dcor.distance_correlation(totals / totals.sum(), counts / totals))
    assert scores("dc", table) == pytest.approx(expected, abs=1e-6)


def test_entropic_by_hand():
    # Rows (.6, .4), (.9, .1) couple as .6, .3, .1; rows (1/4, 3/4), (2/3, 1/3) as 2/3, 1/4, 1/12.
    forward = entropy([10, 20], base=2) + entropy([0.6, 0.3, 0.1], base=2)
    backward = entropy([24, 6], base=2) + entropy([2 / 3, 1 / 4, 1 / 12], base=2)
    assert scores("entropic", [[6, 4], [18, 2]]) == pytest.approx([forward, backward])


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_anm_finds_the_best_function(cyclic, seed):
    random = np.random.default_rng(seed)
    x = random.integers(3, size=400)
    y = np.array([0, 2, 1])[x] + random.choice(3, size=400, p=[0.2, 0.7, 0.1])
    y = y % 4 if cyclic else y
    residuals = (y - np.array(f)[x] for f in product(range(y.max() + 1), repeat=3))
    tested = (pd.crosstab(x, r % 4 if cyclic else r) for r in residuals)
    best = max(chi2_contingency(table, correction=False).pvalue for table in tested)
    found = scores("anm", uc.count_table(x, y), cyclic=cyclic)[0]
    assert math.exp(found) == pytest.approx(best)


@settings(max_examples=25)
@given(tables(4, 4))
def test_swapping_mirrors_every_method(table):
    ours, swapped = (uc.compare(counts=t, methods=DETERMINISTIC) for t in (table, table.T))
    assert set(ours["error"]) == {""}
    assert [MIRROR.get(d, d) for d in ours["direction"]] == swapped["direction"].tolist()


@pytest.mark.parametrize("scale", [1, 10**9])
def test_rounding_breaks_no_tie(scale):
    symmetric = np.array([[31, 7, 2], [7, 19, 11], [2, 11, 43]]) * scale
    methods = [method for method in DETERMINISTIC if "anm" not in method]
    assert set(uc.compare(counts=symmetric[[2, 0, 1]], methods=methods)["direction"]) == {"tie"}
    binary = uc.compare(
        counts=np.array([[10, 51], [40, 19]]) * scale, methods=["hcr", "dc", "colp"]
    )
    assert set(binary["direction"]) == {"tie"}


def test_own_methods_and_failures():
    def rows(table):
        return uc.Scores(len(table.x_levels), len(table.y_levels))

    uc.register_method("broken", lambda table: 1 / 0)
    try:
        frame = uc.compare(counts=BRIDGES, methods=[rows, "broken", "ucm"])
    finally:
        del uc._methods.peers.registry._METHODS["broken"]
    assert frame["verdict"].tolist() == ["y->x", "failed", "x->y"]
    assert "ZeroDivisionError" in frame["error"][1]
    with pytest.raises(ValueError, match='Did you mean "cisc"'):
        uc.compare(counts=BRIDGES, methods=["csic"])


def test_command(command, bridges_csv):
    flags = ["--methods", "hcr,anm", "--method-options", "hcr.score=aic", "--json"]
    hcr, anm = command("compare", bridges_csv, "material", "lanes", *flags).json()["methods"]
    assert hcr["score_xy"] == pytest.approx(RECORDED[0]["hcr aic"][0])
    assert (anm["score_xy"], anm["verdict"]) == (None, "failed")
    assert '{"iron", "wood"} {"steel"}' in command("hcr", bridges_csv, "material", "lanes").out
