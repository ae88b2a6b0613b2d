"""Data from networks whose graph is known, and the distance from that graph."""

from collections.abc import Iterable
from itertools import permutations

import numpy as np
import pandas as pd

Arcs = list[tuple[str, str]]


def uniform_network(nodes: int, n: int, seed: int) -> tuple[pd.DataFrame, Arcs]:
    """Nodes of 2 to 4 levels and up to 2 parents, each a uniform channel as in the paper."""
    random = np.random.default_rng(seed)
    sizes, names = random.integers(2, 5, nodes), [f"v{i}" for i in random.permutation(nodes)]
    columns, arcs = [], []
    for node, size in enumerate(sizes):
        parents = random.choice(node, min(node, random.integers(3)), replace=False)
        gamma = random.random(size)
        ways = np.array(list(permutations(range(size))))
        while True:  # until every parent makes a difference
            chosen = random.integers(len(ways), size=sizes[parents])
            if all(np.ptp(chosen, axis=axis).any() for axis in range(len(parents))):
                break
        noise = random.choice(size, n, p=gamma / gamma.sum())
        columns.append(ways[chosen[tuple(columns[parent] for parent in parents)], noise])
        arcs += [(names[parent], names[node]) for parent in parents]
    return pd.DataFrame(dict(zip(names, columns, strict=True))).sort_index(axis=1), arcs


def hamming(found: Iterable[tuple[str, str]], truth: Arcs) -> int:
    """Pairs of nodes that are joined differently. A reversed or undirected edge counts once."""
    return len({frozenset(arc) for arc in set(found) ^ set(truth)})
