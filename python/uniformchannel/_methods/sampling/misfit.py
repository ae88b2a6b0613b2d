"""What a family of channels hands to a sampling design, and what it gets back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..._base.labels import Label
from ..._base.table import Conditional, Direction
from ..stratum import Stratum


@dataclass(slots=True, eq=False)
class Misfit:
    """How badly one model fits one stratum."""

    stratum: Stratum
    statistic: float
    """G², the likelihood-ratio statistic."""
    dof: int
    counts: np.ndarray
    """The table that was compared, with a row for each group. Its thin cells make χ² unreliable."""
    channel: Any
    """The fitted channel. It is None for the model of independence."""


@dataclass(slots=True, eq=False)
class AlignedMisfit(Misfit):
    """The misfit of rows that should share one distribution once their cells are aligned."""

    data: Conditional
    direction: Direction


@dataclass(slots=True, eq=False)
class CurveMisfit(Misfit):
    """The misfit of a model with a number.

    Such a model chooses its scale by a p-value, so a survey's correction is applied already.
    """

    pvalue: float
    left_out: tuple[tuple[Label, int], ...] = ()
    """The groups that are too small to be tested, each with its number of rows."""


class Reference(NamedTuple):
    """A statistic, with its p-value from the distribution that it has under a design."""

    statistic: float
    dof: int
    pvalue: float
    worth: float | None = None
    """How many independent rows a survey is worth to this test."""
    draws: np.ndarray | None = None
    """A bootstrap's values of G², with a row for each stratum."""


class SamplingDesign(Protocol):
    def refer(self, misfits: Sequence[Any]) -> Reference:
        """Test one model over all strata. There is a misfit for each stratum."""

    def refer_each(self, misfits: Sequence[Any], whole: Reference) -> list[Reference | None]:
        """Test it in each stratum alone, where that is possible. `whole` is what `refer` gave."""
