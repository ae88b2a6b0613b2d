"""Cause or effect for categorical variables, by the uniform channel model.

Start with `infer_direction`. The names below are the whole public interface.
"""

from ._channels.channel import Channel, Counterfactual
from ._channels.fit import fit_channel
from ._counting.pair import count_table
from ._examples import load_example
from ._files import DataFile
from ._inference.direction import DirectionResult, infer_direction
from ._inference.uniformity import IndependenceTest, UniformityTest, uniformity_test
from ._messages import InputError, MissingDependencyError
from ._study.simulate import Simulation, simulate
from ._table import CountTable
from ._version import __version__

__all__ = [
    "Channel",
    "CountTable",
    "Counterfactual",
    "DataFile",
    "DirectionResult",
    "IndependenceTest",
    "InputError",
    "MissingDependencyError",
    "Simulation",
    "UniformityTest",
    "__version__",
    "count_table",
    "fit_channel",
    "infer_direction",
    "load_example",
    "simulate",
    "uniformity_test",
]
