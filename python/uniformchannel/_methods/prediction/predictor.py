"""The fitted numbers of the prediction, with their record."""

import json
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._base.messages import InputError, option, quote
from ..._base.notes import Note
from ..._base.output import PathLike, write_text
from ..._base.result import Result
from ..._base.table import CountTable
from . import model
from .clues import CUE_NAMES, Clues, table_clues

FEWEST_STUDIES = 20  # two for each fold
_REPEATS = 3  # the record averages this many draws of the folds
BALANCED = " (a category and a number, weighted so that each is the cause equally often)"


class Labelled(NamedTuple):
    table: CountTable
    forward: bool
    """Whether X is the cause."""
    study: str


@dataclass(frozen=True, eq=False, repr=False)
class Predictor(Result):
    """What `predict_direction` weighs its cues by. Made by `fit_predictor`.

    Attributes
    ----------
    models : for each kind of pair: the `weights` of the cues, the log of the `mechanism`'s prior
        weight, and, cross-validated by study, the `accuracy`, the `brier` score and the `record` of
        answers by their strength; also what it was `fitted_on`, and the `pairs` and `studies`.
    notes : what to know about the fit.
    """

    models: dict[str, dict[str, Any]]
    notes: tuple[Note, ...] = ()

    def save(self, path: PathLike) -> None:
        """Write it as JSON, for the option `predictor`."""
        write_text(path, json.dumps(self.to_dict(), indent=1, ensure_ascii=False) + "\n")


def chosen_predictor(given: Predictor | PathLike | None) -> Predictor:
    if given is None or isinstance(given, Predictor):
        return given or _built_in()
    if not isinstance(given, str | os.PathLike):
        raise InputError(
            f"{option('predictor')} must be a fitted predictor or its file, not {quote(given)}."
        )
    try:
        return read_predictor(Path(given).expanduser().read_text(encoding="utf-8"))
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"{quote(str(given))} is not a saved predictor ({error}). Fit and save one again."
        ) from error


def read_predictor(text: str) -> Predictor:
    models = json.loads(text)["models"]
    for kind, fitted in models.items():
        counts = [band[key] for band in fitted["record"] for key in ("right", "total")]
        known = fitted["weights"].keys() <= {*CUE_NAMES[kind]}
        whole = len(fitted["record"]) == len(model.BANDS) - 1 and "fitted_on" in fitted
        if not (known and whole and all(map(math.isfinite, [*numbers(fitted, kind), *counts]))):
            raise ValueError(f"its model of {kind} pairs is malformed")
    return Predictor(models)


@cache
def _built_in() -> Predictor:
    return read_predictor(files(__package__).joinpath("predictor.json").read_text("utf-8"))


def model_for(predictor: Predictor, kind: str) -> dict[str, Any]:
    return predictor.models.get(kind) or _built_in().models[kind]


def numbers(fitted: dict[str, Any], kind: str) -> np.ndarray:
    """A cue that came after the predictor was saved has no weight in it."""
    weights = [fitted["weights"].get(name, 0) for name in CUE_NAMES[kind]]
    return np.array([*weights, fitted["mechanism"]], dtype=float)


def with_numbers(fitted: dict[str, Any], kind: str, found: np.ndarray) -> dict[str, Any]:
    *weights, mechanism = found.round(3).tolist()
    named = dict(zip(CUE_NAMES[kind], weights, strict=True))
    return {**fitted, "weights": named, "mechanism": mechanism}


def examples_by_kind(
    pairs: Sequence[Labelled], clues: Sequence[Clues]
) -> dict[str, tuple[list[int], model.Examples]]:
    """Return, for each kind of pair, which of the pairs are of it, and those as examples."""
    found = {}
    for kind in dict.fromkeys(each.kind for each in clues):
        own = [i for i, each in enumerate(clues) if each.kind == kind]
        forward, studies = [pairs[i].forward for i in own], [pairs[i].study for i in own]
        found[kind] = own, model.as_examples([clues[i] for i in own], forward, studies)
    return found


def fitted_predictor(
    pairs: Sequence[Labelled], clues: Sequence[Clues], fitted_on: str, random: np.random.Generator
) -> Predictor:
    if not pairs:
        raise InputError("There are no pairs with a direction to fit.")
    models = {}
    for kind, (own, examples) in examples_by_kind(pairs, clues).items():
        studies = sorted({pairs[i].study for i in own})
        if len(studies) < FEWEST_STUDIES:
            raise InputError(
                f"A predictor needs {kind} pairs from at least {FEWEST_STUDIES} studies to be "
                f"checked, and these come from {len(studies)}. Add pairs, such as the real ones."
            )
        fitted = with_numbers({}, kind, model.fit(examples, random))
        right = np.mean([model.cross_validated(examples, random) for _ in range(_REPEATS)], axis=0)
        evened = BALANCED if kind == "mixed" else ""
        about = {"fitted_on": fitted_on + evened, "pairs": len(own), "studies": studies}
        classes = model.number_causes([clues[i] for i in own], [pairs[i].forward for i in own])
        models[kind] = {**fitted, **_record(right, classes), **about}
    return Predictor(models)


def labelled_clues(pair: Labelled) -> Clues:
    return table_clues(pair.table)


def _record(right: np.ndarray, classes: np.ndarray) -> dict[str, Any]:
    """Score each pair's held-out probability of its true direction. The classes weigh equally."""
    weights = model.balanced(np.ones(len(right)), classes)
    bands = np.where(right == 0.5, -1, model.band(right))
    record = [
        {
            "low": low,
            "high": high,
            "right": round(weights @ ((bands == i) & (right > 0.5))),
            "total": round(weights @ (bands == i)),
        }
        for i, (low, high) in enumerate(zip(model.BANDS, model.BANDS[1:], strict=False))
    ]
    accuracy, brier = np.average([(np.sign(right - 0.5) + 1) / 2, (1 - right) ** 2], 1, weights)
    return {
        "accuracy": round(float(accuracy), 3),
        "brier": round(float(brier), 3),
        "record": record,
    }
