"""What the families for a category and a number share."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from itertools import compress
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy.special import chdtrc

from ..._base.limits import check_work
from ..._base.messages import InputError, option, quote
from ..._base.notes import Note
from ..._base.table import FEWEST_VALUES, CountTable, can_vary
from ..channels.deviance import pooled_expectation, pooled_statistic
from ..chi2 import log_of
from ..effective_size import weighted_table
from ..evidence.estimate import Estimate
from ..evidence.mechanisms import Mechanism
from ..mixed.axis import FEWEST_ROWS, Placed, bin_numbers, binned, placements
from ..mixed.contrasts import Contrasts, unfitted_scores
from ..mixed.data import Mixed, as_mixed
from ..mixed.evidence import mixed_evidence
from ..sampling.group_weights import GroupWeights
from ..sampling.misfit import CurveMisfit
from ..stratum import Stratum
from ..work import mixed_work
from .family import Family, PairKind

UNDIRECTED = {
    "normal": Mechanism(
        6, "normal groups of equal variance fit, and those fit both ways", directed=False
    ),
    "independent": Mechanism(1, "they show little or no dependence", directed=False),
}
"""The directed mechanisms of each family have priors that add up to 3. Normal groups get twice
that, so that a direction is named only where it clearly beats them."""

# A larger sample is scaled down to this, or a mixture's small misfit to real data would decide.
_MOST_WEIGHED_ROWS = 5000
# The plain scale is kept unless it is rejected at the usual level.
_PLAIN_ENOUGH = math.log(0.05)
_CLEARLY_REJECTED = 0.01
# The evidence has ten bins at least, so a smaller stratum has under two rows for each.
_FEWEST_STRATUM_ROWS = 20
# The test of independence has few bins, and some rows in each cell, to keep its power and size.
_MOST_BINS, _CELL_ROWS = 6, 8


class Reading(NamedTuple):
    """A stratum as the models with a number see it."""

    data: Mixed
    scales: list[Placed]
    """The table on the plain scale and, if the number is skewed, on a log scale."""
    weights: GroupWeights | None
    """For a survey, `data` has each group at its effective size, and this corrects the rest."""

    def tested(self, table: Placed, fit: Any) -> tuple[float, float]:
        """Return the G² and the p-value of a fit on one of the scales."""
        if not fit.dof:
            return 0.0, 1.0
        if self.weights:
            return self.weights.corrected(table, fit)
        return fit.statistic, float(chdtrc(fit.dof, fit.statistic))


def reading(stratum: Stratum) -> Reading:
    return stratum.once(_read)


def _read(stratum: Stratum) -> Reading:
    data = as_mixed(stratum.table)
    if len(data.values) < FEWEST_VALUES:
        raise InputError(
            f"{quote(data.number)} has only {len(data.values)} values, too few to show a "
            f"distribution's shape. Leave it out of {option('numeric')}, to take it as a category."
        )
    what = f"{quote(data.category)} has too many levels for a model with a number, which"
    check_work(mixed_work(len(data.counts)), what, data.counts.shape, "Merge levels")
    weights = GroupWeights(stratum.table) if stratum.table._design else None
    if weights:
        data = as_mixed(weights.table)
    return Reading(data, placements(data.counts, data.values), weights)


def number_evidence(stratum: Stratum) -> dict[str, float]:
    """Return the log-evidence of every mechanism. They are fitted together, and only once."""
    return stratum.once(_weigh)


def _weigh(stratum: Stratum) -> dict[str, float]:
    return mixed_evidence(reading(stratum).scales, _MOST_WEIGHED_ROWS)


class _Homogeneity(NamedTuple):
    """The fit of one distribution, over a few bins of the number, to all groups."""

    statistic: float
    dof: int
    contrasts: Callable[[], Contrasts]


class CategoryAndNumber(PairKind):
    name = "mixed"
    has_free_cells = False
    untestable = (
        f", or there are under {_FEWEST_STRATUM_ROWS} rows or {FEWEST_VALUES} distinct numbers"
    )

    def can_test(self, stratum: Stratum) -> bool:
        table = stratum.effective.table
        return can_vary(table) and table.n >= _FEWEST_STRATUM_ROWS

    def independence(self, stratum: Stratum) -> CurveMisfit:
        read = reading(stratum)
        table, counts = read.scales[0], _coarse_counts(stratum)
        groups, bins = counts.shape

        def contrasts() -> Contrasts:
            expected = pooled_expectation(counts)
            of_groups, of_bins = np.eye(groups).repeat(bins, 0), np.tile(np.eye(bins), (groups, 1))
            fitted = np.hstack([of_groups, of_bins]) * np.sqrt(expected).reshape(-1, 1)
            cells = np.arange(groups)[:, None] * bins + bin_numbers(table, _bin_count(table))
            return Contrasts(cells, unfitted_scores(expected.ravel(), fitted, fit.dof))

        fit = _Homogeneity(float(pooled_statistic(counts)), (groups - 1) * (bins - 1), contrasts)
        statistic, pvalue = read.tested(table, fit)
        return CurveMisfit(stratum, statistic, fit.dof, counts, None, pvalue)

    def check_options(self, table: CountTable, **given: Any) -> None:
        for name, value in given.items():
            if value is not None:
                number = table.x if table.numeric == "x" else table.y
                raise InputError(
                    f"{option(name, value)} is for two categorical variables, and {quote(number)} "
                    f"is taken as a number. Leave it out, or cut the number with {option('bins')}."
                )


def _bin_count(table: Placed) -> int:
    return int(min(max(table.counts.sum() / len(table.counts) // _CELL_ROWS, 2), _MOST_BINS))


def _coarse_counts(stratum: Stratum) -> np.ndarray:
    return stratum.once(_cut_coarsely)


def _cut_coarsely(stratum: Stratum) -> np.ndarray:
    table = reading(stratum).scales[0]
    return binned(table, _bin_count(table)).counts


class NumberFamily(Family):
    """A family whose channels are curves along the number, on the plain scale or a log scale."""

    kind = CategoryAndNumber()
    can_mimic_reverse = True
    log_scale_margin: ClassVar[float] = 0.0
    """By how much the log scale's ln p must beat the plain scale's for it to be chosen."""

    @abstractmethod
    def _fitted(self, table: Placed) -> Any:
        """Fit on one scale. The fit has a `statistic`, its `dof`, and `contrasts` for a survey."""

    @abstractmethod
    def _channel(self, data: Mixed, table: Placed, fit: Any) -> Any: ...

    def fit(self, stratum: Stratum, size: float | None = None) -> Any:
        misfit = self.misfit(stratum)
        channel = misfit.channel
        if stratum.table._design:  # the test resized each group, and the population's are wanted
            channel = self.misfit(Stratum(weighted_table(stratum.table, size))).channel
        if misfit.pvalue >= _CLEARLY_REJECTED:
            return channel
        note = Note(
            f"This model does not fit the data (p < {_CLEARLY_REJECTED}), so its samples and "
            "predictions may be far off. Its plot shows where.",
            "poor_fit",
        )
        return replace(channel, notes=(*channel.notes, note))

    def misfit(self, stratum: Stratum) -> CurveMisfit:
        return stratum.once(self._misfit)

    def _misfit(self, stratum: Stratum) -> CurveMisfit:
        read, tried, margin = reading(stratum), [], 0.0
        for table in read.scales:
            fit = self._fitted(table)
            statistic, pvalue = read.tested(table, fit)
            merit = log_of(pvalue, statistic, fit.dof) - margin
            tried.append((merit, table, fit, statistic, pvalue))
            if merit >= _PLAIN_ENOUGH:
                break
            margin = self.log_scale_margin
        _, table, fit, statistic, pvalue = max(tried, key=lambda attempt: attempt[0])
        channel, counts = self._channel(read.data, table, fit), _coarse_counts(stratum)
        left_out = _small_groups(stratum)
        return CurveMisfit(stratum, statistic, fit.dof, counts, channel, pvalue, left_out)

    def log_evidence(self, stratum: Stratum, mechanism: str) -> Estimate:
        applies = mechanism in self.mechanisms
        return Estimate(number_evidence(stratum)[mechanism] if applies else -math.inf)

    def test_work(self, stratum: Stratum, resamples: int) -> float:
        return mixed_work(len(as_mixed(stratum.table).categories)) / 2

    def evidence_work(self, stratum: Stratum, mechanisms: tuple[str, ...]) -> float:
        return self.test_work(stratum, 0)


def _small_groups(stratum: Stratum) -> tuple[tuple[Any, int], ...]:
    """Return the groups that the tests leave out, each with its rows as they were counted."""
    read = reading(stratum)
    small = read.data.counts.sum(axis=1) < FEWEST_ROWS
    counted = as_mixed(stratum.table) if read.weights else read.data
    rows = map(round, counted.counts.sum(axis=1))
    return tuple(compress(zip(counted.categories, rows, strict=True), small))
