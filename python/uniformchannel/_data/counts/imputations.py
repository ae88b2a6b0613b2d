"""Noticing several imputed copies of one data set that were stacked as if they were more rows."""

import re
from typing import Any

from ..._base.labels import Label, as_labels
from ..._base.messages import option, quote
from ..._base.notes import Note
from ..source import Source, factorized

_NAME = re.compile(r"\.imp|_mi_m|_mj|_mult_|_?(imputation|implicate)_?(n(o|r|um|umber))?|imp_?num")
"""These are the names that mice, Stata, SAS, SPSS and surveys give to the number of the copy."""


class _Copies:
    """Finds whether a column has more than one value."""

    def __init__(self) -> None:
        self.values: set[Label] = set()

    def add(self, batch: list[Any]) -> None:
        if len(self.values) < 2:
            self.values.update(as_labels(factorized(batch[0])[1][:2]))

    def merge(self, other: "_Copies") -> None:
        self.values |= other.values


def imputation_notes(source: Source) -> list[Note]:
    """Note a column that numbers imputations. Of rows that R has tallied, only names are known."""
    for key in source.tallied_from or source.columns:
        if not _NAME.fullmatch(str(key).casefold()):
            continue
        if key not in source.columns or len(source._count([key], _Copies()).values) > 1:
            text = (
                f"{quote(key)} seems to number imputations. If the rows hold several copies of "
                "each subject, n is too large and the evidence looks stronger than it is. Analyse "
                f"each copy alone, or give the subjects' column as {option('cluster')}."
            )
            return [Note(text, "repeated_measures")]
    return []
