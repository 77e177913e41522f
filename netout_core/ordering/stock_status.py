"""Today's stock on hand and open orders, as arrays over a network."""

from collections import defaultdict

import numpy as np

from ..arrays import Floats, Ints
from ..model import Model
from ..scenario import SeriesDemand


class StockStatus:
    """Node arrays follow the stock nodes. A site without a count has a `stock` of NaN.

    `edge`, `quantity`, `due` and `shipped` have an entry for each open order, or for each
    supplier's share of one that names no supplier.
    """

    def __init__(self, model: Model) -> None:
        self._network = network = model.network
        self.stock: Floats = np.array([node.stock_now for node in model.stock_nodes], float)
        self.has_count = ~np.isnan(self.stock)
        self.edges_into: defaultdict[str, dict[str, int]] = defaultdict(dict)
        for index, edge in enumerate(model.scenario.edges):
            self.edges_into[edge.buyer][edge.supplier] = index
        entries = [
            (edge, order.quantity * share, order.due, order.shipped)
            for node in model.stock_nodes
            for order in node.open_orders
            for edge, share in self._shares(node.id, order.supplier)
        ]
        edges, self.quantity, due, said = np.array(entries, float).reshape(-1, 4).T
        self.edge: Ints = edges.astype(np.intp)
        self.due: Ints = due.astype(np.intp)
        # To come on time, it leaves the supplier in this period, counted from now.
        self.leaves: Ints = self.due - network.travel_time[self.edge]
        self.shipped = np.where(np.isnan(said), self.leaves < 0, said > 0)
        self.in_whole_units = _in_whole_units(model)

    def _shares(self, buyer: str, supplier: str | None) -> list[tuple[int, float]]:
        edges = self.edges_into[buyer]
        if supplier is not None:
            return [(edges[supplier], 1)]
        return [(edge, self._network.fraction[edge]) for edge in edges.values()]

    def by_edge(self, chosen: Floats) -> Floats:
        return np.bincount(self.edge, chosen, len(self._network.buyer)).astype(float)

    @property
    def on_order(self) -> Floats:
        return self._network.sum_by_buyer(self.by_edge(self.quantity))

    def unshipped(self, overdue_only: bool) -> Floats:
        """What each node has yet to ship to its buyers."""
        chosen = ~self.shipped & (self.leaves < 0) if overdue_only else ~self.shipped
        return self._network.sum_by_supplier(self.by_edge(self.quantity * chosen))


def _in_whole_units(model: Model) -> bool:
    """Whether goods are counted, not weighed: no sale, count or open order has a fraction."""
    figures: list[float] = []
    for node in model.stock_nodes:
        figures += node.demand.values if isinstance(node.demand, SeriesDemand) else ()
        figures += [node.stock_now or 0, *(order.quantity for order in node.open_orders)]
    return not np.any(np.array(figures, float) % 1)
