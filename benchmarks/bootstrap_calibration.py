"""The bootstrap's size, power and cost, and the coverage of the divergence intervals."""

from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy.special import rel_entr

import uniformchannel as uc
from harness import Targets, best_times, print_table, simulations

TABLES = 1500
POWER = {((5, 5), 100): 0.22, ((10, 10), 500): 0.43, ((20, 20), 2000): 0.65}
GRID = [((3, 3), 100), *POWER, ((10, 10), 2000), ((15, 3), 300)]
WITHOUT_TARGET = [("uniform", (20, 20), 500), ("cyclic", (5, 5), 100), ("cyclic", (7, 7), 300)]


def outcomes(counts: np.ndarray, seed: int, cyclic: str | None) -> list[bool]:
    results = [
        uc.infer_direction(counts=counts, cyclic=cyclic, pvalue=pvalue, rng=seed)
        for pvalue in ("chi2", "bootstrap")
    ]
    sizes = [result.xy.pvalue < 0.05 for result in results]
    return [*sizes, *(r.verdict == "x->y" for r in results), results[1].verdict == "y->x"]


def size_and_power(targets: Targets) -> None:
    rows = []
    for model, levels, n in [*(("uniform", *row) for row in sorted(GRID)), *WITHOUT_TARGET]:
        aimed = (model, levels, n) not in WITHOUT_TARGET
        drawn = simulations(TABLES if aimed else TABLES // 3, levels=levels, n=n, model=model)
        cyclic = "y" if model == "cyclic" else None
        found = Parallel(-1)(delayed(outcomes)(d.counts, i, cyclic) for i, d in enumerate(drawn))
        _, size, _, right, wrong = means = np.mean(found, axis=0).tolist()
        name = f"{levels[0]}×{levels[1]}, {n}" + ", cyclic" * bool(cyclic)
        rows.append([name, len(drawn), *means])
        if aimed:
            targets.between(f"Size, {name}", size, 0.03, 0.07)
            targets.at_most(f"Wrong verdicts, {name}", wrong, 0.05)
        if aimed and (levels, n) in POWER:
            targets.at_least(f"Right verdicts, {name}", right, POWER[levels, n])
    header = ["Size: χ²", "Size: bootstrap", "Right: χ²", "Right: bootstrap", "Wrong: bootstrap"]
    print_table(["R×K, n", "Tables", *header], rows)


def true_divergence(joint: np.ndarray) -> float:
    rows = np.sort(joint, axis=1)
    return float(rel_entr(rows, np.outer(rows.sum(axis=1), rows.sum(axis=0))).sum())


def covered(joint: np.ndarray, counts: Any) -> list[bool]:
    result, xy, yx = uc.infer_direction(counts=counts), *map(true_divergence, (joint, joint.T))
    pairs = (
        (xy, result.xy.divergence_interval),
        (yx, result.yx.divergence_interval),
        (yx - xy, result.divergence_gap_interval),
    )
    return [low - 1e-12 <= truth <= high for truth, (low, high) in pairs]


def coverage() -> None:
    rows = []
    for size, n in ((2, 100), (5, 100), (5, 30_000), (10, 500), (10, 30_000), (20, 2000)):
        row: list[Any] = [f"{size}×{size}, {n}"]
        for model in ("uniform", "hcr"):
            drawn = simulations(500, levels=size, n=n, model=model)
            row += np.mean(
                [covered(d.marginal[:, None] * d.matrix, d.counts) for d in drawn], 0
            ).tolist()
        rows.append(row)
    header = [f"{model}: {part}" for model in ("UC", "HCR") for part in ("x→y", "y→x", "gap")]
    print_table(["Coverage at R×K, n", *header], rows)


def cost(targets: Targets) -> None:
    counts, random = uc.simulate(levels=10, n=2000, rng=0).counts, np.random.default_rng(0)
    sides = [(t.sum(axis=1), np.sort(t).sum(axis=0) / t.sum()) for t in (counts, counts.T)]
    whole, drawing = best_times(
        lambda: uc.infer_direction(counts=counts, pvalue="bootstrap"),
        lambda: [random.multinomial(*side, size=(999, 10)) for side in sides],
        repeats=20,
    )
    targets.at_most("999 resamples of 10×10, over drawing them", whole / drawing, 3)


if __name__ == "__main__":
    targets = Targets()
    cost(targets)
    size_and_power(targets)
    coverage()
    targets.finish()
