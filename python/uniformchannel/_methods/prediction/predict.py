"""Which variable is the cause, and how sure one can be on real data."""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Annotated, Any, Literal, NamedTuple, TypedDict

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from ..._base.labels import is_number
from ..._base.messages import InputError, listing, option, quote
from ..._base.notes import Note
from ..._base.options import Option
from ..._base.output import PathLike
from ..._base.pair_result import PairResult
from ..._base.result import Result
from ..._base.table import CountTable, Direction
from ..inference.by_stratum import with_strata
from ..inference.composition import Composition
from ..stratum import Stratum
from . import model
from .clues import Clues, pair_clues, stratum_clues
from .dependence import dependence_weight
from .predictor import Predictor, chosen_predictor, model_for, numbers

VERDICT_PROBABILITY = 0.8
"""A verdict needs this probability, which is where the record's top band begins."""
_TIE = 1e-9
_DESIGN_CUES = ("equal", "allotted", "common factor")
# The answer rests on those cues if they give it this much of its log-odds, which is odds of 3 to 2.
_RESTS_ON_DESIGN = 0.4
# An order that was not declared gets a note if it would move the probability this far.
_NOTICEABLE_CHANGE = 0.1


@dataclass(frozen=True, repr=False)
class TrackRecord(Result):
    """How answers of one strength fared on labelled pairs, cross-validated by study.

    Attributes
    ----------
    right, total : how many were right, and out of how many.
    accuracy : their ratio, or None if there were none.
    low, high : the range of probabilities that counts as this strength.
    fitted_on : which pairs those were.
    """

    right: int
    total: int
    low: float
    high: float
    fitted_on: str

    _derived = ("accuracy",)

    @property
    def accuracy(self) -> float | None:
        return self.right / self.total if self.total else None


@dataclass(frozen=True, eq=False, repr=False)
class DirectionPrediction(PairResult):
    """The answer of `predict_direction`.

    Attributes
    ----------
    probability, log_odds : of x->y, given that one variable causes the other.
    verdict : a direction whose probability is at least 0.8, or else "undecided".
    forced : the more probable direction; None at ½, and where there is no dependence.
    sentence : what this means, in words.
    reasons : a row for each `cue` that counts, with its `reason` in words and its share of the
        `log_odds`, which is positive for x->y. The shares add up to the whole.
    track_record : how answers of this strength fared, leaving your `prior` aside.
    prior : the probability of x->y before the data.
    pvalue_independence : of the test that decides whether there is a dependence to orient.
    """

    x: str
    y: str
    probability: float
    log_odds: float
    verdict: Literal["x->y", "y->x", "undecided"]
    forced: Direction | None
    reasons: pd.DataFrame
    track_record: TrackRecord
    prior: float
    pvalue_independence: float
    n: int
    n_dropped: int
    notes: tuple[Note, ...]
    table: CountTable

    _derived = ("sentence", *PairResult._derived)

    @property
    def sentence(self) -> str:
        return self._present("prediction_sentence")

    @property
    def _dependent(self) -> bool:
        return dependence_weight(self.pvalue_independence) > 0


class PredictorOption(TypedDict, total=False):
    predictor: Annotated[
        Predictor | PathLike | None,
        Option(
            None,
            "What `fit_predictor` gave, or its file, in place of the built-in numbers.",
            "FILE.json",
            "what the command refit saved, in place of the built-in numbers",
        ),
    ]


class PredictionOptions(PredictorOption, total=False):
    prior: Annotated[
        float, Option(0.5, "The probability that X is the cause, before the data.", "NUMBER")
    ]


class PredictionPlan(NamedTuple):
    predictor: Predictor
    prior: float = 0.5


class Answer(NamedTuple):
    log_odds: float
    forced: Direction | None
    verdict: Literal["x->y", "y->x", "undecided"]
    shares: dict[str, float]
    """Each cue's share of the log-odds."""


def plan_prediction(options: PredictionOptions) -> PredictionPlan:
    prior: Any = options["prior"]
    if not isinstance(prior, Real) or not 0 < float(prior) < 1:
        raise InputError(f"{option('prior')} must lie between 0 and 1, not {quote(prior)}.")
    return PredictionPlan(chosen_predictor(options["predictor"]), float(prior))


def weighed(clues: Clues, plan: PredictionPlan) -> Answer:
    *weights, log_weight = numbers(model_for(plan.predictor, clues.kind), clues.kind).tolist()
    dependence, shares = dependence_weight(clues.pvalue), dict[str, float]()
    if dependence:
        shares = {n: w * value for w, (n, value) in zip(weights, clues.cues.items(), strict=True)}
        cued = sum(shares.values())
        combined = float(model.combined_log_odds(cued, np.array(clues.mechanism), log_weight))
        whole = float(model.tempered(combined, dependence))
        if abs(combined - cued) > 1:  # a mechanism's odds can be huge; only what counts is shown
            combined = float(model.tempered(combined, 1))
        shares |= {"mechanism": combined - cued, "doubt": whole - combined}
    shares["prior"] = float(logit(plan.prior))
    log_odds = sum(shares.values())
    if not dependence:
        return Answer(log_odds, None, "undecided", shares)
    if abs(log_odds) <= _TIE:
        return Answer(0.0, None, "undecided", shares)
    forced: Direction = "x->y" if log_odds > 0 else "y->x"
    decided = expit(abs(log_odds)) >= VERDICT_PROBABILITY
    return Answer(log_odds, forced, forced if decided else "undecided", shares)


