"""A runnable scenario's network as arrays, and the paper's matrices in sparse form."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ..arrays import Flags, Floats, Ints
from ..errors import ScenarioError
from ..scenario import PolicyName, Scenario
from . import solvers

SOURCE = -1

# Up to this many cells, a dense product is quicker than a sparse one's overhead.
_DENSE_CELLS = 128 * 128
# With tiers of this many nodes on average, a product for each is quicker than a factorisation.
_LEAST_TIER = 100


class Network:
    """Node arrays follow the stock nodes' order in the file, and edge arrays the edges' order.

    Methods take node vectors, or matrices with a row for each node.
    """

    def __init__(self, scenario: Scenario) -> None:
        stock, edges = scenario.stock_nodes, scenario.edges
        self.nodes = [node.id for node in stock]
        self.size = len(stock)
        self.index = {name: position for position, name in enumerate(self.nodes)}
        self.supplier: Ints = np.array([self.index.get(e.supplier, SOURCE) for e in edges], np.intp)
        self.buyer: Ints = np.array([self.index[edge.buyer] for edge in edges], np.intp)
        self.lead_time: Ints = np.array([edge.lead_time for edge in edges], np.intp)
        self.internal = self.supplier != SOURCE
        typed = np.array([edge.fraction for edge in edges])
        self.fraction: Floats = typed / np.bincount(self.buyer, typed)[self.buyer]

        default = np.ones(self.size, np.intp)
        default[self.supplier[self.internal & (self.lead_time == 1)]] = 0
        given = np.array([-1 if n.processing_time is None else n.processing_time for n in stock])
        self.processing_time: Ints = np.where(given < 0, default, given)
        self.edge_processing: Ints = np.where(self.internal, self.processing_time[self.supplier], 0)
        self.travel_time: Ints = self.lead_time - self.edge_processing
        self.mean_lead_time = np.bincount(self.buyer, self.fraction * self.lead_time)

    @cached_property
    def shares(self) -> sparse.csr_array:
        """A: at (s, c), the fraction of c's orders that goes to the stock node s."""
        inside = self.internal
        places = (self.supplier[inside], self.buyer[inside])
        return sparse.csr_array((self.fraction[inside], places), shape=(self.size, self.size))

    @cached_property
    def balance(self) -> sparse.csr_array:
        """B = I − A."""
        return sparse.csr_array(sparse.eye_array(self.size) - self.shares)

    @cached_property
    def tiers(self) -> list[Ints] | None:
        """The nodes in groups that supply only earlier groups. None if there is a cycle."""
        supplier, buyer = self.supplier[self.internal], self.buyer[self.internal]
        counts = np.bincount(buyer, minlength=self.size)
        firsts, suppliers = counts.cumsum() - counts, supplier[np.argsort(buyer)]
        buyers_left = np.bincount(supplier, minlength=self.size)
        tiers, ready = [], np.flatnonzero(buyers_left == 0)
        while len(ready):
            tiers.append(ready)
            above = suppliers[ranges(firsts[ready], counts[ready])]
            np.subtract.at(buyers_left, above, 1)
            ready = np.unique(above[buyers_left[above] == 0])
        return None if buyers_left.any() else tiers

    @cached_property
    def supplies(self) -> Flags:
        """Whether each node has a buyer."""
        return np.bincount(self.supplier[self.internal], minlength=self.size) > 0

    @cached_property
    def depth(self) -> Floats:
        """The mean number of periods from a source to each node, with one for each review."""
        return np.atleast_1d(spsolve(self.balance.T, 1 + self.mean_lead_time))

    @cached_property
    def deliveries(self) -> tuple[Ints, Ints, Floats]:
        """The edges as (buyer, lead time, fraction), merged where the first two are the same."""
        span = self.lead_time.max() + 1
        merged, places = np.unique(self.buyer * span + self.lead_time, return_inverse=True)
        return merged // span, merged % span, np.bincount(places, self.fraction).astype(float)

    def balance_at(self, delay: int) -> sparse.csr_array:
        """B_j for j = `delay`: what orders placed that long ago bring in and send out."""
        arriving = np.bincount(self.buyer, self.fraction * (self.lead_time == delay))
        leaving = sparse.diags_array((self.processing_time == delay) * 1.0) @ self.shares
        return sparse.csr_array(sparse.diags_array(arriving) - leaving)

    def passed_up(self, orders: Floats) -> Floats:
        """A u: what the orders u ask of each supplier."""
        return self._shares @ orders  # type: ignore[no-any-return]

    def carried(self, demand: Floats) -> Floats:
        """B⁻¹ d: the end demand that each node carries, its own and its buyers'."""
        return self._solve(demand)  # type: ignore[no-any-return]

    def carried_from(self, nodes: Ints) -> Floats:
        """These columns of B⁻¹, with an exact 0 at nodes that carry none of that demand."""
        unit = np.zeros((self.size, len(nodes)))
        unit[nodes, np.arange(len(nodes))] = 1
        carried = self.carried(unit)
        carried[carried < 1e-14] = 0
        return carried

    def sum_by_buyer(self, per_edge: Floats) -> Floats:
        return self._into @ per_edge  # type: ignore[no-any-return]

    def sum_by_supplier(self, per_edge: Floats) -> Floats:
        """Sums over each stock node's outgoing edges. Edges from sources are left out."""
        return self._out_of @ per_edge  # type: ignore[no-any-return]

    def cover(self, policy: PolicyName, rate: Floats) -> Floats:
        """The stock that covers a policy's signal: C d of (23), or (1 + Σ a L) f if local."""
        column = (slice(None),) + (None,) * (rate.ndim - 1)
        if policy == "local":
            return (1 + self.mean_lead_time[column]) * rate
        flow = self.carried(rate)
        not_yet_due = self.processing_time[column] * self.passed_up(flow)
        return rate + self.mean_lead_time[column] * flow - not_yet_due

    def signal(self, policy: PolicyName, demand: Floats) -> Floats:
        """What a policy sees at each node when `demand` is steady."""
        return self.carried(demand) if policy == "local" else demand

    @cached_property
    def _shares(self) -> Any:
        inside = self.internal
        shape = (self.size, self.size)
        return matrix_of(self.fraction[inside], self.supplier[inside], self.buyer[inside], shape)

    @cached_property
    def _into(self) -> Any:
        return self._incidence(self.buyer, np.arange(len(self.buyer)))

    @cached_property
    def _out_of(self) -> Any:
        return self._incidence(self.supplier[self.internal], np.flatnonzero(self.internal))

    def _incidence(self, nodes: Ints, edges: Ints) -> Any:
        return matrix_of(np.ones(len(edges)), nodes, edges, (self.size, len(self.buyer)))

    @cached_property
    def _solve(self) -> Any:
        solve: Any
        try:
            if self.size**2 <= _DENSE_CELLS:
                solve = np.linalg.inv(np.eye(self.size) - self._shares).__matmul__
            elif self.tiers and len(self.tiers) * _LEAST_TIER <= self.size:
                solve = solvers.by_tiers(self.shares, self.tiers)
            else:
                solve = solvers.for_any_network(self.shares)
            # Each entry counts how often goods pass a node, so a huge one marks a closed ring.
            if np.abs(solve(np.ones(self.size))).max() < 1e12:
                return solve
        except (np.linalg.LinAlgError, RuntimeError):
            pass
        raise ScenarioError(
            "A ring of nodes gets almost nothing from outside, so its orders grow without bound. "
            "Raise the fraction on an edge that enters the ring."
        )


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """Every range(start, start + length), end to end."""
    ends = lengths.cumsum()
    return np.asarray(np.arange(ends[-1]) + (starts - ends + lengths).repeat(lengths))


def matrix_of(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Any:
    """A matrix to multiply by, dense or sparse as is quicker. No place may be given twice."""
    if shape[0] * shape[1] > _DENSE_CELLS:
        return sparse.csr_array((values, (rows, columns)), shape=shape)
    dense = np.zeros(shape)
    dense[rows, columns] = values
    return dense
