"""Base-stock levels as safety factors, so that a search takes like steps at every node."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ...arrays import Floats, ratio
from ...model import Draws, Model
from ...scenario import QUANTITY, PolicyName
from ...simulation import run_paths

# Below the first a supplier holds nothing, and past the second more stock serves no one.
LOWEST_FACTOR, HIGHEST_FACTOR = -3.0, 40.0
_MOST_ECHELONS = 8
_MOST_DENSE = 50  # up to so many nodes, a dense matrix is quicker than a sparse one
_SD_PER_MAD = 1.4  # over the mean absolute deviation: 1.25 if normal, more where sales jump


def normal_loss(factor: Floats) -> Floats:
    """The standard normal loss function: E max(Z − factor, 0)."""
    density = np.exp(-0.5 * factor**2) / (2 * np.pi) ** 0.5
    return np.asarray(density - factor * special.ndtr(-factor))


@dataclass(frozen=True)
class Scale:
    """Target = `centre` + safety factor × `spread`, plus what suppliers owe on average.

    `spread` is the standard deviation of net stock, so the middle term is the safety stock.
    `centre` is the target that leaves no stock on average if suppliers always ship. `demand` is
    the mean of a node's own, and `flow` includes its buyers'. All are columns, by node.
    """

    model: Model
    centre: Floats
    spread: Floats
    demand: Floats
    flow: Floats

    def targets(self, factors: Floats) -> Floats:
        """By (node, set of targets). A buyer's target makes up for what its suppliers owe it.

        So a lower factor at a supplier leaves its buyers about as much stock as they had.
        """
        owed = self.flow * (self._suppliers @ (self._wait_per_loss * normal_loss(factors)))
        return np.asarray(self.centre + factors * self.spread + owed).clip(-QUANTITY, QUANTITY)

    def factors(self, targets: Floats) -> Floats:
        """Roughly the inverse of `targets`. Each pass settles one more echelon."""
        factors = np.zeros(targets.shape)
        for _ in range(_MOST_ECHELONS):
            step = ratio(targets - self.targets(factors), self.spread, self.spread > 0)
            factors = np.clip(factors + np.nan_to_num(step), -HIGHEST_FACTOR, HIGHEST_FACTOR)
        return factors

    def floor(self, factors: Floats) -> Floats:
        """How low a fit to a goal may take these: a supplier holds stock for its buyers too."""
        return np.where(self.model.network.supplies[:, None], factors, -np.inf)

    @cached_property
    def _wait_per_loss(self) -> Floats:
        """By Little's law, an order waits for the supplier's backlog over what is asked of it."""
        asked = self.model.network.passed_up(self.flow)
        return np.nan_to_num(ratio(self.spread, asked, asked > 1e-12))

    @cached_property
    def _suppliers(self) -> Any:
        network = self.model.network
        is_small = network.size <= _MOST_DENSE
        return network.passed_up(np.eye(network.size)).T if is_small else network.shares.T


def find_scale(
    model: Model,
    policy: PolicyName,
    draws: Draws,
    factors: Floats,
    min_orders: Floats | None = None,
    robust: bool = False,
) -> Scale:
    """Measures the scale in two pilot runs on `draws`.

    In the first no one is short. In the second the nodes have `factors`, and a supplier's
    shortages widen its buyers' spread. A `robust` spread comes from absolute deviations, so
    that one jump in a history does not decide where the stock goes.
    """
    network, warmup = model.network, model.scenario.warmup
    mean = draws.demand[warmup:].mean(axis=(0, 2))[:, None]
    flow = network.carried(mean)
    idle = flow < 1e-12

    def stock_at(targets: Floats) -> Floats:
        return run_paths(model, policy, draws, targets, min_orders).stock[warmup + 1 :]

    def spread_of(stock: Floats) -> Floats:
        if robust:
            deviations = np.abs(stock - stock.mean(axis=(0, 2), keepdims=True))
            spread = _SD_PER_MAD * deviations.mean(axis=(0, 2))
        else:
            spread = stock.std(axis=(0, 2))
        # Steady demand still needs a step to move by. A node without flow stays at 0.
        return np.where(idle, 0, np.maximum(spread[:, None], 0.05 * flow))

    lots = model.min_orders(policy) if min_orders is None else min_orders.ravel()
    peak = network.carried(draws.demand.max(axis=(0, 2)) + lots + model.order_multiple)
    ample = 100 * (peak * network.depth)[:, None]
    stock = stock_at(ample)
    centre = np.where(idle, 0, ample - stock.mean(axis=(0, 2))[:, None])
    if model.scenario.shortage == "lost_sales" and model.scenario.goal:
        centre *= model.scenario.goal.fill_rate  # what is lost is never ordered
    scale = Scale(model, centre, spread_of(stock), mean, flow)
    if not network.supplies.any():
        return scale
    return replace(scale, spread=spread_of(stock_at(scale.targets(factors))))
