"""The unit to which a family of channels is fitted. A plain table is one stratum."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from .._base.table import CountTable
from .effective_size import rounded_table

T = TypeVar("T")


class Stratum:
    """One stratum's table, with its own part of the sampling design.

    It remembers what has been computed from it, because the tests of both directions, the
    posterior and the prediction need many of the same fits.
    """

    def __init__(self, table: CountTable, position: int = 0) -> None:
        self.table = table
        self.position = position
        self._computed: dict[Hashable, Any] = {}

    def once(self, compute: Callable[..., T], *arguments: Hashable) -> T:
        """Return ``compute(self, *arguments)``, which runs only the first time."""
        key = (compute, *arguments)
        if key not in self._computed:
            self._computed[key] = compute(self, *arguments)
        return self._computed[key]

    @property
    def effective(self) -> "Stratum":
        """This stratum as independent rows, for the methods that know no sampling design."""
        return self.once(_at_effective_size) if self.table._design else self


def _at_effective_size(stratum: Stratum) -> Stratum:
    return Stratum(rounded_table(stratum.table), stratum.position)
