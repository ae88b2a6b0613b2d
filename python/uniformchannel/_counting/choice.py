"""Options that name some of a data set's columns."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._messages import InputError, check_whole, listing, option
from .options import ColumnSpec
from .pair import named_column
from .source import Source


def column_specs(
    source: Source, keys: Sequence[Hashable], cyclic: Any, order: Any, bins: Any, max_levels: Any
) -> list[ColumnSpec]:
    """Options that name columns, sorted by column."""

    def by_column(argument: str, given: Mapping[Any, Any]) -> dict[Hashable, Any]:
        found = {named_column(source, name): value for name, value in given.items()}
        if unused := [name for name in found if name not in keys]:
            raise InputError(f"{option(argument)} names {listing(unused)}, which is not in use.")
        return found

    if max_levels is not None:
        max_levels = check_whole("max_levels", max_levels, 2)
    one_name = isinstance(cyclic, tuple) and cyclic in keys
    cycles = by_column("cyclic", dict.fromkeys([cyclic] if one_name else as_names(cyclic)))
    if order is not None and not isinstance(order, Mapping):
        if not cycles:
            raise InputError(f"Give each order by column, as in {option('order', {'a': [...]})}.")
        order = dict.fromkeys(cycles, order)
    orders, for_all = by_column("order", order or {}), not isinstance(bins, Mapping | None)
    cuts = (
        dict.fromkeys(keys, check_whole("bins", bins, 2))
        if for_all
        else by_column("bins", bins or {})
    )
    return [
        ColumnSpec(
            key, str(key), key in cycles, orders.get(key), cuts.get(key), for_all, max_levels
        )
        for key in keys
    ]


def as_names(names: Any) -> list[Any]:
    """One name, or several."""
    if names is None:
        return []
    return [names] if isinstance(names, str) or not np.iterable(names) else list(names)


def chosen_columns(source: Source, columns: Any, weights: Hashable | None) -> list[Hashable]:
    if columns is None:
        names = [name for name in source.columns if name != weights]
        if len(set(map(str, names))) == len(names):
            return names
        twice = {text for text in map(str, names) if list(map(str, names)).count(text) > 1}
        raise InputError(f"Two columns are called {listing(sorted(twice))}. Rename one of them.")
    return list(dict.fromkeys(named_column(source, name) for name in as_names(columns)))
