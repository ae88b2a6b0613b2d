"""The answers with strata held fixed: on simulated strata, and on the real data sets.

Usage: python benchmarks/strata_accuracy.py [simulated|real] [RUNS]. It exits 1 on a missed target.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

import uniformchannel as uc
from harness import Targets, print_table
from strata_designs import confounded_strata, uniform_strata
from uniformchannel._study.published import rdatasets
from uniformchannel._study.published.downloads import RDATASETS, Files

DIRECTIONS = ("x->y", "y->x")
ANSWERS = (uc.infer_direction, uc.direction_posterior)


def simulated(targets: Targets, runs: int) -> None:
    random = np.random.default_rng(2023)
    found = [uc.infer_direction(counts=uniform_strata(random, 3, 500)) for _ in range(runs)]
    shares = [
        float(np.mean([getattr(result, name) == "x->y" for result in found]))
        for name in ("verdict", "forced", "pooled_verdict")
    ]
    print_table(["3 strata of 500 rows: verdict right", "Forced", "Pooled verdict"], [shares])
    targets.at_least("3 strata of 500 rows: verdict right", shares[0], 0.95)
    resampled: dict[str, Any] = {"pvalue": "bootstrap", "n_resamples": 99, "rng": random}
    thin = [uniform_strata(random, 40, 25) for _ in range(runs)]
    size = np.mean([uc.uniformity_test(counts=t, **resampled).pvalue <= 0.05 for t in thin])
    targets.between("40 strata of 25 rows: the bootstrap's size", float(size), 0.03, 0.07)
    for strata, rows in ((3, 500), (40, 25)):
        tables = [confounded_strata(random, strata, rows) for _ in range(runs // 4)]
        for answer in (*ANSWERS, uc.predict_direction):
            few = tables if answer is uc.infer_direction else tables[: runs // 20]
            named = np.mean([answer(counts=table).verdict in DIRECTIONS for table in few])
            what = f"Z alone, {strata} strata of {rows}: {answer.__name__} names a direction"
            targets.at_most(what, float(named), 0.1)


def real_tables(collection: str) -> Iterator[uc.CountTable]:
    """Each pair whose data set has other inborn or assigned columns, with those held fixed."""
    wanted = {pair.id for pair in uc.fetch_pairs(collection, progress=False)}
    for label in rdatasets.labels():
        frame = rdatasets._read(label, Files().one(RDATASETS, f"csv/{label['data']}.csv"))
        fixed = {x for x, _, basis in label["pairs"] if basis in ("inborn", "assigned")}
        for x, y, *_ in (*label["pairs"], *label["confounded"]):
            given = sorted(fixed - {x, y})
            if given and f"{label['data']}:{x}|{y}" in wanted:
                many = [z for z in given if frame[z].dtype.kind == "f" and frame[z].nunique() > 6]
                options = {
                    "given": given,
                    "bins": dict.fromkeys(many, 3),
                    "weights": label["weights"],
                }
                yield uc.count_table(x, y, data=frame, max_levels=1000, **options)


def real() -> None:
    rows = []
    for collection in ("real", "confounded"):
        tables = list(real_tables(collection))
        for answer in ANSWERS:
            seen = Counter[str]()
            for table in tables:
                try:
                    result = answer(counts=table)
                except uc.InputError:
                    seen["refused"] += 1
                    continue
                seen.update([f"fixed {result.verdict}", f"pooled {result.pooled_verdict}"])
                seen["vanishes"] += result.lost_dependence == "vanishes"
            verdicts = [
                f"{seen[f'{how} x->y']} of {seen[f'{how} x->y'] + seen[f'{how} y->x']}"
                for how in ("pooled", "fixed")
            ]
            about = collection, answer.__name__, len(tables), seen["refused"], seen["vanishes"]
            rows.append([*about, *verdicts])
    header = ["Pairs", "Answer", "Number", "Refused", "Dependence vanishes"]
    print_table([*header, "Verdicts x->y, pooled", "Held fixed"], rows)


if __name__ == "__main__":
    targets = Targets()
    if sys.argv[1:2] != ["simulated"]:
        real()
    if sys.argv[1:2] != ["real"]:
        simulated(targets, int(sys.argv[2]) if sys.argv[2:] else 1000)
    targets.finish()
