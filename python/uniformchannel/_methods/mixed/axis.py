"""The number on a standard axis, so that its unit, its origin and its sign play no part."""

from typing import NamedTuple

import numpy as np

FEWEST_ROWS = 12
"""A group needs this many rows to enter the test of a direction: enough for two cells of six."""
_TIE_DAMPING = 10
"""A value counts for at most a tenth of the rows, or a floor could hold every quantile."""
_TAIL_SHARES = np.array([0.05, 0.5, 0.95])
"""The lengths of the two tails are measured between these quantiles."""
_SPREAD_SHARES = np.array([0.16, 0.5, 0.84])
"""In a normal distribution these quantiles are one standard deviation apart."""
_SKEWED = 1.6
"""A log scale is tried if the long tail is this many times the short one, by a rule of thumb."""
_ORIGIN_MARGIN = 1.01
"""A log scale's origin lies at least 1% farther from the median than the lowest value does."""
_LEAST_REACH = 1e-3
"""It also lies at least this share of the long tail from the median, which may be the lowest."""
_SMALLEST_POSITIVE = 1e-300
"""This stands in for a value at or beyond the origin, which has no logarithm."""
_FARTHEST = 1e9
"""Places are clipped at this many spreads, so that their powers cannot overflow."""
_DIGITS, _ROUNDING = 9, 1e-9
"""Smaller differences are ignored, so that the last bits of a change of unit alter nothing."""


class Axis(NamedTuple):
    """A value y has the place (g(sign × y) - centre) / spread.

    Here g(v) is v itself if there is no origin, and otherwise ln(v - origin).
    """

    sign: float
    origin: float | None
    centre: float
    spread: float

    def of(self, values: np.ndarray) -> np.ndarray:
        """Return the places of the values."""
        turned = self.sign * values
        if self.origin is not None:
            turned = np.log(np.maximum(turned - self.origin, _SMALLEST_POSITIVE))
        return (turned - self.centre) / self.spread

    def back(self, places: np.ndarray) -> np.ndarray:
        """Return the values at the places."""
        turned = places * self.spread + self.centre
        return self.sign * (turned if self.origin is None else np.exp(turned) + self.origin)


class Placed(NamedTuple):
    """A table along an axis, with a row for each category and its columns in the axis' order."""

    axis: Axis
    counts: np.ndarray
    places: np.ndarray
    cuts: np.ndarray
    """A cut lies between each two columns. The outer columns are open, to absorb a floor."""


def placements(counts: np.ndarray, values: np.ndarray) -> list[Placed]:
    """Place the table on the plain scale and, if the number is skewed, on a log scale too."""
    totals = counts.sum(axis=0)
    damped = np.minimum(totals, totals.sum() / _TIE_DAMPING)
    low, middle, high = quantiles(values, damped, _TAIL_SHARES)
    above, below = high - middle, middle - low
    # The axis points towards the longer tail or, if they are equal, away from 0.
    lean = above - below
    if abs(lean) <= _ROUNDING * (high - low):
        lean = values[0] + values[-1]
    sign = 1.0 if lean >= 0 else -1.0
    if sign < 0:
        counts, values, damped = counts[:, ::-1], values[::-1], damped[::-1]
        middle, above, below = -middle, below, above
    origins: list[float | None] = [None]
    if above > _SKEWED * below:
        # At this distance the origin makes the tails equal, as 0 does for a log-normal.
        symmetric = above * below / (above - below)
        past_lowest = _ORIGIN_MARGIN * (middle - sign * values[0])
        origins.append(middle - max(symmetric, past_lowest, _LEAST_REACH * above))
    return [
        _placed(counts, values, damped, Axis(sign, origin, centre=0, spread=1))
        for origin in origins
    ]


def _placed(counts: np.ndarray, values: np.ndarray, damped: np.ndarray, raw: Axis) -> Placed:
    """Give the axis `raw` its centre and its spread, and place the table on it."""
    low, middle, high = quantiles(raw.of(values), damped, _SPREAD_SHARES).tolist()
    axis = raw._replace(centre=middle, spread=(high - low) / 2)
    between = values[1:] / 2 + values[:-1] / 2  # Halving first cannot overflow.
    return Placed(axis, counts, places=_tidied(axis.of(values)), cuts=_tidied(axis.of(between)))


def _tidied(places: np.ndarray) -> np.ndarray:
    return places.clip(-_FARTHEST, _FARTHEST).round(_DIGITS)


def quantiles(places: np.ndarray, weights: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return quantiles of sorted, weighted places, each of which stands mid-way in its weight."""
    used = weights > 0
    positive = weights[used]
    return np.interp(shares * weights.sum(), positive.cumsum() - positive / 2, places[used])


def bin_starts(totals: np.ndarray, most: int) -> np.ndarray:
    """Return the first column of each of up to `most` bins of about equal counts.

    Tied values are never split between bins.
    """
    damped = np.minimum(totals, totals.sum() / most)
    middles = (damped.cumsum() - damped / 2) / damped.sum()
    bins = np.floor(middles * most + _ROUNDING)
    is_first = np.ones(len(bins), dtype=bool)
    is_first[1:] = bins[1:] != bins[:-1]
    return is_first.nonzero()[0]


def bin_numbers(table: Placed, most: int) -> np.ndarray:
    """Return the bin into which `binned` puts each column."""
    starts = bin_starts(table.counts.sum(axis=0), most)
    return starts.searchsorted(np.arange(len(table.places)), side="right") - 1


def binned(table: Placed, most: int) -> Placed:
    """Merge the columns into up to `most` bins, each of which lies at the mean of its rows."""
    totals = table.counts.sum(axis=0)
    starts = bin_starts(totals, most)
    means = np.add.reduceat(totals * table.places, starts) / np.add.reduceat(totals, starts)
    counts = np.add.reduceat(table.counts, starts, axis=1)
    return Placed(table.axis, counts, places=means, cuts=table.cuts[starts[1:] - 1])
