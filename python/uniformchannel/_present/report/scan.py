"""The page for a scan. Its script draws the matrix, the list and each pair from embedded data."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np
import pandas as pd

from ..._base.output import PathLike
from ..._base.result import plain
from ..._base.variable import Variable
from ..._methods.inference.verdict import Verdict
from ..html import escape
from ..text.layout import printable
from ..text.pair import verdict_words
from ..text.scan import scan_summary
from .page import notes_section, table, write_page

_MOST_PAIRS = 50_000  # The page holds the data of each pair, so this bounds its size.
_BODY = """
<noscript><p>The matrix and the list of pairs need JavaScript.</p></noscript>
<h2>Directions</h2>
<p>Each square is a dependent pair. Point at it for its names, and click to open it.</p>
<p id="key"></p>
<p><label>Show <select id="measure"></select></label>
<label><input type="checkbox" id="zoom"> Enlarge</label> <span id="pointed"></span></p>
<div class="scroll" id="frame"><canvas id="matrix" role="img" aria-label="Matrix of directions">
</canvas></div>
<h2>Dependent pairs</h2>
<p><input type="search" id="filter" placeholder="Filter by name" aria-label="Filter by name">
<button id="previous">Previous</button> <button id="next">Next</button> <span id="range"></span></p>
<div class="scroll"><table id="pairs"><thead></thead><tbody></tbody></table></div>
<dialog id="pair"><form method="dialog"><button>Close</button></form><div></div></dialog>
"""


def write_scan_report(
    path: PathLike,
    frame: pd.DataFrame,
    variables: Sequence[Variable],
    positions: np.ndarray,
    tables: Mapping[int, np.ndarray],
    settings: Mapping[str, Any],
) -> None:
    dependent = frame[frame["dependent"]]
    shown = dependent.nlargest(_MOST_PAIRS, "cramers_v")
    used, renumbered = np.unique(positions, return_inverse=True)
    ends = renumbered.reshape(positions.shape)[shown.index]
    pairs = {
        name: plain(column.to_numpy()) for name, column in shown.drop(columns=["x", "y"]).items()
    }
    data = {
        "alpha": frame.attrs["alpha"],
        "given": "given" in frame.attrs or "design" in frame.attrs,
        "strata": "given" in frame.attrs,
        "variables": [_variable(variables[i]) for i in used],
        "sentences": {
            v: verdict_words("{x}", "{y}", v, True).sentence() for v in get_args(Verdict)
        },
        "mixed": {
            v: verdict_words("{x}", "{y}", v, True, mixed=True).sentence()
            for v in get_args(Verdict)
        },
        "pairs": {**pairs, "x": ends[:, 0].tolist(), "y": ends[:, 1].tolist()},
        "counts": [plain(tables.get(pair)) for pair in shown.index],
    }
    # With no "<" in it, nothing in the data can end the element that holds it.
    embedded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    *notes, warning = frame.attrs["notes"]  # a scan's last note is its general caution
    if len(shown) < len(dependent):
        notes.insert(0, f"Only the {len(shown):,} strongest pairs are in the matrix and the list.")
    left_out = list(frame.attrs["left_out"].items())
    parts = [
        f'<p class="verdict">{escape(scan_summary(frame))}</p><p>{escape(warning)}</p>',
        _BODY,
        f"<h2>Columns left out</h2>{table(left_out, header=False)}" if left_out else "",
        notes_section(notes),
        f'<script type="application/json" id="data">{embedded}</script>',
    ]
    write_page(path, "Cause or effect: every pair", parts, settings, "scan.js")


def _variable(variable: Variable) -> dict[str, Any]:
    levels = [] if variable.numeric else list(map(printable, variable.levels))
    kind = {"cyclic": variable.cyclic, "numeric": variable.numeric}
    return {"name": printable(variable.name), "levels": levels, **kind}
