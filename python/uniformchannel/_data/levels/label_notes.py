"""Levels that may be slips, whatever their source, such as rounding errors and near copies."""

from collections.abc import Sequence

import numpy as np

from ..._base.labels import Label, is_number
from ..._base.messages import option, quote
from ..._base.near_copies import groups_by, near_copy_notes, show_groups
from ..._base.notes import Note
from ..source import Source
from .column_spec import ColumnSpec
from .missing_codes import missing_code_notes
from .numerals import spelling_notes


def without_rounding_error(name: str, labels: list[Label]) -> tuple[list[Label], list[Note]]:
    """Give one label to numbers that agree to 15 digits, as R's `table` does, with a note."""
    if float not in map(type, labels):
        return labels, []
    numbers = [label for label in labels if is_number(label) and abs(label) < 1e14]
    # Formatting is slow, so it is done only if some neighbours agree to about 13 digits.
    ascending = np.sort(np.array(numbers, dtype=float))
    if not (np.diff(ascending) <= 1e-13 * np.abs(ascending[1:])).any():
        return labels, []
    groups = groups_by(numbers, lambda number: f"{number:.15g}")
    if not groups:
        return labels, []
    shortest = {v: min(group, key=lambda v: len(str(v))) for group in groups for v in group}
    note = Note(
        f"In {quote(name)}, numbers that differ only by rounding error are one level: "
        f"{show_groups(groups)}.",
        "merged_labels",
    )
    return [shortest.get(label, label) for label in labels], [note]


def label_notes(source: Source, spec: ColumnSpec, levels: Sequence[Label]) -> list[Note]:
    """Return every doubt about the levels of a category, with advice that fits the source."""
    notes = missing_code_notes(source, spec.name, levels)
    if {*map(type, levels)} == {int}:
        return notes
    notes += near_copy_notes(spec.name, levels, in_file=source.cleans_labels)
    if spec.cyclic or spec.ordered or spec.order is not None:
        return notes
    way = option("numeric", spec.name) if spec.may_be_numeric else option("bins", {spec.name: 5})
    return notes + spelling_notes(source, spec.name, levels, way)
