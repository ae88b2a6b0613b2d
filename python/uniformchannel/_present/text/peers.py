"""Text for comparisons and studies."""

from types import SimpleNamespace

import pandas as pd

from ..._base.messages import listing, plural, quote
from ..._methods.peers.hcr import HcrResult
from ..._methods.peers.scores import Scores
from ..._study.pairs import Pair
from ..._study.paper import Reproduction
from ..._study.study import StudyResult
from .layout import format_cell, format_pvalue, frame_grid, grid, joined, printable, sections, wrap
from .pair import arrow, rows_used


def comparison_text(frame: pd.DataFrame) -> str:
    x, y = printable(frame.attrs["x"]), printable(frame.attrs["y"])
    remarks = [
        wrap(f"{row.method}: {row.error or row.note}", "    ")
        for row in frame.itertuples()
        if row.error or row.note
    ]
    shown = frame.drop(columns=["note", "error"])
    if "probability" in shown and shown["probability"].isna().all():
        shown = shown.drop(columns="probability")
    table = frame_grid(shown, 4)
    heading = f"x is {x} and y is {y}. Rows: {rows_used(SimpleNamespace(**frame.attrs))}"
    return "\n\n".join([heading, table, "\n".join(remarks)]).rstrip()


@sections.register
def _scores(scores: Scores) -> list[str]:
    both = f"x->y {scores.score_xy:.6g}, y->x {scores.score_yx:.6g}"
    return [f"Scores: {both}; the {scores.better} wins: {scores.forced or 'a tie'}"]


@sections.register
def _pair(pair: Pair) -> list[str]:
    x, y = pair.table.x, pair.table.y
    if pair.truth == "confounded":
        return [printable(f"Pair {pair.id}: neither of {x} and {y} causes the other")]
    return [f"Pair {printable(pair.id)}: {arrow(x, y, pair.truth)}"]


@sections.register
def _hcr(fit: HcrResult) -> list[str]:
    rows = [["Direction", f"Score ({fit.score})", "Hidden groups of the cause"]]
    for direction, score, groups in (
        ("x->y", fit.score_xy, fit.groups_xy),
        ("y->x", fit.score_yx, fit.groups_yx),
    ):
        shown = " ".join(f"{{{listing(group)}}}" for group in groups)
        rows.append([arrow(fit.x, fit.y, direction), f"{score:.6f}", shown])
    name = ("CRAN's " if fit.engine == "r" else "") + ("HCR.fast" if fit.fast else "HCR")
    if fit.anm:
        cycles = {"x": [fit.x], "y": [fit.y], "both": [fit.x, fit.y], None: []}[fit.cyclic]
        name += " with additive noise (ANM"
        name += f", cyclic in {' and '.join(map(quote, cycles))})" if cycles else ")"
    choice = f"prefers {arrow(fit.x, fit.y, fit.forced)}" if fit.forced else "gives a tie"
    return [f"{name} {choice}.", grid(rows, left=(0, 2)), f"Rows: {rows_used(fit)}"]


@sections.register
def _study(result: StudyResult) -> list[str]:
    summary, parts = result.summary, []
    if summary["pairs"].any() or not _has(summary, "confounded"):
        parts += [_accuracies(summary, ["method"]), *_clusters(summary), *_sign_tests(result)]
    if _has(summary, "balanced_accuracy"):
        heading = "With equal weight on numeric and on categorical causes:"
        columns = {"balanced_accuracy": "Forced accuracy", "balanced_brier": "Brier"}
        parts.append(joined(heading, _figures(summary, ["method"], columns)))
    if _has(summary, "confounded"):
        heading = "Where neither variable causes the other:"
        parts.append(joined(heading, _confounded(summary, ["method"])))
    if result.calibration is not None and len(result.calibration):
        parts.append(_calibration(result.calibration))
    if result.splits is not None:
        for name, own in result.splits.groupby("by", sort=False):
            scored = own[(own["pairs"] > 0) | (own["confounded"] == 0)]
            confounded, keys = own[own["confounded"] > 0], ["group", "method"]
            shown = [_accuracies(scored, keys)] if len(scored) else []
            if len(confounded):
                shown.append(_confounded(confounded, keys))
            parts.append(joined(f"By {name}:", joined(*shown, between="\n\n")))
    return parts


