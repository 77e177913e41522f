"""Allocating a goal for the whole network among its shops, so that it takes the least stock."""

from dataclasses import replace

import numpy as np

from ...scenario import Goal
from .first_guess import cheapest_mix, holding_rates
from .scale import Scale
from .service import Point, Trial

_RUNGS = np.arange(-3.0, 3)


def allocate_goal(trial: Trial, scale: Scale, goal: Goal, point: Point, step: float) -> Point:
    """Only for lost sales, where the first guess is poor: a trial shows who serves most cheaply."""
    model = scale.model
    shops = ~model.network.supplies & (scale.demand[:, 0] > 0)
    if goal.scope == "node" or model.scenario.shortage != "lost_sales" or shops.sum() < 2:
        return point
    outcome = trial(point.factors + step * shops[:, None] * _RUNGS)
    served, costs = (
        outcome.served.sum(axis=-1),
        holding_rates(model) * outcome.on_hand.mean(axis=-1),
    )
    needed = goal.fill_rate * outcome.demanded[:, 0].sum() - served[~shops][:, _RUNGS == 0].sum()
    factors = point.factors.copy()
    factors[shops] += cheapest_mix(step * _RUNGS, costs[shops], served[shops], needed)
    return replace(point, factors=factors)
