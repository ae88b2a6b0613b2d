"""A number as the cause: it tilts the category's shares, whose log-odds are quadratic in it."""

import math

from ..._base.variable import Variable
from ..evidence.mechanisms import Mechanism
from ..mixed.axis import Placed
from ..mixed.channels import TiltChannel
from ..mixed.data import Mixed
from ..mixed.tilts import TiltFit, tested_tilt
from .family import FitOptions
from .numbers import UNDIRECTED, NumberFamily

# A free curve also mimics groups of unlike shapes, so it must fit far better to count.
_CURVE_PRIOR = 0.02
# The two polynomials share the rest of this direction's total of 3.
_POLYNOMIAL_PRIOR = (3 - _CURVE_PRIOR) / 2


class Tilts(NumberFamily):
    mechanisms = {
        "tilt": Mechanism(_POLYNOMIAL_PRIOR, "log-odds that are linear in the number"),
        "bend": Mechanism(_POLYNOMIAL_PRIOR, "log-odds that are quadratic in the number"),
        "curve": Mechanism(_CURVE_PRIOR, "log-odds that are a smooth curve in the number"),
        **UNDIRECTED,
    }
    # A tilt often fits about as well on both scales, and the better of two would reject too seldom.
    log_scale_margin = math.log(5)

    @staticmethod
    def applies(cause: Variable, effect: Variable, options: FitOptions) -> bool:
        return cause.numeric

    def _fitted(self, table: Placed) -> TiltFit:
        return tested_tilt(table)

    def _channel(self, data: Mixed, table: Placed, fit: TiltFit) -> TiltChannel:
        return TiltChannel(data, table.axis, fit.coefficients)
