"""The order of a variable's levels, and the places of a cycle."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from .._messages import InputError, listing, option, quote
from .._table import Label
from .coding import as_label, is_number
from .limits import level_limit
from .options import ColumnSpec

_MONTHS = (
    "January February March April May June July August September October November December"
).split()
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()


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
    if spec.order is None and len(usual := _named_places(places) or ()) > len(places):
        note += f" If it should have all {len(usual)}, give them with {option('order')}."
    return tuple(places), note


def _places(
    spec: ColumnSpec, levels: Sequence[Label], declared: Sequence[Label] | None
) -> tuple[Sequence[Label], str]:
    if spec.order is not None:
        return given_order(spec, levels), "in the order given"
    candidates = declared or levels
    # An alphabetical order of names or numbers is an accident of sorting, even if declared.
    accidental = declared is None or is_alphabetical(declared)
    if accidental and (named := _named_places(candidates)):
        return named, "recognised from its labels"
    numbers = whole_numbers(candidates)
    if numbers and (declared is None or (accidental and list(numbers) != sorted(numbers))):
        return _integer_places(spec, numbers), "filling the range of its integers"
    if declared is not None:
        return declared, "in its declared order"
    raise InputError(
        f"{quote(spec.name)} is cyclic, but the order of its levels ({listing(levels)}) is not "
        f"known. Give every place in order with {option('order', {spec.name: [*levels[:2], ...]})}."
    )


def is_alphabetical(labels: Sequence[Label]) -> bool:
    if not all(isinstance(label, str) for label in labels):
        return False
    return list(labels) in (sorted(labels), sorted(labels, key=str.casefold))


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
    if absent := [level for level in levels if level not in set(places)]:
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


def _integer_places(spec: ColumnSpec, numbers: dict[int, Label]) -> list[Label]:
    low, high = min(numbers), max(numbers)
    if high - low >= level_limit(spec):
        raise InputError(
            f"{quote(spec.name)} runs from {low} to {high}, which makes a cycle of more than "
            f"{level_limit(spec):,} places. Give its places with {option('order')}, or raise "
            f"{option('max_levels')}."
        )
    return [numbers.get(number, number) for number in range(low, high + 1)]


def _named_places(labels: Sequence[Label]) -> list[Label] | None:
    """Months, weekdays or compass points, in the user's spelling where they occur."""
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
