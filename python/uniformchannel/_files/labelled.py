"""SPSS and Stata files, with their value labels."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from .._counting.value_labels import with_value_labels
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
        yield [
            with_value_labels(frame[name], meta.variable_value_labels.get(name)) for name in names
        ]
