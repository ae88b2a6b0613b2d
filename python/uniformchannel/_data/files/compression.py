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
from pathlib import Path
from typing import IO, Any

from ..._base.messages import require

_PACKAGE_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}
_NO_TABLE = re.compile(
    r"(^|/)(\.|__macosx/|readme|licen[cs]e|thumbs\.db)|(/|\.md|\.pdf|\.docx?|\.names)$", re.I
)


def tables_in(archive: zipfile.ZipFile) -> list[str]:
    """List the members that may hold a table. An office document is one whole, and has none."""
    names = archive.namelist()
    return [] if _PACKAGE_PARTS & set(names) else [n for n in names if not _NO_TABLE.search(n)]


def _unzipped(raw: IO[bytes]) -> IO[bytes] | None:
    archive = zipfile.ZipFile(raw)
    names = tables_in(archive)
    raw.seek(0)
    return archive.open(names[0]) if len(names) == 1 else None


def _by_arrow(codec: str, raw: IO[bytes]) -> IO[bytes]:
    return require("pyarrow", f"Reading {codec} files").CompressedInputStream(raw, codec)


_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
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
            start = stream.peek(10)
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
