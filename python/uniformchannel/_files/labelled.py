"""SPSS and Stata files, with their value labels."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from .._counting.coding import as_label, as_labels
from .._counting.column import sort_labels
from .._messages import require
from .reader import Settings


class LabelledReader:
    def __init__(self, path: Path, settings: Settings, extension: str) -> None:
        read = getattr(require("pyreadstat", "Reading SPSS and Stata files"), f"read_{extension}")
        self._read = lambda **options: read(str(path), encoding=settings.encoding, **options)
        self.columns = list(self._read(metadataonly=True)[1].column_names)

    def notes(self) -> list[str]:
        return []

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        names = [self.columns[position] for position in positions]
        frame, meta = self._read(usecols=list(dict.fromkeys(names)))
        yield [_with_labels(frame[name], meta.variable_value_labels.get(name)) for name in names]


def _with_labels(column: pd.Series, labels: dict[Any, str] | None) -> Any:
    """Labels in the order of their codes. Two codes that share a label stay apart."""
    codes, values = pd.factorize(column)
    seen = as_labels(values)
    named = {as_label(code): text for code, text in (labels or {}).items() if text.strip()}
    if not named.keys() & set(seen):
        return column.to_numpy()
    order = sort_labels(set(seen))
    if named.keys() >= set(seen):  # unused labels within the range are places of a cycle
        every = sort_labels(set(named))
        order = every[every.index(order[0]) : every.index(order[-1]) + 1]
    texts = [named.get(code, code) for code in order]
    times = Counter(str(text).strip().casefold() for text in texts)
    shown = [
        f"{text} ({code})" if times[str(text).strip().casefold()] > 1 else text
        for code, text in zip(order, texts, strict=True)
    ]
    position = pd.Index(order, dtype=object).get_indexer(pd.Index(seen, dtype=object))
    codes[codes >= 0] = position[codes[codes >= 0]]
    return pd.Categorical.from_codes(codes, pd.Index(shown, dtype=object), ordered=True)
