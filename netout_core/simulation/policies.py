"""The two policies. Each turns gaps (target less inventory position) into orders."""

import numpy as np
from scipy import sparse

from ..arrays import Floats
from ..budget import checkpoint
from ..errors import ScenarioError
from ..model import Network, solve_once
from .rules import OrderRule

# Each sweep settles one more tier upstream. Deep chains and rings need the exact solver.
_MOST_SWEEPS = 300
_MOST_SWEEPS_WITH_RULES = 100_000
_PRECISION = 1e-13


class LocalPolicy:
    """(3), installation base stock: each node orders its inventory position up to its target."""

    passes_orders_up = False

    def __init__(self, network: Network, negative_orders: bool) -> None:
        self.network = network
        self.negative_orders = negative_orders

    def orders(self, gap: Floats, rule: OrderRule | None = None) -> Floats:
        if rule:
            return rule(gap)
        return gap if self.negative_orders else np.maximum(gap, 0)


class NetworkedPolicy(LocalPolicy):
    """(9): each node also orders what its buyers order from it in the same period.

    In a tree this is echelon base stock, for as long as no order is cut off at zero.
    """

    passes_orders_up = True

    def orders(self, gap: Floats, rule: OrderRule | None = None) -> Floats:
        if rule:
            return self._least_under(rule, gap)
        unfloored = self.network.carried(gap)
        if self.negative_orders or (lowest := unfloored.min()) >= 0:
            return unfloored
        orders = np.maximum(unfloored, 0)
        noise = _PRECISION * max(1.0, orders.max())
        return orders if lowest > -noise else self._least_solution(gap, orders, noise)

    def _least_under(self, rule: OrderRule, gap: Floats) -> Floats:
        """Solve u = rule(g + A u), rising from 0. No rule orders less for a larger wish."""
        orders = np.zeros(gap.shape)
        for _ in range(_MOST_SWEEPS_WITH_RULES):
            checkpoint()
            previous, orders = orders, rule(gap + self.network.passed_up(orders))
            if (orders - previous).max() <= _PRECISION * max(1.0, orders.max()):
                return orders
        raise ScenarioError(
            "The orders in a ring of nodes do not settle, since it gets almost nothing from "
            "outside. Raise the fraction on an edge that enters the ring."
        )

    def _least_solution(self, gap: Floats, orders: Floats, noise: float) -> Floats:
        """Solve u = max(0, g + A u), rising from the lower bound `orders`."""
        for _ in range(_MOST_SWEEPS):
            checkpoint()
            previous, orders = orders, np.maximum(gap + self.network.passed_up(orders), 0)
            if (orders - previous).max() <= noise:
                return orders
        return self._solve_active_sets(gap, orders, noise)

    def _solve_active_sets(self, gap: Floats, orders: Floats, noise: float) -> Floats:
        """Chandrasekaran's method: B is an M-matrix, so the set of ordering nodes only grows."""
        shares = sparse.csr_array(sparse.kron(self.network.shares, sparse.eye_array(gap.shape[1])))
        active = np.zeros(gap.size, bool)
        while True:
            checkpoint()
            wanting = (gap + self.network.passed_up(orders)).ravel() >= -noise
            if not (wanting & ~active).any():
                return np.maximum(orders, 0)
            active |= wanting
            chosen = np.flatnonzero(active)
            solved = np.zeros(gap.size)
            solved[chosen] = solve_once(shares[chosen][:, chosen], gap.ravel()[chosen])
            orders = solved.reshape(gap.shape)
