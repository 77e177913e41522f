"""Which nodes supply one another, directly or not."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Ints


def cycle_groups(size: int, suppliers: Ints, buyers: Ints) -> Ints:
    """A number for each node, shared by those in a cycle, and lower than its suppliers'."""
    # Edges that all run one way through the file close no cycle, and most files are like that.
    if (suppliers < buyers).all():
        return np.arange(size)[::-1]
    if (suppliers > buyers).all():
        return np.arange(size)
    graph = sparse.csr_array((np.ones(len(buyers)), (suppliers, buyers)), shape=(size, size))
    return connected_components(graph, connection="strong")[1].astype(np.intp)
