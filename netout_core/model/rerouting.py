"""Where buyers send their orders while edges are out, with `reroute`.

Outages are dated, so the fractions of every period are known before a run, and both engines read
them from here. A stored scenario's results depend on the rule in `_rerouted`.
"""

from bisect import bisect_right
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Ints
from ..budget import checkpoint
from ..scenario import Scenario
from .network import Network


class Rerouting:
    """Without `reroute`, or without outages, the fractions are always the typed ones."""

    def __init__(self, scenario: Scenario, network: Network) -> None:
        self._scenario, self._usual = scenario, network
        spans = [
            (index, outage.start, outage.start + outage.periods)
            for index, edge in enumerate(scenario.edges if scenario.reroute else ())
            for outage in edge.outages
        ]
        self._edge, self._start, self._end = np.array(spans, np.intp).reshape(-1, 3).T
        self._moments = sorted({moment for _, *span in spans for moment in span})

    def phase(self, period: int) -> int:
        """Periods with the same number have the same fractions. Before any outage it is 0."""
        return bisect_right(self._moments, period)

    def fractions_at(self, period: int) -> Floats:
        """By edge, the share of the orders that its buyer places in this period."""
        out = np.zeros(len(self._usual.buyer), bool)
        out[self._edge[(self._start <= period) & (period < self._end)]] = True
        return _rerouted(self._usual, out) if out.any() else self._usual.fraction

    def network_at(self, period: int) -> Network:
        fractions, usual = self.fractions_at(period), self._usual
        same = np.array_equal(fractions, usual.fraction)
        return usual if same else Network(self._scenario, fractions)

    def changes(self, periods: int) -> Iterator[tuple[int, Ints, Floats]]:
        """Within so many periods: each period that changes fractions, the edges, and their new."""
        before = self._usual.fraction
        for moment in self._moments[: self.phase(periods - 1)]:
            checkpoint()
            after = self.fractions_at(moment)
            if len(edges := np.flatnonzero(after != before)):
                yield moment, edges, after[edges]
            before = after


def _rerouted(network: Network, out: Flags) -> Floats:
    """A buyer moves the fractions of its edges that are `out` to its live edges.

    Those share it in proportion to their own fractions, or equally if all are idle. A buyer with
    no live edge orders as usual.
    """
    fraction, buyer = network.fraction, network.buyer

    def at_buyer(per_edge: Floats | Flags) -> Floats:
        return np.bincount(buyer, per_edge).astype(float)[buyer]

    # Only a supplier that still gets goods counts. Otherwise a ring could close, and its nodes
    # would pass the same order round without end.
    live = ~out & _still_supplied(network, ~out & (fraction > 0))[network.supplier]
    weight = np.where(at_buyer(fraction * live) > 0, fraction * live, live)
    total = at_buyer(weight)
    taken_over = at_buyer(fraction * out) * weight / np.where(total > 0, total, 1)
    return np.where(out & (total > 0), 0, fraction + taken_over)


def _still_supplied(network: Network, working: Flags) -> Flags:
    """Whether goods reach each node along the `working` edges. The last entry is the sources'."""
    sources = network.size
    suppliers = np.where(network.internal, network.supplier, sources)[working]
    graph = sparse.csr_array(
        (np.ones(len(suppliers)), (suppliers, network.buyer[working])), shape=(sources + 1,) * 2
    )
    reached = np.zeros(sources + 1, bool)
    reached[sparse.csgraph.breadth_first_order(graph, sources, return_predecessors=False)] = True
    return reached
