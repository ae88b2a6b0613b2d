"""Logarithms of sums, and how well they are known."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Estimate(NamedTuple):
    log: float
    error: float = 0.0
    """The numerical standard error of `log`; 0 for an exact sum."""


def log_sum(logs: np.ndarray, axis: int = 0) -> np.ndarray:
    """Do the work of scipy's logsumexp, whose checks cost more than these small sums."""
    peak = logs.max(axis=axis, keepdims=True)
    return np.log(np.exp(logs - peak).sum(axis=axis)) + peak.squeeze(axis)


def shares(logs: np.ndarray, axis: int = 0) -> np.ndarray:
    """Return each term's share of the sum."""
    weights = np.exp(logs - logs.max(axis=axis, keepdims=True))
    return weights / weights.sum(axis=axis, keepdims=True)


def mean_of(estimates: Sequence[Estimate]) -> Estimate:
    logs, errors = np.array(estimates).T
    mean = log_sum(logs) - np.log(len(logs))
    return Estimate(float(mean), float(np.linalg.norm(shares(logs) * errors)))


def sample_mean(logs: np.ndarray) -> Estimate:
    spread = np.linalg.norm(shares(logs) - 1 / len(logs))
    # Where a few samples carry all the weight, their spread understates the error.
    error = spread / max(1 - spread**2, 0.25)
    return Estimate(float(log_sum(logs) - np.log(len(logs))), float(error))


def thin(logs: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray, float]:
    """Keep the heavy terms, and let an even sample of the light ones stand for them all.

    Returns the positions kept, their new log-weights, and the relative variance that this may
    add. The rule is Fearnhead and Clifford's, with a fixed offset.
    """
    if len(logs) <= most:
        return np.arange(len(logs)), logs, 0.0
    order = np.argsort(-logs, kind="stable")
    total = log_sum(logs)
    weights = np.exp(logs[order] - total) + 1e-300
    rest = weights[::-1].cumsum()[::-1]
    heavy = int(np.argmax(weights[:most] * (most - np.arange(most)) <= rest[:most]))
    step = rest[heavy] / (most - heavy)
    marks = (np.arange(most - heavy) + 0.5) * step
    light = heavy + np.minimum(weights[heavy:].cumsum().searchsorted(marks), len(logs) - heavy - 1)
    kept = np.concatenate([logs[order[:heavy]], np.full(len(light), np.log(step) + total)])
    return np.concatenate([order[:heavy], order[light]]), kept, float(rest[heavy] * step)
