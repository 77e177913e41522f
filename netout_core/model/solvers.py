"""Ways to apply B⁻¹ = (I − A)⁻¹ to a large network without ever holding it densely."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from ..arrays import Floats, Ints

Solver = Callable[[Floats], Floats]

# A group of nodes that all reach one another fills in when it is factorised.
SMALL_GROUP = 500
_MOST_SWEEPS = 300


def by_tiers(shares: sparse.csr_array, tiers: list[Ints]) -> Solver:
    """Substitutes from the customers upstream. It needs a network without cycles."""
    rows = [(nodes, shares[nodes]) for nodes in tiers[1:]]

    def solve(demand: Floats) -> Floats:
        carried = np.array(demand, float, order="C")
        for nodes, own in rows:
            carried[nodes] += own @ carried
        return carried

    return solve


def for_any_network(shares: sparse.csr_array) -> Solver:
    """Raises RuntimeError if B is singular."""
    balance = sparse.csr_array(sparse.eye_array(shares.shape[0]) - shares)
    groups = connected_components(shares, connection="strong")[1]
    if np.bincount(groups).max() <= SMALL_GROUP:
        # Groups are numbered from the customers upstream, so in their order B is block triangular.
        order = np.argsort(groups, kind="stable")
        factors = splu(balance[order][:, order].tocsc(), permc_spec="NATURAL")
        back = np.argsort(order)
        return lambda demand: np.asarray(factors.solve(demand[order])[back])
    remainder = np.ones(len(groups))
    for sweeps in range(1, _MOST_SWEEPS):
        remainder = shares @ remainder
        if remainder.max() < 1e-16:
            return partial(_sum_series, shares, sweeps)
    return splu(balance.tocsc()).solve


def _sum_series(shares: sparse.csr_array, sweeps: int, demand: Floats) -> Floats:
    """d + A d + A² d + …, which is short where orders soon reach a source."""
    carried = demand
    for _ in range(sweeps):
        carried = demand + shares @ carried
    return carried
