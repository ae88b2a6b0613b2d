"""The simple distributions that the noise of a number may have.

Each form returns the distribution function and the density at `z`. All are centred near 0 and
have a spread near 1, so that the fit of a normal is a good start for the others.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

Form = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]

_NORMAL_PEAK = 1 / math.sqrt(2 * math.pi)
_FLAT_WIDTH = 3.0
"""A uniform distribution of this width has a standard deviation of 0.87."""
_FLAT_STEEPNESS = 16.0
"""The edges of the flat form are logistic curves of this slope. Sharp ones cannot be fitted."""
_GAMMA_MEDIAN, _GAMMA_DEVIATION = 2.7, 1.7
"""These are the median and the standard deviation of a gamma distribution of shape 3, rounded."""


def normal_density(z: np.ndarray) -> np.ndarray:
    return _NORMAL_PEAK * np.exp(-0.5 * z * z)


def normal(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return ndtr(z), normal_density(z)


def flat(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """This form is uniform, with edges soft enough to be fitted."""
    rise = _softplus(_FLAT_STEEPNESS * (z + _FLAT_WIDTH / 2))
    fall = _softplus(_FLAT_STEEPNESS * (z - _FLAT_WIDTH / 2))
    # The slope of the softplus s is 1 - exp(-s).
    density = (np.exp(-fall) - np.exp(-rise)) / _FLAT_WIDTH
    return (rise - fall) / (_FLAT_STEEPNESS * _FLAT_WIDTH), density


def _softplus(x: np.ndarray) -> np.ndarray:
    """Return ln(1 + exp(x)), several times faster than `np.logaddexp` does."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def heavy(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """This form is Student's t with two degrees of freedom."""
    square = 2 + z * z
    root = np.sqrt(square)
    return 0.5 + z / (2 * root), 1 / (square * root)


def skewed(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """This form is a gamma distribution of shape 3."""
    x = np.maximum(_GAMMA_MEDIAN + _GAMMA_DEVIATION * z, 0)
    decay, half_square = np.exp(-x), x * x / 2
    return 1 - decay * (1 + x + half_square), _GAMMA_DEVIATION * half_square * decay
