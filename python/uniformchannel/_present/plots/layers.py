"""Placing a graph in layers, causes above effects, in units of one character's width.

Graphviz does this better, but is a system package that neither pip nor R can install.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from graphlib import TopologicalSorter
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

LONGEST_LABEL = 24
# These numbers were chosen by eye.
_LAYER_HEIGHT = 8.0
_PADDING = 4.0  # A node takes this much more width than its label.
_LANE = 1.6  # An edge takes this width in a layer that it only passes.
_SWEEPS = 24
_CENTRING = 0.4  # Without some pull to the middle, a dense graph leans ever further to one side.


class Layout(NamedTuple):
    places: np.ndarray  # Each node has a row, with its x and y.
    routes: list[np.ndarray]  # Each edge has the points from its cause down to its effect.


def layered(nodes: Sequence[Hashable], edges: Sequence[Sequence[Hashable]]) -> Layout:
    number = {name: i for i, name in enumerate(nodes)}
    arcs = [(number[cause], number[effect]) for cause, effect in edges]
    depth = _depths(arcs)
    widths = [min(len(str(name)), LONGEST_LABEL) * 1.15 + _PADDING for name in nodes]
    paths = []
    for cause, effect in arcs:  # a long edge gets a lane in each layer that it passes
        lanes = range(len(widths), len(widths) + depth[effect] - depth[cause] - 1)
        widths += [_LANE] * len(lanes)
        depth |= {lane: depth[cause] + 1 + i for i, lane in enumerate(lanes)}
        paths.append([cause, *lanes, effect])
    links = [link for path in paths for link in pairwise(path)]
    layers = _untangled(depth, links)
    places = np.zeros((len(widths), 2))
    places[:, 0] = _spread(layers, links, np.array(widths))
    places[list(depth), 1] = -_LAYER_HEIGHT * np.array(list(depth.values()))
    # The nodes without edges fill lines below the graph, as words do.
    left, across = 0.0, max(places[:, 0].max(), 80)
    row = float(len(layers))
    for node in (n for n in range(len(nodes)) if n not in depth):
        if left + widths[node] > across:
            left, row = 0.0, row + 0.6
        places[node] = left + widths[node] / 2, -_LAYER_HEIGHT * row
        left += widths[node]
    return Layout(places[: len(nodes)], _routes(paths, places, widths))


def _neighbours(arcs: list[tuple[int, int]]) -> tuple[dict[int, list[int]], dict[int, list[int]]]:
    """Return the nodes right above each node, and those right below it."""
    above, below = defaultdict(list), defaultdict(list)
    for upper, lower in arcs:
        above[lower].append(upper)
        below[upper].append(lower)
    return above, below


def _depths(arcs: list[tuple[int, int]]) -> dict[int, int]:
    """Return the layer of each node that has an edge, counted from the top."""
    above, below = _neighbours(arcs)
    order = list(TopologicalSorter(above).static_order())
    depth: dict[int, int] = {}
    for node in order:
        depth[node] = max((depth[cause] + 1 for cause in above[node]), default=0)
    for node in reversed(order):  # down to its effects, where that shortens more edges
        if len(below[node]) >= len(above[node]):
            depth[node] = min(depth[effect] for effect in below[node]) - 1
    return depth


def _untangled(depth: dict[int, int], links: list[tuple[int, int]]) -> list[list[int]]:
    """Sort each layer by where its neighbours stand, downwards and upwards in turn."""
    layers = [
        [n for n in depth if depth[n] == d] for d in range(max(depth.values(), default=-1) + 1)
    ]
    above, below = _neighbours(links)
    random = np.random.default_rng(0)
    fewest, best = np.inf, layers
    for sweep in range(8 * _SWEEPS if len(links) < 200 else _SWEEPS):  # large graphs take long
        if sweep % 8 == 0:  # the sorting gets stuck, so it starts again from a random order
            layers = [random.permutation(layer).tolist() for layer in layers]
        place = {n: (i + 0.5) / len(layer) for layer in layers for i, n in enumerate(layer)}
        side, in_turn = (below, layers[::-1]) if sweep % 2 else (above, layers)
        for layer in in_turn:
            pull = {n: sum(place[m] for m in side[n] or [n]) / (len(side[n]) or 1) for n in layer}
            layer.sort(key=pull.__getitem__)
            place |= {n: (i + 0.5) / len(layer) for i, n in enumerate(layer)}
        crossings = sum(
            (place[a] - place[c]) * (place[b] - place[d]) < 0
            for layer in layers
            for (a, b), (c, d) in combinations([(n, m) for n in layer for m in below[n]], 2)
        )
        if crossings < fewest:
            fewest, best = crossings, [list(layer) for layer in layers]
    return best


def _spread(
    layers: list[list[int]], links: list[tuple[int, int]], widths: np.ndarray
) -> np.ndarray:
    """Pull each node towards its neighbours, without overlaps or a change of order."""
    x, ends = np.zeros(len(widths)), np.array(links + [link[::-1] for link in links], dtype=int)
    for _ in range(_SWEEPS):
        for layer in filter(None, layers):
            pull = np.bincount(ends[:, 0], x[ends[:, 1]], len(x))[layer]
            packed = widths[layer].cumsum() - widths[layer] / 2 - widths[layer].sum() / 2
            slack = pull / np.bincount(ends[:, 0])[layer] - packed
            slack = np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]
            x[layer] = packed + (slack - slack.mean() * _CENTRING) / 2
    used = [node for layer in layers for node in layer]
    x[used] -= (x - widths / 2)[used].min(initial=np.inf)
    return x


def _routes(paths: list[list[int]], places: np.ndarray, widths: list[float]) -> list[np.ndarray]:
    half_height, routes = np.array([0, 1.5]), []
    for path in paths:
        lanes = [places[lane] + side * half_height for lane in path[1:-1] for side in (1, -1)]
        route = np.array([places[path[0]] - half_height, *lanes, places[path[-1]] + half_height])
        # Each end leans towards where the edge goes, so that arrowheads do not pile up.
        for end, following, node in ((0, 1, path[0]), (-1, -2, path[-1])):
            lean = np.tanh((route[following, 0] - route[end, 0]) / 25)
            route[end, 0] += lean * (widths[node] - _PADDING) / 2
        routes.append(route)
    return routes
