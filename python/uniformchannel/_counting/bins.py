"""Cutting numeric columns into equal-width bins."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from .._messages import InputError, check_whole, option, quote
from .coding import Coded
from .limits import DEFAULT_MAX_LEVELS
from .options import ColumnSpec
from .source import NotNumericError, Source


@dataclass(frozen=True)
class Binning:
    """Intervals closed on the right; the first is closed on both sides."""

    name: str
    edges: np.ndarray
    labels: tuple[str, ...]
    note: str

    def code(self, numbers: np.ndarray, single: bool = False) -> Coded:
        """`single` says that the numbers were float32, in which 0.3 lies above the edge 0.3."""
        with np.errstate(over="ignore"):
            edges = self.edges.astype(np.float32) if single else self.edges
        outside = (numbers < edges[0]) | (numbers > edges[-1])
        if outside.any():
            raise InputError(
                f"Column {quote(self.name)} holds {numbers[outside][0]:g}, outside the edges "
                f"given in {option('bins')}. Widen the edges."
            )
        codes = np.searchsorted(edges[1:-1], numbers)
        codes[np.isnan(numbers)] = -1
        return Coded(codes, -1, [None, *self.labels])


@dataclass
class Extent:
    """The range of a numeric column, and whether it has more than `most` distinct values."""

    most: int
    low: float = np.inf
    high: float = -np.inf
    some_values: set[float] = field(default_factory=set)

    def add(self, numbers: np.ndarray, single: bool = False) -> None:
        numbers = numbers[~np.isnan(numbers)]
        if len(numbers):
            ends = numbers.min(), numbers.max()
            low, high = (float(str(np.float32(end)) if single else end) for end in ends)
            self.low, self.high = min(self.low, low), max(self.high, high)
        if len(self.some_values) <= self.most:
            self.some_values.update(np.unique(numbers)[: self.most + 1].tolist())


def is_single(array: Any) -> bool:
    return array.dtype.kind == "f" and getattr(array.dtype, "itemsize", 8) == 4


class _Extents:
    """None for a column that turns out not to be numeric, and need not be."""

    def __init__(self, source: Source, specs: Sequence[ColumnSpec]) -> None:
        self._source, self._specs = source, specs
        self.found: list[Extent | None] = [Extent(_bin_count(spec)) for spec in specs]

    def add(self, batch: list[Any]) -> None:
        for i, (spec, array) in enumerate(zip(self._specs, batch, strict=True)):
            try:
                if extent := self.found[i]:
                    extent.add(self._source._numbers(spec.name, array), is_single(array))
            except NotNumericError:
                if not spec.bins_if_numeric:
                    raise
                self.found[i] = None

    def merge(self, other: "_Extents") -> None:
        for i, (own, theirs) in enumerate(zip(self.found, other.found, strict=True)):
            if own and theirs:
                own.low, own.high = min(own.low, theirs.low), max(own.high, theirs.high)
                own.some_values = set(sorted(own.some_values | theirs.some_values)[: own.most + 1])
            else:
                self.found[i] = None


def plan_bins(source: Source, specs: Sequence[ColumnSpec]) -> list[Binning | None]:
    """The binning of each column, or None. Reads the source once if it needs any range."""
    ranged = [spec for spec in specs if spec.bins is not None and isinstance(spec.bins, Real)]
    keys, extents = [spec.key for spec in ranged], {}
    if ranged:
        extents = dict(zip(keys, source._count(keys, _Extents(source, ranged)).found, strict=True))
    return [None if spec.bins is None else _binning(spec, extents.get(spec.key)) for spec in specs]


def _bin_count(spec: ColumnSpec) -> int:
    count = check_whole("bins", spec.bins, 2)
    if count > (spec.max_levels or DEFAULT_MAX_LEVELS):
        raise InputError(
            f"{count:,} bins for {quote(spec.name)} are more than the limit on levels. "
            f"Ask for fewer, or raise it with {option('max_levels', count)}."
        )
    return count


def _binning(spec: ColumnSpec, extent: Extent | None) -> Binning | None:
    if spec.bins is not None and not isinstance(spec.bins, Real):
        edges = _given_edges(spec)
        how = f"{len(edges) - 1} bins at the edges given"
    elif extent is None or len(extent.some_values) <= (extent.most if spec.bins_if_numeric else 1):
        return None
    elif not np.isfinite([extent.low, extent.high]).all():
        raise InputError(
            f"Column {quote(spec.name)} holds an infinite value, so it has no equal-width bins. "
            "Mark that value missing, or give the edges."
        )
    else:
        edges = _equal_edges(extent.low, extent.high, extent.most)
        how = f"{extent.most} bins of equal width from {extent.low:g} to {extent.high:g}"
    note = f"{quote(spec.name)} was cut into {how}. Other bins can give another verdict."
    return Binning(spec.name, edges, _interval_labels(edges), note)


def _equal_edges(low: float, high: float, count: int) -> np.ndarray:
    """Exact in decimals and rounded once, so that a value on an edge equals that edge."""
    start, end = Fraction(str(low)), Fraction(str(high))
    return np.array([float(start + (end - start) * i / count) for i in range(count + 1)])


def _given_edges(spec: ColumnSpec) -> np.ndarray:
    try:
        edges = np.asarray(spec.bins, dtype=float)
    except (TypeError, ValueError):
        edges = np.empty(0)
    if edges.ndim != 1 or len(edges) < 3 or not (np.diff(edges) > 0).all():
        raise InputError(
            f"{option('bins')} for {quote(spec.name)} must be a number of bins or at least "
            f"three increasing edges, not {quote(spec.bins)}."
        )
    return edges


def _interval_labels(edges: np.ndarray) -> tuple[str, ...]:
    for digits in range(6, 18):
        shown = [f"{edge:.{digits}g}" for edge in edges]
        if len(set(shown)) == len(shown):
            break
    return tuple(f"{'(' if i else '['}{a}, {b}]" for i, (a, b) in enumerate(pairwise(shown)))
