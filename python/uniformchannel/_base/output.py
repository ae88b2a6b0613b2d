"""Writing files so that a failure never harms what was there."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from shutil import copymode
from typing import Any
from uuid import uuid4

from .messages import InputError, quote

PathLike = str | os.PathLike[str]
PARQUET_SUFFIXES = (".parquet", ".parq", ".pq")
_LONGEST_NAME = 255  # bytes, on the common file systems


def check_writable(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or path == "-":
        raise InputError(f"Cannot write to {quote(path)}. Give a file name.")
    target = Path(path).expanduser()
    if len(os.fsencode(target.name)) > _LONGEST_NAME:
        raise InputError(f"Cannot write {quote(str(path))}: the name is too long. Shorten it.")
    if target.is_dir():
        raise InputError(f"Cannot write {quote(str(path))}: it is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise InputError(
            f"Cannot write {quote(str(path))}: there is no folder {quote(str(target.parent))}. "
            "Create it first."
        )
    return target


def check_output(path: PathLike | None, data: Any) -> None:
    """Refuse, before the work, an output that cannot be written or would replace the data."""
    if path is None:
        return
    target = check_writable(path)
    # A DataFile has a `path`. Asking a frame for that attribute could give a column instead.
    source = getattr(data, "__dict__", {}).get("path", data)
    if isinstance(source, str | os.PathLike) and target.exists():
        source = Path(source).expanduser()
        if source.exists() and target.samefile(source):
            raise InputError(f"{quote(str(path))} is the input file. Choose another name.")
    if target.is_file() and target.suffix.lower() in PARQUET_SUFFIXES:
        raise InputError(f"{quote(str(path))} is a data file. Choose another name.")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    target = check_writable(path)
    is_stream = target.exists() and not target.is_file()  # a pipe or device cannot be replaced
    target = target if is_stream else target.resolve()
    scratch = target.with_name(f".{uuid4().hex}{target.suffix[:20]}")
    try:
        yield target if is_stream else scratch
        if is_stream:
            return
        if target.exists():
            copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {quote(str(path))}: {error.strerror}.") from error
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace")
