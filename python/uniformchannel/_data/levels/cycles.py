"""The order of a variable's levels, and the places of a cycle."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..._base.labels import Label, as_label, common_step, is_alphabetical, is_number
from ..._base.messages import InputError, listing, option, quote
from ..._base.notes import Note
from .column_spec import ColumnSpec
from .plausibility import level_limit

_SPARSE_PLACES = 60
"""A cycle as long as an hour's minutes may have any number of empty places."""
_MONTHS = (
    "January February March April May June July August September October November December"
).split()
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()


class _Places(NamedTuple):
    places: Sequence[Label]
    origin: str
    """How the note says that they were found."""
    step: int = 1
    """The spacing of places that fill a range of integers."""


def cycle_places(
    spec: ColumnSpec, levels: Sequence[Label], declared: Sequence[Label] | None
) -> tuple[tuple[Label, ...], Note]:
    """Return every place of the cycle in order, with a note that shows it."""
    places, origin, step = _places(spec, levels, declared)
    if step > 1:
        origin += f" in steps of {step}"
    seen = set(levels)
    empty = [place for place in places if place not in seen]
    note = (
        f"{quote(spec.name)} is a cycle of {len(places)} places, {origin}: {listing(places, 12)}."
    )
    if empty:
        note += f" No data fall at {listing(empty, 4)}."
    if spec.order is None and len(usual := named_places(places) or ()) > len(places):
        note += f" If it should have all {len(usual)}, give them with {option('order')}."
    elif spec.order is None and (empty or step > 1):
        note += f" If its places are others, give them with {option('order')}."
    return tuple(places), Note(note, "cycle_places")


def _places(spec: ColumnSpec, levels: Sequence[Label], declared: Sequence[Label] | None) -> _Places:
    if spec.order is not None:
        return _Places(given_order(spec, levels), "in the order given")
    candidates = declared or levels
    # An alphabetical order of names or numbers is an accident of sorting, even if declared.
    accidental = declared is None or is_alphabetical(declared)
    named = named_places(candidates)
    if accidental and named:
        return _Places(named, "recognised from its labels")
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
    return _Places(declared, "in its declared order")


def _order_needed(spec: ColumnSpec, why: str) -> InputError:
    return InputError(
        f"{quote(spec.name)} is cyclic, but {why}. List every place as they follow one another "
        f"around the cycle, with {option('order', {spec.name: ['FIRST', 'NEXT', ...]})}."
    )


def _same_cycle(declared: Sequence[Label], usual: Sequence[Label]) -> bool:
    """Whether `declared` goes once around `usual`, from any start and either way."""
    at = [usual.index(label) for label in declared]
    descents = sum(a > b for a, b in pairwise([*at, at[0]]))
    return descents <= 1 or descents == len(at) - 1


def _counts_up(labels: Sequence[str]) -> bool:
    """Whether the labels differ only in rising numbers, as Q1 to Q4 do."""
    numbers = [[int(digits) for digits in re.findall("[0-9]+", label)] for label in labels]
    patterns = {re.sub(r"[0-9]+|[][()]", "", label) for label in labels}
    return len(patterns) == 1 and all(a < b for a, b in pairwise(numbers))


def given_order(spec: ColumnSpec, levels: Sequence[Label]) -> list[Label]:
    """Return the user's order in the data's own labels; "1" finds 1, and "jan" finds "Jan"."""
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


def _integer_places(spec: ColumnSpec, numbers: dict[int, Label]) -> _Places:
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
    return _Places(places, "filling the range of its integers", step)


def named_places(labels: Sequence[Label]) -> list[Label] | None:
    """Recognise months, weekdays or compass points, and keep the user's spelling."""
    if not labels or not all(isinstance(label, str) for label in labels):
        return None
    words = [re.sub(r"[\s._-]", "", label).casefold() for label in labels]
    calendars = ((_MONTHS, 3), (_WEEKDAYS, 2))
    for names, shortest in calendars:
        found = [
            next((name for name in names if name.casefold().startswith(word)), None)
            for word in words
            if len(word) >= shortest
        ]
        if spelled := _in_own_spelling(names, found, labels):
            return spelled
    points = [re.sub("(n)orth|(s)outh|(e)ast|(w)est", lambda m: m[0][0], w).upper() for w in words]
    for step in (4, 2, 1):
        if spelled := _in_own_spelling(_POINTS[::step], points, labels):
            return spelled
    return None


def _in_own_spelling(
    names: Sequence[str], found: Sequence[str | None], labels: Sequence[Label]
) -> list[Label] | None:
    if len(set(found) & set(names)) < len(labels):
        return None
    own = dict(zip(found, labels, strict=True))
    return [own.get(name, name) for name in names]
