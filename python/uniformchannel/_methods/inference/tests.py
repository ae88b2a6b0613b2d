"""The result of one test: of a family of channels in one direction, or of independence."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..._base.notes import Note
from ..._base.result import Result
from ..channels.channel import Channel
from ..chi2 import log_of, log_upper_tail
from ..families.family import Family
from .cautions import small_group_notes, sparse_notes, test_notes
from .composition import Composition, Test
from .divergence import Departure, divergence_interval, measure_departure
from .fits import described


@dataclass(frozen=True, eq=False, repr=False)
class IndependenceTest(Result):
    """The G² test of independence.

    With `given`, G² is summed over the strata. That sum has little power against a weak effect
    that all strata share, so it is combined with a test of such a common effect.

    Attributes
    ----------
    statistic, dof, pvalue : G², its degrees of freedom, and the p-value of independence.
    log_pvalue : ln p, which stays finite where `pvalue` underflows to 0.
    summed_pvalue : with two or more strata, the p-value of the summed G² alone; else None.
    common_statistic, common_dof, common_pvalue : likewise, the test of a common effect. It is that
        of Cochran, Mantel and Haenszel or, with a number, van Elteren's.
    """

    statistic: float
    dof: int
    pvalue: float
    summed_pvalue: float | None = None
    common_statistic: float | None = None
    common_dof: int | None = None
    common_pvalue: float | None = None

    _derived = ("log_pvalue",)

    @property
    def log_pvalue(self) -> float:
        logs = [log_of(pvalue, statistic, dof) for statistic, dof, pvalue in self._parts]
        if len(logs) == 1:
            return logs[0]
        return min(math.log(2) + min(logs), max(logs))  # Simes' rule, on the log scale

    @property
    def _parts(self) -> list[tuple[Any, Any, Any]]:
        """The statistic, degrees of freedom and p-value of each test that `pvalue` combines."""
        if self.summed_pvalue is None:
            return [(self.statistic, self.dof, self.pvalue)]
        common = (self.common_statistic, self.common_dof, self.common_pvalue)
        return [(self.statistic, self.dof, self.summed_pvalue), common]


@dataclass(frozen=True, eq=False, repr=False)
class UniformityTest(Result):
    """The G² test that a channel is uniform. A small `pvalue` says that it is not.

    Attributes
    ----------
    statistic, dof, pvalue : G², its degrees of freedom and its p-value.
    log_pvalue : ln p, which stays finite where `pvalue` underflows to 0.
    n_resamples : how many tables gave the p-value, or None if it comes from χ².
    divergence, divergence_interval : how far the channel is from the best uniform one,
        G² / 2n nats an observation, with a 95% interval. It does not grow with n.
    channel : the best uniform (or cyclic) channel.
    """

    statistic: float
    dof: int
    pvalue: float
    channel: Channel
    n_resamples: int | None = None
    notes: tuple[Note, ...] = ()

    _derived = ("log_pvalue", "divergence", "divergence_interval")

    @property
    def log_pvalue(self) -> float:
        if self.n_resamples:
            return math.log(self.pvalue)
        return log_upper_tail(self.statistic, self.dof)

    @property
    def model(self) -> str:
        return self.channel.model

    @property
    def cause(self) -> str:
        return self.channel.cause

    @property
    def effect(self) -> str:
        return self.channel.effect

    @property
    def divergence(self) -> float:
        return self.statistic / (2 * self.channel.n)

    @cached_property
    def divergence_interval(self) -> np.ndarray:
        return divergence_interval(self._departure)

    @cached_property
    def _departure(self) -> Departure:
        return measure_departure(self.channel, self.statistic, self.dof)


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Result):
    """The test of one direction with a number, strata or sampling weights.

    A small `pvalue` says that the model does not fit.

    Attributes
    ----------
    statistic, dof, pvalue : G², its degrees of freedom and its p-value.
    log_pvalue : ln p, which stays finite where `pvalue` underflows to 0.
    model : "uniform", "cyclic", "shift" (a numeric effect) or "tilt" (a numeric cause).
    cause, effect : the variables' names.
    channel : the fitted model; None with strata, since each has its own.
    n_resamples : how many draws gave the p-value, or None if it comes from χ².
    """

    statistic: float
    dof: float
    pvalue: float
    model: str
    cause: str
    effect: str
    channel: Any = None
    n_resamples: int | None = None
    notes: tuple[Note, ...] = ()

    _derived = ("log_pvalue",)

    @property
    def log_pvalue(self) -> float:
        return log_of(self.pvalue, self.statistic, self.dof)


def independence_result(test: Test) -> IndependenceTest:
    result = IndependenceTest(test.reference.statistic, test.reference.dof, test.reference.pvalue)
    if not (test.summed and test.common):
        return result
    return replace(
        result,
        summed_pvalue=test.summed.pvalue,
        common_statistic=test.common.reference.statistic,
        common_dof=test.common.reference.dof,
        common_pvalue=test.common.reference.pvalue,
    )


def test_result(
    composition: Composition, family: Family, test: Test
) -> UniformityTest | GoodnessOfFit:
    """Report the test of one direction. Only the paper's own test has a divergence."""
    table, reference, first = composition.table, test.reference, test.misfits[0]
    shared: dict[str, Any] = {
        "statistic": reference.statistic,
        "dof": reference.dof,
        "pvalue": reference.pvalue,
        "channel": None if table.given else family.fit(first.stratum, reference.worth),
        "n_resamples": composition.resampling.size if composition.resampling else None,
        "notes": tuple(test_notes(test)),
    }
    if family.can_realign and not (table.given or table._design):
        return UniformityTest(**shared)
    channel = first.channel
    return GoodnessOfFit(model=channel.model, cause=channel.cause, effect=channel.effect, **shared)


def one_direction(composition: Composition) -> UniformityTest | GoodnessOfFit:
    """Test the direction from X to Y alone, with the notes that the verdict would otherwise get."""
    family = composition.families[0]
    composition.check_test_work(family)
    test = composition.test(family)
    result = test_result(composition, family, test)
    notes = (
        *composition.table.notes,
        *composition.testable.notes,
        *result.notes,
        *sparse_notes(composition, test),
        *small_group_notes(composition, test),
    )
    channel = result.channel and described(result.channel, composition.table)
    return replace(result, notes=notes, channel=channel)
