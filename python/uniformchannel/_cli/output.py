"""Results go to standard output; notes go to standard error."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .._messages import InputError, quote, require
from .._output import check_writable
from .._text import note_lines, sections
from .arguments import Options


def print_result(result: Any, as_json: bool) -> None:
    if as_json:
        print_json(result.to_dict())
    else:
        print("\n\n".join(sections(result)))
    print_notes(getattr(result, "notes", ()))


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False))


def print_notes(notes: Iterable[str]) -> None:
    if lines := note_lines(notes):
        sys.stdout.flush()
        print(f"\n{lines}", file=sys.stderr)


def check_outputs(options: Options) -> None:
    """Refuse an output that cannot be written, before the work and not after it."""
    source = getattr(options, "file", None)
    for flag in ("plot",):
        if (path := getattr(options, flag, None)) is None:
            continue
        target = check_writable(path)
        if source and target.exists() and Path(source).exists() and target.samefile(source):
            raise InputError(f"--{flag} {quote(path)} is the input file. Choose another name.")
        if flag == "plot":
            require("matplotlib", "Plotting")
            from .._plots.figure import check_format

            check_format(path)
