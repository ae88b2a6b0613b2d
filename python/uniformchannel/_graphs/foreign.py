"""Other tools' graphs as arcs, where an open edge is an arc in each direction."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._messages import InputError, option, quote
from .result import CausalGraph


class Foreign(NamedTuple):
    nodes: list[Any]
    arcs: list[Any]
    by_position: bool = False


def read_graph(graph: Any, columns: Sequence[Hashable]) -> Foreign:
    if isinstance(graph, CausalGraph):
        return Foreign(list(graph.nodes), _with_open(graph.edges, graph.unsettled))
    if isinstance(graph, Mapping) and "G" in graph:  # what causal-learn's GES returns
        graph = graph["G"]
    graph = getattr(graph, "causal_graph_", graph)  # a fitted pgmpy estimator
    if hasattr(inner := getattr(graph, "G", graph), "get_node_names"):
        names = inner.get_node_names()
        unnamed = names == [f"X{i + 1}" for i in range(len(names))] and names != list(columns)
        return _from_matrix(inner.graph, None if unnamed else names, columns, endpoints=True)
    if hasattr(graph, "undirected_edges"):
        return Foreign(list(graph.nodes), _with_open(graph.directed_edges, graph.undirected_edges))
    if hasattr(graph, "is_directed"):
        edges = list(graph.edges())
        unsettled = [(a, b) for a, b, known in graph.edges(data="settled") if _is_false(known)]
        return Foreign(
            list(graph.nodes), _with_open(edges, unsettled if graph.is_directed() else edges)
        )
    if isinstance(graph, pd.DataFrame):
        return _from_frame(graph, columns)
    if hasattr(graph, "toarray"):
        graph = graph.toarray()
    if isinstance(graph, Iterable) and not isinstance(graph, str | Mapping):
        rows = list(graph)
        if _is_matrix(rows, isinstance(graph, np.ndarray)):
            return _from_matrix(np.array(rows), None, columns)
        return Foreign([], list(rows))
    raise InputError(
        f"{option('graph')} must be a networkx, pgmpy or causal-learn graph, an adjacency matrix "
        f"or a list of (cause, effect) pairs, not a {type(graph).__name__}."
    )


def _with_open(directed: Iterable[Any], undirected: Iterable[Any]) -> list[Any]:
    return [*directed, *(arc for a, b in undirected for arc in ((a, b), (b, a)))]


def _is_false(flag: Any) -> bool:
    return str(flag).strip().casefold() in ("false", "0", "0.0", "no")


def _is_matrix(rows: Any, is_array: bool) -> bool:
    numeric = len(rows) and all(np.asarray(row).dtype.kind in "biuf" for row in rows)
    square = numeric and all(np.shape(row) == (len(rows),) for row in rows)
    # Two pairs of numbered columns are square too.
    return bool(square and (is_array or len(rows) > 2 or rows[0][0] == rows[-1][-1] == 0))


def _from_frame(frame: pd.DataFrame, columns: Sequence[Hashable]) -> Foreign:
    if (
        frame.shape[1] == len(frame) + 1
        and set(frame.iloc[:, 0]) == set(frame.columns[1:]) != set()
    ):
        frame = frame.set_index(frame.columns[0]).apply(
            pd.to_numeric, errors="coerce"
        )  # from a file
    if len(frame) == frame.shape[1] and set(frame.index) == set(frame.columns):
        return _from_matrix(frame.loc[frame.columns].to_numpy(), list(frame.columns), columns)
    folded = {str(name).strip().casefold(): name for name in frame.columns}
    for ends in (("from", "to"), ("cause", "effect"), ("source", "target")):
        if folded.keys() >= set(ends):
            arcs = frame[[folded[end] for end in ends]].to_numpy(dtype=object)
            settled = frame[folded["settled"]] if "settled" in folded else np.ones(len(frame), bool)
            open_ones = np.array(list(map(_is_false, settled)), dtype=bool)
            return Foreign([], _with_open(arcs.tolist(), arcs[open_ones]))
    raise InputError(
        'A table of edges needs the columns "from" and "to". An adjacency matrix needs the same '
        "names on its rows and its columns."
    )


def _from_matrix(
    matrix: np.ndarray,
    names: list[Any] | None,
    columns: Sequence[Hashable],
    endpoints: bool = False,
) -> Foreign:
    if names is None and len(matrix) != len(columns):
        raise InputError(
            f"The graph has {len(matrix)} unnamed nodes and the data have {len(columns)} columns. "
            "Name the nodes, or give just their columns, in the same order."
        )
    nodes = list(columns) if names is None else names
    if matrix.dtype.kind not in "biuf" or not np.isfinite(matrix).all():
        raise InputError("An adjacency matrix must hold only numbers, with 0 for no edge.")
    if endpoints or (matrix < 0).any():  # causal-learn's: -1 for a tail and 1 for a head
        tails = matrix == -1
        heads = (matrix == 1) & tails.T
        for i, j in np.argwhere((matrix != 0) & ~heads & ~(tails & (matrix.T != 0))):
            raise InputError(
                f"The edge between {quote(nodes[i])} and {quote(nodes[j])} is neither directed "
                "nor open. Remove it, or give a matrix with 1 from each cause to its effect."
            )
        matrix = tails
    return Foreign(nodes, [(nodes[i], nodes[j]) for i, j in np.argwhere(matrix)], names is None)
