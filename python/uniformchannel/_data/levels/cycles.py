"""The order of a variable's levels, and the places of a cycle."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ..._base.labels import Label, as_label, common_step, is_alphabetical, is_number
from ..._base.messages import InputError, listing, option, quote
from .column_spec import ColumnSpec
from .named_cycles import named_places
from .plausibility import level_limit

_SPARSE_PLACES = 60


def cycle_places(
    spec: ColumnSpec, levels: Sequence[Label], declared: Sequence[Label] | None
) -> tuple[tuple[Label, ...], str]:
    """Every place of the cycle in order, with a note that shows it."""
    places, origin = _places(spec, levels, declared)
    seen = set(levels)
    empty = [place for place in places if place not in seen]
    note = (
        f"{quote(spec.name)} is a cycle of {len(places)} places, {origin}: {listing(places, 12)}."
    )
    if empty:
        note += f" No data fall at {listing(empty, 4)}."
    if spec.order is None and len(usual := named_places(places) or ()) > len(places):
        note += f" If it should have all {len(usual)}, give them with {option('order')}."
    elif spec.order is None and (empty or "steps" in origin):
        note += f" If its places are others, give them with {option('order')}."
    return tuple(places), note


def _places(
    spec: ColumnSpec, levels: Sequence[Label], declared: Sequence[Label] | None
) -> tuple[Sequence[Label], str]:
    if spec.order is not None:
        return given_order(spec, levels), "in the order given"
    candidates = declared or levels
    # An alphabetical order of names or numbers is an accident of sorting, even if declared.
    accidental = declared is None or is_alphabetical(declared)
    named = named_places(candidates)
    if accidental and named:
        return named, "recognised from its labels"
    numbers = whole_numbers(candidates)
    if numbers and (declared is None or (accidental and list(numbers) != sorted(numbers))):
        return _integer_places(spec, numbers)
    if declared is None:
        raise _order_needed(spec, f"the order of its levels ({listing(levels)}) is not known")
    if named and not _same_cycle(declared, named):
        raise InputError(
            f"{quote(spec.name)} is cyclic, but its declared order ({listing(declared, 12)}) is "
            f"not the usual one. Give {option('order', {spec.name: named})}, or the order you mean."
        )
    # Three places form the same cycle in any order.
    if accidental and len(declared) > 3 and not _counts_up(declared):
        raise _order_needed(
            spec, f"the order of its levels ({listing(declared)}) is merely alphabetical"
        )
    return declared, "in its declared order"


def _order_needed(spec: ColumnSpec, why: str) -> InputError:
    return InputError(
        f"{quote(spec.name)} is cyclic, but {why}. List every place as they follow one another "
        f"around the cycle, with {option('order', {spec.name: ['FIRST', 'NEXT', ...]})}."
    )


def _same_cycle(declared: Sequence[Label], usual: Sequence[Label]) -> bool:
    """True if `declared` goes once around `usual`, from any start and either way."""
    at = [usual.index(label) for label in declared]
    descents = sum(a > b for a, b in pairwise([*at, at[0]]))
    return descents <= 1 or descents == len(at) - 1


def _counts_up(labels: Sequence[str]) -> bool:
    """True for labels such as Q1 to Q4, which differ only in rising numbers."""
    numbers = [[int(digits) for digits in re.findall("[0-9]+", label)] for label in labels]
    patterns = {re.sub(r"[0-9]+|[][()]", "", label) for label in labels}
    return len(patterns) == 1 and all(a < b for a, b in pairwise(numbers))


def given_order(spec: ColumnSpec, levels: Sequence[Label]) -> list[Label]:
    """The user's order in the data's own labels; "1" finds 1, and "jan" finds "Jan"."""
    if isinstance(spec.order, str) or not isinstance(spec.order, Iterable):
        raise InputError(
            f"{option('order')} for {quote(spec.name)} must list its levels, "
            f"not {quote(spec.order)}."
        )
    own = {level: level for level in levels}
    spelled = {_spelling(level): level for level in levels}
    unseen = _spelling if all(map(is_number, levels)) else as_label
    places = [
        own.get(place, spelled.get(_spelling(place), unseen(place)))
        for place in map(as_label, spec.order)
    ]
    if repeated := [place for place, times in Counter(places).items() if times > 1]:
        raise InputError(
            f"{option('order')} for {quote(spec.name)} repeats {listing(repeated)}. "
            "Name each level once."
        )
    named = set(places)
    if absent := [level for level in levels if level not in named]:
        raise InputError(
            f"{option('order')} for {quote(spec.name)} lacks {listing(absent)}, which the data "
            "hold. Name every level."
        )
    return places


def _spelling(label: Label) -> Label:
    try:
        return as_label(float(label)) if isinstance(label, str | int | float) else str(label)
    except ValueError:
        return label.strip().casefold()


def whole_numbers(labels: Sequence[Label]) -> dict[int, Label] | None:
    if not all(re.fullmatch(r"-?[0-9]+", str(label)) for label in labels):
        return None
    numbers = {int(label): label for label in labels}
    return numbers if len(numbers) == len(labels) else None


def _integer_places(spec: ColumnSpec, numbers: dict[int, Label]) -> tuple[list[Label], str]:
    low, high, step = min(numbers), max(numbers), common_step(list(numbers))
    size = (high - low) // step + 1
    if size > level_limit(spec):
        raise InputError(
            f"{quote(spec.name)} runs from {low} to {high}, which makes a cycle of more than "
            f"{level_limit(spec):,} places. Give its places with {option('order')}, or raise "
            f"{option('max_levels')}."
        )
    if size > max(_SPARSE_PLACES, 10 * len(numbers)):
        raise _order_needed(
            spec, f"its values ({listing(sorted(numbers))}) fill few of the {size} in their range"
        )
    places = [numbers.get(number, number) for number in range(low, high + 1, step)]
    return places, "filling the range of its integers" + f" in steps of {step}" * (step > 1)
