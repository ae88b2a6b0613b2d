"""What each format's reader provides."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from ..._base.notes import Note
from .layout import Layout


class Reader(ABC):
    columns: list[str]
    layout: Layout | None = None  # This is None if the format itself says where the table is.
    index_columns: Sequence[str] = ()  # These columns only label the rows.
    saved_weight: str | None = None  # The file says that its rows are weighted by this column.
    _notes: Sequence[Note] = ()

    @abstractmethod
    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        """Yield one array for each of these columns, a batch of rows at a time."""

    def grouped(self, columns: Sequence[Hashable], most: int) -> Iterator[list[Any]] | None:
        """Return batches of distinct rows and their frequencies, if an engine can count them."""
        return None

    def description(self, position: int) -> str | None:
        """Return the label that the file keeps for this whole column."""
        return None

    def as_codes(self, name: str, array: Any) -> Any:
        """Prepare a batch of a column that is to be read as numbers."""
        return array

    def notes(self) -> list[Note]:
        return list(dict.fromkeys(self._notes))
