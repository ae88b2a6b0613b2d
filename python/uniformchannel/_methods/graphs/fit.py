"""From a joint table and rules to a graph with its supports."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from ..._base.limits import check_limit
from ..._base.many_tables import JointTable
from ..._base.messages import check_whole, listing, option
from ..._base.options import Option
from ..._base.parallel import WorkOptions, parallel_map
from ..._base.progress import progress_bar, showing_steps
from ..._base.seeds import SeedOption, generator
from ..record import GRAPH_CAUTION, PREDICTED_EDGES_NOTE
from .leaning import leaned
from .local_score import LocalScores
from .result import CausalGraph
from .rules import Arcs, Rules, as_parents, check_acyclic
from .search import Search, SkeletonSearch
from .support import SETTLED, Support, supported_graph
from .work_limits import check_graph_work

_ASSUMPTIONS = (
    "The graph assumes that no variable outside it drives two of those in it, and that there is "
    "no feedback."
)


class Effort(NamedTuple):
    search_seed: int
    resample_seeds: list[int]
    jobs: int | None
    progress: bool
    predict: Callable[[list[tuple[Hashable, Hashable]]], list[float]] | None = None
    """The log-odds of each edge's direction, from its two variables alone."""


class GraphOptions(SeedOption, WorkOptions, total=False):
    n_bootstrap: Annotated[
        int,
        Option(0, "Also search this many resamples, and report how often each edge recurs.", "N"),
    ]


def plan_effort(options: GraphOptions) -> Effort:
    count = check_whole("n_bootstrap", options["n_bootstrap"], 0)
    check_limit("graph_resamples", count, "This graph", f"Lower {option('n_bootstrap')}")
    first, *rest = generator(options["rng"]).integers(2**63, size=count + 1).tolist()
    return Effort(first, rest, options["jobs"], options["progress"])


def learned_graph(table: JointTable, rules: Rules, effort: Effort) -> CausalGraph:
    check_graph_work(table, rules, len(effort.resample_seeds), skeleton=False)
    with showing_steps(effort.progress):
        return _fit(Search, table, rules, effort, [])


def oriented_graph(
    table: JointTable, arcs: Arcs, keep_directions: bool, effort: Effort, notes: list[str]
) -> CausalGraph:
    reverse = [(effect, cause) for cause, effect in arcs]
    fixed = list(set(arcs) - set(reverse)) if keep_directions else []
    required = as_parents(table.names, fixed)
    check_acyclic(table.names, required, "The directed edges")
    if len(fixed) == len(arcs):
        notes = [
            *notes,
            "No edge was open, so the directions are the ones given and the data decided none. "
            f"To open them all, give {option('keep_directions', False)}.",
        ]
    rules = Rules(required, as_parents(table.names, [*arcs, *reverse]), len(table.names))
    check_graph_work(table, rules, len(effort.resample_seeds), skeleton=True)
    with showing_steps(effort.progress):
        return _fit(SkeletonSearch, table, rules, effort, notes)


def _fit(
    kind: type[Search], table: JointTable, rules: Rules, effort: Effort, notes: list[str]
) -> CausalGraph:
    search = kind(LocalScores(table), rules, np.random.default_rng(effort.search_seed))
    with progress_bar(effort.progress, "Searching", None, "step") as bar:
        best, supports = supported_graph(search, bar.update)
    names, leanings = np.fromiter(table.names, dtype=object), {}
    if effort.predict:
        odds = effort.predict([(names[cause], names[effect]) for cause, effect in supports])
        leanings = dict(zip(supports, odds, strict=True))
        leanings |= {arc[::-1]: -value for arc, value in leanings.items()}
        best, supports = leaned(search, best, supports, leanings)
    arcs = sorted(supports)
    channels = [search.scores(effect, best.parents[effect]) for _, effect in arcs]
    edges = pd.DataFrame(
        {
            "cause": pd.Series([names[cause] for cause, _ in arcs], dtype=object),
            "effect": pd.Series([names[effect] for _, effect in arcs], dtype=object),
            "settled": np.array([supports[arc].settled for arc in arcs], dtype=bool),
            "presence": np.array([supports[arc].presence for arc in arcs]),
            "direction": np.array([supports[arc].direction for arc in arcs]),
            "uniform": np.array([channel.uniform for channel in channels]),
        }
    )
    if effort.predict:
        edges["prediction"] = expit(np.array([leanings[arc] for arc in arcs], dtype=float))
        notes = notes + [PREDICTED_EDGES_NOTE] * (not edges["settled"].all())
    if effort.resample_seeds:
        again = partial(_resampled, kind, table, rules)
        runs = parallel_map(again, effort.resample_seeds, effort.jobs, effort.progress, "resample")
        present = [[arc in run or arc[::-1] in run for run in runs] for arc in arcs]
        settled = [[arc in run and run[arc].settled for run in runs] for arc in arcs]
        edges["bootstrap_presence"] = np.array(list(map(np.mean, present)))
        edges["bootstrap_direction"] = np.array(list(map(np.mean, settled)))
    full = [names[v] for v, p in enumerate(best.parents) if p.bit_count() == rules.max_parents]
    if full and rules.max_parents < len(names) - 1:
        notes = [
            *notes,
            f"The limit of {option('max_parents', rules.max_parents)} was reached by "
            f"{listing(full)}. Their edges, however well supported, may reflect the limit.",
        ]
    if doubtful := [
        f"{names[a]} - {names[b]}" for a, b in arcs if supports[a, b].presence < SETTLED
    ]:
        notes = [
            *notes,
            f"These edges are in doubt (presence below 3): {listing(doubtful)}. A graph "
            "without one does about as well, because the dependence is weak or "
            "another variable could stand in.",
        ]
    if (edges["settled"] & edges["direction"].notna()).any():
        notes = [*notes, GRAPH_CAUTION]
    n = int(table.counts.sum())
    return CausalGraph(
        tuple(table.names),
        edges,
        best.score,
        "exact" if search.is_exact else "restarts",
        n,
        table.origin.n - n,
        table.origin.left_out,
        (*table.origin.notes, *notes, _ASSUMPTIONS),
    )


def _resampled(
    kind: type[Search], table: JointTable, rules: Rules, seed: int
) -> dict[tuple[int, int], Support]:
    random, n = np.random.default_rng(seed), int(table.counts.sum())
    counts = random.multinomial(n, table.counts / n)
    drawn = replace(table, codes=table.codes[:, counts > 0], counts=counts[counts > 0] * 1.0)
    return supported_graph(kind(LocalScores(drawn), rules, random), lambda: None)[1]
