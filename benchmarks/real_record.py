"""The test and the posterior on the development pairs, and how often the note on evenness comes."""

import argparse
import json
from pathlib import Path

import numpy as np
import pandas as pd

import uniformchannel as uc
from harness import Targets, print_table, simulations
from uniformchannel._methods.inference import evenness
from uniformchannel._study.records import record_table

DIRECTIONS = ["x->y", "y->x"]
SHAPES = [(k, k) for k in range(2, 6)] + [s for k in range(3, 6) for s in ((2, k), (k, 2))]
SHARES = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5)


def answers(pair: dict) -> dict:
    table = record_table(pair)[0]
    test, posterior = uc.infer_direction(counts=table), uc.direction_posterior(counts=table)
    return {
        **{key: pair[key] for key in ("study", "truth")},
        **{"verdict": test.verdict, "forced": test.forced, **doubts(test)},
        **{"posterior_verdict": posterior.verdict, "posterior_forced": posterior.forced},
        "brier": (posterior.probability - (pair["truth"] == "x->y")) ** 2,
    }


def doubts(test: uc.DirectionResult) -> dict:
    if test.verdict not in DIRECTIONS:
        return {}
    side = test.xy if test.verdict == "x->y" else test.yx
    return {
        "noted": any(note.kind == "even_margins" for note in test.notes),
        "chance": evenness.chance_of_fit([side.channel._data.counts], side.statistic),
    }


def right_verdicts_of_the_generator() -> pd.DataFrame:
    tests = (
        uc.infer_direction(counts=data.counts)
        for shape in SHAPES
        for n in (50, 100, 200, 500, 1000, 2000, 3000)
        for data in simulations(50, levels=shape, n=n)
    )
    return pd.DataFrame([doubts(test) for test in tests if test.verdict == "x->y"])


def cross_validated(wrong: pd.DataFrame, generated: pd.DataFrame) -> list[float]:
    """Each study is judged by the share that separates the two kinds best without it."""
    rates = []
    for study, own in wrong.groupby("study"):
        others = wrong[wrong["study"] != study]
        best = max(SHARES, key=lambda s: (others.chance > s).mean() - (generated.chance > s).mean())
        rates += [(chance > best, (generated.chance > best).mean()) for chance in own.chance]
    return np.mean(rates, axis=0).tolist()


def main(path: Path) -> None:
    real = pd.DataFrame([answers(json.loads(line)) for line in path.read_text().splitlines()])
    targets, rows = Targets(), []
    for prefix in ("", "posterior_"):
        forced, verdict = real[f"{prefix}forced"], real[f"{prefix}verdict"]
        counts = int((verdict == real.truth).sum()), int(verdict.isin(DIRECTIONS).sum())
        accuracy = (forced == real.truth).mean() + forced.isna().mean() / 2
        rows.append([prefix[:-1] or "test", accuracy, "{} of {}".format(*counts)])
    print_table(["Answer", "Forced accuracy", "Verdicts right"], rows)
    print(f"The posterior's Brier score: {real.brier.mean():.3f}\n")

    decided, generated = real[real.verdict.isin(DIRECTIONS)], right_verdicts_of_the_generator()
    wrong, right = (decided[(decided.verdict == decided.truth) == flag] for flag in (False, True))
    kinds = {"real, wrong": wrong, "real, right": right, "generator, right": generated}
    rows = [[name, len(frame), float(frame.noted.mean())] for name, frame in kinds.items()]
    print_table(["Verdicts", "Count", "With the note on evenness"], rows)
    print(
        "Cross-validated by study: {:.2f} and {:.2f}\n".format(*cross_validated(wrong, generated))
    )
    targets.at_least("Note on wrong real verdicts", wrong.noted.mean(), 0.5)
    targets.at_most("Note on right verdicts of the generator", generated.noted.mean(), 0.2)
    targets.finish()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", type=Path, help="the real pairs, as JSON Lines")
    main(parser.parse_args().pairs)
