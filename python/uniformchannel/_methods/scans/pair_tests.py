"""Testing many pairs: in batches, and one by one where a pair needs more."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ..._base.many_tables import PairTables, Tables
from ..._base.parallel import parallel_map
from ..._base.progress import progress_bar, showing_steps
from ..._base.table import CountTable
from ..inference.verdict import decide, rounding_error
from .batch_tests import batch_tests, false_discovery_rates, rests_on_rare_levels
from .evenness_queue import EVENNESS_NOTE, Doubts
from .pair_row import ScanPlan, pair_row
from .strongest_tables import StrongestTables

_WAITING_CELLS = 1 << 22


def run_tests(
    tables: PairTables, plan: ScanPlan, strongest: StrongestTables | None
) -> dict[str, np.ndarray]:
    positions, alpha, progress = tables.positions, plan.test.alpha, plan.progress
    found: dict[str, np.ndarray] = {}
    cyclic = np.array([variable.cyclic for variable in tables.variables])[positions].any(axis=1)
    apart = tables.mixed | bool(tables.given)
    one_by_one = cyclic | apart | bool(plan.test.resampling or plan.mechanisms)
    waiting: dict[int, tuple[CountTable, bool]] = {}
    singles: dict[int, dict[str, Any]] = {}
    cells, doubts = 0, Doubts(len(positions))

    def work_off() -> None:
        done = parallel_map(
            partial(pair_row, plan), [*waiting.values()], plan.jobs, progress, "pair"
        )
        singles.update(zip(waiting, done, strict=True))
        waiting.clear()

    with progress_bar(progress, "Counting", len(positions), "pair") as bar, showing_steps(progress):
        for batch, stratified in _batches(tables):
            tests = batch_tests(batch.counts)
            tests["rare_level_doubt"] = rests_on_rare_levels(batch.counts, tests, alpha)
            found = found or {name: np.empty(len(positions), v.dtype) for name, v in tests.items()}
            for name, values in tests.items():
                found[name][batch.pairs] = values
            if strongest:
                wanted = (tests["pvalue_independence"] < alpha) & ~apart[batch.pairs]
                strongest.add(batch, tests["cramers_v"], wanted)
            xy, yx = (tests[f"pvalue_{side}"] >= alpha for side in ("xy", "yx"))
            may_depend = tests["pvalue_independence"] < alpha
            doubts.add(batch, (xy != yx) & may_depend & ~one_by_one[batch.pairs], xy)
            chosen = (one_by_one[batch.pairs] | bool(plan.prediction)) & (tests["dof_xy"] > 0)
            slow = Tables(batch.pairs[chosen], batch.counts[chosen])
            own = stratified if stratified and chosen.any() else _count_tables(tables, slow)
            waiting |= {i: (table, one_by_one[i]) for i, table in own.items()}
            cells += sum((table._strata or table).counts.size for table in own.values())
            if cells > _WAITING_CELLS:
                work_off()
                cells = 0
            bar.update(len(batch.pairs))
    work_off()
    for pair, row in singles.items():
        if "pvalue_independence" in row:
            found["pvalue_independence"][pair] = row["pvalue_independence"]
    found["pvalue_adjusted"] = false_discovery_rates(found["pvalue_independence"])
    found["dependent"] = found["pvalue_adjusted"] < alpha
    with showing_steps(progress):
        found["evenness_doubt"] = doubts.among(found["dependent"])
    return _with_answers(found, singles, plan)


def _batches(tables: PairTables) -> Iterator[tuple[Tables, dict[int, CountTable]]]:
    """With strata the pairs come one at a time, each with its whole table."""
    if not tables.whole_tables:
        return ((batch, {}) for batch in tables.batches())
    return (
        (Tables(np.array([pair]), table.counts[None] * 1.0), {pair: table})
        for pair, table in tables.whole_tables()
    )


def _count_tables(tables: PairTables, batch: Tables) -> dict[int, CountTable]:
    return {
        pair: CountTable(
            counts.astype(np.int64), *(tables.variables[i] for i in tables.positions[pair])
        )
        for pair, counts in zip(batch.pairs.tolist(), batch.counts, strict=True)
    }


def _with_answers(
    found: dict[str, np.ndarray], singles: dict[int, dict[str, Any]], plan: ScanPlan
) -> dict[str, np.ndarray]:
    xy, yx, tested = found["statistic_xy"], found["statistic_yx"], found["dof_xy"] > 0
    apart = np.abs(xy - yx) > rounding_error(np.maximum(xy, yx), found["n"])
    found["forced"] = np.array([None, "y->x", "x->y"], dtype=object)[apart * (1 + (xy < yx))]
    untested = "One of the two is constant where both are observed."
    found["note"] = np.array([untested, ""], dtype=object)[tested * 1]
    found["thin"] = np.zeros(len(xy), dtype=bool)
    if plan.mechanisms:
        found["probability"] = np.full(len(xy), np.nan)
        found["posterior_verdict"] = np.full(len(xy), None)
    if plan.prediction:
        found["prediction"] = np.full(len(xy), np.nan)
        found["prediction_verdict"] = np.full(len(xy), None)
    for pair, row in singles.items():
        for name in row.keys() - {"verdict"}:
            found[name][pair] = row[name]
    if plan.prediction:
        found["prediction_verdict"][tested & ~found["dependent"]] = "undecided"
    found["evenness_doubt"] &= found["dependent"]
    found["rare_level_doubt"] &= found["dependent"]
    doubtful = found["evenness_doubt"]
    found["note"][doubtful] = [
        f"{note} {EVENNESS_NOTE}" if note else EVENNESS_NOTE for note in found["note"][doubtful]
    ]
    # Every combination of a rejected (0) and an accepted (1) direction, and no test at all.
    verdicts = np.array([*(decide(a, b, 0.5) for a in (0, 1) for b in (0, 1)), None], dtype=object)
    passed = 2 * (found["pvalue_xy"] >= plan.test.alpha) + (found["pvalue_yx"] >= plan.test.alpha)
    found["verdict"] = verdicts[np.where(tested, passed, 4)]
    for pair, row in singles.items():
        found["verdict"][pair] = row.get("verdict", found["verdict"][pair])
    return found
