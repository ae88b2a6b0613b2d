"""Tables that the user has counted already."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, product
from typing import Any

import numpy as np
import pandas as pd

from ..._base.addition import dropped_note
from ..._base.counts import check_total, used_rows
from ..._base.labels import Label, as_label, as_labels, is_number
from ..._base.messages import InputError, listing, option, quote
from ..._base.near_copies import near_copy_notes
from ..._base.notes import Note
from ..._base.result import frozen
from ..._base.strata import occurring
from ..._base.table import CountTable
from ..._base.variable import Variable
from ..levels.column import arrange
from ..levels.column_spec import ColumnSpec
from ..levels.fine_bins import check_finite, too_few_values
from ..levels.label_notes import label_notes
from ..levels.missing_level import (
    MISSING_LEVEL,
    missing_level_notes,
    no_place_in_cycle,
    with_missing_level,
)
from ..levels.plausibility import level_limit, too_many_levels
from ..measurements import two_numbers
from ..memory import MemorySource
from .label_columns import labels_as_index
from .margins import check_margins, further_margin_notes
from .row_weights import check_counts


def ready_table(counts: Any, incomplete: str = "drop") -> CountTable:
    """Make a count table from an array, nested lists or a labelled crosstab."""
    if isinstance(counts, CountTable):
        if incomplete == "level" and counts.n_dropped:
            raise InputError(
                f"This table has dropped its missing values already. Give "
                f"{option('incomplete', 'level')} where the data are counted."
            )
        return counts
    notes: tuple[Note, ...] = ()
    if hasattr(counts, "to_pandas") and hasattr(counts, "schema"):  # Polars and Arrow
        counts = counts.to_pandas()
    if isinstance(counts, pd.DataFrame):
        counts, notes = labels_as_index(counts)
    array = count_array(counts)
    if array.ndim not in (2, 3):
        raise InputError(
            f"{option('counts')} must have two dimensions, rows for X and columns for Y, or a "
            f"third for strata, but its shape is {array.shape}."
        )
    if not isinstance(counts, pd.DataFrame):
        sides = zip("XYZ", array.shape, strict=False)
        return _checked_table(array, [Variable(name, tuple(range(size))) for name, size in sides])
    x, y = _variable(counts.index, "X"), _variable(counts.columns, "Y")
    table = labelled_table(array, (x, y), incomplete)
    return replace(table, notes=notes + table.notes)


def labelled_table(
    counts: np.ndarray, variables: Sequence[Variable], incomplete: str = "drop"
) -> CountTable:
    """Check a table's labels. The counts under a missing one are dropped, or get a level.

    Dimensions after the second are held fixed.
    """
    kept, settled, with_level = counts, [], []
    for variable in variables:
        _check_labels(variable)
        named = variable
        missing = np.array([level is None for level in variable.levels], dtype=bool)
        if incomplete == "level" and kept[missing].any():
            kept = np.vstack([kept[~missing], [kept[missing].sum(axis=0)]])
            labels = tuple(compress(variable.levels, ~missing))
            named = with_missing_level(replace(variable, levels=labels))
            with_level.append(variable.name)
        has_label = np.array([level is not None for level in named.levels], dtype=bool)
        kept = np.moveaxis(kept[has_label], 0, -1)
        settled.append(replace(named, levels=tuple(compress(named.levels, has_label))))
    dropped = int(counts.sum() - kept.sum())
    notes = missing_level_notes(with_level)
    if dropped:
        notes.append(dropped_note(dropped, "observation", "with a missing label"))
    for variable in settled:
        notes += label_notes(
            MemorySource({}), variable.name, variable.levels, numeric=variable.numeric
        )
    return _checked_table(kept, settled, dropped, notes)


def _checked_table(
    counts: np.ndarray, variables: Sequence[Variable], dropped: int = 0, notes: Sequence[Note] = ()
) -> CountTable:
    x, y, *given = variables
    if not given:
        return CountTable(frozen(counts), x, y, dropped, (*notes, *check_margins(counts, x, y)))
    table = _checked_table(counts.sum(axis=tuple(range(2, counts.ndim))), (x, y), dropped, notes)
    margins = []
    for axis, z in enumerate(given, 2) if counts.size else ():
        lines = np.moveaxis(counts, axis, 0).reshape(len(z.levels), -1)
        margins += further_margin_notes(z.name, z.levels, lines)
    labels = list(product(*(z.levels for z in given)))
    tables = np.moveaxis(counts.reshape(*counts.shape[:2], len(labels)), 2, 0)
    strata = occurring(tuple(z.name for z in given), labels, tables)
    return replace(table, notes=(*table.notes, *margins), _strata=strata)


def count_array(counts: Any) -> np.ndarray:
    try:
        if isinstance(counts, pd.DataFrame):
            array = counts.to_numpy(dtype=float, na_value=np.nan)
        elif _is_masked(counts):
            array = np.ma.array(counts, dtype=float).filled(np.nan)
        else:
            array = np.asarray(counts, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{option('counts')} must be a rectangular table of numbers ({error}). For rows of "
            f"observations give {option('data')} and two column names."
        ) from error
    check_counts(array, "The table of counts")
    check_total(array.sum())
    return array.astype(np.int64)


def _is_masked(counts: Any) -> bool:
    parts = counts if isinstance(counts, list | tuple) else [counts]
    return any(isinstance(part, np.ma.MaskedArray) for part in parts)


def _variable(index: pd.Index, default_name: str) -> Variable:
    names = [str(name) for name in index.names if name is not None]
    ordered = isinstance(index, pd.CategoricalIndex) and index.ordered
    declared = tuple(as_labels(index.categories)) if ordered else None
    return Variable(", ".join(names) or default_name, tuple(map(as_label, index)), False, declared)


def _check_labels(variable: Variable) -> None:
    levels = variable.levels
    if repeated := [v for v, times in Counter(levels).items() if times > 1 and v is not None]:
        raise InputError(
            f"The table has the label {listing(repeated)} more than once for "
            f"{quote(variable.name)}. Add those counts together or rename them."
        )


def rearranged(table: CountTable, x: ColumnSpec, y: ColumnSpec) -> CountTable:
    """Apply the limit on levels, cycles and orders to a given table."""
    for spec in (x, y):
        variable, notes = table._x, table.notes
        if spec.numeric or variable.numeric:
            # On a line it does not matter whether two close values are one level.
            moot = near_copy_notes(variable.name, variable.levels) if notes else ()
            notes = tuple(note for note in notes if note not in moot)
            variable, moves = _on_a_line(variable)
            table = table._with_x(variable, moves)
        elif np.count_nonzero(used_rows(table.counts)) > level_limit(spec):
            raise too_many_levels(spec, variable.levels)
        if (
            spec.ordered
            and variable.declared_order is None
            and MISSING_LEVEL not in variable.levels
        ):
            numbers = all(map(is_number, variable.levels))
            listed = tuple(sorted(variable.levels)) if numbers else variable.levels
            variable = replace(variable, declared_order=listed)
        if spec.order is not None or (spec.cyclic and not variable.cyclic):
            spec = spec._replace(cyclic=spec.cyclic or variable.cyclic)
            arranged, more = _arranged(spec, variable, used_rows(table.counts))
            position = {level: i for i, level in enumerate(arranged.levels)}
            moves = [position.get(level, -1) for level in variable.levels]
            table = table._with_x(arranged, moves)
            variable, notes = arranged, (*notes, *more)
        table = replace(table, _x=variable, notes=notes).transpose()
    if table._x.numeric and table._y.numeric:
        raise two_numbers([table.x, table.y])
    return table


def _on_a_line(variable: Variable) -> tuple[Variable, list[int]]:
    """Return the variable as a number. Labels may spell numbers, as those of R's tables do."""
    values = MemorySource({})._numbers(variable.name, np.array(variable.levels, dtype=object))
    check_finite(variable.name, values)
    distinct, places = np.unique(values, return_inverse=True)
    if len(distinct) < 3:
        raise too_few_values(variable.name, len(distinct))
    levels = tuple(map(as_label, distinct.tolist()))
    return Variable(variable.name, levels, numeric=True, time=variable.time), places.tolist()


def _arranged(
    spec: ColumnSpec, variable: Variable, used: np.ndarray
) -> tuple[Variable, list[Note]]:
    levels: list[Label] = list(variable.levels)
    if spec.order is not None:  # an order need not name a level that has no data
        levels = [level for level, seen in zip(levels, used, strict=True) if seen]
    if MISSING_LEVEL not in levels or (spec.order is not None and MISSING_LEVEL in [*spec.order]):
        return arrange(spec, levels, variable.declared_order)
    if spec.cyclic:
        raise no_place_in_cycle(spec.name)
    levels.remove(MISSING_LEVEL)
    arranged, notes = arrange(spec, levels, None)
    return with_missing_level(arranged), notes
