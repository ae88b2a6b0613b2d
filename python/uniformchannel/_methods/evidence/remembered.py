"""Evidence that is kept while its table lives, since the posterior and the prediction share it."""

import hashlib
import weakref
from collections.abc import Callable, Hashable

import numpy as np

from .estimate import Estimate

_BY_OWNER: dict[int, dict[Hashable, Estimate]] = {}


def remembered(
    owner: object,
    evidence: Callable[[np.ndarray, bool], Estimate],
    counts: np.ndarray,
    cyclic: bool,
) -> Estimate:
    """Return ``evidence(counts, cyclic)``, and keep it until `owner` is garbage."""
    if id(owner) not in _BY_OWNER:
        weakref.finalize(owner, _BY_OWNER.pop, id(owner), None)
    known = _BY_OWNER.setdefault(id(owner), {})
    digest = hashlib.sha256(counts.astype(float).tobytes()).digest()
    key = evidence, counts.shape, digest, cyclic
    if key not in known:
        known[key] = evidence(counts, cyclic)
    return known[key]
