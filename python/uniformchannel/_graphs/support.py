"""How much the score falls when an edge is taken out or turned round, and the rest adapts."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .choices import Choices
from .equivalence import equivalent_order
from .orders import Solution, climb, exact, solution, turned, unsettled
from .search import Search, SkeletonSearch
from .sets import arcs, children, find_cycle, neighbours, parents_first

SETTLED = 3.0
"""Log-odds of about 20 to 1."""
_MOST_RETRIES = 5


class Support(NamedTuple):
    """NaN where the user's rules leave no alternative."""

    presence: float
    direction: float

    @property
    def settled(self) -> bool:
        return not self.direction < SETTLED


def supported_graph(
    search: Search, tick: Callable[[], None]
) -> tuple[Solution, dict[tuple[int, int], Support]]:
    """Looking at the alternatives can turn up a better graph. The search then goes on from it."""
    best, retries = search.run(tick), _MOST_RETRIES
    while True:
        rivals = {
            arc: _rivals(search, best, *arc, choices) for arc, choices in _each(search, best, tick)
        }
        found = [rival for pair in rivals.values() for rival in pair if rival]
        champion = max(found, default=best)
        if champion.score <= best.score + 0.01 or not retries:
            break
        best, retries = search.run(tick, champion), retries - 1
    return best, {
        arc: Support(*(max(best.score - r.score, 0) if r else math.nan for r in pair))
        for arc, pair in rivals.items()
    }


def _each(
    search: Search, best: Solution, tick: Callable[[], None]
) -> Iterator[tuple[tuple[int, int], Choices]]:
    around = neighbours(best.parents)
    for cause, effect in arcs(best.parents):
        search.offer(cause, 1 << effect)
        if order := _same_class(search, best, cause, effect):
            earlier = 0
            for variable in order:
                search.offer(variable, around[variable] & earlier)
                earlier |= 1 << variable
    choices = search.choices()
    for arc in arcs(best.parents):
        yield arc, choices
        tick()


def _same_class(search: Search, best: Solution, cause: int, effect: int) -> list[int] | None:
    required = list(search.rules.required)
    required[cause] |= 1 << effect
    # Where the rules bar one direction of an edge, the other is as good as required.
    for parent, child in arcs(best.parents):
        if not search.rules.allowed[parent] >> child & 1:
            required[child] |= 1 << parent
    return equivalent_order(best.parents, required, best.order)


def _rivals(
    search: Search, best: Solution, cause: int, effect: int, choices: Choices
) -> tuple[Solution | None, Solution | None]:
    """The best graphs found without the edge, and with it reversed."""
    if choices.required[effect] >> cause & 1:
        return None, None
    without = None
    if not isinstance(search, SkeletonSearch):
        without = _best_from(search, choices.separating(cause, effect), best, [best.order])
    if not search.rules.allowed[cause] >> effect & 1:
        return without, None
    reverse = choices.requiring(effect, cause)
    if find_cycle(reverse.required):
        return without, None
    forwards = parents_first(turned(best.order, cause, effect, True), reverse.required)
    backwards = turned(best.order, cause, effect, False)[::-1]
    starts = [forwards, parents_first(backwards, children(reverse.required))[::-1]]
    if order := _same_class(search, best, cause, effect):
        starts.append(order)
    return without, _best_from(search, reverse, best, starts)


def _best_from(
    search: Search, choices: Choices, best: Solution, starts: list[list[int]]
) -> Solution | None:
    if search.is_exact:
        found = exact(choices)
    else:
        found = max(climb(choices, s, unsettled(solution(choices, s), best)) for s in starts)
    return found if found.score > -math.inf else None
