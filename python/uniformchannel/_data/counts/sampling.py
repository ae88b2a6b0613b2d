"""The sampling design of the distinct rows, from which each table takes its own."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..._base.design import Design
from ..._base.labels import Label
from ..._base.messages import InputError, option, phrase, plural, quote
from ..._base.notes import Note
from ..levels.coding import without_stand_ins
from ..levels.column import Column
from ..levels.column_spec import ColumnSpec
from ..levels.missing_codes import missing_code_notes
from ..source import Source, named_column
from .distinct_rows import combination_numbers, summed
from .row_weights import RowWeights, WeightSums, no_positive_weight

DESIGN_OPTIONS = ("sampling_weights", "cluster", "sampling_strata")
DesignColumns = Mapping[str, ColumnSpec]
"""The column of each of the `DESIGN_OPTIONS` that was given."""

_ANY_NUMBER = 2**31 - 2
"""Clusters and sampling strata have no limit on their levels, except that codes have 32 bits."""
_FEW_CLUSTERS = 10
"""A rule of thumb: with fewer clusters, their covariance is estimated poorly."""


class OneClusterError(InputError):
    """A table's rows all come from one cluster."""


def design_columns(source: Source, options: Mapping[str, Any]) -> DesignColumns:
    """Find the columns that the options name."""
    given = [role for role in DESIGN_OPTIONS if options.get(role) is not None]
    keys = {role: named_column(source, options[role]) for role in given}
    return {role: ColumnSpec(key, str(key)) for role, key in keys.items()}


def row_weights(source: Source, frequencies: Hashable | None, design: DesignColumns) -> RowWeights:
    sampling = design.get("sampling_weights")
    if sampling and sampling.key == frequencies:
        raise InputError(
            f"{quote(frequencies)} is both {option('weights')} and {option('sampling_weights')}. "
            f"Give a survey's weights only as {option('sampling_weights')}."
        )
    return RowWeights(source, frequencies, sampling)


def grouping_specs(design: DesignColumns) -> dict[str, ColumnSpec]:
    """Return the design's columns that hold labels, in the order in which they are counted."""
    roles = [role for role in ("sampling_strata", "cluster") if role in design]
    return {role: design[role]._replace(max_levels=_ANY_NUMBER) for role in roles}


