"""The measures. They cover the periods from the warm-up on, with stock at each period's end."""

from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import NEGLIGIBLE, Floats, or_none, ratio
from ..model import Model
from .paths import Paths

NETWORK_MEASURES = ("fill_rate", "on_hand", "backlog", "cost", "amplification")
NODE_MEASURES = (*NETWORK_MEASURES, "bullwhip", "lowest_stock", "short_periods")

_VARIANCE_CELLS = 250_000


class Measures:
    """Each measure by (node, replication), worked out when first read. NaN means undefined."""

    def __init__(self, model: Model, paths: Paths) -> None:
        self._model = model
        self._paths = paths
        self._warmup = model.scenario.warmup
        self._demand = paths.demand[self._warmup :]
        self._stock = paths.stock[self._warmup + 1 :]

    @cached_property
    def demanded(self) -> Floats:
        return np.asarray(self._demand.sum(axis=0))

    @cached_property
    def served(self) -> Floats:
        return np.asarray(self._paths.served[self._warmup :].sum(axis=0))

    @cached_property
    def fill_rate(self) -> Floats:
        return ratio(self.served, self.demanded, self.demanded > 0)

    @cached_property
    def on_hand(self) -> Floats:
        return np.asarray(self._paths.on_hand[self._warmup + 1 :].mean(axis=0))

    @cached_property
    def backlog(self) -> Floats:
        """What is owed on average, to customers and to other nodes."""
        owed = self.on_hand - self._stock.mean(axis=0)
        return np.where(owed > NEGLIGIBLE, owed, 0)

    @cached_property
    def holding_cost(self) -> Floats:
        return np.asarray(self._model.holding_cost[:, None] * self.on_hand)

    @cached_property
    def cost(self) -> Floats:
        shortage = self._paths.shortage[self._warmup :].mean(axis=0)
        return np.asarray(self.holding_cost + self._model.shortage_cost[:, None] * shortage)

    @cached_property
    def lowest_stock(self) -> Floats:
        return np.asarray(self._stock.min(axis=0))

    @cached_property
    def short_periods(self) -> Floats:
        """How many periods left customers unserved or ended with net stock below zero."""
        short = (self._stock < -NEGLIGIBLE) | (self._paths.shortage[self._warmup :] > NEGLIGIBLE)
        return np.asarray(short.sum(axis=0), float)

    @cached_property
    def order_variance(self) -> Floats:
        return _variance(self._paths.orders[self._warmup + 1 :])

    @cached_property
    def stock_variance(self) -> Floats:
        return _variance(self._stock)

    @cached_property
    def bullwhip(self) -> Floats:
        """Var u(k+1) / Var d(k), the paper's indicator."""
        demand_variance = _variance(self._demand[:-1])
        return ratio(self.order_variance, demand_variance, demand_variance > 0)

    @cached_property
    def amplification(self) -> Floats:
        """Var u(k+1) / Var (B⁻¹ d(k))."""
        return ratio(self.order_variance, self._carried_variance, self._carried_variance > 0)

    @cached_property
    def _carried_variance(self) -> Floats:
        periods, nodes, replications = self._demand[:-1].shape
        by_row = self._demand[:-1].swapaxes(0, 1).reshape(nodes, -1)
        carried = self._model.network.carried(by_row) if periods else by_row
        return _variance(carried.reshape(nodes, periods, replications).swapaxes(0, 1))

    def total(self, measure: str) -> Floats:
        """A measure for the whole network, by replication. A ratio pools its two sums."""
        if measure == "fill_rate":
            top, bottom = self.served, self.demanded
        elif measure == "amplification":
            top, bottom = self.order_variance, self._carried_variance
        else:
            return np.asarray(getattr(self, measure).sum(axis=0))
        return ratio(top.sum(axis=0), bottom.sum(axis=0), bottom.sum(axis=0) > 0)

    def totals(self) -> dict[str, float | None]:
        """The network's measures in the first replication."""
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


def _variance(series: Floats) -> Floats:
    """The sample variance over periods, and 0 where only rounding makes the series vary."""
    if len(series) < 2:
        return np.zeros(series.shape[1:])
    # A few nodes at a time, since numpy copies all that it is given.
    width = max(1, _VARIANCE_CELLS // series[:, 0].size)
    parts = (series[:, first : first + width] for first in range(0, series.shape[1], width))
    variance = np.concatenate([part.var(axis=0, ddof=1) for part in parts])
    return np.where(variance > 1e-20 * (1 + series[0] ** 2), variance, 0)
