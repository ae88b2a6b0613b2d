"""Refusing columns that are not categorical."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from .._messages import listing, option, quote
from .._table import Label
from .coding import is_number
from .options import ColumnSpec
from .source import NotCategoricalError

DEFAULT_MAX_LEVELS = 1000
PLAUSIBLE_LEVELS = 20
"""Up to this many distinct values pass for categories, whatever they are."""
_PLAUSIBLE_INTEGERS = 50


def level_limit(spec: ColumnSpec) -> int:
    return spec.max_levels or DEFAULT_MAX_LEVELS


def too_many_levels(spec: ColumnSpec, values: Sequence[Label]) -> NotCategoricalError:
    seen = [value for value in values if value is not None]
    reason = (
        f"has more than {level_limit(spec):,} levels "
        f"(at least {len(seen):,}, such as {_examples(seen)})"
    )
    return NotCategoricalError(spec.name, reason, _advice(spec, len(seen)))


def check_categorical(spec: ColumnSpec, levels: Sequence[Label], n: float) -> list[str]:
    """Raise if the levels do not look like categories; return a note on a doubtful case."""
    count = len(levels)
    if count <= PLAUSIBLE_LEVELS or spec.max_levels or spec.cyclic:
        return []
    numeric = all(map(is_number, levels))
    values = f"{count:,} distinct values in {n:,.0f} rows, such as {_examples(levels)}"
    if numeric and _looks_measured(levels, n):
        reason = f"looks continuous ({values})"
    elif count > 0.9 * n:
        reason = f"looks like an identifier ({values})"
    elif numeric:
        return [
            f"Each of the {count:,} numbers in {quote(spec.name)} is a level of its own. If they "
            f"are measurements, cut them with {option('bins', {spec.name: 5})}."
        ]
    else:
        return []
    raise NotCategoricalError(spec.name, reason, _advice(spec, count))


def check_scannable(
    spec: ColumnSpec, levels: Sequence[Label], totals: np.ndarray, declared: bool, binned: bool
) -> None:
    """Stricter than `check_categorical`, since nobody picked this column by hand."""
    used, n = list(compress(levels, totals.tolist())), totals.sum()
    if len(used) < 2:
        reason = f"is constant (always {quote(used[0])})" if used else "has no values"
        raise NotCategoricalError(spec.name, reason, "Choose a column that varies.")
    if spec.max_levels or spec.cyclic or binned:
        return
    count, many = len(used), len(used) > PLAUSIBLE_LEVELS
    values = f"({count:,} distinct values in {n:,.0f} rows)"
    if (many and count > n / 2) or 4 < count == n:
        raise NotCategoricalError(
            spec.name, f"looks like an identifier {values}", _advice(spec, count)
        )
    # Whole-number measurements thin out towards their ends, leaving gaps and rare values.
    if many and not declared and all(map(is_number, used)):
        gaps = max(used) - min(used) + 1 - count
        if min(gaps, np.count_nonzero(totals <= 2)) > count / 10:
            raise NotCategoricalError(spec.name, f"looks continuous {values}", _advice(spec, count))


def _looks_measured(numbers: Sequence[float], n: float) -> bool:
    if any(isinstance(number, float) for number in numbers):
        return True
    count = len(numbers)
    # Codes are packed together; whole-number measurements are scattered and rarely repeat.
    return count > _PLAUSIBLE_INTEGERS and n < 5 * count and max(numbers) - min(numbers) > 2 * count


def _examples(values: Sequence[Label]) -> str:
    return listing(values[:3])


def _advice(spec: ColumnSpec, count: int) -> str:
    return (
        f"If it is numeric, cut it into equal-width bins with {option('bins', {spec.name: 5})}. "
        f"If its values really are categories, allow them with {option('max_levels', count)} "
        "or more."
    )
