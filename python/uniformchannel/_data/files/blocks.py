"""Delimited text in blocks of whole lines, and quick ways to split a block into columns.

The quick ways are right only if every line is a full row. They return None for any other block,
which the caller then reads line by line with the csv module.
"""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

_LINE_END, _QUOTE = ord("\n"), ord('"')
_MOST_CUT = 16  # To cut out more columns than this takes longer than to parse the block.


class _Spans(NamedTuple):
    """A column of text, whose cell i is `data[starts[i]:ends[i]]`."""

    data: np.ndarray
    starts: np.ndarray
    ends: np.ndarray

    def array(self) -> Any:
        import pyarrow as pa

        rows = len(self.starts)
        offsets = np.zeros(2 * rows + 1, np.int64)
        offsets[1::2], offsets[2::2] = self.starts, self.ends
        gaps_and_cells = pa.LargeStringArray.from_buffers(
            2 * rows, pa.py_buffer(offsets), pa.py_buffer(self.data)
        )
        cells = gaps_and_cells.take(np.arange(1, 2 * rows, 2))
        return pd.arrays.ArrowStringArray(cells.cast("string"))  # the only type before pandas 2.2

    def distinct(self, edges: np.ndarray) -> list[str]:
        data, starts, ends = self.data, self.starts, self.ends
        kept = starts == ends
        if len(data):  # `edges` has a row for each first byte, and a column for each last
            kept |= edges.take(data.take(starts, mode="clip") * np.uint16(256) + data[ends - 1])
        at = np.flatnonzero(kept)
        return pd.unique(_Spans(data, starts[at], ends[at]).array()).tolist() if len(at) else []


class BlockColumns(dict[int, Any]):
    """Some columns of a block, by position. Those that were cut out become arrays only on use."""

    def column(self, at: int) -> Any:
        cells = self[at]
        return cells.array() if isinstance(cells, _Spans) else cells

    def distinct(self, at: int, edges: np.ndarray) -> list[str]:
        """Return at least the cells that are empty, or whose end bytes are marked in `edges`."""
        cells = self[at]
        if isinstance(cells, np.ndarray):
            return pd.unique(cells).tolist()
        return (cells if isinstance(cells, _Spans) else _spans_of(cells)).distinct(edges)


def full_rows(
    block: bytes, width: int, wanted: Sequence[int], delimiter: str, quoting: bool, *, arrow: bool
) -> BlockColumns | None:
    """Return the wanted columns, or None if the lines must be read one by one."""
    plain = delimiter.isascii() and delimiter != " " and width > 1
    if not plain or b"\0" in block or not block.endswith(b"\n"):
        return None
    positions, quoted = sorted(set(wanted)), quoting and b'"' in block
    if arrow:
        with suppress(ImportError):  # a PyArrow that does not fit this numpy or pandas
            import pyarrow.csv  # noqa: F401

            few = len(wanted) <= _MOST_CUT
            cut = _by_cutting(block, width, positions, delimiter, quoted) if few else None
            return cut or _by_arrow(block, width, positions, delimiter, quoted)
    return _by_pandas(block, width, positions, delimiter, quoted)


def _by_cutting(block: bytes, width: int, wanted: list[int], delimiter: str, quoted: bool) -> Any:
    """Cut the block at every delimiter, which is several times quicker than parsing it."""
    data = np.frombuffer(block, np.uint8)
    marks = data == _LINE_END
    lines = np.count_nonzero(marks)
    marks |= data == ord(delimiter)
    ends = np.flatnonzero(marks)
    if len(ends) != lines * width or (data[ends[width - 1 :: width]] != _LINE_END).any():
        return None
    if quoted and not _quotes_only_enclose(data, marks, ends):
        return None
    before = np.append(-1, ends[width - 1 : -1 : width])
    columns = BlockColumns()
    for at in wanted:
        starts, stops = (ends[at - 1 :: width] if at else before) + 1, ends[at::width]
        if quoted:
            enclosed = data[starts] == _QUOTE
            starts, stops = starts + enclosed, stops - enclosed
        columns[at] = _Spans(data, starts, stops)
    return columns


def _quotes_only_enclose(data: np.ndarray, marks: np.ndarray, ends: np.ndarray) -> bool:
    """Return whether each cell has either no quote, or just one at each end."""
    quotes = data == _QUOTE
    opening = np.append(quotes[0], quotes[1:].take(ends[:-1]))
    # A cell that is one quote opens, and does not close.
    closes_before = np.zeros_like(quotes)
    np.greater(quotes[1:-1], marks[:-2], out=closes_before[2:])
    closing = closes_before.take(ends)
    enclosing = 2 * np.count_nonzero(opening)
    return np.array_equal(opening, closing) and np.count_nonzero(quotes) == enclosing