class Sampling:
    """How the distinct rows were sampled. Without a design, they are independent and equal."""

    def __init__(
        self,
        weights: RowWeights,
        design: DesignColumns,
        sums: np.ndarray,
        columns: Sequence[Column] = (),
        codes: Sequence[np.ndarray] | np.ndarray = (),
    ) -> None:
        """`columns` are those of `grouping_specs`, and `codes` has a line for each of them."""
        self.names = {role: spec.name for role, spec in design.items()}
        self.notes: list[Note] = []
        self._lonely = weights.source.lonely
        times, none = sums[0], np.zeros(sums.shape[1])
        if weights.sampling:
            self.sums = WeightSums(*sums)
        else:  # Every row has the weight 1.
            self.sums = WeightSums(times, times, times, zero_weight=none, missing_weight=none)
        self.lacking: dict[str, float] = {}
        """How many rows lack a value in each of the design's columns."""
        # Each row's sampling stratum and cluster are numbered from 0, and -1 is missing.
        self._groups = self._clusters = np.zeros(len(times), dtype=np.intp)
        group_labels: list[Label] = [None]
        for role, column, line in zip(grouping_specs(design), columns, codes, strict=True):
            numbers, labels = self._numbered(column, line)
            self.lacking[column.spec.name] = times[numbers < 0].sum()
            if role == "cluster":
                self._clusters = numbers
            else:
                self._groups, group_labels = numbers, labels
        if weights.sampling:
            self.lacking[weights.sampling.name] = self.sums.missing_weight.sum()
            self._note_zero_weights(weights.sampling.name, weights.unit)
        self.n = times.sum() + self.sums.missing_weight.sum()
        """The number of rows that a table either counts or drops."""
        placed = (self._groups >= 0) & (self._clusters >= 0)
        self.usable = placed & (times > 0)
        if design and self.usable.any():
            self._drawn, self._fractions = self._sizes(weights.source, group_labels, placed)

    def _numbered(self, column: Column, codes: np.ndarray) -> tuple[np.ndarray, list[Label]]:
        values = without_stand_ins(list(column.positions))
        totals = column.totals(codes, self.sums.counted)
        labels, notes = column.source._clean(column.spec.name, values, totals)
        numbers, distinct = pd.factorize(np.fromiter([None, *labels], dtype=object))
        self.notes += notes + missing_code_notes(column.source, column.spec.name, distinct.tolist())
        return numbers[codes], distinct.tolist()

    def _note_zero_weights(self, name: str, unit: str) -> None:
        zeros = int(self.sums.zero_weight.sum())
        if (zeros or self.sums.missing_weight.any()) and not self.sums.counted.any():
            raise no_positive_weight(name)
        if zeros:
            text = f"Left out {plural(zeros, unit)} whose sampling weight {quote(name)} is 0."
            self.notes.append(Note(text, "zero_weights"))

    def _sizes(
        self, source: Source, labels: list[Label], placed: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return how many units each sampling stratum drew, and what part of its population."""
        if source.sampled:
            drawn, fractions = np.array([source.sampled[label] for label in labels], float).T
            return drawn, fractions
        # A row that is left out of a table was drawn all the same.
        rows = self.sums.counted + self.sums.zero_weight
        sampled = placed & (rows > 0)
        groups = self._groups[sampled]
        if "cluster" in self.names:
            _, one_of_each = combination_numbers([groups, self._clusters[sampled]])
            drawn = np.bincount(groups[one_of_each], minlength=len(labels)).astype(float)
        else:
            drawn = np.bincount(groups, rows[sampled], len(labels))
        return drawn, np.zeros(len(labels))

    def design(self, at: np.ndarray, places: np.ndarray, shape: tuple[int, ...]) -> Design | None:
        """Return the design of the table that the distinct rows `at` make.

        `places` has three lines: those rows' strata, their levels of X and their levels of Y.
        """
        if not (self.names and len(at)):
            return None
        codes = np.vstack([self._groups[at], self._clusters[at], places])
        lines = self.sums.counted, self.sums.weight, self.sums.squared_weight
        codes, (times, amounts, squares) = summed(codes, np.array([line[at] for line in lines]))
        groups, clusters, places = codes[0], codes[1], codes[2:]
        scale = times.sum() / amounts.sum()
        amounts, squares = amounts * scale, squares * scale * scale
        if "cluster" in self.names:
            roots, units = amounts, combination_numbers([groups, clusters])[0]
            if not units.any():
                raise OneClusterError(
                    f"All rows are in one cluster of {quote(self.names['cluster'])}, so nothing "
                    "shows how clusters vary. To study that one alone, leave out "
                    f"{option('cluster')}."
                )
        else:
            roots, units = np.sqrt(squares), np.arange(len(amounts))
        return Design(
            weights=self.names.get("sampling_weights"),
            cluster=self.names.get("cluster"),
            sampling_strata=self.names.get("sampling_strata"),
            shape=shape,
            places=places,
            amounts=amounts,
            roots=roots,
            units=units,
            groups=groups,
            drawn=np.maximum(self._drawn, 1),
            fractions=self._fractions,
            squares=np.bincount(places[0], squares),
            lonely=self._lonely,
        )


def design_notes(design: Design | None) -> list[Note]:
    notes: list[Note] = []
    if design is None:
        return notes
    clusters = int(design.units.max()) + 1
    if design.cluster and clusters < _FEW_CLUSTERS:
        text = (
            f"{quote(design.cluster)} has only {clusters} clusters, so the correction for them is "
            "rough."
        )
        notes.append(Note(text, "few_clusters"))
    alone, rule = design.lonely_strata()
    if design.sampling_strata and len(alone):
        unit = "cluster" if design.cluster else "row"
        treatment = {
            "adjust": "was compared with the whole sample, which errs towards larger p-values",
            "remove": "adds nothing to the variance, which can make p-values too small",
            "average": "adds the average variance of the other strata",
        }[rule]
        text = (
            f"{quote(design.sampling_strata)} has {plural(len(alone), 'level')} with a single "
            f"{unit}. Such a {unit} {treatment}."
        )
        if rule == design.lonely:
            text += phrase("", r=" For a design, options(survey.lonely.psu) chooses this.")
        notes.append(Note(text, "single_unit_strata"))
    return notes
