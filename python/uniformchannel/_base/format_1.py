"""This module stands in for those that pickles of format 1 name, which no longer exist."""

import sys
from typing import Any

from .saved_names import PACKAGE, saved_class

_FORMER_MODULES = """
    _channels _channels.channel _channels.fit
    _counting _counting.pair _counting.source
    _discovery _discovery.scan
    _evidence _evidence.posterior
    _examples
    _files _files.data_file _files.delimited _files.header_copies _files.layout _files.parquet
    _files.parquet_set _files.reader _files.rows _files.spelling _files.workbook
    _graphs _graphs.learn _graphs.orient _graphs.result
    _inference _inference.direction _inference.divergence _inference.uniformity
    _messages
    _peers _peers.compare _peers.hcr _peers.registry _peers.scores
    _table
"""
"""Format 1 also names `pairs`, `paper`, `simulate` and `study` in `_study`, which still exist."""

_UNNEEDED_CLASSES = """
    DelimitedReader HeaderCopies LabelledReader Layout NumberColumn ParquetReader ParquetSet
    RowFilter Settings Spelling WorkbookReader _Fraction
"""
_UNNEEDED_TUPLES = ("Part", "Misfit")
"""A `Misfit` was a cached value, which is computed again. The rest were parts of a `DataFile`,
which opens its file again."""


def register_former_modules() -> None:
    """Have an import of any former module give this one."""
    for name in _FORMER_MODULES.split():
        sys.modules[f"{PACKAGE}.{name}"] = sys.modules[__name__]


def __getattr__(name: str) -> Any:
    if name in _UNNEEDED_CLASSES.split():
        return _Discarded
    if name in _UNNEEDED_TUPLES:
        return _DiscardedTuple
    if name.startswith("_"):  # Tools ask every module for such names, which must not load numpy.
        raise AttributeError(name)
    return saved_class(name)


class _Discarded:
    """Pickle can fill this with anything, and it keeps nothing."""

    def __new__(cls, *_: Any) -> "_Discarded":
        return super().__new__(cls)

    def __setstate__(self, state: Any) -> None:
        pass


class _DiscardedTuple(_Discarded, tuple[()]):
    """Pickle's protocols 0 and 1 need a real tuple in the place of a named tuple."""
