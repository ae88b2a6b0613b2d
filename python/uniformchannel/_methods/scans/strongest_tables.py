"""The tables of the most strongly dependent pairs, as many as a report can hold."""

import numpy as np

from ..._base.many_tables import Tables

# A page with this many counts has a few megabytes.
_MOST_CELLS = 2_000_000


class StrongestTables:
    def __init__(self) -> None:
        self._kept: list[tuple[float, int, np.ndarray]] = []
        self._cells = 0

    def add(self, batch: Tables, strength: np.ndarray, wanted: np.ndarray) -> None:
        tables = [table.astype(np.int64) for table in batch.counts[wanted]]
        self._kept += zip(
            strength[wanted].tolist(), batch.pairs[wanted].tolist(), tables, strict=True
        )
        self._cells += sum(table.size for table in tables)
        if self._cells > 2 * _MOST_CELLS:
            self._prune()

    def tables(self) -> dict[int, np.ndarray]:
        self._prune()
        return {pair: table for _, pair, table in self._kept}

    def _prune(self) -> None:
        ranked, self._kept, self._cells = sorted(self._kept, key=lambda k: (-k[0], k[1])), [], 0
        for entry in ranked:
            if self._cells + entry[2].size <= _MOST_CELLS:
                self._kept.append(entry)
                self._cells += entry[2].size
