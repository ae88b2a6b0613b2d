"""Refusing a graph that is too large, before the search starts."""

import math

from ..._base.limits import check_limit
from ..._base.many_tables import JointTable
from ..._base.messages import option, plural
from .rules import Rules
from .bitsets import members, subsets
from .local_score import check_table_size
from .orders import LARGEST_EXACT


def check_graph_work(table: JointTable, rules: Rules, resamples: int, skeleton: bool) -> None:
    """In estimated seconds. Rows alone never bar one search, since it only passes over them."""
    count = len(table.names)
    pairs = sum(map(int.bit_count, rules.allowed))
    work = 0.01 + 2e-5 * count**2 + pairs * (1e-3 + 1e-8 * len(table.counts) * bool(resamples))
    if count <= LARGEST_EXACT:
        work += 3e-8 * _cells_of_every_family(table, rules)
    what = f"A graph of {count:,} columns"
    way_out = "Give fewer columns, merge levels"
    if not skeleton:
        way_out += f", lower {option('max_parents')}"
    if resamples:
        what += f" with {plural(resamples, 'resample')}"
        way_out = f"Lower {option('n_bootstrap')}"
    check_limit("batch_work", work * (1 + resamples), what, way_out)


def _cells_of_every_family(table: JointTable, rules: Rules) -> int:
    total = 0
    for variable, allowed in enumerate(rules.allowed):
        for parents in subsets(allowed, rules.max_parents):
            rows = min(math.prod(table.sizes[p] for p in members(parents)), len(table.counts))
            check_table_size(table, variable, parents, rows)
            total += rows * table.sizes[variable]
    return total
