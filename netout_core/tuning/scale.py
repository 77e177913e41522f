"""Targets as safety factors, so that a search takes like steps at every node."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats, ratio
from ..model import Draws, Model
from ..scenario import PolicyName
from ..simulation import run_paths

# Safety factors. Below the first a supplier holds nothing, and past the second no one is helped.
EMPTY, FULL = -3.0, 40.0


def normal_loss(factor: Floats) -> Floats:
    """E max(Z − factor, 0) for a standard normal Z."""
    density = np.exp(-0.5 * factor**2) / (2 * np.pi) ** 0.5
    return np.asarray(density - factor * special.ndtr(-factor))


@dataclass(frozen=True)
class Scale:
    """A node's safety factor is its mean net stock, in standard deviations (`spread`) of it.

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
        network = self.model.network
        asked = network.passed_up(self.flow)
        wait = np.nan_to_num(ratio(self.spread * normal_loss(factors), asked, asked > 1e-12))
        owed = self.flow * (network.shares.T @ wait)
        return np.asarray(np.clip(self.centre + factors * self.spread + owed, -1e12, 1e12))


def find_scale(model: Model, policy: PolicyName, draws: Draws, factors: Floats) -> Scale:
    """From two pilot runs on `draws`.

    In the first no one is short. In the second the nodes have `factors`, and a supplier's
    shortages widen its buyers' spread.
    """
    network, measured = model.network, slice(model.scenario.warmup + 1, None)
    demand = draws.demand
    mean = demand[model.scenario.warmup :].mean(axis=(0, 2))[:, None]
    flow = network.carried(mean)

    def stock_at(targets: Floats) -> Floats:
        return run_paths(model, policy, draws, targets).stock[measured]

    def spread_of(stock: Floats) -> Floats:
        # Steady demand still needs a step to move by. A node without flow stays at 0.
        return np.where(flow < 1e-12, 0, np.maximum(stock.std(axis=(0, 2))[:, None], 0.05 * flow))

    peak = network.carried(demand.max(axis=(0, 2)))[:, None]
    lots = np.array([max(n.min_order, n.local_min_order or 0, n.order_multiple or 0)
                     for n in model.stock_nodes])  # fmt: skip
    ample = 100 * (peak * network.depth[:, None] + network.carried(lots)[:, None])
    stock = stock_at(ample)
    centre = np.where(flow < 1e-12, 0, ample - stock.mean(axis=(0, 2))[:, None])
    scale = Scale(model, centre, spread_of(stock), mean, flow)
    if not network.supplies.any():
        return scale
    return Scale(model, centre, spread_of(stock_at(scale.targets(factors))), mean, flow)
