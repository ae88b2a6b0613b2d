"""The directions in which a test looks for misfit, which a survey's correction needs."""

from typing import NamedTuple

import numpy as np

_LEAST_LENGTH = 1e-3
"""Directions are scaled to length 1, unless they are shorter than this and so mostly rounding."""
_RANK_TOLERANCE = 1e-6
"""An added direction that is this small beside the largest only repeats the others."""


class Contrasts(NamedTuple):
    """G² is about the squared length of the scores, summed over the observations."""

    cells: np.ndarray
    """Each cell of the table has here its row of `scores`, or -1 if the test does not use it."""
    scores: np.ndarray
    """Each degree of freedom has a column, whose sum over independent rows has variance 1."""


def unfitted_scores(expected: np.ndarray, fitted: np.ndarray, dof: int) -> np.ndarray:
    """Return the scores of a test against free cells.

    The columns of `fitted` are the directions in which the model moves the standardised residuals.
    """
    lengths = np.maximum(np.linalg.norm(fitted, axis=0), _LEAST_LENGTH)
    directions, _, _ = np.linalg.svd(fitted / lengths)
    return directions[:, -dof:] / np.sqrt(expected)[:, None]


def added_scores(expected: np.ndarray, fitted: np.ndarray, added: np.ndarray) -> np.ndarray:
    """Return the scores of a test of the `added` terms beside the `fitted` ones.

    Both have a row for each cell.
    """
    root = np.sqrt(expected)[:, None]
    added = added - fitted @ np.linalg.lstsq(fitted * root, added * root, rcond=None)[0]
    _, lengths, directions = np.linalg.svd(added * root, full_matrices=False)
    kept = lengths > _RANK_TOLERANCE * lengths[0]
    return added @ directions[kept].T / lengths[kept]
