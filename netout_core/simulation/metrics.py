"""The measures. They cover the periods from the warm-up on, with stock at each period's end."""

from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import NEGLIGIBLE, Floats, or_none, ratio
from ..model import Model
from .paths import Sums
from .rules import TOLERANCE

NETWORK_MEASURES = ("fill_rate", "on_hand", "backlog", "cost", "amplification")
NODE_MEASURES = (*NETWORK_MEASURES, "bullwhip", "lowest_stock", "short_periods")
COST_KINDS = ("holding_cost", "shortage_cost", "ordering_cost", "transport_cost")

_VARIANCE_CELLS = 250_000


class Measures:
    """Each measure by (node, run), worked out when first read. NaN means undefined."""

    def __init__(self, model: Model, sums: Sums) -> None:
        self._model = model
        self._sums = sums
        self._periods = model.scenario.periods - model.scenario.warmup
        self.demanded, self.served = sums.demanded, sums.served
        self.lowest_stock = sums.lowest_stock
        # How many periods left customers unserved or ended with net stock below zero.
        self.short_periods = sums.short_periods
        self.order_variance, self.stock_variance = sums.order_variance, sums.stock_variance
        self.carried_variance = sums.carried_variance

    @cached_property
    def fill_rate(self) -> Floats:
        return ratio(self.served, self.demanded, self.demanded > 0)

    @cached_property
    def on_hand(self) -> Floats:
        return self._sums.on_hand / self._periods

    @cached_property
    def backlog(self) -> Floats:
        """What is owed on average, to customers and to other nodes."""
        owed = self.on_hand - self._sums.stock / self._periods
        return np.where(owed > NEGLIGIBLE, owed, 0)

    @cached_property
    def shortage(self) -> Floats:
        """What the shortage cost is charged on, on average."""
        return self._sums.shortage / self._periods

    @cached_property
    def holding_cost(self) -> Floats:
        return self._model.holding_cost[:, None] * self.on_hand

    @cached_property
    def shortage_cost(self) -> Floats:
        return self._model.shortage_cost[:, None] * self.shortage

    @cached_property
    def ordering_cost(self) -> Floats:
        return self._model.order_cost[:, None] * self._sums.orders_placed / self._periods

    @cached_property
    def transport_cost(self) -> Floats:
        return self._sums.transport_cost / self._periods

    @cached_property
    def cost(self) -> Floats:
        return self.holding_cost + self.shortage_cost + self.ordering_cost + self.transport_cost

    @cached_property
    def bullwhip(self) -> Floats:
        """Var u(k+1) / Var d(k), the paper's indicator."""
        demand_variance = self._sums.demand_variance
        return ratio(self.order_variance, demand_variance, demand_variance > 0)

    @cached_property
    def amplification(self) -> Floats:
        """Var u(k+1) / Var (B⁻¹ d(k))."""
        return ratio(self.order_variance, self.carried_variance, self.carried_variance > 0)

    def total(self, measure: str) -> Floats:
        """A measure for the whole network, by run. A ratio pools its two sums."""
        if measure == "fill_rate":
            top, bottom = self.served, self.demanded
        elif measure == "amplification":
            top, bottom = self.order_variance, self.carried_variance
        else:
            return np.asarray(getattr(self, measure).sum(axis=0))
        return ratio(top.sum(axis=0), bottom.sum(axis=0), bottom.sum(axis=0) > 0)

    def totals(self) -> dict[str, float | None]:
        """The network's measures in the first run."""
        return {name: or_none(self.total(name)[0]) for name in NETWORK_MEASURES}

    def to_dict(self) -> dict[str, Any]:
        nodes = self._model.network.nodes
        table = np.hstack([getattr(self, name)[:, :1] for name in NODE_MEASURES])
        cells = table.astype(object)
        cells[~np.isfinite(table)] = None
        rows = {
            node: dict(zip(NODE_MEASURES, row, strict=True))
            for node, row in zip(nodes, cells, strict=True)
        }
        return {**self.totals(), "nodes": rows}


def sum_up(
    model: Model,
    demand: Floats,
    orders: Floats,
    served: Floats,
    shortage: Floats,
    transport_cost: Floats,
    stock: Floats,
    on_hand: Floats,
    *,
    variances: bool,
) -> Sums:
    """From the series of `Paths`."""
    warmup = model.scenario.warmup
    demand, orders, shortage = demand[warmup:], orders[warmup:], shortage[warmup:]
    stock = stock[warmup + 1 :]
    spreads = np.full((4, *demand.shape[1:]), np.nan)
    if variances:
        periods, nodes, runs = demand[:-1].shape
        by_row = demand[:-1].swapaxes(0, 1).reshape(nodes, -1)
        carried = model.network.carried(by_row) if periods else by_row
        carried = carried.reshape(nodes, periods, runs).swapaxes(0, 1)
        spreads[:] = [_variance(series) for series in (orders[1:], stock, demand[:-1], carried)]
    summed = (
        *(demand, served[warmup:], on_hand[warmup + 1 :], stock, shortage, orders > TOLERANCE),
        *(transport_cost[warmup:], (stock < -NEGLIGIBLE) | (shortage > NEGLIGIBLE)),
    )
    totals = [series.sum(axis=0, dtype=float) for series in summed]
    return Sums(*[*totals, stock.min(axis=0), *spreads])


def _variance(series: Floats) -> Floats:
    """The sample variance over periods, and 0 where only rounding makes the series vary."""
    if len(series) < 2:
        return np.zeros(series.shape[1:])
    # A few nodes at a time, since numpy copies all that it is given.
    width = max(1, _VARIANCE_CELLS // series[:, 0].size)
    parts = (series[:, first : first + width] for first in range(0, series.shape[1], width))
    variance = np.concatenate([part.var(axis=0, ddof=1) for part in parts])
    return np.where(variance > 1e-20 * (1 + series[0] ** 2), variance, 0)
