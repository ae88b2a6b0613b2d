"""The paper's uniform channel, in which each row is a permutation of one distribution γ."""

from dataclasses import replace

import numpy as np

from ..._base.messages import InputError, option, phrase, quote
from ..._base.table import Conditional, CountTable, as_nominal
from ..._base.variable import Variable
from ..channels.channel import Channel
from .categories import CategoryFamily
from .family import FitOptions


class Permutations(CategoryFamily):
    """Any permutation may occur. Sorting each row finds the best ones."""

    favours_even_effects = True
    can_realign = True

    @staticmethod
    def applies(cause: Variable, effect: Variable, options: FitOptions) -> bool:
        return True

    def _aligned(self, data: Conditional, table: CountTable) -> Channel:
        return Channel("uniform", "closed form", self.options["smoothing"], as_nominal(data))


class KnownPermutations(CategoryFamily):
    """The user gives each row's permutation, and only γ is fitted."""

    can_realign = True

    @staticmethod
    def applies(cause: Variable, effect: Variable, options: FitOptions) -> bool:
        return options["permutations"] is not None

    def _aligned(self, data: Conditional, table: CountTable) -> Channel:
        permutations = self._checked(table)[table.counts.any(axis=1)]
        # An unused level of Y stays, since the permutations give it a share of γ.
        counts = np.zeros(permutations.shape)
        counts[:, table.counts.any(axis=0)] = as_nominal(data).counts
        data = replace(data, counts=counts, effect_levels=table.y_levels)
        model, smoothing = self.options["model"] or "uniform", self.options["smoothing"]
        return Channel(model, "given", smoothing, data, np.argsort(permutations, axis=1))

    def _checked(self, table: CountTable) -> np.ndarray:
        if self.options["model"] == "arbitrary":
            raise InputError(
                f"An arbitrary channel has no {option('permutations')}. Leave them out."
            )
        rows, places = table.counts.shape
        try:
            given = np.asarray(self.options["permutations"], dtype=float)
        except (TypeError, ValueError):
            given = np.empty(0)
        if given.shape != (rows, places) or (np.sort(given, axis=1) != np.arange(places)).any():
            raise InputError(
                f"{option('permutations')} must have {rows} rows, one for each level of "
                f"{quote(table.x)}, each holding the numbers "
                f"{phrase(f'0 to {places - 1}', r=f'1 to {places}')} once."
            )
        if self.options["model"] == "cyclic" and (np.diff(given, axis=1) % places != 1).any():
            raise InputError(
                f"{option('permutations')} are not all cyclic shifts. "
                f"Correct them, or use {option('model', 'uniform')}."
            )
        return given


class AnyRows(CategoryFamily):
    """The rows are unconstrained. This family can be fitted, but there is nothing in it to test."""

    @staticmethod
    def applies(cause: Variable, effect: Variable, options: FitOptions) -> bool:
        return options["model"] == "arbitrary"

    def _aligned(self, data: Conditional, table: CountTable) -> Channel:
        return Channel("arbitrary", "closed form", self.options["smoothing"], as_nominal(data))
