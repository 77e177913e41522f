"""The nodes upstream of some extra demand. Only they respond, so only they are computed."""

from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Ints
from ..model import SMALL_GROUP, Network, for_any_network

# Less of a unit of demand than this is the solver's rounding.
_NOISE = 1e-14


class Reach:
    """The `nodes` that carry `extra` demand at the nodes `at`. Arrays have a row for each."""

    def __init__(self, network: Network, at: Ints, extra: Floats) -> None:
        self._network = network
        anywhere = np.bincount(at, minlength=network.size).astype(float)
        self.reached = network.carried(anywhere) >= _NOISE
        self.nodes: Ints = np.flatnonzero(self.reached)
        self.place: Ints = np.cumsum(self.reached) - 1
        self.extra: Floats = np.zeros((len(self.nodes), extra.shape[1]))
        self.extra[self.place[at]] = extra

    @cached_property
    def carried(self) -> Floats:
        return self.carry(self.extra)

    def carry(self, demand: Floats) -> Floats:
        """B⁻¹ d, with an exact 0 at nodes that a column does not reach."""
        return np.asarray(self._solve(demand) * self._reaches)

    @cached_property
    def _reaches(self) -> Flags:
        return self._solve((self.extra != 0).astype(float)) >= _NOISE

    def _solve(self, demand: Floats) -> Floats:
        network, nodes = self._network, self.nodes
        if network.size > max(SMALL_GROUP, 4 * len(nodes)):
            return for_any_network(network.shares[nodes][:, nodes])(demand)
        whole = np.zeros((network.size, demand.shape[1]))
        whole[nodes] = demand
        return network.carried(whole)[nodes]


class DelayedOrders:
    """Sums over earlier orders: row `to[i]` gets `weight[i]` × what node `of[i]` ordered
    `delay[i]` periods ago. It holds each node's orders once, however many edges it has."""

    def __init__(
        self, shape: tuple[int, int], rows: int, to: Ints, of: Ints, delay: Ints, weight: Floats
    ) -> None:
        self._lengths = np.ones(shape[0], np.intp)
        np.maximum.at(self._lengths, of, delay + 1)
        self._starts = np.cumsum(self._lengths) - self._lengths
        self._slots = np.zeros((self._lengths.sum(), shape[1]))
        by_row = np.argsort(to, kind="stable")
        self._of, self._delay = of[by_row], delay[by_row]
        bounds = np.searchsorted(to[by_row], np.arange(rows + 1))
        self._sums = sparse.csr_array(
            (weight[by_row], self._of.copy(), bounds), shape=(rows, len(self._slots))
        )

    def pass_on(self, period: int, orders: Floats) -> Floats:
        """Call it for each period in turn."""
        self._slots[self._starts + period % self._lengths] = orders
        back = (period - self._delay) % self._lengths[self._of]
        self._sums.indices[:] = self._starts[self._of] + back
        return np.asarray(self._sums @ self._slots)
