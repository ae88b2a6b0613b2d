"""The "real", "mixed" and "confounded" pairs: our labels, applied to files of Rdatasets."""

import hashlib
import inspect
import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import compress
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ..._base.messages import InputError
from ..._base.notes import Note
from ..._base.output import write_text
from ..._base.progress import showing_steps, steps
from ..._methods.channels.deviance import pearson_statistic
from ..pairs import Pair
from ..records import Record, tally
from .downloads import RDATASETS, Files, cache_folder, registry

# These rules define the collections, so a change to one changes every figure measured on them.
_FEWEST_ROWS = 60
_MOST_MIXED_ROWS = 2000  # A larger mixed pair is sampled down to this.
_FEWEST_VALUES = 15  # A number with fewer distinct values counts as ordered categories.
_MOST_LEVELS = 30
_ALPHA = 0.01  # A pair is kept if its dependence is significant at this level.
# The mixed benchmark was fixed without these, although they pass the rules on all their rows.
_NOT_IN_BENCHMARK = frozenset(
    """
    AER/SmokeBan:age|smoker DAAG/nassCDS:ageOFocc|dead Ecdat/Crime:smsa|crmrte
    HistData/PearsonLee:chl|child HistData/PearsonLee:par|parent KMsurv/pneumon:education|poverty
    carData/KosteckiDillon:time|headache causaldata/credit_cards:BillApril|LateSept
    insuranceData/AutoClaims:STATE|PAID insuranceData/dataOhlsson:agarald|antskad
    insuranceData/dataOhlsson:duration|antskad
    modeldata/hotel_rates:near_new_years|avg_price_per_room openintro/duke_forest:bath|price
    usdatasets/county_tbl_df:median_edu|per_capita_income wooldridge/alcohol:unemrate|status
    wooldridge/catholic:female|read12
    """.split()
)


@cache
def labels() -> list[dict[str, Any]]:
    """Return the labels of each data set."""
    lines = Path(__file__).with_name("labels.jsonl").read_bytes().splitlines()
    return [json.loads(line) for line in lines]


def labelled_records(name: str, files: Files) -> list[Record]:
    """Return one of the three collections, each pair with its cause as X."""
    path = cache_folder() / f"tables-{_recipe()}" / f"{name}.json"
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())
    built = _build(files)
    with suppress(OSError, InputError):  # a cache that cannot be written only costs time
        path.parent.mkdir(parents=True, exist_ok=True)
        for part, records in built.items():
            write_text(path.with_stem(part), json.dumps(records))
    return built[name]


def any_model_labelled(ids: Iterable[Any]) -> bool:
    """Tell by the ids, which survive when pairs are filtered, saved or sent through R."""
    data_sets = {name.partition(":")[0] for name in map(str, ids) if "|" in name}
    return bool(data_sets) and any(label["data"] in data_sets for label in labels())


def label_notes(pairs: Iterable[Pair]) -> list[Note]:
    if not any_model_labelled(pair.id for pair in pairs):
        return []
    text = (
        "The directions of the pairs from Rdatasets (Arel-Bundock) are model-labelled, from each "
        "data set's documentation and without sight of any table. Some are open to dispute."
    )
    return [Note(text, "model_labelled")]


def _recipe() -> str:
    """Return a hash of all that decides the tables, this code included."""
    code = [Path(file).read_text("utf-8") for file in (__file__, inspect.getfile(tally))]
    recipe = json.dumps([labels(), registry()[RDATASETS], code])
    return hashlib.sha256(recipe.encode()).hexdigest()[:16]


def _build(files: Files) -> dict[str, list[Record]]:
    paths = files.many(RDATASETS, [f"csv/{label['data']}.csv" for label in labels()])
    built: dict[str, dict[bytes, Record]] = {"real": {}, "mixed": {}, "confounded": {}}
    with showing_steps(files.progress):
        for label, path in steps(list(zip(labels(), paths, strict=True)), "Counting"):
            for record in _records(label, _read(label, path)):
                name = "confounded" if record["truth"] == "confounded" else "real"
                if record["numeric"] and name == "confounded":
                    continue
                # Several packages carry one data set, with its levels spelled and ordered anew.
                cells = np.sort(record["counts"], axis=None).tobytes()
                built["mixed" if record["numeric"] else name].setdefault(cells, record)
    return {name: list(records.values()) for name, records in built.items()}


