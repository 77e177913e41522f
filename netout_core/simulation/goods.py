"""How orders fall due and goods move: steps 2 to 4 of a period, by (node or edge, replication)."""

from collections import defaultdict

import numpy as np

from ..arrays import Floats, Ints
from ..model import Model
from ..scenario import Scenario

_TINY = 1e-300


class DelayLine:
    """Holds a value on each edge for that edge's own delay, in one ragged ring buffer."""

    def __init__(self, delays: Ints, periods: int, replications: int) -> None:
        self._lengths = np.minimum(delays, periods) + 1
        self._starts = np.cumsum(self._lengths) - self._lengths
        self._slots = np.zeros((self._lengths.sum(), replications))
        self._newest = self._starts
        self._oldest = self._starts

    def turn(self, period: int) -> None:
        self._newest = self._oldest
        self._oldest = self._starts + (period + 1) % self._lengths

    def put(self, values: Floats) -> None:
        self._slots[self._newest] = values

    def take(self) -> Floats:
        """What was put one delay ago. For a delay of 0, call it after `put`."""
        taken: Floats = self._slots.take(self._oldest, axis=0)
        return taken

    def pass_on(self, period: int, values: Floats) -> Floats:
        self.turn(period)
        self.put(values)
        return self.take()


class EdgeCaps:
    """The most that each edge can ship in a period: its capacity, or 0 during an outage."""

    def __init__(self, scenario: Scenario) -> None:
        edges = scenario.edges
        self._capacity = np.array([np.inf if e.capacity is None else e.capacity for e in edges])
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
    """The state of shelves, debts and pipelines. `step` also leaves the period's flows on it."""

    served: Floats
    arrived: Floats
    fell_due: Floats
    landed: Floats
    shipped: Floats

    def __init__(self, model: Model, initial_stock: Floats) -> None:
        network, scenario = model.network, model.scenario
        replications = initial_stock.shape[1]
        self._network = network
        self._mode = scenario.shortage
        self._fraction = network.fraction[:, None]
        self._caps = EdgeCaps(scenario) if model.capped else None
        self._processing = DelayLine(network.edge_processing, scenario.periods, replications)
        self._travel = DelayLine(network.travel_time, scenario.periods, replications)
        self._owed = np.zeros((len(network.buyer), replications))
        # The last row stands for the sources, whose index is −1: they always ship in full.
        self._ship_ratio = np.ones((network.size + 1, replications))
        self.stock = initial_stock.copy()
        self.on_hand = np.maximum(initial_stock, 0)
        self.shortage = np.maximum(-initial_stock, 0)

    def step(self, period: int, orders: Floats, demand: Floats) -> None:
        network = self._network
        due = self._processing.pass_on(period, self._fraction * orders.take(network.buyer, axis=0))
        self._travel.turn(period)
        self.fell_due = network.sum_by_supplier(due)
        self.landed = self._travel.take()
        self.arrived = network.sum_by_buyer(self.landed)

        owed = self._owed + due
        self.shipped = owed if self._caps is None else np.minimum(owed, self._caps.at(period))
        if self._mode == "linear":
            self._serve_regardless(demand)
        else:
            self._serve_from_shelf(demand)
        self._owed = owed - self.shipped
        self._travel.put(self.shipped)

    def _serve_regardless(self, demand: Floats) -> None:
        available = self.stock + self.arrived
        self.served = np.minimum(np.maximum(available, 0), demand)
        self.stock = available - demand - self.fell_due
        self.on_hand = np.maximum(self.stock, 0)
        self.shortage = self.on_hand - self.stock

    def _serve_from_shelf(self, demand: Floats) -> None:
        waiting = self._mode == "backorder"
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