def _spans_of(cells: Any) -> _Spans:
    array = cells.__arrow_array__().combine_chunks().cast("large_string")
    _, offsets, data = array.buffers()
    bounds = np.frombuffer(offsets, np.int64)[array.offset :][: len(array) + 1]
    return _Spans(np.frombuffer(data or b"", np.uint8), bounds[:-1], bounds[1:])


def _by_arrow(block: bytes, width: int, wanted: list[int], delimiter: str, quoted: bool) -> Any:
    import pyarrow as pa
    import pyarrow.csv

    spaced_quote = f' (?<![^{re.escape(delimiter)}\n] ) *"'.encode()
    if quoted and b' "' in block and re.search(spaced_quote, block):
        return None  # PyArrow opens no quote after a space
    names = [f"f{at}" for at in wanted]
    lines = np.count_nonzero(np.frombuffer(block, np.uint8) == _LINE_END)  # quicker than `count`
    try:
        table = pa.csv.read_csv(
            # A quote that is still open swallows the added row.
            pa.py_buffer(block + delimiter.join("0" * width).encode()),
            pa.csv.ReadOptions(
                use_threads=False, block_size=len(block) + 2 * width, autogenerate_column_names=True
            ),
            pa.csv.ParseOptions(delimiter=delimiter, quote_char='"' if quoted else False),
            pa.csv.ConvertOptions(
                check_utf8=False,
                include_columns=names,
                column_types=dict.fromkeys(names, pa.string()),
            ),
        )
    except (pa.ArrowInvalid, KeyError):  # a ragged row, be it the first
        return None
    if table.num_rows != lines + 1:
        return None
    return BlockColumns({at: pd.arrays.ArrowStringArray(table[f"f{at}"][:lines]) for at in wanted})


def _by_pandas(block: bytes, width: int, wanted: list[int], delimiter: str, quoted: bool) -> Any:
    # pandas does not notice a ragged row once it skips columns. So check that every line has the
    # same skeleton, which is what remains without the cells' text and their pairs of quotes.
    signs = f'{delimiter}\n"' if quoted else f"{delimiter}\n"
    other_bytes = bytes(range(256)).translate(None, signs.encode())
    skeleton = block.translate(None, other_bytes).replace(b'""', b"")
    if skeleton != (delimiter * (width - 1) + "\n").encode() * skeleton.count(b"\n"):
        return None
    frame = pd.read_csv(
        io.BytesIO(block),
        sep=delimiter,
        header=None,
        usecols=wanted,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=quoted,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
    )
    return BlockColumns({at: frame[at].to_numpy() for at in wanted})


def utf8_blocks(text: io.TextIOWrapper, size: int) -> Iterator[bytes]:
    """Yield an unread file as blocks of whole lines, in UTF-8 and with line feeds as line ends."""
    stream: Any = text.buffer
    start = stream.peek()  # UTF-8 is taken as bytes, to save decoding and encoding it again
    if text.encoding not in ("utf-8", "utf-8-sig") or not re.match(rb"[^\r\n]*\r?\n", start):
        while block := text.read(size) + text.readline():
            yield block.encode()
        return
    unchecked = text.encoding == "utf-8-sig"  # `find_encoding` gives the other only for valid text
    if unchecked and start.startswith(codecs.BOM_UTF8):
        stream.read(len(codecs.BOM_UTF8))
    while raw := stream.read(size) + stream.readline():
        if unchecked and not raw.isascii():
            raw.decode()
        yield _with_line_feeds(raw) if b"\r" in raw else raw


def _with_line_feeds(block: bytes) -> bytes:
    data = np.frombuffer(block, np.uint8)
    lone_returns = (data[:-1] == ord("\r")) & (data[1:] != _LINE_END)
    if block.endswith(b"\r") or lone_returns.any():
        return block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return block.replace(b"\r", b"")  # several times quicker than a search for two bytes


def without_first_lines(blocks: Iterable[bytes], count: int) -> Iterator[bytes]:
    for block in blocks:
        if count:
            *skipped, block = block.split(b"\n", count)
            count -= len(skipped)
        if block and not count:
            yield block


def last_lines(block: bytes, count: int) -> bytes:
    end = len(block)
    for _ in range(count + 1):
        end = block.rfind(b"\n", 0, end)
        if end < 0:
            break
    return block[end + 1 :]


def lines_of(blocks: Iterable[bytes]) -> Iterator[str]:
    return chain.from_iterable(io.StringIO(block.decode()) for block in blocks)
