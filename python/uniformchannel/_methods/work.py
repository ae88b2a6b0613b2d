"""Estimates of work, in seconds on one core of an ordinary machine.

They depend on sizes alone, so that a call is refused on every machine or on none. Each is of one
direction, and `rows` and `columns` may be arrays. Their
coefficients were fitted to timings, and are good to a factor of about three.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

# The bootstrap adjusts γ in this many steps, each from this many tables. Both were found by trial.
CALIBRATION_STEPS = 6
CALIBRATION_TABLES = 40


def both_ways(estimate: Callable[..., Any], rows: Any, columns: Any, *more: Any) -> Any:
    return estimate(rows, columns, *more) + estimate(columns, rows, *more)


def bootstrap_work(rows: Any, columns: Any, cyclic: Any, resamples: int) -> Any:
    beam = np.maximum(np.minimum(_alignments(rows, columns) * columns, 2**14), rows * columns**2)
    tables = float(resamples + CALIBRATION_STEPS * CALIBRATION_TABLES)
    return tables * (2e-7 * rows * columns + np.where(cyclic, 4e-8 * beam, 0))


def cyclic_work(rows: Any, columns: Any) -> Any:
    return 0.002 + np.minimum(2e-8 * _alignments(rows, columns), 0.2) + 4e-8 * rows * columns**2


def integral_work(rows: Any, columns: Any) -> Any:
    exact_sums = np.minimum(3.5e-5 * (rows * columns) ** 2.0, 0.35)
    return (
        0.005 + exact_sums + (rows + 4) * (2e-6 * columns**2 + 1e-5 * np.minimum(columns, 10) ** 2)
    )


def mixed_work(categories: Any) -> Any:
    """Estimate the tests and the evidence of a category and a number, in both directions."""
    return 0.12 + 0.004 * categories + 2e-6 * categories**3


def _alignments(rows: Any, columns: Any) -> Any:
    return (1.0 * columns) ** np.minimum(rows - 1, 30)
