"""Triples in which two variables tell more about the third together than apart, as in an XOR.

A search that adds one parent at a time cannot see them.
"""

import numpy as np
from scipy.special import chdtri, xlogy

from ..._base.many_tables import JointTable
from ..._base.progress import steps

# These limit the screen's effort. They are settings with no derivation.
_LEVEL = 0.002
_MOST_LEVELS = 12
_MULTIPLICATIONS = 2e11
_FEWEST_ROWS, _MOST_ROWS = 2000, 20_000
_TRIPLES_A_VARIABLE = 10


def synergies(table: JointTable, random: np.random.Generator) -> list[tuple[int, ...]]:
    """Return the strongest triples, judged on a sample of the rows if there are many."""
    usable = np.flatnonzero([1 < size <= _MOST_LEVELS for size in table.sizes])
    if len(usable) < 3:
        return []
    sizes = np.array(table.sizes)[usable]
    starts, n = sizes.cumsum() - sizes, int(table.counts.sum())
    most = int(
        np.clip(_MULTIPLICATIONS / (len(sizes) * sizes.sum() ** 2), _FEWEST_ROWS, _MOST_ROWS)
    )
    times = table.counts.astype(int) if n <= most else random.multinomial(most, table.counts / n)
    codes = table.codes[np.ix_(usable, np.repeat(np.arange(len(times)), times))].T
    # `marks` has a column for each level of each variable, so its products count all pairs.
    marks = np.zeros((len(codes), sizes.sum()), dtype=np.float32)
    np.put_along_axis(marks, codes + starts, 1, axis=1)
    known = xlogy(np.arange(len(codes) + 1), np.arange(len(codes) + 1))
    plain, found = _dependence(marks, starts, known), []
    for first in steps(range(len(sizes) - 2), "Screening"):
        rest, skipped = first + 1, starts[first + 1]
        groups = (marks[codes[:, first] == level, skipped:] for level in range(sizes[first]))
        given = sum(_dependence(group, starts[rest:] - skipped, known) for group in groups)
        dof = (sizes[first] - 1) * np.outer(sizes[rest:] - 1, sizes[rest:] - 1)
        distinct, which = np.unique(dof, return_inverse=True)
        excess = given - plain[rest:, rest:] - chdtri(distinct, _LEVEL)[which.reshape(dof.shape)]
        found += [
            (excess[i, j], first, rest + i, rest + j)
            for i, j in np.argwhere(np.triu(excess > 0, 1))
        ]
    strongest = sorted(found, reverse=True)[: _TRIPLES_A_VARIABLE * len(sizes)]
    return [tuple(usable[list(triple)].tolist()) for _, *triple in strongest]


def _dependence(marks: np.ndarray, starts: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Return G² of independence for every two variables. `known` holds c ln c."""
    cells = known[(marks.T @ marks).astype(np.intp)]
    joint = np.add.reduceat(np.add.reduceat(cells, starts, axis=0), starts, axis=1)
    return 2 * (joint - joint.diagonal() - joint.diagonal()[:, None] + known[len(marks)])
