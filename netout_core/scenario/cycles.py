"""Which nodes supply one another, directly or not."""

import graphlib
from contextlib import suppress

import numpy as np
from scipy import sparse

from ..arrays import Ints

# Up to this many, sorting in Python is quicker than calling scipy, let alone importing its graphs.
_FEW_NODES = 30


def cycle_groups(size: int, suppliers: Ints, buyers: Ints) -> Ints:
    """A number for each node, shared by those in a cycle, and lower than its suppliers'."""
    if size <= _FEW_NODES:
        sorter = graphlib.TopologicalSorter[int](dict.fromkeys(range(size), ()))
        for supplier, buyer in zip(suppliers.tolist(), buyers.tolist(), strict=True):
            sorter.add(supplier, buyer)
        with suppress(graphlib.CycleError):
            return np.argsort(list(sorter.static_order()))
    graph = sparse.csr_array((np.ones(len(buyers)), (suppliers, buyers)), shape=(size, size))
    return sparse.csgraph.connected_components(graph, connection="strong")[1].astype(np.intp)
