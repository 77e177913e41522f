"""The numpy engine, which defines what a run is. Every array's last axis is the run.

`kernel` does the same in compiled code, for many runs side by side. Property tests hold the two
within 10⁻⁶: they add in different orders, so their last digits can differ.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..budget import checkpoint
from ..model import Network, is_networked
from .batch import Batch
from .forecasts import Forecaster
from .goods import Goods
from .metrics import sum_up
from .outlook import flow_level
from .paths import Paths
from .policies import LocalPolicy, NetworkedPolicy
from .rules import OrderingRules
from .set_aside import Echo

# Past this, variances would overflow.
LARGEST_STOCK = 1e100


class Ordering:
    """Step 1 of a period. After `review`, the attributes are the terms behind `orders`.

    `target` is the base-stock level, moved by the forecast's `departure` and `by_pattern`. The
    inventory position is net stock plus `on_order`, less what is `promised` to buyers and not yet
    due, where the policy counts that. The gap is the one less the other.
    """

    target: Floats
    departure: Floats
    by_pattern: Floats
    usual_gap: Floats
    undamped_gap: Floats
    gap: Floats
    orders: Floats

    def __init__(self, batch: Batch) -> None:
        model, policy, targets = batch.model, batch.policy, batch.targets[:, batch.set_of]
        scenario, network = model.scenario, model.network
        kind = NetworkedPolicy if is_networked(policy) else LocalPolicy
        self.policy = kind(network, scenario.negative_orders)
        self.rules = OrderingRules(model, batch.min_orders[:, batch.set_of])
        self.fixed_target = targets
        self.on_order = np.zeros(targets.shape) + model.first_on_order[:, None]
        self.promised = np.zeros(targets.shape)
        self.departure = self.by_pattern = np.zeros(targets.shape)
        self._model, self._name = model, policy
        self._outlook, self._run_in = batch.outlook, batch.draws.run_in
        aside = self._outlook.aside if self._outlook else None
        self._echo = None if aside is None else Echo(batch, aside)
        self._network, self._counts_promises = network, network.counts_promises(policy)
        self._gain = scenario.gain
        self._nominal = network.signal(policy, model.mean_demand)[:, None]
        self._forecaster = (
            Forecaster(scenario.forecast, batch.draws.run_in + batch.periods, targets.shape)
            if scenario.forecast
            else None
        )
        self._phase = 0

    @property
    def routes(self) -> Network:
        """The network with the fractions of this period's orders. Targets keep the typed ones."""
        return self.policy.network

    def review(self, period: int, stock: Floats) -> Floats:
        rerouting = self._model.rerouting
        if (phase := rerouting.phase(period)) != self._phase:
            self._phase, self.policy.network = phase, rerouting.network_at(period)
        self.target, forecast = self.fixed_target, self._nominal
        if self._forecaster:
            self.target = self.target + self._network.cover(self._name, self.departure)
            forecast = forecast + self.departure
        if self._outlook:
            now, level = self._run_in + period, self._level()
            self.by_pattern = level * self._outlook.move[now, :, None]
            self.target = self.target + self.by_pattern
            # The gain damps what is left of the gap, and lets the expected orders through.
            forecast = forecast + level * self._outlook.gap[now, :, None]
        gap = self.target - stock - self.on_order
        if self._counts_promises:
            gap += self.promised
        self.usual_gap, self.undamped_gap = forecast, gap
        self.gap = gap if self._gain == 1 else forecast + self._gain * (gap - forecast)
        self.orders = self.policy.orders(self.gap, self.rules.in_period(period))
        return self.orders

    def settle(self, period: int, demand: Floats, goods: Goods) -> None:
        self.on_order += self.orders - goods.arrived
        if self._counts_promises:
            self.promised += self.routes.passed_up(self.orders) - goods.fell_due
        if self._forecaster:
            self._learn(self._forecaster, period, demand, goods)

    def _learn(self, forecaster: Forecaster, period: int, demand: Floats, goods: Goods) -> None:
        signal = demand if self.policy.passes_orders_up else demand + goods.fell_due
        if self._echo:
            reviews = self.rules.reviews(period)
            echo = self._echo.left_out(period, self.routes, reviews, demand, self._level(), goods)
            signal = signal - echo
        if outlook := self._outlook:
            now = self._run_in + period
            forecaster.observe_some(outlook.turn[now], signal - outlook.expected[now, :, None])
            self.departure = outlook.scale[now, :, None] * forecaster.departure
        else:
            forecaster.observe(period, signal - self._nominal)
            self.departure = forecaster.departure

    def _level(self) -> Floats:
        if self._forecaster is None:
            return np.ones(self.departure.shape)
        return flow_level(self._model, self._name, self.departure)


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
    goods = Goods(batch, batch.initial_stock[:, batch.set_of])
    flows = np.empty((4, batch.periods, *demand.shape[1:]))
    stock, on_hand = np.empty((2, batch.periods + 1, *demand.shape[1:]))
    departure: Floats = np.empty((batch.periods + 1, model.network.size))
    with np.errstate(over="raise", invalid="raise"):
        try:
            for period, wanted in enumerate(demand, start=-draws.run_in):
                checkpoint((period + draws.run_in) / len(demand))
                if period >= 0:
                    stock[period], on_hand[period] = goods.stock, goods.on_hand
                    departure[period] = ordering.departure[:, 0]
                placed = ordering.review(period, goods.stock)
                goods.step(period, placed, ordering.routes.fraction, wanted)
                if watch:
                    watch(period, ordering, goods)
                ordering.settle(period, wanted, goods)
                if period >= 0:
                    flows[:, period] = placed, goods.served, goods.shortage, goods.transport_cost
        except FloatingPointError:
            raise batch.runaway() from None
    stock[-1], on_hand[-1], departure[-1] = goods.stock, goods.on_hand, ordering.departure[:, 0]
    if not np.abs(goods.stock).max() < LARGEST_STOCK:
        raise batch.runaway()
    demand, (orders, served, shortage, transport_cost) = demand[draws.run_in :], flows
    series = (demand, orders, served, shortage, transport_cost, stock, on_hand)
    sums = sum_up(model, *series, variances=variances)
    return Paths(*series, sums, departure if model.scenario.forecast else None)