def _has(frame: pd.DataFrame, column: str) -> bool:
    """Return whether a column has something to show. Older saved results lack some columns."""
    if column not in frame:
        return False
    return bool(frame[column].any() if column == "confounded" else frame[column].notna().any())


def _figures(frame: pd.DataFrame, keys: list[str], headings: dict[str, str]) -> str:
    """Lay out the keys, and those of the other columns that have something to show."""
    shown = {key: key.capitalize() for key in keys} | {
        column: heading for column, heading in headings.items() if _has(frame, column)
    }
    cells = [list(map(format_cell, row)) for row in frame[list(shown)].itertuples(index=False)]
    return grid([list(shown.values()), *cells], left=range(len(keys)))


def _with_interval(frame: pd.DataFrame) -> pd.DataFrame:
    figures = frame[["accuracy", "accuracy_low", "accuracy_high"]].to_numpy()
    return frame.assign(
        accuracy=["{} ({} to {})".format(*map(format_cell, row)) for row in figures]
    )


def _accuracies(frame: pd.DataFrame, keys: list[str]) -> str:
    headings = {"pairs": "Pairs", "ties": "Ties", "accuracy": "Forced accuracy (95% interval)"}
    headings |= {"decision_rate": "Decides", "decided_accuracy": "Then right", "brier": "Brier"}
    if "group" in keys:  # to make room
        del headings["ties"]
        headings["accuracy"] = "Forced accuracy (95%)"
    frame = frame.assign(
        **{k: frame[k].map(format_cell) for k in ("decision_rate", "decided_accuracy")}
    )
    return _figures(_with_interval(frame), keys, headings)


def _confounded(frame: pd.DataFrame, keys: list[str]) -> str:
    headings = {"confounded": "Confounded pairs", "confounded_decision_rate": "Names a direction"}
    return _figures(frame, keys, headings)


def _clusters(summary: pd.DataFrame) -> list[str]:
    if "studies" not in summary or summary["studies"].equals(summary["pairs"]):
        return []
    return ["Intervals and tests treat the pairs of one study as a cluster."]


def _sign_tests(result: StudyResult) -> list[str]:
    first = result.summary["method"].iloc[0]
    tests = result.comparisons[result.comparisons["method"] == first]
    if tests.empty:
        return []
    against = [["Against", "Pairs", "Wins", "Losses", "p", "Holm's p"]] + [
        [t.other, t.pairs, t.wins, t.losses, *map(format_pvalue, (t.pvalue, t.pvalue_holm))]
        for t in tests.itertuples()
    ]
    family = plural(len(result.comparisons), "test")
    heading = f"Sign tests of {printable(first)} (Holm's correction is for {family} in all):"
    return [joined(heading, grid(against))]


def _calibration(bands: pd.DataFrame) -> str:
    names = [f"{band.band_low} to {band.band_high}" for band in bands.itertuples()]
    headings = {"pairs": "Pairs", "probability": "Mean", "accuracy": "Right (95% interval)"}
    table = _figures(_with_interval(bands.assign(band=names)), ["method", "band"], headings)
    return joined("Calibration, by the probability given to the likelier direction:", table)


@sections.register
def _reproduction(paper: Reproduction) -> list[str]:
    means = paper.figure1.pivot_table("accuracy", "model", "n", sort=False).reset_index()
    tables = {
        "Figure 1: forced accuracy by sample size, averaged over shapes": means,
        "Table 2": paper.table2,
        "Table 1": paper.table1,
    }
    return [joined(title, frame_grid(t, 3)) for title, t in tables.items() if t is not None]
