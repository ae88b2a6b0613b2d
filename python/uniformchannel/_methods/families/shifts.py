"""A number as the effect: each category shifts and scales one distribution of any shape."""

from itertools import compress

import numpy as np

from ..._base.messages import listing, quote
from ..._base.notes import Note
from ..._base.variable import Variable
from ..evidence.mechanisms import Mechanism
from ..mixed.alignment import Alignment, aligned, with_own_scales
from ..mixed.axis import FEWEST_ROWS, Placed
from ..mixed.channels import ShiftChannel
from ..mixed.data import Mixed
from .family import FitOptions
from .numbers import UNDIRECTED, NumberFamily


class Shifts(NumberFamily):
    mechanisms = {
        "shift": Mechanism(1, "groups that are shifts of one distribution"),
        "scale": Mechanism(1, "groups that are shifts and scalings of one distribution"),
        "shapes": Mechanism(1, "groups that each have a simple shape of their own"),
        **UNDIRECTED,
    }

    @staticmethod
    def applies(cause: Variable, effect: Variable, options: FitOptions) -> bool:
        return effect.numeric

    def _fitted(self, table: Placed) -> Alignment:
        return aligned(table)

    def _channel(self, data: Mixed, table: Placed, fit: Alignment) -> ShiftChannel:
        scales, borrowed = with_own_scales(table, fit)
        rough = (table.counts.sum(axis=1) < FEWEST_ROWS) & ~borrowed
        faults = (
            (rough, f"there are under {FEWEST_ROWS} rows, so the shift and the scale are rough"),
            (borrowed, "the values are too few to show a scale, so a typical group's is given"),
        )
        notes = []
        for groups, fault in faults:
            if groups.any():
                where = f"{quote(data.category)} is {listing(compress(data.categories, groups))}"
                notes.append(Note(f"Where {where}, {fault}.", "rough_estimate"))
        parameters = np.column_stack([fit.shifts, scales])
        return ShiftChannel(data, table.axis, parameters, notes=tuple(notes))
