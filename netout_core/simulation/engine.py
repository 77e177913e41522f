"""The stepping engine. Every array's last axis is the replication."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..errors import ScenarioError
from ..model import Model
from ..scenario import PolicyName
from . import cumulative
from .forecasts import Forecaster
from .goods import Goods
from .paths import Paths
from .policies import LocalPolicy, NetworkedPolicy


class Ordering:
    """Step 1 of a period. After `review`, the attributes are the terms behind `orders`."""

    target: Floats
    undamped_gap: Floats
    gap: Floats
    orders: Floats

    def __init__(self, model: Model, policy: PolicyName, targets: Floats) -> None:
        scenario, network = model.scenario, model.network
        rule = NetworkedPolicy if policy == "networked" else LocalPolicy
        self.policy = rule(network, scenario.negative_orders)
        self.fixed_target = targets
        self.on_order = np.zeros(targets.shape)
        self.promised = np.zeros(targets.shape)
        self._name: PolicyName = policy
        self._network = network
        self._gain = scenario.gain
        self._nominal = network.signal(policy, model.mean_demand)[:, None]
        self._forecaster = (
            Forecaster(scenario.forecast, scenario.periods, targets.shape)
            if scenario.forecast
            else None
        )

    def review(self, stock: Floats) -> Floats:
        self.target, forecast = self.fixed_target, self._nominal
        if self._forecaster:
            self.target = self.target + self._network.cover(self._name, self._forecaster.departure)
            forecast = forecast + self._forecaster.departure
        gap = self.target - stock - self.on_order
        if self.policy.counts_promises:
            gap += self.promised
        self.undamped_gap = gap
        self.gap = gap if self._gain == 1 else forecast + self._gain * (gap - forecast)
        self.orders = self.policy.orders(self.gap)
        return self.orders

    def settle(self, period: int, demand: Floats, goods: Goods) -> None:
        self.on_order += self.orders - goods.arrived
        if self.policy.counts_promises:
            self.promised += self._network.passed_up(self.orders) - goods.fell_due
        if self._forecaster:
            signal = demand if self.policy.counts_promises else demand + goods.fell_due
            self._forecaster.observe(period, signal - self._nominal)


# Called in each period once the goods have moved, while `Ordering` still holds that period's terms.
Watcher = Callable[[int, Ordering, Goods], None]


def step_through(
    model: Model, policy: PolicyName, demand: Floats, targets: Floats, watch: Watcher | None = None
) -> Paths:
    """Run every period in turn. `targets` are by (node, replication)."""
    periods, *shape = demand.shape
    ordering = Ordering(model, policy, targets)
    goods = Goods(model, model.initial_stock(targets))
    orders, served, shortage = (np.empty(demand.shape) for _ in range(3))
    stock, on_hand = (np.empty((periods + 1, *shape)) for _ in range(2))
    stock[0], on_hand[0] = goods.stock, goods.on_hand
    with np.errstate(over="raise", invalid="raise"):
        try:
            for period, wanted in enumerate(np.ascontiguousarray(demand)):
                orders[period] = placed = ordering.review(goods.stock)
                goods.step(period, placed, wanted)
                if watch:
                    watch(period, ordering, goods)
                ordering.settle(period, wanted, goods)
                served[period], shortage[period] = goods.served, goods.shortage
                stock[period + 1], on_hand[period + 1] = goods.stock, goods.on_hand
        except FloatingPointError:
            raise _runaway(policy) from None
    # Past this, variances would overflow.
    if not np.abs(stock[-1]).max() < 1e100:
        raise _runaway(policy)
    return Paths(demand, orders, served, shortage, stock, on_hand)


def _runaway(policy: PolicyName) -> ScenarioError:
    return ScenarioError(
        f"Orders grow without bound under the {policy} policy: the forecast feeds on itself. "
        "Use a longer window, a smaller alpha or a lower gain."
    )


def run_paths(
    model: Model, policy: PolicyName, demand: Floats, targets: Floats | None = None
) -> Paths:
    """Run `policy` on `demand`, which is by (period, node, replication).

    `targets` stand in for the scenario's, by node or by (node, replication).
    """
    chosen = model.targets(policy) if targets is None else targets
    by_replication = np.broadcast_to(chosen.reshape(len(chosen), -1), demand.shape[1:])
    if cumulative.is_quicker(model, len(demand), demand.shape[2]):
        paths = cumulative.solve(model, policy, demand, by_replication)
        if paths is not None:
            return paths
    return step_through(model, policy, demand, by_replication)
