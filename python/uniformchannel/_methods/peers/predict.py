"""The prediction behind the peers' interface."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np
from scipy.special import expit

from ..._base.options import completed
from ..._base.progress import steps
from ..._base.table import CountTable
from ..prediction import model
from ..prediction.clues import CUE_NAMES, Clues, pair_kind, table_clues
from ..prediction.predict import PredictionOptions, plan_prediction, weighed
from ..prediction.predictor import (
    FEWEST_STUDIES,
    Labelled,
    Predictor,
    examples_by_kind,
    model_for,
    with_numbers,
)
from .scores import Scores


def predict(
    table: CountTable, _clues: Clues | None = None, **options: Unpack[PredictionOptions]
) -> Scores:
    """Scores are the probabilities of the two directions."""
    plan = plan_prediction(completed(PredictionOptions, options))
    answer = weighed(_clues or table_clues(table), plan)
    forward = float(expit(answer.log_odds))
    scores = (forward, 1 - forward) if answer.forced else (0.5, 0.5)
    return Scores(*scores, verdict=answer.verdict, probability=forward)


def _for_study(pairs: Sequence[Any], **options: Any) -> tuple[list[dict[str, Any]], list[str]]:
    """A pair from a study that the predictor was fitted on is answered by a fit without it."""
    predictor = plan_prediction(completed(PredictionOptions, options)).predictor
    known = {kind: set(model_for(predictor, kind).get("studies", ())) for kind in CUE_NAMES}
    seen = [
        i
        for i, pair in enumerate(pairs)
        if pair.study in known[pair_kind(pair.table)] and "->" in pair.truth
    ]
    arguments: list[dict[str, Any]] = [{} for _ in pairs]
    if not seen:
        return arguments, []
    labelled = [Labelled(pairs[i].table, pairs[i].truth == "x->y", pairs[i].study) for i in seen]
    clues = [table_clues(pair.table) for pair in steps(labelled, "Reading cues")]
    notes = []
    for kind, (own, examples) in examples_by_kind(labelled, clues).items():
        fitted = model_for(predictor, kind)
        if len(set(examples.studies)) < FEWEST_STUDIES:
            notes.append(
                f"predict was fitted on the studies of {len(own):,} of these pairs, which are too "
                "few to cross-validate. Its figures on them may flatter it."
            )
            continue
        for held, found in model.held_out_fits(examples, np.random.default_rng(0)):
            without = Predictor({kind: with_numbers(fitted, kind, found)})
            for i in np.array(own)[held].tolist():
                arguments[seen[i]] = {"predictor": without, "_clues": clues[i]}
        notes.append(
            f"predict was fitted on the studies of {len(own):,} of these pairs, so it was fitted "
            "again for each tenth of the studies, on the rest: its figures are cross-validated."
        )
    return arguments, notes


predict.for_study = _for_study  # type: ignore[attr-defined]
