"""A table's strata and design as JSON, in which R keeps them until the table comes back."""

import json
from dataclasses import fields
from typing import Any

import numpy as np

from .._base.design import Design
from .._base.result import frozen, plain
from .._base.strata import Strata
from .._base.table import CountTable


def strata_and_design_text(table: CountTable) -> str | None:
    strata, design = table._strata, table._design
    if not (strata or design):
        return None
    held = design and {field.name: getattr(design, field.name) for field in fields(design)}
    return json.dumps(plain({"strata": strata, "design": held}))


def read_strata_and_design(text: str | None, shape: tuple[int, ...]) -> dict[str, Any]:
    """Return the strata and the design as arguments of `CountTable`."""
    held = json.loads(text or "{}")
    found: dict[str, Any] = {}
    if held.get("strata"):
        names, labels, counts = held["strata"]
        counts = frozen(np.array(counts, dtype=np.int64).reshape(len(labels), *shape))
        found["_strata"] = Strata(tuple(names), tuple(map(tuple, labels)), counts)
    if design := held.get("design"):
        design = {k: np.array(v) if isinstance(v, list) else v for k, v in design.items()}
        design["shape"] = tuple(held["design"]["shape"])
        found["_design"] = Design(**design)
    return found
