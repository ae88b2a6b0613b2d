"""A count table of one category and one number."""

from typing import NamedTuple

import numpy as np

from ..._base.labels import Label
from ..._base.messages import InputError, option, quote
from ..._base.table import CountTable, as_nominal, conditionals
from ..._base.variable import TimeKind, Variable


class Mixed(NamedTuple):
    counts: np.ndarray
    """A row for each category that occurs, and a column for each of `values`."""
    values: np.ndarray
    """The distinct numbers, ascending. Where they are many, they are the middles of fine bins."""
    numeric_is_x: bool
    category: str
    number: str
    categories: tuple[Label, ...]
    time: TimeKind | None = None

    def as_table(self) -> CountTable:
        number = Variable(self.number, tuple(self.values.tolist()), numeric=True, time=self.time)
        table = CountTable(self.counts, Variable(self.category, self.categories), number)
        return table.transpose() if self.numeric_is_x else table


def as_mixed(table: CountTable) -> Mixed:
    if table.numeric is None:
        raise InputError(
            f"This needs one numeric variable, and {quote(table.x)} and {quote(table.y)} are both "
            f"taken as categories. Name the number with {option('numeric')}."
        )
    data = as_nominal(conditionals(table)[table.numeric == "x"])
    values = np.array(data.effect_levels, dtype=float)
    return Mixed(
        counts=data.counts,
        values=values,
        numeric_is_x=table.numeric == "x",
        category=data.cause,
        number=data.effect,
        categories=data.cause_levels,
        time=table._x.time or table._y.time,
    )
