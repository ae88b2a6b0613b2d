"""The columns that are held fixed."""

import numpy as np

from ..._base.messages import option
from ..._base.variable import Variable
from ..levels.column import Column
from ..levels.column_spec import ColumnSpec
from ..levels.not_categorical import NotCategoricalError
from ..levels.plausibility import check_categorical

_MOST_STRATA = 10**6


def with_room(spec: ColumnSpec) -> ColumnSpec:
    """Raise the limit on levels, since matched sets are far more than a variable's levels."""
    return spec._replace(max_levels=spec.max_levels or _MOST_STRATA)


def check_groups(column: Column, spec: ColumnSpec, variable: Variable, n: float) -> None:
    """Refuse a measurement. `column` was counted `with_room`; `spec` is what the user asked for."""
    if not (column.binning or column.categories.labels):
        check_categorical(spec, variable.levels, np.array([n]))


def as_given(error: NotCategoricalError) -> NotCategoricalError:
    """The refusal of a measurement, with the way out that a stratum has."""
    if not error.bins_help:
        return error
    advice = f"To hold it fixed, cut it, as with {option('bins', {error.name: 4})}. If its values "
    advice += f"name groups, such as matched sets, allow them with {option('max_levels')}."
    return NotCategoricalError(error.name, error.reason, advice, kind=error.kind)
