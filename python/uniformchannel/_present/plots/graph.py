"""A causal graph, with causes above their effects."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from ..._methods.graphs.result import CausalGraph
from ..._methods.graphs.support import SETTLED
from ..text.graph import graph_summary
from .figure import BLUE, ORANGE, legend, paint, short
from .layers import LONGEST_LABEL, layered

_INCHES_A_CHARACTER = 0.075  # The layout's unit is the width of one character.
_LARGEST_INCHES = 40  # A larger graph is shrunk to this, with its labels.
_LEGEND_INCHES = 7.6  # No figure is narrower than its legend.
_LOOKS: dict[str, tuple[str, dict[str, Any]]] = {
    "counts": ("preferred by the score, not proven", {"color": BLUE}),
    "rules": ("fixed by your rules, directly or through other edges", {"color": "black"}),
    "nothing": ("unsettled direction", {"color": ORANGE, "linestyle": "--"}),
}
"""For each basis of a direction, these are its words in the legend and its line."""
_ARROWS = {"counts": "-|>", "rules": "->", "nothing": "-"}


@paint.register
def _graph(graph: CausalGraph, figure: Figure) -> None:
    layout, axes = layered(graph.nodes, graph.edges), figure.subplots()
    points = np.vstack([layout.places, *layout.routes])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    size = np.ptp(points, axis=0) + (28, 6)  # the outermost labels need a margin
    size[0] = max(size[0], 85)  # the title needs this width
    shrink = min(1.0, _LARGEST_INCHES / (size.max() * _INCHES_A_CHARACTER))
    inches = size * _INCHES_A_CHARACTER * shrink + (0.1, 0.7)
    figure.set_size_inches(max(inches[0], _LEGEND_INCHES), inches[1])
    bases = graph._bases
    for basis, presence, route in zip(
        bases, graph.edge_table["presence"], layout.routes, strict=True
    ):
        look = {"arrowstyle": _ARROWS[basis], **_LOOKS[basis][1]}
        width = 0.6 if presence < SETTLED else 1.4
        axes.add_patch(
            FancyArrowPatch(path=Path(route), linewidth=width, mutation_scale=12 * shrink, **look)
        )
    box = {"boxstyle": "round,pad=0.35", "facecolor": "#f3f6f9", "edgecolor": "0.55"}
    for name, (x, y) in zip(graph.nodes, layout.places, strict=True):
        label = short(name, LONGEST_LABEL)
        axes.text(x, y, label, ha="center", va="center", bbox=box, fontsize=9 * shrink)
    (left, bottom), (right, top) = middle - size / 2, middle + size / 2
    axes.set(xlim=(left, right), ylim=(bottom, top), title=graph_summary(graph))
    axes.set_axis_off()
    keys = {
        text: Line2D([], [], **line) for basis, (text, line) in _LOOKS.items() if basis in bases
    }
    keys["thin: the edge itself is in doubt"] = Line2D([], [], color="0.4", linewidth=0.6)
    columns = 2 if "rules" in bases else 3  # that key is too long for a row of three
    legend(figure, list(keys.values()), list(keys), loc="outside lower center", ncols=columns)
