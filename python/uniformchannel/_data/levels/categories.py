"""The categories that a column declares, which may differ between files or partitions."""

from collections.abc import Iterable, Sequence

from ..._base.labels import Label
from ..._base.messages import listing, option
from .not_categorical import NotCategoricalError


class Categories:
    def __init__(self) -> None:
        self.labels: dict[Label, None] = {}
        self.orders: dict[tuple[Label, ...], None] = {}
        self.agree = True
        """Whether every batch lists the same categories in the same order."""

    def __bool__(self) -> bool:
        return bool(self.labels)

    def add(self, labels: Sequence[Label], ordered: bool) -> None:
        if not labels:  # a batch in which all are missing
            return
        self.agree &= not self.labels or list(self.labels) == list(labels)
        self.labels.update(dict.fromkeys(labels))
        if ordered:
            self.orders[tuple(labels)] = None

    def absorb(self, other: "Categories") -> None:
        self.add(list(other.labels), False)
        self.orders |= other.orders
        self.agree &= other.agree

    def order(self, name: str, values: Iterable[Label]) -> tuple[Label, ...]:
        """Return the declared order that contains the others, and every one of `values`."""
        whole = max(self.orders, key=len)
        advice = (
            "Give every part the same categories, or list the levels with "
            f"{option('order', {name: ['FIRST', 'NEXT', ...]})}."
        )
        for order in self.orders:
            rest = iter(whole)
            if not all(label in rest for label in order):
                both = f"{listing(whole)} against {listing(order)}"
                reason = f"is ordered differently in different files or partitions ({both})"
                raise NotCategoricalError(name, reason, advice)
        places = {None, *whole}
        if outside := [value for value in values if value not in places]:
            reason = f"has an order in some files or partitions that lacks {listing(outside, 4)}"
            raise NotCategoricalError(name, reason, advice)
        return whole