def _read(label: dict[str, Any], path: Path) -> pd.DataFrame:
    kinds = {**label["columns"], **({label["weights"]: "numeric"} if label["weights"] else {})}
    missing = ["", "NA", *map(str, label["missing"])]
    frame = pd.read_csv(
        path, usecols=list(kinds), dtype=str, keep_default_na=False, na_values=missing
    )
    numbers = [name for name, kind in kinds.items() if kind in ("ordinal", "numeric", "cyclic")]
    return frame.assign(**{name: _as_numbers(frame[name]) for name in numbers})


def _as_numbers(texts: pd.Series) -> pd.Series:
    """Read numbers to ten digits, so that rounding error does not split a level."""
    return texts.map({text: float(f"{float(text):.10g}") for text in texts.unique()})


def _records(label: dict[str, Any], frame: pd.DataFrame) -> Iterator[Record]:
    orders = {name: kind for name, kind in label["columns"].items() if isinstance(kind, list)}
    kinds = {name: _kind(kind, frame[name]) for name, kind in label["columns"].items()}
    weights = frame[label["weights"]].to_numpy() if label["weights"] else None
    confounded = [(x, y, "confounded") for x, y in label["confounded"]]
    for x, y, basis in label["pairs"] + confounded:
        record = {
            "id": f"{label['data']}:{x}|{y}",
            **tally(frame[x], frame[y], weights, orders),
            "truth": "confounded" if basis == "confounded" else "x->y",
            "ordered": _sides(*(kinds[name] in ("ordinal", "numeric") for name in (x, y))),
            "cyclic": _sides(kinds[x] == "cyclic", kinds[y] == "cyclic"),
            "numeric": _sides(kinds[x] == "numeric", kinds[y] == "numeric"),
            "study": label["study"],
            "design": label["design"],
            "basis": basis,
            "source": _credit(label["data"]),
        }
        if record["id"] not in _NOT_IN_BENCHMARK and _is_usable(record):
            yield _sampled(record) if record["numeric"] else record


def _kind(labelled: str | list[str], column: pd.Series) -> str:
    if labelled == "numeric":
        return "numeric" if column.nunique() >= _FEWEST_VALUES else "ordinal"
    if labelled == "ordinal" and column.nunique() > _MOST_LEVELS:
        return "numeric"
    return labelled if isinstance(labelled, str) else "ordinal"


def _sides(x: bool, y: bool) -> str | None:
    return "both" if x and y else "x" if x else "y" if y else None


def _credit(data: str) -> str:
    package, item = data.split("/")
    return (
        f"{item}, from the R package {package}, as collected in Rdatasets (Arel-Bundock). Its "
        f"authors are named at https://vincentarelbundock.github.io/Rdatasets/doc/{data}.html"
    )


def _is_usable(record: Record) -> bool:
    counts = np.array(record["counts"])
    if record["numeric"] == "both" or counts.sum() < _FEWEST_ROWS:
        return False
    if record["numeric"]:
        counts = _in_fifths(counts if record["numeric"] == "x" else counts.T)
    if min(counts.shape) < 2 or max(counts.shape) > _MOST_LEVELS:
        return False
    dof = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    return bool(chdtrc(dof, pearson_statistic(counts)) < _ALPHA)


def _in_fifths(counts: np.ndarray) -> np.ndarray:
    """Each row goes whole to the fifth that holds its middle."""
    totals = counts.sum(axis=1)
    fifths = 5 * (2 * totals.cumsum() - totals) // (2 * totals.sum())
    return np.add.reduceat(counts, np.unique(fifths, return_index=True)[1])


def _sampled(record: Record) -> Record:
    counts = np.array(record["counts"])
    if counts.sum() <= _MOST_MIXED_ROWS:
        return record
    # Only RandomState promises the same draws in every version of numpy.
    random = np.random.RandomState(crc32(record["id"].encode()))
    cells = np.repeat(np.arange(counts.size), counts.ravel())
    drawn = random.permutation(cells)[:_MOST_MIXED_ROWS]
    counts = np.bincount(drawn, minlength=counts.size).reshape(counts.shape)
    sample = dict(record)
    for axis, side in enumerate("xy"):
        kept = counts.any(axis=1 - axis) | (record["cyclic"] == side)  # a cycle keeps its places
        counts = counts.compress(kept, axis)
        sample[f"{side}_levels"] = list(compress(record[f"{side}_levels"], kept))
    return {**sample, "counts": counts.tolist()}
