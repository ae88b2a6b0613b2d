"""SPSS and Stata files, with their value labels."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from .._counting.value_labels import with_value_labels
from .._messages import require
from .reader import Settings


class LabelledReader:
    layout = None

    def __init__(self, path: Path, settings: Settings, extension: str) -> None:
        read = getattr(require("pyreadstat", "Reading SPSS and Stata files"), f"read_{extension}")
        self._read = lambda **options: read(str(path), encoding=settings.encoding, **options)
        meta = self._read(metadataonly=True, user_missing=True)[1]
        self.columns = list(meta.column_names)
        self._missing_ranges = meta.missing_ranges

    def notes(self) -> list[str]:
        return []

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        names = [self.columns[position] for position in positions]
        frame, meta = self._read(usecols=list(dict.fromkeys(names)))
        yield [with_value_labels(frame[name], self._labels(name, meta)) for name in names]

    def _labels(self, name: str, meta: Any) -> dict[Any, str]:
        """The column's value labels, without those of its declared missing codes."""
        ranges = self._missing_ranges.get(name, [])
        return {
            code: text
            for code, text in meta.variable_value_labels.get(name, {}).items()
            if not any(span["lo"] <= code <= span["hi"] for span in ranges)
        }
