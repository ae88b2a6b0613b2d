"""What each format's reader provides."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from ..._base.notes import Note
from .layout import Layout


class Reader(ABC):
    columns: list[str]
    layout: Layout | None = None
    """This is None if the format itself says where the table is."""
    index_columns: Sequence[str] = ()
    """The columns that only label the rows."""
    _notes: Sequence[Note] = ()

    @abstractmethod
    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]: ...

    def grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]] | None:
        return None

    def as_codes(self, name: str, array: Any) -> Any:
        """Prepare a batch of a column that is to be read as numbers."""
        return array

    def notes(self) -> list[Note]:
        return list(dict.fromkeys(self._notes))
