"""A runnable scenario's network as arrays, and the paper's matrices in sparse form."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Ints
from ..errors import ScenarioError
from ..scenario import PolicyName, Scenario, cycle_groups
from . import solvers
from .choices import is_networked

SOURCE = -1

# Up to this many cells, a dense product is quicker than a sparse one's overhead.
_DENSE_CELLS = 128 * 128
# LAPACK inverts a larger matrix on threads, which stall for 0.1 s on a busy machine.
_MOST_INVERTED = 90
# With tiers of this many nodes on average, a product for each is quicker than a factorisation.
_LEAST_TIER = 100


class Network:
    """Node arrays follow the stock nodes' order in the file, and edge arrays the edges' order.

    Methods take node vectors, or matrices with a row for each node.
    """

    def __init__(self, scenario: Scenario, fractions: Floats | None = None) -> None:
        """`fractions` stand in for the typed ones, as they do while buyers re-route."""
        stock, edges = scenario.stock_nodes, scenario.edges
        self.nodes = [node.id for node in stock]
        self.size = len(stock)
        self.index = {name: position for position, name in enumerate(self.nodes)}
        self.supplier: Ints = np.array([self.index.get(e.supplier, SOURCE) for e in edges], np.intp)
        self.buyer: Ints = np.array([self.index[edge.buyer] for edge in edges], np.intp)
        self.lead_time: Ints = np.array([edge.lead_time for edge in edges], np.intp)
        self.internal = self.supplier != SOURCE
        typed = np.array([edge.fraction for edge in edges])
        usual = typed / np.bincount(self.buyer, typed)[self.buyer]
        self.fraction: Floats = usual if fractions is None else fractions
        # The edges between stock nodes that are not idle. Only they pass orders upstream.
        self.linking: Flags = self.internal & (self.fraction > 0)

        default = np.ones(self.size, np.intp)
        default[self.supplier[self.internal & (self.lead_time == 1)]] = 0
        given = np.array([-1 if n.processing_time is None else n.processing_time for n in stock])
        self.processing_time: Ints = np.where(given < 0, default, given)
        self.edge_processing: Ints = np.where(self.internal, self.processing_time[self.supplier], 0)
        self.travel_time: Ints = self.lead_time - self.edge_processing
        self.order_book = scenario.order_book
        self.review_period: Ints = np.array([node.review_period for node in stock], np.intp)

        # For each edge that can be late, the chances of being 1, 2, … periods late.
        self.late = {
            n: np.trim_zeros(np.array(e.late), "b") for n, e in enumerate(edges) if any(e.late)
        }
        self.late_edges: Ints = np.array(list(self.late), np.intp)
        self.longest_lead_time, expected = self.lead_time.copy(), self.lead_time.astype(float)
        for edge, chances in self.late.items():
            self.longest_lead_time[edge] += len(chances)
            expected[edge] += chances @ np.arange(1, len(chances) + 1)
        self.mean_lead_time = self.by_buyer(expected)

    @cached_property
    def shares(self) -> sparse.csr_array:
        """A: at (s, c), the fraction of c's orders that goes to the stock node s."""
        inside = self.linking
        places = (self.supplier[inside], self.buyer[inside])
        return sparse.csr_array((self.fraction[inside], places), shape=(self.size, self.size))

    @cached_property
    def balance(self) -> sparse.csr_array:
        """B = I − A."""
        return sparse.csr_array(sparse.eye_array(self.size) - self.shares)

    @cached_property
    def tiers(self) -> list[Ints] | None:
        """The nodes in groups that supply only earlier groups. None if there is a cycle."""
        supplier, buyer = self.supplier[self.linking], self.buyer[self.linking]
        counts = np.bincount(buyer, minlength=self.size)
        firsts, suppliers = counts.cumsum() - counts, supplier[np.argsort(buyer)]
        buyers_left = np.bincount(supplier, minlength=self.size)
        tiers, ready = [], np.flatnonzero(buyers_left == 0)
        while len(ready):
            tiers.append(ready)
            above = suppliers[_ranges(firsts[ready], counts[ready])]
            np.subtract.at(buyers_left, above, 1)
            ready = np.unique(above[buyers_left[above] == 0])
        return None if buyers_left.any() else tiers

    @cached_property
    def groups(self) -> Ints:
        """A number for each node, shared by those in a cycle, and lower than its suppliers'."""
        return cycle_groups(self.size, self.supplier[self.linking], self.buyer[self.linking])

    @cached_property
    def passes_in_tangles(self) -> float:
        """How many nodes a unit visits on average within a tangle, in the worst of them.

        A tangle is a group of nodes that all supply one another, and is too large to factorise.
        """
        if self.size <= solvers.SMALL_GROUP:
            return 0
        groups, sizes = self.groups, np.bincount(self.groups)
        entering = ~self.internal | (groups[self.supplier] != groups[self.buyer])
        inflow = np.bincount(groups[self.buyer], self.fraction * entering, len(sizes))
        large = sizes > solvers.SMALL_GROUP
        return float((sizes[large] / inflow[large]).max(initial=0))

    @cached_property
    def supplies(self) -> Flags:
        """Whether each node has a buyer that orders from it."""
        return np.bincount(self.supplier[self.linking], minlength=self.size) > 0

    @cached_property
    def depth(self) -> Floats:
        """The mean number of periods from a source to each node, with one for each review."""
        return self.summed_from_sources(self.review_period + self.mean_lead_time)

    @cached_property
    def deliveries(self) -> tuple[Ints, Ints, Floats]:
        """(buyer, periods, share): the share of an order that is expected so many periods later."""
        span = self.longest_lead_time.max() + 1
        keys, shares = [self.buyer * span + self.lead_time], [self.fraction.copy()]
        for edge, chances in self.late.items():
            shares[0][edge] *= 1 - chances.sum()
            keys.append(keys[0][edge] + np.arange(1, len(chances) + 1))
            shares.append(self.fraction[edge] * chances)
        merged, places = np.unique(np.concatenate(keys), return_inverse=True)
        return (
            merged // span,
            merged % span,
            np.bincount(places, np.concatenate(shares)).astype(float),
        )

    def balance_at(self, delay: int) -> sparse.csr_array:
        """B_j for j = `delay`: what orders placed that long ago bring in and send out."""
        buyer, periods, share = self.deliveries
        arriving = np.bincount(buyer, share * (periods == delay))
        leaving = sparse.diags_array((self.processing_time == delay) * 1.0) @ self.shares
        return sparse.csr_array(sparse.diags_array(arriving) - leaving)

    def passed_up(self, orders: Floats) -> Floats:
        """A u: the dependent demand that the orders u place on each supplier."""
        return self._shares @ orders  # type: ignore[no-any-return]

    def carried(self, demand: Floats) -> Floats:
        """B⁻¹ d: each node's echelon demand, its own customers' and its share of its buyers'."""
        return self._solve(demand)  # type: ignore[no-any-return]

    def carried_from(self, nodes: Ints) -> Floats:
        """These columns of B⁻¹, with an exact 0 at nodes that carry none of that demand."""
        unit = np.zeros((self.size, len(nodes)))
        unit[nodes, np.arange(len(nodes))] = 1
        carried = self.carried(unit)
        carried[carried < 1e-14] = 0
        return carried

    def summed_from_sources(self, per_node: Floats) -> Floats:
        """B⁻ᵀ v: for each node, the mean sum of v along the ways by which goods reach it."""
        return self._solve_transposed(per_node)  # type: ignore[no-any-return]

    def by_buyer(self, per_edge: Floats | Ints) -> Floats:
        """The mean over each node's suppliers, weighted by their fractions."""
        return np.bincount(self.buyer, self.fraction * per_edge).astype(float)

    def sum_by_buyer(self, per_edge: Floats) -> Floats:
        return self._into @ per_edge  # type: ignore[no-any-return]

    def sum_by_supplier(self, per_edge: Floats) -> Floats:
        """Sums over each stock node's outgoing edges. Edges from sources are left out."""
        return self._out_of @ per_edge  # type: ignore[no-any-return]

    def counts_promises(self, policy: PolicyName) -> bool:
        """Whether a node's gap counts the orders that it has received and that are not yet due."""
        return is_networked(policy) or self.order_book

    def steady_cover(self, policy: PolicyName, demand: Floats) -> Floats:
        """The base stock without safety stock: at this target, steady `demand` leaves nothing."""
        signal = self.signal(policy, demand)
        cover = self.cover(policy, signal)
        if self.order_book and not is_networked(policy):
            # Its gap already has what buyers ordered within the processing time.
            cover -= self.processing_time * self.passed_up(signal)
        return cover

    def cover(self, policy: PolicyName, rate: Floats) -> Floats:
        """Demand over lead time and review at a steady `rate`: C d of (23), or (1 + Σ a L) f."""
        column = (slice(None),) + (None,) * (rate.ndim - 1)
        own, carried = self.cover_weights(policy)
        if not is_networked(policy):
            return own[column] * rate
        return own[column] * rate + carried[column] * self.carried(rate)

    def cover_weights(self, policy: PolicyName) -> tuple[Floats, Floats]:
        """How many periods `cover` takes of the signal, and how many of B⁻¹ times the signal."""
        exposed = self.mean_lead_time + self.review_period - 1
        if not is_networked(policy):
            return 1 + exposed, np.zeros(self.size)
        # What buyers have ordered is not due for the processing time, and A B⁻¹ = B⁻¹ − I.
        processing = self.processing_time * self.supplies
        return np.ones(self.size) + processing, exposed - processing

    def signal(self, policy: PolicyName, demand: Floats) -> Floats:
        """The steady rate that a policy forecasts: customers' demand, plus orders if local."""
        return demand if is_networked(policy) else self.carried(demand)

    @cached_property
    def _shares(self) -> Any:
        inside = self.linking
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
    def _solve_transposed(self) -> Any:
        self.carried(np.zeros(self.size))  # refuses a ring that is all but closed
        if self.size <= _MOST_INVERTED:
            return np.linalg.inv(np.eye(self.size) - self._shares.T).__matmul__
        return solvers.for_any_network(sparse.csr_array(self.shares.T))

    @cached_property
    def _solve(self) -> Any:
        solve: Any
        try:
            if self.size <= _MOST_INVERTED:
                solve = np.linalg.inv(np.eye(self.size) - self._shares).__matmul__
            elif self.size**2 <= _DENSE_CELLS:
                solve = sparse.linalg.splu(sparse.csc_array(np.eye(self.size) - self._shares)).solve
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


def _ranges(starts: Ints, lengths: Ints) -> Ints:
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
