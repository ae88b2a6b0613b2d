"""Collections of pairs on disk: JSON Lines, ChaLearn's three files, and Tübingen folders."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._counting.limits import DEFAULT_MAX_LEVELS
from .._counting.pair import count_table
from .._files.decoding import read_text
from .._messages import InputError, option, quote
from .._output import PathLike
from .._table import CountTable, Direction, conditionals
from .pairs import Collection, Pair

_Entry = tuple[str, Callable[[], tuple[CountTable, Direction]]]


def read_collection(
    path: PathLike, bins: int | None = None, max_levels: int | None = None
) -> Collection:
    """A pair that cannot be counted is left out with its reason. A malformed file is an error."""
    place = Path(path).expanduser()
    if not place.exists():
        raise InputError(f"There is no file or folder {quote(str(path))}.")
    if place.is_dir() and (place / "pairmeta.txt").exists():
        entries = _tuebingen(place, bins, max_levels)
    elif place.is_dir() or place.name.endswith("pairs.csv"):
        entries = _chalearn(place, bins, max_levels)
    else:
        entries = ((r["id"], partial(record_table, r, max_levels)) for r in read_records(place))
    collection = Collection()
    for name, load in entries:
        try:
            table, truth = load()
            conditionals(table)
            collection.pairs.append(Pair(name, table, truth))
        except InputError as error:
            collection.left_out[name] = str(error)
    return collection


def read_records(path: Path) -> Iterator[dict[str, Any]]:
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
        except ValueError:
            record = None
        if not isinstance(record, dict) or not record.keys() >= {"counts", "truth"}:
            raise InputError(
                f"Line {number} of {quote(str(path))} is not a pair: {quote(line[:40])}. Each line "
                'must be a JSON object with "counts" and "truth".'
            )
        yield {**record, "id": str(record.get("id", f"line {number}"))}


def record_table(
    record: dict[str, Any], max_levels: int | None = None
) -> tuple[CountTable, Direction]:
    counts = count_table(counts=record["counts"], max_levels=max_levels).counts
    cyclic, axes = record.get("cyclic"), []
    order: dict[Any, Any] = {}
    for side, size in zip("xy", counts.shape, strict=True):
        levels = record.get(f"{side}_levels", list(range(size)))
        if not isinstance(levels, list) or len(levels) != size:
            raise InputError(f'"{side}_levels" must list {size} labels, to match "counts".')
        name = record.get(side, side)
        axes.append(pd.Index(levels, dtype=object, name=side if name in ("x", "y") else name))
        if cyclic in (side, "both"):
            order[side] = levels
    frame = pd.DataFrame(counts, *axes)
    table = count_table(counts=frame, cyclic=cyclic, order=order, max_levels=max_levels)
    return table, record["truth"]


def _chalearn(place: Path, bins: int | None, max_levels: int | None) -> Iterator[_Entry]:
    found = sorted(place.glob("*pairs.csv")) if place.is_dir() else [place]
    if len(found) != 1:
        raise InputError(
            f"{quote(str(place))} holds no pairmeta.txt and {len(found)} files named *pairs.csv. "
            "Name a Tübingen folder, one ChaLearn pairs file or a JSON Lines file."
        )
    stem = str(found[0]).removesuffix("pairs.csv")
    values, kinds, targets = (
        _by_sample(Path(f"{stem}{part}.csv"), width)
        for part, width in (("pairs", 2), ("publicinfo", 2), ("target", 1))
    )

    def load(name: str) -> tuple[CountTable, Direction]:
        if name not in kinds or name not in targets:
            raise InputError("It is absent from the publicinfo or the target file.")
        target = targets[name][0].removesuffix(".0").lstrip("+")
        if target not in ("1", "-1"):
            raise InputError("Neither variable causes the other.")
        measured = [kind.casefold() == "numerical" for kind in kinds[name][:2]]
        if any(measured) and bins is None:
            raise InputError(f"A variable is numerical. Cut such with {option('bins', 10)}.")
        columns = [_numbers(text.split()) for text in values[name][:2]]
        cuts: Any = {side: bins for side, cut in zip("xy", measured, strict=True) if cut}
        # The file says which are categories, so a limit stands in for the usual guesses.
        table = count_table(*columns, bins=cuts, max_levels=max_levels or DEFAULT_MAX_LEVELS)
        return table, "x->y" if target == "1" else "y->x"

    return ((name, partial(load, name)) for name in values)


def _by_sample(path: Path, width: int) -> dict[str, list[str]]:
    if not path.is_file():
        raise InputError(f"The ChaLearn format needs {quote(str(path))} too. Put it there.")
    rows = {}
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        name, *cells = (cell.strip(' "') for cell in line.split(","))
        if name and name.casefold() != "sampleid":
            if len(cells) < width:
                raise InputError(f"Line {number} of {quote(str(path))} has too few fields.")
            rows[name] = cells
    return rows


def _tuebingen(folder: Path, bins: int | None, max_levels: int | None) -> Iterator[_Entry]:
    def load(name: str, columns: list[int]) -> tuple[CountTable, Direction]:
        cause, last_cause, effect, last_effect = columns
        if cause != last_cause or effect != last_effect:
            raise InputError("A variable has several columns.")
        if not (path := folder / f"{name}.txt").is_file():
            raise InputError(f"There is no file {path.name}.")
        rows = [line.split() for line in read_text(path).split("\n") if line.strip()]
        if any(len(row) < max(columns) for row in rows):
            raise InputError(f"A line of {path.name} has fewer than {max(columns)} fields.")
        x, y = (_numbers([row[i - 1] for row in rows]) for i in sorted((cause, effect)))
        table = count_table(x, y, bins=bins, max_levels=max_levels)
        return table, "x->y" if cause < effect else "y->x"

    for number, line in enumerate(read_text(folder / "pairmeta.txt").split("\n"), start=1):
        if not (cells := line.split()):
            continue
        if len(cells) < 5 or not all(cell.isdigit() and int(cell) for cell in cells[1:5]):
            raise InputError(
                f"Line {number} of pairmeta.txt must give a pair's number, then the first and last "
                f"column of the cause and of the effect, not {quote(line)}."
            )
        name = f"pair{cells[0]:0>4}"
        yield name, partial(load, name, list(map(int, cells[1:5])))


def _numbers(texts: list[str]) -> np.ndarray:
    try:
        return np.array(["nan" if text == "NA" else text for text in texts], dtype=float)
    except ValueError as error:
        raise InputError(f"A value is not a number: {error}.") from error
