import json
import pickle
from importlib.resources import files
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime
from scipy.special import expit, logit
from scipy.stats import chi2

import uniformchannel as uc
from uniformchannel._methods.prediction import model
from uniformchannel._methods.prediction.dependence import independence_pvalue

TRIAL = [[160, 40], [120, 80]]
tables = st.builds(
    lambda seed, rows, columns, n: (
        np.random.default_rng(seed)
        .multinomial(n, np.random.default_rng(seed).dirichlet(np.ones(rows * columns)))
        .reshape(rows, columns)
        + 1
    ),
    st.integers(0, 10**6),
    st.integers(2, 5),
    st.integers(2, 5),
    st.sampled_from([30, 300, 30_000]),
)


@given(tables, st.sampled_from([None, "x", "both"]))
def test_swapping_gives_one_minus_the_probability(counts, ordered):
    one = uc.predict_direction(counts=counts, ordered=ordered)
    other = uc.predict_direction(counts=counts.T, ordered={"x": "y"}.get(ordered, ordered))
    assert one.probability == pytest.approx(1 - other.probability, abs=1e-9)
    assert one.reasons["log_odds"].sum() == pytest.approx(logit(one.probability), abs=1e-9)
    assert (one.verdict != "undecided") == (abs(one.probability - 0.5) >= 0.3)


@given(tables)
def test_names_and_undeclared_orders_play_no_part(counts):
    shuffled = pd.DataFrame(np.roll(counts, 1, axis=0)[:, ::-1]).add_prefix("treatment ")
    shuffled.index = pd.Index(list("qwert")[: len(counts)], name="outcome")
    plain = uc.predict_direction(counts=counts).probability
    assert uc.predict_direction(counts=shuffled).probability == pytest.approx(plain, abs=1e-9)
    forward, backward = (
        uc.predict_direction(counts=c, ordered="x") for c in (counts, counts[::-1])
    )
    assert forward.probability == pytest.approx(backward.probability, abs=1e-9)


def test_a_trial_names_its_arms_where_the_test_does_not():
    result = uc.predict_direction(counts=TRIAL)
    assert result.verdict == "x->y" and uc.infer_direction(counts=TRIAL).forced == "y->x"
    assert any('"X" are exactly equal in size' in text for text in result.reasons["reason"])
    assert "case-control" in result.notes[0] and result.track_record.low == 0.8


def test_an_exact_uniform_channel_outweighs_the_cues():
    counts = [[4000, 750, 250], [50, 800, 150], [375, 125, 2000]]
    result = uc.predict_direction(counts=counts)
    assert result.verdict == "x->y" and result.reasons["cue"][0] == "mechanism"
    assert result.probability <= 0.99


@pytest.mark.parametrize("prior", [0.5, 0.95])
def test_independent_variables_get_no_direction(prior):
    result = uc.predict_direction(counts=[[160, 40], [158, 42]], prior=prior)
    assert (result.verdict, result.forced) == ("undecided", None)
    assert result.probability == pytest.approx(prior) and "no dependence" in result.sentence


def test_sparse_noise_seldom_gets_a_direction():
    random = np.random.default_rng(0)
    shares = np.outer(np.full(12, 1 / 12), 0.6 ** np.arange(12)).ravel()
    noise = random.multinomial(100, shares / shares.sum(), 300).reshape(-1, 12, 12)
    assert np.mean([uc.predict_direction(counts=t).forced is not None for t in noise]) < 0.08


def test_the_pvalue_has_the_moments_of_every_shuffle():
    x, y = np.array([0, 0, 0, 0, 1, 1, 2]), np.array([0, 0, 1, 1, 1, 2, 0])

    def table(y):
        return np.bincount(x * 3 + np.array(y), minlength=9).reshape(3, 3) * 1.0

    expected = np.outer(np.bincount(x), np.bincount(y)) / 7
    every = [((table(order) - expected) ** 2 / expected).sum() for order in permutations(y)]
    scale = np.var(every) / (2 * np.mean(every))
    wanted = chi2.sf(every[0] / scale, np.mean(every) / scale)
    assert independence_pvalue(table(y)) == pytest.approx(wanted)


def test_a_prior_multiplies_the_odds():
    even, doubting = (uc.predict_direction(counts=TRIAL, prior=p) for p in (0.5, 0.2))
    assert doubting.probability == pytest.approx(expit(even.log_odds + np.log(0.25)))
    assert doubting.track_record == even.track_record
    with pytest.raises(uc.InputError, match="between 0 and 1, not 1"):
        uc.predict_direction(counts=TRIAL, prior=1)