def table_prediction(table: CountTable, plan: PredictionPlan) -> DirectionPrediction:
    composition = Composition(table)
    clues = pair_clues(composition)
    answer, fitted = weighed(clues, plan), model_for(plan.predictor, clues.kind)
    band = fitted["record"][model.band(expit(abs(answer.log_odds - answer.shares["prior"])))]
    notes = [*table.notes]
    if dependence_weight(clues.pvalue):
        notes += [*clues.notes, *_design_notes(answer)]
        notes += _order_notes(composition.pooled.table, clues, plan, answer)
    notes += composition.weighable.notes
    if table.given or table._design:
        text = "The record is that of pairs with nothing held fixed and no sampling weights."
        notes.append(Note(text, "outside_record"))
    result = DirectionPrediction(
        x=table.x,
        y=table.y,
        probability=float(expit(answer.log_odds)),
        log_odds=answer.log_odds,
        verdict=answer.verdict,
        forced=answer.forced,
        reasons=_reasons(table, clues, answer, plan.prior),
        track_record=TrackRecord(
            band["right"], band["total"], band["low"], band["high"], fitted["fitted_on"]
        ),
        prior=plan.prior,
        pvalue_independence=clues.pvalue,
        n=table.n,
        n_dropped=table.n_dropped,
        notes=tuple(notes),
        table=table,
    )
    return _with_strata(result, composition, plan) if table.given else result


def _with_strata(
    result: DirectionPrediction, composition: Composition, plan: PredictionPlan
) -> DirectionPrediction:
    rows = {}
    for stratum in composition.weighable.strata:
        clues = stratum_clues(stratum)
        own = weighed(clues, plan)
        rows[stratum.position] = {
            "verdict": own.verdict,
            "forced": own.forced,
            "probability": expit(own.log_odds),
            "log_odds": own.log_odds,
            "pvalue_independence": clues.pvalue,
        }
    return with_strata(
        result,
        composition,
        rows,
        clear_verdicts=[row["verdict"] for row in rows.values()],
        pooled_verdict=weighed(pair_clues(composition.pooled), plan).verdict,
    )


def verdicts_note(predictor: Predictor, kind: str) -> Note:
    fitted = model_for(predictor, kind)
    right, total = (fitted["record"][-1][key] for key in ("right", "total"))
    return Note(
        f"On {fitted['fitted_on']}, {right} of the prediction's {total} verdicts were right. "
        f"{'Many' if kind == 'mixed' else 'Most'} rest on groups of even size, which mislead in a "
        "case-control study or at quantile cuts.",
        "track_record",
    )


def _reasons(table: CountTable, clues: Clues, answer: Answer, prior: float) -> pd.DataFrame:
    forward, backward = clues.mechanism
    cause, effect = (table.x, table.y) if forward > backward else (table.y, table.x)
    mechanism = f"a uniform channel fits from {quote(cause)} to {quote(effect)}"
    if answer.shares.get("mechanism", 0) * (1 if forward > backward else -1) < 0:
        mechanism = "a uniform channel fits both ways, which leaves less to the other cues"
    doubt = "no table makes a direction certain"
    if dependence_weight(clues.pvalue) < 1:
        doubt = f"the dependence itself is in doubt (p = {clues.pvalue:.2g})"
    words = {"mechanism": mechanism, **clues.words, "doubt": doubt}
    words["prior"] = f"your prior of {prior:g} for {quote(table.x)}"
    rows = [(cue, words[cue], share) for cue, share in answer.shares.items() if abs(share) > 1e-12]
    rows.sort(key=lambda row: -round(abs(row[2]), 9))
    return pd.DataFrame(rows, columns=["cue", "reason", "log_odds"]).astype({"log_odds": float})


def _design_notes(answer: Answer) -> list[Note]:
    by_design = sum(answer.shares.get(cue, 0) for cue in _DESIGN_CUES)
    if by_design * math.copysign(1, answer.log_odds) < _RESTS_ON_DESIGN:
        return []
    text = (
        "The answer rests on group sizes that look designed. It is misled if it was the effect "
        "that was made even: in a case-control study, or by cutting it at its quantiles."
    )
    return [Note(text, "designed_groups")]


def _order_notes(
    table: CountTable, clues: Clues, plan: PredictionPlan, answer: Answer
) -> list[Note]:
    """Numbers may be mere codes, so their order counts only once it is declared."""
    numbered = {
        side: replace(variable, declared_order=tuple(sorted(variable.levels)))
        for side, variable in (("_x", table._x), ("_y", table._y))
        if variable.declared_order is None
        and not (variable.cyclic or variable.numeric)
        and len(variable.levels) > 2
        and all(map(is_number, variable.levels))
    }
    if not numbered:
        return []
    declared = replace(table, _x=numbered.get("_x", table._x), _y=numbered.get("_y", table._y))
    ordered = stratum_clues(Stratum(declared), with_mechanism=False)
    other = weighed(clues._replace(cues=clues.cues | ordered.cues), plan)
    change = abs(expit(other.log_odds) - expit(answer.log_odds))
    if change < _NOTICEABLE_CHANGE and other.verdict == answer.verdict:
        return []
    names = [variable.name for variable in numbered.values()]
    text = (
        f"The numbers in {listing(names)} were taken for mere labels. If their order means "
        f"something, give {option('ordered', names)}: the probability of x->y is then "
        f"{expit(other.log_odds):.2f}."
    )
    return [Note(text, "order_matters")]
