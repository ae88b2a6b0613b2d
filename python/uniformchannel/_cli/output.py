"""Results go to standard output; notes go to standard error."""

import json
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from .._base.messages import InputError, require
from .._base.output import check_output, write_text
from .._base.result import as_document
from .._present.csv import csv_text
from .._present.text import note_lines, sections
from .arguments import Options


def print_result(result: Any, as_json: bool) -> None:
    if as_json:
        print_json(result.to_dict())
    else:
        print("\n\n".join(sections(result)))
    print_notes(getattr(result, "notes", ()))


def deliver(result: Any, options: Options, table: pd.DataFrame | None = None) -> None:
    """Write the files asked for, then print the result."""
    if getattr(options, "plot", None):
        result.plot(options.plot)
    if table is not None and _write_csv(table, options):
        print_notes(result.notes)
    else:
        print_result(result, options.json)


def print_frame(
    frame: pd.DataFrame, key: str, as_text: Callable[[pd.DataFrame], str], options: Options
) -> None:
    """Print a table. Its JSON holds the frame's `attrs`, and its rows under `key`."""
    if not _write_csv(frame, options):
        if options.json:
            print_json(as_document({**frame.attrs, key: frame}))
        else:
            print(as_text(frame))
    print_notes(frame.attrs["notes"])


def _write_csv(frame: pd.DataFrame, options: Options) -> bool:
    """Write the CSV if it was asked for, and return whether it took standard output."""
    if options.csv == "-":
        print(csv_text(frame), end="")
    elif options.csv:
        write_text(options.csv, csv_text(frame))
    return bool(options.csv == "-")


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False))


def print_notes(notes: Iterable[str]) -> None:
    if lines := note_lines(notes):
        sys.stdout.flush()
        print(f"\n{lines}", file=sys.stderr)


def check_outputs(options: Options) -> None:
    """Refuse an output that cannot be written, before the work and not after it."""
    source = getattr(options, "file", None)
    if getattr(options, "csv", None) == "-" and options.json:
        raise InputError("--csv and --json cannot both be printed. Give --csv a file name.")
    paths = {flag: getattr(options, flag, None) for flag in ("plot", "csv", "report", "dot")}
    paths = {flag: path for flag, path in paths.items() if path and (flag, path) != ("csv", "-")}
    if len({Path(str(path)).resolve() for path in paths.values()}) < len(paths):
        raise InputError(f"--{' and --'.join(paths)} must name different files.")
    for flag, path in paths.items():
        check_output(path, source)
        if flag == "plot":
            require("matplotlib", "Plotting")
            from .._present.plots.figure import check_format

            check_format(str(path))
