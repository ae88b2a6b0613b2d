"""What the user knows of the graph, checked and turned into sets of parents."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations, product
from typing import Annotated, Any, NamedTuple, TypedDict

from ..._base.messages import InputError, check_whole, option, quote
from ..._base.options import Option
from .bitsets import arcs, find_cycle

Arcs = Sequence[tuple[Hashable, Hashable]]


class Rules(NamedTuple):
    """For each variable, the parents that it must have and those that it may have."""

    required: list[int]
    allowed: list[int]
    max_parents: int


class Knowledge(TypedDict, total=False):
    required: Annotated[
        Iterable[Sequence[Hashable]] | None,
        Option(None, "(cause, effect) edges that must be there.", "CAUSE EFFECT", repeatable=True),
    ]
    forbidden: Annotated[
        Iterable[Sequence[Hashable]] | None,
        Option(None, "(cause, effect) edges that must not.", "CAUSE EFFECT", repeatable=True),
    ]
    tiers: Annotated[
        Iterable[Iterable[Hashable]] | None,
        Option(
            None,
            "Groups of columns, earliest first. No edge leads to an earlier tier.",
            "A,B ...",
            flag="tier",
            repeatable=True,
        ),
    ]
    max_parents: Annotated[
        int | None, Option(4, "The most parents that a variable may have, or None.", "N")
    ]


def as_parents(names: Sequence[Hashable], edges: Arcs) -> list[int]:
    number, parents = {name: i for i, name in enumerate(names)}, [0] * len(names)
    for cause, effect in edges:
        parents[number[effect]] |= 1 << number[cause]
    return parents


def check_acyclic(names: Sequence[Hashable], parents: list[int], what: str) -> None:
    if cycle := find_cycle(parents):
        path = " -> ".join(quote(names[variable]) for variable in cycle)
        raise InputError(f"{what} make a cycle: {path}. Leave one of them out or open.")


def learning_rules(
    names: Sequence[Hashable],
    required: Arcs,
    forbidden: Arcs,
    tiers: Sequence[Sequence[Hashable]],
    max_parents: Any,
) -> Rules:
    most = len(names) - 1 if max_parents is None else check_whole("max_parents", max_parents, 1)
    listed = [name for tier in tiers for name in tier]
    if twice := [name for name in listed if listed.count(name) > 1]:
        raise InputError(f"{quote(twice[0])} is in more than one tier. Give it one place.")
    backwards = [arc for early, late in combinations(tiers, 2) for arc in product(late, early)]
    needed, barred = as_parents(names, required), as_parents(names, [*forbidden, *backwards])
    check_acyclic(names, needed, "The required edges")
    if clashes := arcs([need & bar for need, bar in zip(needed, barred, strict=True)]):
        cause, effect = clashes[0]
        raise InputError(
            f"The edge {quote(names[cause])} -> {quote(names[effect])} is required, but is also "
            "forbidden or runs against the tiers. Drop one of the two rules."
        )
    for name, need in zip(names, needed, strict=True):
        if need.bit_count() > most:
            raise InputError(
                f"{quote(name)} has {need.bit_count()} required parents. "
                f"Allow them with {option('max_parents', need.bit_count())}."
            )
    everyone = (1 << len(names)) - 1
    return Rules(needed, [everyone & ~bar & ~(1 << v) for v, bar in enumerate(barred)], most)
