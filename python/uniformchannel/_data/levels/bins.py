"""Cutting numbers, dates, times and durations into equal-width bins."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from ..._base.messages import InputError, check_whole, option, quote
from ..._base.notes import Note
from ..source import NotNumericError, Source
from .coding import Coded
from .column_spec import ColumnSpec
from .fine_bins import FineBins, plan_fine_bins
from .plausibility import DEFAULT_MAX_LEVELS
from .times import DAY, Clock, clock_of, column_clock


@dataclass(frozen=True)
class Binning:
    """Intervals closed on the right; the first is closed on both sides."""

    name: str
    edges: np.ndarray
    labels: tuple[str, ...]
    note: Note
    clock: Clock | None = None

    def code_batch(self, source: Source, array: Any) -> Coded:
        if self.clock:
            return self.code(self.clock.read(source, self.name, array))
        try:
            return self.code(source._numbers(self.name, array), is_single(array))
        except NotNumericError:
            if clock := column_clock(array):
                raise InputError(
                    f"Each value of {quote(self.name)} is a {clock.kind}, so each of its edges in "
                    f"{option('bins')} must be one too."
                ) from None
            raise

    def code(self, numbers: np.ndarray, single: bool = False) -> Coded:
        """`single` says that the numbers were float32, in which 0.3 lies above the edge 0.3."""
        with np.errstate(over="ignore"):
            edges = self.edges.astype(np.float32) if single else self.edges
        outside = (numbers < edges[0]) | (numbers > edges[-1])
        if outside.any():
            value = numbers[outside][0]
            shown = self.clock.show([value])[0] if self.clock else f"{value:g}"
            raise InputError(
                f"Column {quote(self.name)} holds {shown}, outside the edges "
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
    clock: Clock | None = None
    unit: int = DAY
    """For times: a day, a minute or a second if all are whole in that, else 0."""

    def add_batch(self, source: Source, spec: ColumnSpec, array: Any) -> None:
        if not self.some_values:
            # A duration that is held as numbers is cut in its own unit, unless the edges are times.
            plain = array.dtype.kind == "f" and isinstance(spec.bins, Real)
            times = array if plain else source._as_times(spec.name, array)
            self.clock = self.clock or column_clock(times, asked=not spec.bins_if_numeric)
        if not self.clock:
            return self.add(source._numbers(spec.name, array), is_single(array))
        seconds = self.clock.read(source, spec.name, array)
        whole = (unit for unit in (DAY, 60, 1) if not (seconds % unit > 0).any())
        self.unit = min(self.unit, next(whole, 0))
        return self.add(seconds)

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
    """Finds each column's extent. That is None if it proves not to be numeric, and need not be."""

    def __init__(self, source: Source, specs: Sequence[ColumnSpec]) -> None:
        self._source, self._specs = source, specs
        self.found: list[Extent | None] = [
            Extent(_bin_count(spec) if isinstance(spec.bins, Real) else 1) for spec in specs
        ]

    def add(self, batch: list[Any]) -> None:
        for i, (spec, array) in enumerate(zip(self._specs, batch, strict=True)):
            try:
                if extent := self.found[i]:
                    extent.add_batch(self._source, spec, array)
            except NotNumericError:
                if not spec.bins_if_numeric:
                    raise
                self.found[i] = None

    def merge(self, other: "_Extents") -> None:
        for i, (own, theirs) in enumerate(zip(self.found, other.found, strict=True)):
            if own and theirs:
                own.low, own.high = min(own.low, theirs.low), max(own.high, theirs.high)
                own.clock, own.unit = own.clock or theirs.clock, min(own.unit, theirs.unit)
                own.some_values = set(sorted(own.some_values | theirs.some_values)[: own.most + 1])
            else:
                self.found[i] = None


def plan_bins(source: Source, specs: Sequence[ColumnSpec]) -> list[Binning | FineBins | None]:
    """Return each column's binning, or None. A range or a number needs a reading of the source."""
    if not any(spec.bins is not None or spec.numeric for spec in specs):
        return [None] * len(specs)
    numeric = [spec for spec in specs if spec.numeric]
    fine = iter(plan_fine_bins(source, numeric) if numeric else ())
    ranged = [spec for spec in specs if isinstance(spec.bins, Real) or _has_time_edges(spec)]
    keys, extents = [spec.key for spec in ranged], {}
    if ranged:
        extents = dict(zip(keys, source._count(keys, _Extents(source, ranged)).found, strict=True))
    return [next(fine) if spec.numeric else _binning(spec, extents.get(spec.key)) for spec in specs]


def _has_time_edges(spec: ColumnSpec) -> bool:
    edges: Any = spec.bins
    return np.iterable(edges) and any(map(clock_of, edges))


def _bin_count(spec: ColumnSpec) -> int:
    count = check_whole("bins", spec.bins, 2)
    if count > (spec.max_levels or DEFAULT_MAX_LEVELS):
        raise InputError(
            f"{count:,} bins for {quote(spec.name)} are more than the limit on levels. "
            f"Ask for fewer, or raise it with {option('max_levels', count)}."
        )
    return count


def _binning(spec: ColumnSpec, extent: Extent | None) -> Binning | None:
    clock = extent.clock if extent else None
    if spec.bins is not None and not isinstance(spec.bins, Real):
        edges = _given_edges(spec, clock)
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
        ends = [f"{extent.low:g}", f"{extent.high:g}"]
        if clock:
            edges, ends = _whole_edges(edges, extent.unit), clock.show([extent.low, extent.high])
        how = f"{extent.most} bins of equal width from {ends[0]} to {ends[1]}"
    note = f"{quote(spec.name)} was cut into {how}. Other bins can give another verdict."
    shown = clock.show(edges.tolist()) if clock else _shown_numbers(edges)
    labels = tuple(f"{'(' if i else '['}{a}, {b}]" for i, (a, b) in enumerate(pairwise(shown)))
    return Binning(spec.name, edges, labels, Note(note, "binned"), clock)


def _whole_edges(edges: np.ndarray, unit: int) -> np.ndarray:
    """Round the edges down to the unit in which all values are whole, which moves no value."""
    whole = edges // unit * unit if unit else edges
    return whole if (np.diff(whole) > 0).all() else edges


def _equal_edges(low: float, high: float, count: int) -> np.ndarray:
    """Compute in decimals and round once, so that a value on an edge equals that edge."""
    start, end = Fraction(str(low)), Fraction(str(high))
    return np.array([float(start + (end - start) * i / count) for i in range(count + 1)])


def _given_edges(spec: ColumnSpec, clock: Clock | None) -> np.ndarray:
    given: Any = spec.bins
    try:
        edges = clock.seconds(list(given)) if clock else np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        edges = np.empty(0)
    if edges.ndim != 1 or len(edges) < 3 or not (np.diff(edges) > 0).all():
        raise InputError(
            f"{option('bins')} for {quote(spec.name)} must be a number of bins or at least "
            f"three increasing edges of the column's kind, not {quote(spec.bins)}."
        )
    return edges


def _shown_numbers(edges: np.ndarray) -> list[str]:
    for digits in range(6, 18):
        shown = [f"{edge:.{digits}g}" for edge in edges]
        if len(set(shown)) == len(shown):
            break
    return shown
