import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays


def tables(rows=5, columns=5, most=40):
    """Count tables with at least two levels in use on each side."""
    shapes = st.tuples(st.integers(2, rows), st.integers(2, columns))
    return arrays(np.int64, shapes, elements=st.integers(0, most), fill=st.nothing()).filter(
        lambda t: t.any(axis=0).sum() > 1 and t.any(axis=1).sum() > 1
    )


seeds = st.integers(0, 2**32)
BRIDGES = [[1, 9, 0, 0], [0, 40, 22, 4], [3, 12, 1, 0]]
MIRROR = {"x->y": "y->x", "y->x": "x->y"}


def rows_of(table):
    table = np.asarray(table)
    return np.divmod(np.repeat(np.arange(table.size), table.ravel()), table.shape[1])
