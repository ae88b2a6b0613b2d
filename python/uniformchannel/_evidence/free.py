"""Rows that can be anything."""

import numpy as np

from .dirichlet import log_sequence
from .estimate import Estimate, log_sum

_ROW_PRIORS = {0.25: 0.25, 1.0: 0.5, 4.0: 0.25}
"""Dirichlet parameters for peaked, middling and flat rows, and the weight of each."""


def free_evidence(counts: np.ndarray) -> Estimate:
    logs = [np.sort(log_sequence(counts, a)).sum() + np.log(w) for a, w in _ROW_PRIORS.items()]
    return Estimate(float(log_sum(np.array(logs))))