def test_numbers_count_as_an_order_once_declared():
    counts = np.array([[500, 250, 120, 60, 30], [480, 260, 150, 90, 50]])
    data = {"x": np.repeat(["a", "b"], 5), "y": [*range(5)] * 2, "n": counts.ravel()}
    plain = uc.predict_direction("x", "y", data=data, weights="n")
    declared = uc.predict_direction("x", "y", data=data, weights="n", ordered="y")
    assert "piled" in set(declared.reasons["cue"]) - set(plain.reasons["cue"])
    assert f"is then {declared.probability:.2f}" in plain.notes[-1]
    with pytest.raises(uc.InputError, match="no known order"):
        uc.predict_direction(list("abcabc"), [1, 2] * 3, ordered="x")


def test_the_fit_is_at_its_optimum():
    random = np.random.default_rng(0)
    cues, mechanism = random.normal(0.3, 1, (200, 3)), random.normal(0, 4, (200, 2))
    about = random.random(200), np.arange(200), np.ones(200), np.zeros_like(cues)
    examples = model.Examples(cues, mechanism, *about)

    def loss(numbers):
        cued, (forward, backward) = expit(cues @ numbers[:3]), np.exp(numbers[3] + mechanism.T)
        mixed = (cued + forward) / (1 + forward + backward)
        likelihood = np.log(0.5 + 0.98 * examples.dependence * (mixed - 0.5)).sum()
        return numbers[:3] @ numbers[:3] + 2 * (numbers[3] + 4) ** 2 - likelihood

    assert np.abs(approx_fprime(model._fit_at(examples, 2.0), loss, 1e-7)).max() < 1e-3


def test_refitting_learns_the_opposite_where_the_labels_say_so(tmp_path, command):
    """In case-control studies it is the effect that is made even."""
    records = [
        {"counts": [[160 - i, 40 + i], [110, 90]], "truth": "y->x", "study": i} for i in range(24)
    ]
    pairs, saved = tmp_path / "pairs.jsonl", tmp_path / "mine.json"
    pairs.write_text("".join(json.dumps(record) + "\n" for record in records))
    assert command("refit", pairs, saved).code == 0
    from_file = uc.predict_direction(counts=TRIAL, predictor=saved)
    assert from_file.forced == "y->x" and from_file.track_record.accuracy == 1
    mine = pickle.loads(pickle.dumps(uc.fit_predictor(records)))
    assert uc.predict_direction(counts=TRIAL, predictor=mine).probability == from_file.probability
    with pytest.raises(uc.InputError, match="at least 20 studies"):
        uc.fit_predictor(records[:5])
    with pytest.raises(uc.InputError, match="not a saved predictor"):
        uc.predict_direction(counts=TRIAL, predictor=pairs)


def test_the_built_in_numbers_are_what_the_real_pairs_give(public_data):
    path = files("uniformchannel._methods.prediction") / "predictor.json"
    kept = json.loads(path.read_text("utf-8"))["models"]["categorical"]
    fresh = uc.fit_predictor(public_data / "real" / "real.jsonl", jobs=1).models["categorical"]
    assert fresh["weights"] == pytest.approx(kept["weights"], abs=2e-3)
    assert fresh["mechanism"] == pytest.approx(kept["mechanism"], abs=2e-3)
    assert (fresh["record"], fresh["studies"]) == (kept["record"], kept["studies"])


def test_a_study_keeps_the_training_studies_out_of_their_own_answers(public_data):
    lines = (public_data / "real" / "real.jsonl").read_text().splitlines()
    records = [r for r in map(json.loads, lines) if np.size(r["counts"]) == 4]
    flipped = [{**r, "truth": r["truth"][::-1].replace(">-", "->")} for r in records]
    right, wrong = (uc.study(pairs, methods=["predict"], jobs=1) for pairs in (records, flipped))
    assert "cross-validated" in right.notes[-1]
    # Fixed numbers would give the same probabilities whatever the labels.
    assert np.corrcoef(right.results["probability"], wrong.results["probability"])[0, 1] < 0


def test_it_is_in_compare_scan_the_command_and_the_report(tmp_path, command):
    frame, path, page = uc.load_example("aspirin"), tmp_path / "a.csv", tmp_path / "a.html"
    frame.to_csv(path, index=False)
    alone = uc.predict_direction(*frame, data=frame)
    row = uc.compare(*frame, data=frame, methods=["predict"]).iloc[0]
    assert (row["probability"], row["verdict"]) == (alone.probability, "x->y")
    assert uc.scan(frame).iloc[0][["prediction", "prediction_verdict"]].tolist() == [
        alone.probability,
        "x->y",
    ]
    assert "prediction" not in uc.scan(frame, predict=False)
    plot = tmp_path / "a.png"
    done = command("predict", path, *frame, "--json", "--plot", plot, "--report", page)
    assert done.json()["probability"] == alone.probability and plot.read_bytes()[1:4] == b"PNG"
    text = page.read_text("utf-8")
    assert text.index("is probably the cause") < text.index("uniform channel fits")
