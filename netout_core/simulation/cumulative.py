"""The fast path: all periods at once, a stage of nodes at a time, in cumulative quantities.

Without cycles, a node's cumulative orders are a running maximum of what lies downstream, and its
cumulative shipments one of what lies upstream. Arrays here are by (node, replication, period).
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..model import Model, accumulate, ranges
from ..scenario import PolicyName
from .forecasts import departures
from .paths import Paths
from .stages import Stage, cut_stages

# A stage's arrays have about this many cells, so that they stay in the processor's cache.
_CELLS = 32_768
# Differences of larger totals would lose the sixth decimal.
_LARGEST_TOTAL = 2.5e8


def applies(model: Model) -> bool:
    scenario = model.scenario
    if model.capped or scenario.shortage == "lost_sales" or scenario.gain != 1:
        return False
    return model.network.tiers is not None


def is_quicker(model: Model, periods: int, replications: int) -> bool:
    """Stepping pays numpy's overhead once a period, and this path once a tier and block."""
    if not applies(model) or model.mean_flow.max() * periods > _LARGEST_TOTAL:
        return False
    blocks = -(-replications // _block_width(model, periods))
    saved_on_cells = periods * model.network.size * replications / 4000
    return 3 * blocks * len(model.network.tiers or ()) < periods + saved_on_cells


def solve(model: Model, policy: PolicyName, demand: Floats, targets: Floats) -> Paths | None:
    """What `step_through` gives, or None if the quantities are too large to sum precisely."""
    periods, nodes, replications = demand.shape
    width = min(_block_width(model, periods), replications)
    stages = cut_stages(model.network, max(1, _CELLS // (width * periods)))
    start = model.initial_stock(targets)
    # A large network's time goes largely to fresh memory, and rows that stay zero take none.
    series = np.zeros((5, nodes, replications, periods + 1))
    for first in range(0, replications, width):
        part = np.s_[:, first : first + width]
        block = _Block(model, demand.transpose(1, 2, 0)[part], series[(slice(None), *part)])
        if not block.place_orders(stages, policy, targets[part] - start[part]):
            return None
        for stage in reversed(stages):
            block.move_goods(stage, start[part])
    series[3, ..., 0], series[4, ..., 0] = start, np.maximum(start, 0)
    orders, served, shortage, stock, on_hand = series.transpose(0, 3, 1, 2)
    return Paths(demand, orders[1:], served[1:], shortage[1:], stock, on_hand)


def _block_width(model: Model, periods: int) -> int:
    tier_size = model.network.size // len(model.network.tiers or [()])
    return max(1, _CELLS // (periods * tier_size))


@dataclass(frozen=True)
class _Claims:
    """A stage's totals from period −1 on: of demand, and of orders that fell due. None if none."""

    demanded: Floats | None
    due: Floats | None


class _Block:
    """Some replications, whose results it writes into `series`."""

    def __init__(self, model: Model, demand: Floats, series: Floats) -> None:
        self.model, self.network, self.demand = model, model.network, demand
        self.orders, self.served, self.shortage, self.stock, self.on_hand = series[..., 1:]
        # Until a stage's goods move, its rows of stock and on hand hold its claims.
        self.demanded, self.due = series[3:]
        nodes, replications, self.periods = demand.shape
        # Totals that are read with a delay start with this many periods of zeros.
        self.pad = min(int(self.network.lead_time.max()), self.periods) + 1
        self.ordered = np.zeros((nodes, replications, self.pad + self.periods))
        # What would have arrived by now had no supplier been short. Entries past the last period
        # spill into the next row's padding, or into one spare row.
        self.late = np.zeros((nodes + 1, *self.ordered.shape[1:]))
        self.kept_waiting = np.zeros(nodes, bool)
        self.claims: list[_Claims] = []

    def place_orders(self, stages: list[Stage], policy: PolicyName, first_gap: Floats) -> bool:
        """Fill in the orders, or give False if their totals grow too large."""
        scenario, pad = self.model.scenario, self.pad
        shift = self._networked_shift() if policy == "networked" else None
        for stage in stages:
            nodes = stage.nodes
            demand = self.demand[nodes]
            wanted = np.empty(demand.shape)
            wanted[:] = first_gap[nodes, :, None]
            demanded = due = None
            if demand.any():
                demanded = np.zeros((*wanted.shape[:2], self.periods + 1))
                np.cumsum(demand, axis=-1, out=demanded[..., 1:])
                wanted += demanded[..., :-1]
            if len(stage.edges):
                asked = stage.sum_sent(self.ordered.take(self.network.buyer[stage.edges], axis=0))
                delays = self.network.processing_time[nodes]
                due = self._earlier(asked, np.arange(len(asked)), delays, self.periods + 1)
                wanted += asked[..., pad:] if policy == "networked" else due[..., :-1]
            if scenario.forecast:
                wanted += self._local_shift(stage, due) if shift is None else shift[nodes]
            if not scenario.negative_orders:
                _running_maximum(wanted)
            largest = np.abs(wanted if scenario.negative_orders else wanted[..., -1]).max()
            if largest > _LARGEST_TOTAL:
                return False
            self.ordered[nodes, :, pad:] = wanted
            wanted -= self.ordered[nodes, :, pad - 1 : -1]
            self.orders[nodes] = wanted
            self.claims.append(
                _Claims(_parked(demanded, self.demanded, stage), _parked(due, self.due, stage))
            )
        return True

    def move_goods(self, stage: Stage, start: Floats) -> None:
        """Call it for each stage in the reverse order of `place_orders`."""
        nodes, claims = stage.nodes, self.claims.pop()
        received = self._earlier(self.ordered, stage.receivers, stage.lead_time, self.periods)
        net = stage.sum_received(received)
        net += start[nodes, :, None]
        if self.kept_waiting[nodes].any():
            net -= self.late[nodes, :, self.pad :]
        if claims.demanded is not None:
            net -= claims.demanded[..., 1:]
        # `shelf` is what is on hand less what is short, and `for_customers` the same at step 3.
        stock = shelf = for_customers = net
        if claims.due is not None:
            due = claims.due[..., 1:]
            stock = shelf = net - due
            if self.model.scenario.shortage == "linear":
                for_customers = np.subtract(net, claims.due[..., :-1], out=net)
            else:
                shipped = _running_maximum(np.minimum(due, net))
                shelf = for_customers = np.subtract(net, shipped, out=net)
                self._hold_back(stage, claims.due, shipped)
        if claims.demanded is not None:
            served = np.minimum(for_customers, 0)
            served += self.demand[nodes]
            self.served[nodes] = np.maximum(served, 0, out=served)
        self.stock[nodes] = stock
        self.on_hand[nodes] = on_hand = np.maximum(shelf, 0)
        if shelf.min() < 0:
            self.shortage[nodes] = np.subtract(on_hand, shelf, out=on_hand)

    def _hold_back(self, stage: Stage, due: Floats, shipped: Floats) -> None:
        """Share out what the stage owes among its edges, in the periods when it owes anything."""
        network, periods, edges = self.network, self.periods, stage.edges
        short = np.flatnonzero(due[..., 1:] > shipped)
        if not len(short):
            return
        row = short // periods
        due_now = due.take(short + row + 1)
        owed = due_now - shipped.take(short)
        bounds = np.searchsorted(short, np.arange(len(shipped) + 1) * shipped[0].size)
        lengths = (bounds[1:] - bounds[:-1])[stage.senders]
        # From here on, an entry for each edge and short period, and its place in the buyer's row.
        entries = ranges(bounds[stage.senders], lengths)
        places = (short + (row + 1) * self.pad).take(entries)
        places += ((network.buyer[edges] - stage.senders) * self.ordered[0].size).repeat(lengths)
        if len(edges) > len(shipped):
            # Rationing keeps back the same share on every edge, of old debt and new alike.
            shipped_before = shipped.take(short - 1) * (short > row * periods)
            kept = owed / (due_now - shipped_before)
            continued = due.take(short + row) > shipped_before
            placed = places - np.minimum(network.edge_processing[edges], periods).repeat(lengths)
            fresh = self.ordered.take(placed) - self.ordered.take(placed - 1)
            fresh *= network.fraction[edges].repeat(lengths)
            owed = accumulate(fresh * kept.take(entries), (kept * continued).take(entries))
        places += np.minimum(network.travel_time[edges], self.pad).repeat(lengths)
        np.add.at(self.late.reshape(-1), places, owed)
        self.kept_waiting[network.buyer[edges]] = True

    def _earlier(self, totals: Floats, rows: Ints, delays: Ints, length: int) -> Floats:
        """The last `length` periods of some padded rows, each as it stood its own delay ago."""
        firsts = np.maximum(totals.shape[-1] - length - delays, 0)
        shape = (*totals.shape[:2], totals.shape[-1] - length + 1, length)
        windows: Floats = np.ndarray(shape, float, totals, 0, (*totals.strides, totals.itemsize))
        return windows[rows, :, firsts]

    def _networked_shift(self) -> Floats | None:
        if not (forecast := self.model.scenario.forecast):
            return None
        moved = departures(forecast, self.demand - self.model.mean_demand[:, None, None])
        return self.network.cover("networked", moved.reshape(len(moved), -1)).reshape(moved.shape)

    def _local_shift(self, stage: Stage, due: Floats | None) -> Floats:
        forecast, nodes = self.model.scenario.forecast, stage.nodes
        assert forecast is not None
        surprises = self.demand[nodes] - self.model.mean_flow[nodes, None, None]
        moved = departures(forecast, surprises if due is None else surprises + np.diff(due))
        return (1 + self.network.mean_lead_time[nodes, None, None]) * moved


def _parked(totals: Floats | None, rows: Floats, stage: Stage) -> Floats | None:
    """`totals`, moved into the stage's `rows` where those can be read back without a copy."""
    if totals is None or not isinstance(stage.nodes, slice) or not rows.flags.c_contiguous:
        return totals
    rows[stage.nodes] = totals
    return rows[stage.nodes]


def _running_maximum(series: Floats) -> Floats:
    """In place, and starting from 0."""
    series[..., 0] = np.where(series[..., 0] > 0, series[..., 0], 0)
    # Floats from +0 up are ordered as their bits are, and integers accumulate four times as fast.
    bits = series.view(np.int64)
    np.maximum.accumulate(bits, axis=-1, out=bits)
    return series
