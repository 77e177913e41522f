"""How orders fall due and goods move: steps 2 to 4 of a period, by (node or edge, run)."""

from collections import defaultdict

import numpy as np

from ..arrays import Floats, Ints
from ..model import Model
from .batch import Batch

_TINY = 1e-300


class DelayLine:
    """Holds a value on each edge for that edge's own delay, in one ragged ring buffer."""

    def __init__(self, delays: Ints, periods: int, replications: int) -> None:
        self._lengths = np.minimum(delays, periods) + 1
        self._starts = np.cumsum(self._lengths) - self._lengths
        self._slots = np.zeros((self._lengths.sum(), replications))
        self._period = 0

    def pass_on(self, values: Floats) -> Floats:
        """Takes in a period's values, and gives those of one delay ago."""
        self._slots[self._starts + self._period % self._lengths] = values
        self._period += 1
        taken: Floats = self._slots.take(self._starts + self._period % self._lengths, axis=0)
        return taken


class Pipelines:
    """The goods on their way along each edge, filed under the period in which they will arrive."""

    def __init__(self, batch: Batch) -> None:
        network, draws = batch.model.network, batch.draws
        self._travel_time = np.minimum(network.travel_time, draws.run_in + batch.periods)
        self._lengths = self._travel_time + network.longest_lead_time - network.lead_time + 1
        for edge, amounts in batch.model.in_transit.items():
            self._lengths[edge] = max(self._lengths[edge], len(amounts))
        self._starts = np.cumsum(self._lengths) - self._lengths
        self._slots = np.zeros((self._lengths.sum(), len(batch)))
        for edge, amounts in batch.model.in_transit.items():
            self._slots[self._starts[edge] :][: len(amounts)] = np.array(amounts)[:, None]
        self._late, self._runs = network.late_edges, np.arange(len(batch))
        self._delays, self._run_in = draws.delays[:, batch.draw_of], draws.run_in

    def receive(self, period: int) -> Floats:
        slots = self._starts + period % self._lengths
        landed: Floats = self._slots.take(slots, axis=0)
        self._slots[slots] = 0
        return landed

    def send(self, period: int, shipped: Floats) -> None:
        due, late = period + self._travel_time, self._late
        if len(late):
            arrival = due[late, None] + self._delays[..., self._run_in + period]
            slots = self._starts[late, None] + arrival % self._lengths[late, None]
            self._slots[slots, self._runs] += shipped[late]
            shipped = shipped.copy()
            shipped[late] = 0
        self._slots[self._starts + due % self._lengths] += shipped


class EdgeCaps:
    """The most that each edge can ship in a period: its capacity, or 0 during an outage."""

    def __init__(self, model: Model) -> None:
        edges = model.scenario.edges
        self._capacity = model.capacity
        self._starting: defaultdict[int, list[int]] = defaultdict(list)
        self._ending: defaultdict[int, list[int]] = defaultdict(list)
        for index, edge in enumerate(edges):
            for outage in edge.outages:
                self._starting[outage.start].append(index)
                self._ending[outage.start + outage.periods].append(index)
        self._outages = np.zeros(len(edges), np.intp)
        self._caps = self._capacity[:, None]

    def at(self, period: int) -> Floats:
        """Call it for each period in turn."""
        if period in self._starting or period in self._ending:
            np.add.at(self._outages, self._starting[period], 1)
            np.subtract.at(self._outages, self._ending[period], 1)
            self._caps = np.where(self._outages > 0, 0, self._capacity)[:, None]
        return self._caps


class Goods:
    """Stock, backorders and goods in transit. `step` also leaves the period's flows on it."""

    served: Floats
    arrived: Floats
    fell_due: Floats
    landed: Floats
    shipped: Floats

    def __init__(self, batch: Batch, initial_stock: Floats) -> None:
        model, periods = batch.model, batch.draws.run_in + batch.periods
        network = model.network
        replications = initial_stock.shape[1]
        self._network = network
        self._rule = model.shortage
        self._caps = EdgeCaps(model) if model.capped else None
        self._processing = DelayLine(network.edge_processing, periods, replications)
        self._pipelines = Pipelines(batch)
        self._unit_cost = model.unit_cost[:, None] if model.unit_cost.any() else None
        self._owed = np.zeros((len(network.buyer), replications))
        # The last row stands for the sources, whose index is −1: they always ship in full.
        self._ship_ratio = np.ones((network.size + 1, replications))
        self.transport_cost = np.zeros(initial_stock.shape)
        self.stock = initial_stock.copy()
        self.on_hand = np.maximum(initial_stock, 0)
        self.shortage = np.maximum(-initial_stock, 0)

    def step(self, period: int, orders: Floats, fractions: Floats, demand: Floats) -> None:
        network = self._network
        due = self._processing.pass_on(fractions[:, None] * orders.take(network.buyer, axis=0))
        self.fell_due = network.sum_by_supplier(due)
        self.landed = self._pipelines.receive(period)
        self.arrived = network.sum_by_buyer(self.landed)

        owed = self._owed + due
        self.shipped = owed if self._caps is None else np.minimum(owed, self._caps.at(period))
        if self._rule.ships_regardless:
            self._serve_regardless(demand)
        else:
            self._serve_from_shelf(demand)
        self._owed = owed - self.shipped
        self._pipelines.send(period, self.shipped)
        if self._unit_cost is not None:
            self.transport_cost = network.sum_by_buyer(self._unit_cost * self.shipped)

    def _serve_regardless(self, demand: Floats) -> None:
        available = self.stock + self.arrived
        self.served = np.minimum(np.maximum(available, 0), demand)
        self.stock = available - demand - self.fell_due
        self.on_hand = np.maximum(self.stock, 0)
        self.shortage = self.on_hand - self.stock

    def _serve_from_shelf(self, demand: Floats) -> None:
        waiting = not self._rule.loses_sales
        available = self.on_hand + self.arrived
        if waiting:
            available -= self.shortage
        self.served = np.minimum(np.maximum(available, 0), demand)
        available -= demand
        left = np.maximum(available, 0)
        self.shortage = left - available

        asked = self._network.sum_by_supplier(self.shipped)
        given = np.minimum(left, asked)
        np.divide(given, np.maximum(asked, _TINY), out=self._ship_ratio[:-1])
        self.shipped = self.shipped * self._ship_ratio.take(self._network.supplier, axis=0)
        self.on_hand = left - given
        self.stock = (
            self.stock + self.arrived - self.fell_due - (demand if waiting else self.served)
        )
