"""The fast path: all periods at once, a stage of nodes at a time, in cumulative quantities.

Without cycles, a node's cumulative orders are a running maximum of what lies downstream, and its
cumulative shipments one of what lies upstream. Arrays here are by (node, replication, period).
"""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .arrays import Floats, Ints
from .forecasts import departures
from .model import Model
from .paths import Paths
from .recurrence import accumulate
from .scenario import PolicyName
from .stages import Stage, cut_stages, ranges

# A stage's arrays have about this many cells, so that they stay in the processor's cache.
_CELLS = 32_768
# Differences of larger totals would lose the sixth decimal.
_LARGEST_TOTAL = 2.5e8


def applies(model: Model) -> bool:
    scenario = model.scenario
    if model.capped or scenario.shortage == "lost_sales" or scenario.gain != 1:
        return False
    return model.network.tiers is not None


def is_quicker(model: Model, shape: tuple[int, ...]) -> bool:
    """Stepping pays numpy's overhead once a period, and this path once a stage and block."""
    periods, nodes, replications = shape
    blocks = -(-replications // _block_width(model, periods))
    stepping = periods * (1 + nodes * replications / 1500)
    solving = 3 * blocks * len(model.network.tiers or ()) + periods * nodes * replications / 1200
    return solving < stepping


def solve(model: Model, policy: PolicyName, demand: Floats, targets: Floats) -> Paths | None:
    """What `step_through` gives, or None if the quantities are too large to sum precisely."""
    periods, nodes, replications = demand.shape
    width = min(_block_width(model, periods), replications)
    stages = cut_stages(model.network, max(1, _CELLS // (width * periods)))
    start = model.initial_stock(targets)
    flows = [np.empty((nodes, replications, periods)) for _ in range(3)]
    levels = [np.empty((nodes, replications, periods + 1)) for _ in range(2)]
    levels[0][..., 0], levels[1][..., 0] = start, np.maximum(start, 0)
    results = [*flows, *(level[..., 1:] for level in levels)]
    for first in range(0, replications, width):
        part = np.s_[:, first : first + width]
        block = _Block(model, demand.transpose(1, 2, 0)[part], [found[part] for found in results])
        if not block.place_orders(stages, policy, targets[part] - start[part]):
            return None
        for stage in reversed(stages):
            block.move_goods(stage, start[part])
    return Paths(demand, *(series.transpose(2, 0, 1) for series in (*flows, *levels)))


def _block_width(model: Model, periods: int) -> int:
    tier_size = model.network.size // len(model.network.tiers or [()])
    return max(1, _CELLS // (periods * max(1, tier_size)))


class _Block:
    """Some replications. Totals that are read with a delay start with `pad` periods of zeros."""

    def __init__(self, model: Model, demand: Floats, results: list[Floats]) -> None:
        self.model, self.network, self.demand = model, model.network, demand
        self.orders, self.served, self.shortage, self.stock, self.on_hand = results
        nodes, replications, self.periods = demand.shape
        self.pad = min(int(self.network.lead_time.max()), self.periods) + 1
        shape = (nodes, replications, self.pad + self.periods)
        self.demanded, self.ordered, self.asked = (np.zeros(shape) for _ in range(3))
        self.ordered_earlier = self._delayed(self.ordered)
        self.asked_earlier = self._delayed(self.asked)
        # What would have arrived by now had nobody been short. Entries past the last period
        # spill into the next row's padding, or into one spare row.
        self.late = np.zeros((nodes + 1, *shape[1:]))
        self.has_demand = demand.any(axis=(1, 2))

    def place_orders(self, stages: list[Stage], policy: PolicyName, first_gap: Floats) -> bool:
        """Fill in the orders, or give False if their totals grow too large."""
        network, scenario, pad = self.network, self.model.scenario, self.pad
        if policy == "networked" and scenario.forecast:
            surprises = self.demand - self.model.mean_demand[:, None, None]
            moved = departures(scenario.forecast, surprises).reshape(network.size, -1)
            shift = network.cover(policy, moved).reshape(surprises.shape)
        for stage in stages:
            nodes = stage.nodes
            if self.has_demand[nodes].any():
                self.demanded[nodes, :, pad:] = self.demand[nodes].cumsum(axis=-1)
            wanted = self.demanded[nodes, :, pad - 1 : -1]
            if len(stage.edges):
                asked = stage.sum_sent(self.ordered[network.buyer[stage.edges]])
                self.asked[nodes] = asked
                wanted += asked[..., pad:] if policy == "networked" else self._due(nodes, 1)
            if scenario.forecast:
                wanted += shift[nodes] if policy == "networked" else self._local_shift(nodes)
            wanted += first_gap[nodes, :, None]
            if not scenario.negative_orders:
                _running_maximum(wanted)
            extremes = wanted if scenario.negative_orders else wanted[..., -1]
            if max(np.abs(extremes).max(), self.demanded[nodes, :, -1].max()) > _LARGEST_TOTAL:
                return False
            self.ordered[nodes, :, pad:] = wanted
        np.subtract(self.ordered[..., pad:], self.ordered[..., pad - 1 : -1], out=self.orders)
        return True

    def move_goods(self, stage: Stage, start: Floats) -> None:
        nodes, pad = stage.nodes, self.pad
        demand = self.demand[nodes]
        net = stage.sum_received(self.ordered_earlier(stage.receivers, stage.lead_time))
        net -= self.late[nodes, :, pad:]
        net -= self.demanded[nodes, :, pad:]
        net += start[nodes, :, None]
        stock = shelf = unshipped = net
        if len(stage.edges):
            due = self._due(nodes)
            stock = shelf = net - due
            if self.model.scenario.shortage == "linear":
                unshipped = net - self._due(nodes, 1)
            else:
                shipped = _running_maximum(np.minimum(due, net))
                shelf = unshipped = net - shipped
                self._hold_back(stage, due, shipped)
        self.stock[nodes] = stock
        self.on_hand[nodes] = on_hand = np.maximum(shelf, 0)
        self.shortage[nodes] = on_hand - shelf
        if self.has_demand[nodes].any():
            demand += np.minimum(unshipped, 0)
        self.served[nodes] = np.maximum(demand, 0, out=demand)

    def _hold_back(self, stage: Stage, due: Floats, shipped: Floats) -> None:
        """Share out what the stage owes among its edges, in the periods when it owes anything."""
        network, periods, edges = self.network, self.periods, stage.edges
        short = np.flatnonzero(due > shipped)
        if not len(short):
            return
        owed = due.take(short) - shipped.take(short)
        row = short // periods
        cells = self.ordered[0].size
        counts = np.diff(np.searchsorted(short, np.arange(len(stage.nodes) + 1) * due[0].size))
        lengths = counts[stage.senders]
        # From here on, an entry for each edge and short period, and its place in the buyer's row.
        entries = ranges((counts.cumsum() - counts)[stage.senders], lengths)
        places = (short + (row + 1) * self.pad).take(entries)
        places += ((network.buyer[edges] - stage.senders) * cells).repeat(lengths)
        if len(edges) > len(stage.nodes):
            # Rationing keeps back the same share on every edge, of old debt and new alike.
            later = short > row * periods
            shipped_before = shipped.take(short - 1) * later
            kept = owed / (due.take(short) - shipped_before)
            continued = later & (due.take(short - 1) > shipped_before)
            placed = places - np.minimum(network.edge_processing[edges], periods).repeat(lengths)
            fresh = self.ordered.take(placed) - self.ordered.take(placed - 1)
            fresh *= network.fraction[edges].repeat(lengths)
            owed = accumulate(fresh * kept.take(entries), (kept * continued).take(entries))
        places += np.minimum(network.travel_time[edges], self.pad).repeat(lengths)
        np.add.at(self.late.reshape(-1), places, owed)

    def _due(self, nodes: Ints, periods_ago: int = 0) -> Floats:
        return self.asked_earlier(nodes, self.network.processing_time[nodes] + periods_ago)

    def _local_shift(self, nodes: Ints) -> Floats:
        forecast = self.model.scenario.forecast
        assert forecast is not None
        signal = self.demand[nodes] + self._due(nodes) - self._due(nodes, 1)
        moved = departures(forecast, signal - self.model.mean_flow[nodes, None, None])
        return (1 + self.network.mean_lead_time[nodes, None, None]) * moved

    def _delayed(self, totals: Floats) -> Callable[[Ints, Ints], Floats]:
        """A reader of some nodes' totals, each as it stood its own delay ago."""
        windows, pad = sliding_window_view(totals, self.periods, axis=-1), self.pad
        return lambda nodes, delays: windows[nodes, :, np.maximum(pad - delays, 0)]


def _running_maximum(series: Floats) -> Floats:
    """In place, and starting from 0."""
    np.maximum(series[..., 0], 0, out=series[..., 0])
    # Most series already rise, and looking is much quicker than accumulating.
    if (series[..., 1:] < series[..., :-1]).any():
        np.fmax.accumulate(series, axis=-1, out=series)
    return series
