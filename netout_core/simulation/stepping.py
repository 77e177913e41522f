"""The numpy engine, which defines what a run is. Every array's last axis is the run."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..budget import checkpoint
from .batch import Batch
from .forecasts import Forecaster
from .goods import Goods
from .metrics import sum_up
from .paths import Paths
from .policies import LocalPolicy, NetworkedPolicy
from .rules import OrderingRules

# Past this, variances would overflow.
LARGEST_STOCK = 1e100


class Ordering:
    """Step 1 of a period. After `review`, the attributes are the terms behind `orders`."""

    target: Floats
    undamped_gap: Floats
    gap: Floats
    orders: Floats

    def __init__(self, batch: Batch) -> None:
        model, policy, targets = batch.model, batch.policy, batch.targets[:, batch.set_of]
        scenario, network = model.scenario, model.network
        kind = NetworkedPolicy if policy == "networked" else LocalPolicy
        self.policy = kind(network, scenario.negative_orders)
        self.rules = OrderingRules(model, batch.min_orders[:, batch.set_of])
        self.fixed_target = targets
        self.on_order = np.zeros(targets.shape) + model.first_on_order[:, None]
        self.promised = np.zeros(targets.shape)
        self._name = policy
        self._network = network
        self._gain = scenario.gain
        self._nominal = network.signal(policy, model.mean_demand)[:, None]
        self._forecaster = (
            Forecaster(scenario.forecast, batch.draws.run_in + batch.periods, targets.shape)
            if scenario.forecast
            else None
        )

    def review(self, period: int, stock: Floats) -> Floats:
        self.target, forecast = self.fixed_target, self._nominal
        if self._forecaster:
            self.target = self.target + self._network.cover(self._name, self._forecaster.departure)
            forecast = forecast + self._forecaster.departure
        gap = self.target - stock - self.on_order
        if self.policy.counts_promises:
            gap += self.promised
        self.undamped_gap = gap
        self.gap = gap if self._gain == 1 else forecast + self._gain * (gap - forecast)
        self.orders = self.policy.orders(self.gap, self.rules.in_period(period))
        return self.orders

    def settle(self, period: int, demand: Floats, goods: Goods) -> None:
        self.on_order += self.orders - goods.arrived
        if self.policy.counts_promises:
            self.promised += self._network.passed_up(self.orders) - goods.fell_due
        if self._forecaster:
            signal = demand if self.policy.counts_promises else demand + goods.fell_due
            self._forecaster.observe(period, signal - self._nominal)


# Called in each period once the goods have moved, while `Ordering` still holds that period's terms.
# The periods of a run-in are negative.
Watcher = Callable[[int, Ordering, Goods], None]


def step_through(
    batch: Batch,
    watch: Watcher | None = None,
    variances: bool = True,
    ordering: Ordering | None = None,
) -> Paths:
    """Run every period in turn. `ordering` stands in for the batch's policy."""
    model, draws = batch.model, batch.draws
    demand = np.ascontiguousarray(draws.demand_rows.transpose(2, 0, 1)).take(batch.draw_of, axis=2)
    ordering = ordering or Ordering(batch)
    goods = Goods(batch, model.initial_stock(ordering.fixed_target))
    flows = np.empty((4, batch.periods, *demand.shape[1:]))
    stock, on_hand = np.empty((2, batch.periods + 1, *demand.shape[1:]))
    with np.errstate(over="raise", invalid="raise"):
        try:
            for period, wanted in enumerate(demand, start=-draws.run_in):
                checkpoint((period + draws.run_in) / len(demand))
                if period >= 0:
                    stock[period], on_hand[period] = goods.stock, goods.on_hand
                placed = ordering.review(period, goods.stock)
                goods.step(period, placed, wanted)
                if watch:
                    watch(period, ordering, goods)
                ordering.settle(period, wanted, goods)
                if period >= 0:
                    flows[:, period] = placed, goods.served, goods.shortage, goods.transport_cost
        except FloatingPointError:
            raise batch.runaway() from None
    stock[-1], on_hand[-1] = goods.stock, goods.on_hand
    if not np.abs(goods.stock).max() < LARGEST_STOCK:
        raise batch.runaway()
    demand, (orders, served, shortage, transport_cost) = demand[draws.run_in :], flows
    series = (demand, orders, served, shortage, transport_cost, stock, on_hand)
    return Paths(*series, sum_up(model, *series, variances=variances))
