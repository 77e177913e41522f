"""Today's orders: the simulation's own ordering step, from today's inventory positions."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from ..model import Model, draw
from ..scenario import PolicyName
from ..simulation import Batch, run_paths
from ..simulation.stepping import Ordering
from .lists import Adjustment
from .stock_status import StockStatus

# Rounding noise in a level must not cost a unit, or make a line.
NOISE = 1e-7


@dataclass(frozen=True)
class Decision:
    """The terms of `Site`, by node. A site without a count has its usual order in `orders`."""

    level: Floats
    to_ship: Floats
    damping: Floats
    buyers_order: Floats
    wish: Floats
    orders: Floats
    adjustments: list[Adjustment | None]


def decide(model: Model, policy: PolicyName, status: StockStatus, now: int) -> Decision:
    network, scenario, draws = model.network, model.scenario, draw(model)
    step = Ordering(Batch.of(model, policy, draws))
    if now and scenario.forecast:
        departure = run_paths(model, policy, draws).departure
        assert departure is not None
        step.departure = departure[now, :, None]
    to_ship = status.unshipped(overdue_only=not network.counts_promises(policy))
    step.on_order = status.on_order[:, None]
    step.review(now, (np.nan_to_num(status.stock) - to_ship)[:, None])

    # A site without a count goes on selling. If its suppliers ordered nothing for it, they would
    # run short, so they take it to order what it usually does.
    has_count = status.has_count[:, None]
    gap = np.where(has_count, step.gap, step.usual_gap)
    usual_rule = step.rules.in_period(now)

    def in_units(orders: Floats) -> Floats:
        loose = has_count & (model.order_multiple == 0)[:, None] & status.in_whole_units
        return np.where(loose, np.ceil(orders - NOISE) + 0.0, orders)

    def rule(wish: Floats) -> Floats:
        floored = np.maximum(wish, 0)
        return in_units(np.where(has_count, usual_rule(wish), floored) if usual_rule else floored)

    if usual_rule or (status.in_whole_units and not scenario.negative_orders):
        orders = step.policy.orders(gap, rule)[:, 0]
    else:
        orders = in_units(step.policy.orders(gap))[:, 0]
    buyers_order = step.routes.passed_up(orders) * step.policy.passes_orders_up
    wish = gap[:, 0] + buyers_order
    acting: dict[Adjustment, Flags] = {
        "recorded": np.array([now < len(node.orders) for node in model.stock_nodes]),
        "floor": (wish < 0) & (orders == 0),
        "off_day": ~step.rules.reviews(now),
        "minimum": orders == 0,
        "pack": model.order_multiple > 0,
        "whole_units": np.ones(network.size, bool),
    }
    names, first = list(acting), np.argmax(list(acting.values()), axis=0)
    adjustments = [
        names[at] if by > NOISE else None for at, by in zip(first, abs(orders - wish), strict=True)
    ]
    damping = (step.gap - step.undamped_gap)[:, 0]
    return Decision(step.target[:, 0], to_ship, damping, buyers_order, wish, orders, adjustments)


def split(order: float, fractions: Floats, lot: float, period: int) -> Floats:
    """Split an order among the suppliers by their fractions, in whole lots if there is a `lot`.

    The odd lot goes to each supplier in turn. If it always went to the largest, a site that orders
    one pack at a time would never use the others.
    """
    if not lot or abs(order / lot - (lots := round(order / lot))) > NOISE:
        return order * fractions
    turn = (0.5 + period * (5**0.5 - 1) / 2) % 1
    ends = np.floor((lots * fractions.cumsum()).round(6) + turn)
    return np.asarray(lot * np.diff(ends, prepend=0))
