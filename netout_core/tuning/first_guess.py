"""Safety factors that would be about right if every node's stock were normal."""

from collections.abc import Callable

import numpy as np
from scipy import special

from ..arrays import Floats, ratio
from ..model import Model
from ..scenario import Goal
from .scale import Scale, normal_loss

_GRID = np.linspace(-4, 6, 51)


def holding_rates(model: Model) -> Floats:
    """The holding costs as a column. Stock that is free to hold is still kept as low as can be."""
    least = 1e-3 * (model.holding_cost.max() or 1)
    return np.asarray(model.holding_cost[:, None] + least)


def supplier_factors(model: Model) -> Floats:
    """A newsvendor's, whose loss from a shortage is that its buyers hold the stock instead."""
    network, rates = model.network, holding_rates(model)
    flow = model.mean_flow[:, None] + 1e-9
    asked = network.passed_up(flow)
    relative = ratio(rates * asked, network.passed_up(flow * rates), asked > 0)
    factors = special.ndtri(np.clip(1 - relative, 0.1, 0.99))
    return np.nan_to_num(factors, nan=2)


def seller_factors(scale: Scale, goal: Goal | None) -> Floats:
    """Those at which the nodes with demand meet `goal`, or without one, cost the least."""
    rates = holding_rates(scale.model)
    if goal is None:
        shortage = scale.model.shortage_cost[:, None]
        return np.asarray(np.clip(special.ndtri(shortage / (rates + shortage)), -2, 4))
    width = np.maximum(scale.demand / np.maximum(scale.spread, 1e-300), 1e-3)

    def fill_rate(factors: Floats) -> Floats:
        return 1 - (normal_loss(factors) - normal_loss(factors + width)) / width

    if goal.scope == "node":
        return _solve(fill_rate, goal.fill_rate, -width - 4, np.full(width.shape, 8.0))
    # The best factors make one more unit served cost the same at every node.
    gained = special.ndtr(-_GRID) - special.ndtr(-_GRID - width)
    prices = np.log(rates * special.ndtr(_GRID) / gained)
    shares = scale.demand / (scale.demand.sum() or 1)

    def factors_at(price: Floats) -> Floats:
        passed = np.clip((price - prices[:, :-1]) / np.diff(prices), 0, 1)
        return np.asarray(_GRID[0] + passed @ np.diff(_GRID)[:, None])

    def overall(price: Floats) -> Floats:
        return np.asarray((shares * fill_rate(factors_at(price))).sum())

    return factors_at(_solve(overall, goal.fill_rate, prices.min(), prices.max()))


def _solve(rising: Callable[[Floats], Floats], wanted: float, low: Floats, high: Floats) -> Floats:
    """Bisection, to a precision that is ample for a first guess."""
    for _ in range(13):
        middle = (low + high) / 2
        enough = rising(middle) >= wanted
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high
