"""Opening a file's bytes, and finding how its text is encoded."""

import codecs
import io
import re
from lzma import LZMAError
from pathlib import Path
from zipfile import BadZipFile

from ..._base.messages import InputError, option, quote
from ..._base.notes import Note
from ..file_options import Settings
from .compression import open_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_PAGES = ["cp1252", "cp1250"]  # Windows uses these in western and in central Europe.
_OTHER_PAGES = [f"cp{page}" for page in (1251, 1253, 1254, 1255, 1256, 932, 936, 949, 950)]
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1e]")
_PROBE_BYTES = 4096  # Binary files and UTF-16 are told from this much of the start.
_MOST_CONTROL_BYTES = 8  # Text may have a few of them there by accident.
_CHUNK_BYTES = 1 << 20


def as_utf8(start: bytes) -> bytes:
    """Return the start of a text file in UTF-8 and unmarked, so that ASCII patterns match it."""
    encoding = _marked_encoding(start)
    return start.decode(encoding, "ignore").encode() if encoding else start


def find_encoding(path: Path, settings: Settings) -> tuple[str, list[Note]]:
    """Return the file's encoding, with a note if it is a guess."""
    if settings["encoding"] is not None:
        return _known_encoding(settings["encoding"]), []
    with open_bytes(path) as stream:
        chunk = stream.read(_CHUNK_BYTES)
        if marked := _marked_encoding(chunk):
            return marked, []
        binary = len(_CONTROL_BYTES.findall(chunk[:_PROBE_BYTES])) > _MOST_CONTROL_BYTES
        lines = chunk.count(b"\n", 0, chunk.index(0)) if b"\0" in chunk else 0
        if lines and not binary:
            raise InputError(
                f"{settings['shown_name']} has a NUL byte on line {lines + 1:,}, which text "
                "does not hold. Remove it, or save the file again."
            )
        if b"\0" in chunk or binary:
            raise InputError(
                f"{settings['shown_name']} is a binary file of a kind that cannot be read. Save it "
                "as CSV, TSV, xlsx, Parquet, SPSS (.sav) or Stata (.dta)."
            )
        # The one byte that is not UTF-8 may be on the last line.
        decoder = codecs.getincrementaldecoder("utf-8")()
        chunks, utf8_before = 0, False
        try:
            while chunk:
                if not chunk.isascii() or decoder.getstate()[0]:
                    utf8_before |= not decoder.decode(chunk).isascii()
                chunks, chunk = chunks + 1, stream.read(_CHUNK_BYTES)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            if utf8_before or _is_mostly_utf8(chunk):
                # No one encoding fits, and any would split a label into two levels.
                line = _lines_in(path, chunks) + error.object.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"{settings['shown_name']} is UTF-8 except for the byte "
                    f"0x{error.object[error.start]:02X} on line {line:,}. Mend that line, or name "
                    f"another encoding with {option('encoding')}."
                ) from error
            page = code_page(chunk)
            return page, [encoding_note(page)]
    return "utf-8", []


def encoding_note(page: str) -> Note:
    return Note(
        f"The file is not UTF-8 and was read as {page}. If labels look wrong, name the "
        f"encoding with {option('encoding')}.",
        "guessed_encoding",
    )


def read_text(path: Path) -> str:
    """Read a whole text file, in whatever encoding and compression it has."""
    name = quote(str(path))
    try:
        encoding = find_encoding(path, Settings(shown_name=name, encoding=None))[0]
        with open_bytes(path) as stream:
            return io.TextIOWrapper(stream, encoding).read()
    except (OSError, EOFError, UnicodeError, BadZipFile, LZMAError) as error:
        raise InputError(f"{name} cannot be read: {error}.") from error


def _lines_in(path: Path, chunks: int) -> int:
    with open_bytes(path) as stream:
        return sum(stream.read(_CHUNK_BYTES).count(b"\n") for _ in range(chunks))


def _known_encoding(name: str) -> str:
    try:
        "".encode(name)
    except LookupError as error:
        raise InputError(
            f"{option('encoding')} is {quote(name)}, which is not a known encoding. "
            "Try utf-8, utf-16 or cp1252."
        ) from error
    return "utf-8-sig" if codecs.lookup(name).name == "utf-8" else name


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark: delimiters and line ends leave zeros on one side only.
    even, odd = start[0:_PROBE_BYTES:2].count(0), start[1:_PROBE_BYTES:2].count(0)
    if max(even, odd) > max(len(start[:_PROBE_BYTES]) / 16, 10 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(chunk: bytes) -> bool:
    lines = [line for line in chunk.splitlines() if not line.isascii()]
    valid = [line for line in lines if "\ufffd" not in line.decode(errors="replace")]
    return 2 * len(valid) >= len(lines) > 0


def code_page(chunk: bytes) -> str:
    lines = list(dict.fromkeys(line for line in chunk.splitlines() if not line.isascii()))
    sample = b"\n".join(lines[:500])
    runs = re.findall(rb"[\x80-\xff]+", sample)
    # Accents stand alone among ASCII letters; other scripts come in runs.
    latin = sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)) / 4
    pages = _LATIN_PAGES if latin else [*_detected(sample), *_LATIN_PAGES, *_OTHER_PAGES]
    for page in pages:
        try:
            sample.decode(page)
        except UnicodeDecodeError:
            continue
        return page
    return "latin-1"


def _detected(sample: bytes) -> list[str]:
    try:
        from charset_normalizer import from_bytes
    except ImportError:  # the R package asks only for numpy, scipy and pandas
        return []
    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample))
    return [match.encoding for match in from_bytes(words, cp_isolation=_OTHER_PAGES)]
