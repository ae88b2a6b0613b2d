"""Entropic inference (Kocaoglu et al., 2017): H(cause) plus the least noise entropy, in bits."""

import math
from itertools import count

import numpy as np
from scipy.special import entr

from ..._base.limits import check_work
from ..._base.progress import steps
from ..._base.table import CountTable
from .scores import Scores, observed_counts


def entropic(table: CountTable) -> Scores:
    xy, yx = observed_counts(table)
    seconds = 1.8e-8 * xy.size * sum(xy.shape)  # a rough estimate
    check_work(seconds, "Entropic inference", xy.shape)
    return Scores(_score(xy), _score(yx), "smaller", tolerance=1e-9)


def _score(counts: np.ndarray) -> float:
    totals = counts.sum(axis=1)
    noise = _greedy_coupling(counts / totals[:, None])
    return float(entr(totals / totals.sum()).sum() + entr(noise).sum()) / math.log(2)


def _greedy_coupling(left: np.ndarray) -> np.ndarray:
    """Take from each row's largest entry as much as the smallest of them allows, and repeat."""
    rows, masses = np.arange(len(left)), list[float]()
    for _ in steps(count(), "Coupling"):
        largest = left.argmax(axis=1)
        mass = left[rows, largest].min()
        if mass < 1e-15:  # only rounding error is left
            break
        masses.append(mass)
        left[rows, largest] -= mass
    return np.array(masses)
