"""Safety factors that would be about right if every node's stock were normal."""

from collections.abc import Callable

import numpy as np
from scipy import special

from ...arrays import Floats, ratio
from ...model import Model
from ...scenario import Goal
from .scale import Scale, normal_loss

_GRID = np.linspace(-4, 6, 51)


def holding_rates(model: Model) -> Floats:
    """The holding costs as a column. Stock that is free to hold is still kept as low as can be."""
    least = 1e-3 * (model.holding_cost.max() or 1)
    return np.asarray(model.holding_cost[:, None] + least)


def supplier_factors(model: Model) -> Floats:
    """By a newsvendor's ratio, where a shortage costs the stock that buyers must hold instead."""
    network, rates = model.network, holding_rates(model)
    flow = model.mean_flow[:, None] + 1e-9
    asked = network.passed_up(flow)
    relative = ratio(rates * asked, network.passed_up(flow * rates), asked > 0)
    factors = special.ndtri(np.clip(1 - relative, 0.1, 0.99))
    return np.nan_to_num(factors, nan=2)


def seller_factors(scale: Scale, goal: Goal | None) -> Floats:
    """Safety factors at which the nodes with demand meet `goal`, or else cost the least."""
    rates = holding_rates(scale.model)
    if goal is None:
        shortage = scale.model.shortage_cost[:, None]
        return np.asarray(np.clip(special.ndtri(shortage / (rates + shortage)), -2, 4))
    spread = np.maximum(scale.spread, 1e-300)
    width = np.maximum(scale.demand / spread, 1e-3)

    def fill_rate(factors: Floats) -> Floats:
        return 1 - (normal_loss(factors) - normal_loss(factors + width)) / width

    if goal.scope == "node":
        return _solve(fill_rate, goal.fill_rate, -width - 4, np.full(width.shape, 8.0))
    on_hand = spread * normal_loss(-_GRID)
    served = scale.demand * fill_rate(_GRID)
    needed = goal.fill_rate * float(scale.demand.sum())
    return cheapest_mix(_GRID, rates * on_hand, served, needed)


def cheapest_mix(rungs: Floats, costs: Floats, served: Floats, needed: float) -> Floats:
    """Where among `rungs` each node should be for the network to serve `needed` at least cost.

    There, one more unit served costs the same at every node. The tables are by (node, rung).
    """
    gained, spent = (np.maximum(np.gradient(table, axis=1), 1e-30) for table in (served, costs))
    prices = np.maximum.accumulate(np.log(spent / gained), axis=1) + 1e-3 * rungs

    def passed(price: Floats) -> Floats:
        return np.asarray(np.clip((price - prices[:, :-1]) / np.diff(prices), 0, 1))

    def overall(price: Floats) -> Floats:
        return np.asarray(served[:, 0].sum() + (passed(price) * np.diff(served)).sum())

    price = _solve(overall, needed, prices.min(), prices.max())
    return np.asarray(rungs[0] + passed(price) @ np.diff(rungs)[:, None])


def _solve(rising: Callable[[Floats], Floats], wanted: float, low: Floats, high: Floats) -> Floats:
    """Bisection, to a precision that is ample for a first guess."""
    for _ in range(15):
        middle = (low + high) / 2
        enough = rising(middle) >= wanted
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high
