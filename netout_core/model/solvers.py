"""Ways to apply B⁻¹ = (I − A)⁻¹ to a large network without ever holding it densely."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np
from scipy import sparse  # its csgraph and linalg load on first use: small commands need neither

from ..arrays import Floats, Ints
from ..budget import checkpoint
from ..errors import ScenarioError

Solver = Callable[[Floats], Floats]

# A group of nodes that all reach one another fills in when it is factorised.
SMALL_GROUP = 500
# A factorisation cannot be stopped. Within either of these bounds, it takes about a second at most.
_ALWAYS_FACTORISED = 2_500
_MOST_FACTOR_STEPS = 2e9
# Iterating takes rounds of so many steps. Two or three do where orders spread widely.
_STEPS_A_ROUND = 40
_QUICK_ROUNDS, _MOST_ROUNDS = 5, 250
_PRECISION = 2e-15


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
    size, balance = shares.shape[0], _balance(shares)
    groups = sparse.csgraph.connected_components(shares, connection="strong")[1]
    if np.bincount(groups).max() <= SMALL_GROUP:
        # Groups are numbered from the customers upstream, so in their order B is block triangular.
        return _factorised(balance, np.argsort(groups, kind="stable"))
    if size <= _ALWAYS_FACTORISED:
        return _factorised(balance, np.arange(size), "MMD_AT_PLUS_A")
    # Factors fill in where orders spread widely, which is just where iterating is quick.
    if _iterate(balance, 2 + np.sin(np.arange(size)), _QUICK_ROUNDS) is None:
        order, steps = _in_narrow_band(balance)
        if steps <= _MOST_FACTOR_STEPS:
            return _factorised(balance, order)
    return partial(_iterate_or_refuse, balance)


def solve_once(shares: sparse.csr_array, demand: Floats) -> Floats:
    """For a single use, which seldom pays for a factorisation."""
    found = None
    if len(demand) > SMALL_GROUP:
        found = _iterate(_balance(shares), demand, _QUICK_ROUNDS)
    return for_any_network(shares)(demand) if found is None else found


def _balance(shares: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array(sparse.eye_array(shares.shape[0]) - shares)


def _factorised(
    balance: sparse.csr_array,
    order: Ints,
    reordering: Literal["NATURAL", "MMD_AT_PLUS_A"] = "NATURAL",
) -> Solver:
    """B is an M-matrix, and needs no pivoting."""
    factors = sparse.linalg.splu(
        balance[order][:, order].tocsc(),
        permc_spec=reordering,
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    back = np.argsort(order)
    return lambda demand: np.asarray(factors.solve(demand[order])[back])


def _in_narrow_band(balance: sparse.csr_array) -> tuple[Ints, float]:
    """An order that keeps neighbours close, and the most steps that factorising in it takes."""
    linked = sparse.csr_array(abs(balance) + abs(balance.T))
    order = sparse.csgraph.reverse_cuthill_mckee(linked, symmetric_mode=True).astype(np.intp)
    linked = linked[order][:, order]
    earliest = np.minimum.reduceat(linked.indices, linked.indptr[:-1])
    open_rows = np.cumsum(np.bincount(earliest, minlength=len(order)) - 1.0)
    return order, float(open_rows @ open_rows)


def _iterate_or_refuse(balance: sparse.csr_array, demand: Floats) -> Floats:
    found = _iterate(balance, demand, _MOST_ROUNDS)
    if found is None:
        raise ScenarioError(
            f"The orders in a tangle of cycles do not settle within the limit of "
            f"{_STEPS_A_ROUND * _MOST_ROUNDS:,} steps. Raise the fractions on edges that enter "
            "the tangle, or split the network."
        )
    return found


def _iterate(balance: sparse.csr_array, demand: Floats, rounds: int) -> Floats | None:
    """BiCGSTAB on all columns as one, each round on what the last left. None if unsettled."""
    flat = sparse.linalg.LinearOperator(
        (demand.size,) * 2, lambda x: (balance @ x.reshape(demand.shape)).ravel(), dtype=float
    )
    carried = np.zeros(demand.shape)
    for _ in range(rounds):
        # It breaks down on a demand at few nodes, which these plain sweeps spread out.
        for _ in range(8):
            carried += demand - balance @ carried
        left = demand - balance @ carried
        scale = np.abs(left).max(axis=0)
        if (scale <= _PRECISION * np.abs(carried).max(axis=0)).all():
            return carried
        with np.errstate(all="ignore"):
            step = sparse.linalg.bicgstab(
                flat,
                (left / np.maximum(scale, 1e-300)).ravel(),
                rtol=1e-8,
                maxiter=_STEPS_A_ROUND,
                callback=lambda _: checkpoint(),
            )[0]
        if np.isfinite(step).all():
            carried += step.reshape(demand.shape) * scale
    return None
