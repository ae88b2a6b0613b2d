"""Pairs of a category and a number: simulated designs and real pairs, beside the peers."""

import argparse
import re
import time
from pathlib import Path

import numpy as np
import pandas as pd

import mixed_designs
import uniformchannel as uc
from harness import Targets, print_table

OURS, PEERS = ["posterior", "ucm", "predict"], ["drcd", "manm"]
DIRECTIONS = ["x->y", "y->x"]
AGE = re.compile(r"^(?:d|mth|clm)?age|^agarald$", re.IGNORECASE)
"""The names that ages have in the real pairs."""


def drawn(name: str, runs: int) -> list[uc.Pair]:
    random = np.random.default_rng([2023, *name.encode()])
    samples = (mixed_designs.DESIGNS[name](random, 1000) for _ in range(runs))
    return [uc.Pair(name, uc.count_table(x, y, numeric="y"), truth) for x, y, truth in samples]


def answers(pairs: object, jobs: int | None) -> pd.DataFrame:
    results = uc.study(pairs, methods=OURS + PEERS, jobs=jobs).results
    return results.assign(
        credit=results["credit"].fillna(0),  # a method that could not run is wrong
        decided=results["verdict"].isin(DIRECTIONS),
        right=results["verdict"] == results["truth"],
    )


def designs(targets: Targets, runs: int, jobs: int | None) -> None:
    found = answers([pair for name in mixed_designs.DESIGNS for pair in drawn(name, runs)], jobs)
    credit, right, decided = (
        found.pivot_table(column, "id", "method", sort=False)[OURS + PEERS]
        for column in ("credit", "right", "decided")
    )
    print(f"Forced accuracy (right verdicts, wrong verdicts) in {runs} runs at n = 1,000:\n")
    rows = [
        [f"`{name}`"]
        + [
            f"{c:.2f} ({r:.2f}, {d - r:.2f})"
            for c, r, d in zip(credit.loc[name], right.loc[name], decided.loc[name], strict=True)
        ]
        for name in mixed_designs.DESIGNS
    ]
    print_table(["Design", *(f"`{method}`" for method in credit)], rows)
    main = credit.loc[list(mixed_designs.MAIN)]
    for method in OURS:
        targets.at_least(f"Four designs, mean accuracy of {method}", main[method].mean(), 0.92)
        rate = decided.loc["equal_normals", method]
        targets.at_most(f"Equal normals, verdicts of {method}", rate, 0.1)
    lead = (main["posterior"] - main[PEERS].max(axis=1)).min()
    targets.at_least("Four designs, the posterior's least lead over the best peer", lead, 0)


def balanced(found: pd.DataFrame) -> pd.DataFrame:
    """Each method's means, with numeric and categorical causes weighed equally."""
    found = found.assign(
        from_number=found["numeric"].eq("x") == found["truth"].eq("x->y"),
        brier=(found["probability"] - found["truth"].eq("x->y")) ** 2,
    )
    means = found.groupby(["method", "from_number"])[["credit", "brier", "right", "decided"]].mean()
    return means.groupby("method").mean()


def real(targets: Targets, path: Path, jobs: int | None) -> None:
    found = answers(path, jobs)
    is_age = found["x"].where(found["numeric"] == "x", found["y"]).str.contains(AGE)
    means, others = balanced(found), balanced(found[~is_age])
    verdicts = found.groupby("method")[["right", "decided"]].sum()
    rows = [
        [
            f"`{method}`",
            f"{means['credit'][method]:.2f}",
            f"{others['credit'][method]:.2f}",
            "-" if np.isnan(brier := means["brier"][method]) else brier,
            "{} of {}".format(*verdicts.loc[method]),
            f"{means['right'][method] / means['decided'][method]:.2f}",
        ]
        for method in OURS + PEERS
    ]
    failed = found[found["verdict"] == "failed"]["method"].value_counts().to_dict()
    pairs, ages = found["id"].nunique(), found[is_age]["id"].nunique()
    print(f"{pairs} real pairs, {ages} of them with an age. Did not run: {failed or 'none'}\n")
    header = ["Accuracy", "Without age", "Brier score", "Verdicts right", "Their weighted share"]
    print_table(["Method", *header], rows)
    own = means.loc["predict"]
    targets.at_least("Real pairs, accuracy of predict", own["credit"], 0.7)
    targets.at_most("Real pairs, its Brier score", own["brier"], 0.19)
    targets.at_least("Real pairs, share of its verdicts right", own["right"] / own["decided"], 0.87)


def speed(targets: Targets) -> None:
    seconds = []
    for design in mixed_designs.MAIN.values():
        x, y, _ = design(np.random.default_rng(0), 2000)
        uc.predict_direction(x, y)
        start = time.process_time()
        uc.predict_direction(x, y)
        seconds.append(time.process_time() - start)
    targets.at_most("A prediction on 2,000 rows, CPU seconds", max(seconds), 0.2)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", type=Path, nargs="?", help="the real pairs, as mixed.jsonl")
    parser.add_argument("--runs", type=int, default=40, help="of each design; 0 skips them")
    parser.add_argument("--jobs", type=int)
    given, results = parser.parse_args(), Targets()
    if given.runs:
        designs(results, given.runs, given.jobs)
    if given.pairs:
        real(results, given.pairs, given.jobs)
    speed(results)
    results.finish()
