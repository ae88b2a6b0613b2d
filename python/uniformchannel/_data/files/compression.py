"""The bytes inside a compressed file, or inside a zip archive of one table."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

from ..._base.messages import require

_PACKAGE_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}
_BOOKKEEPING = re.compile(r"(^|/)(\.(?!\.?/)|__macosx/|thumbs\.db|desktop\.ini)|/$", re.I)
_DOCUMENT = re.compile(r"(^|/)readme[^/]*$|\.(md|pdf|docx?|names)$", re.I)
_MAYBE_LICENCE = re.compile(r"(^|/)licen[cs]e[^/.]*(\.[0-9]+)*(\.(txt|rst|rtf|html?))?$", re.I)
_SKIPPABLE_FRAME = re.compile(rb"[\x50-\x5f]\x2a\x4d\x18(....)", re.DOTALL)  # of zstd and lz4
_CHUNK_BYTES = 1 << 16


def tables_in(archive: zipfile.ZipFile) -> list[str]:
    """List the members that may hold a table. An office document is one whole, and has none."""
    if _PACKAGE_PARTS & set(archive.namelist()):
        return []
    names = [name for name in archive.namelist() if not _BOOKKEEPING.search(name)]
    return [name for name in names if not _is_document(archive, name)] or names


def _is_document(archive: zipfile.ZipFile, name: str) -> bool:
    if not _MAYBE_LICENCE.search(name):
        return bool(_DOCUMENT.search(name))
    # Unlike a licence, a table about licences has as many delimiters in each line.
    with archive.open(name) as member:
        lines = [line for line in islice(member, 10) if line.strip()]
    counts = ({line.count(delimiter) for line in lines} for delimiter in b",;\t|")
    return len(lines) < 3 or not any(len(found) == 1 and 0 not in found for found in counts)


class _Streams(io.RawIOBase):
    """This unpacks xz or bzip2 streams that follow each other, with or without zeros between.

    Python's own readers stop in silence at such padding, and at a damaged later stream.
    """

    def __init__(self, decompressor: Callable[[], Any], raw: IO[bytes]) -> None:
        self._new, self._raw, self._stream = decompressor, raw, decompressor()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            packed = b""
            if self._stream.eof:
                packed = self._stream.unused_data
                while not (packed := packed.lstrip(b"\0")):
                    if not (packed := self._raw.read(_CHUNK_BYTES)):
                        return 0
                self._stream = self._new()
            elif self._stream.needs_input and not (packed := self._raw.read(_CHUNK_BYTES)):
                raise EOFError("the compressed data end too early")
            if data := self._stream.decompress(packed, len(buffer)):
                buffer[: len(data)] = data
                return len(data)


def _unzipped(raw: IO[bytes]) -> IO[bytes] | None:
    archive = zipfile.ZipFile(raw)
    names = tables_in(archive)
    raw.seek(0)
    return archive.open(names[0]) if len(names) == 1 else None


def _by_arrow(codec: str, raw: IO[bytes]) -> IO[bytes]:
    return require("pyarrow", f"Reading {codec} files").CompressedInputStream(raw, codec)


_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": partial(_Streams, bz2.BZ2Decompressor),
    rb"\xfd7zXZ": partial(_Streams, lzma.LZMADecompressor),
    rb"PK\x03\x04": _unzipped,
    rb"\x28\xb5\x2f\xfd": partial(_by_arrow, "zstd"),
    rb"\x04\x22\x4d\x18": partial(_by_arrow, "lz4"),
}


@contextmanager
def decompressed(raw: io.BufferedReader) -> Iterator[io.BufferedReader]:
    """Yield the file's unpacked bytes. A gzip file in a zip archive is unpacked twice."""
    with ExitStack() as opened:
        stream = raw
        for _ in range(2):
            while frame := _SKIPPABLE_FRAME.match(start := stream.peek(10)):
                stream.read(frame.end() + int.from_bytes(frame[1], "little"))
            opener = next((f for magic, f in _OPENERS.items() if re.match(magic, start)), None)
            if opener is _unzipped and stream is not raw:  # an archive is read from its end
                break
            inner = opener(stream) if opener else None
            if inner:
                stream = opened.enter_context(io.BufferedReader(inner))
        yield stream


@contextmanager
def open_bytes(path: Path) -> Iterator[io.BufferedReader]:
    with path.open("rb") as raw, decompressed(raw) as stream:
        yield stream
