"""What the engine holds in each period: stocks, goods in transit, and the sum behind an order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import NEGLIGIBLE, Floats
from ..errors import ScenarioError
from ..model import Model, draw
from ..scenario import PolicyName, StockNode
from .batch import Batch
from .goods import Goods
from .stepping import Ordering, step_through

# Each has its sign, so that they add up to the order.
TERMS = (
    "target",
    "forecast",
    "pattern",
    "stock",
    "on_order",
    "promised",
    "damping",
    "downstream",
    "floor",
    "off_day",
    "minimum",
    "pack",
    "recorded",
)


@dataclass(frozen=True)
class Recording:
    """By (period, node or edge), as things stand at each period's review.

    `terms` holds a series for each of `TERMS`, and the "order" that they add up to. `orders`
    has what is ordered along each edge.
    """

    stock: Floats
    on_hand: Floats
    in_transit: Floats
    terms: dict[str, Floats]
    orders: Floats


def record(
    model: Model,
    policy: PolicyName,
    nodes: Sequence[str],
    edges: Sequence[int],
    explain: str | None = None,
) -> Recording:
    network, periods = model.network, model.scenario.periods
    wanted = [*nodes, explain] if explain is not None else nodes
    if any(name not in network.index for name in wanted) or any(
        not 0 <= edge < len(network.buyer) for edge in edges
    ):
        raise ScenarioError("A node or edge to play is not in the scenario. Reload the page.")
    chosen = np.array(edges, np.intp)
    moved = np.zeros((periods + 1, len(edges)))
    moved[0] = [sum(model.in_transit.get(edge, ())) for edge in edges]
    orders = np.zeros((periods, len(edges)))
    row = network.index.get(explain) if explain is not None else None
    seen = np.zeros((7, periods))

    def watch(period: int, ordering: Ordering, goods: Goods) -> None:
        moved[max(period + 1, 0)] += goods.shipped[chosen, 0] - goods.landed[chosen, 0]
        if period >= 0:
            placed = ordering.orders[network.buyer[chosen], 0]
            orders[period] = ordering.routes.fraction[chosen] * placed
        if row is not None and period >= 0:
            held = (ordering.target, ordering.on_order, ordering.promised, ordering.undamped_gap)
            passed_up = ordering.routes.passed_up(ordering.orders)
            passed_up *= ordering.policy.passes_orders_up
            terms = (*held, ordering.gap, passed_up, ordering.by_pattern)
            seen[:, period] = [values[row, 0] for values in terms]

    targets = model.targets(policy)[:, None]
    paths = step_through(Batch.of(model, policy, draw(model)), watch, variances=False)
    terms: dict[str, Floats] = {}
    if row is not None:
        target, on_order, promised, undamped_gap, gap, downstream, by_pattern = seen
        wish = gap + downstream
        terms = {
            "target": np.full(periods, targets[row, 0]),
            "forecast": target - targets[row, 0] - by_pattern,
            "pattern": by_pattern,
            "stock": -paths.stock[:-1, row, 0],
            "on_order": -on_order,
            "promised": promised,
            "damping": gap - undamped_gap,
            "downstream": downstream,
            "floor": np.maximum(-wish, 0) * (not model.scenario.negative_orders),
            "order": paths.orders[:, row, 0],
        }
        terms |= _rule_terms(model.stock_nodes[row], wish + terms["floor"], terms["order"])
    columns = [network.index[name] for name in nodes]
    in_transit = moved[:-1].cumsum(axis=0)
    stock, on_hand = paths.stock[:-1, columns, 0], paths.on_hand[:-1, columns, 0]
    return Recording(stock, on_hand, in_transit, terms, orders)


def _rule_terms(node: StockNode, wish: Floats, order: Floats) -> dict[str, Floats]:
    """What lies between the wish and the order, put down to the rule that acted in each period."""
    period = np.arange(len(order))
    acting = {
        "recorded": period < len(node.orders),
        "off_day": period % node.review_period != node.review_start,
        "minimum": order == 0,
        "pack": np.full(len(order), node.order_multiple is not None),
    }
    rule = np.select(list(acting.values()), list(range(len(acting))), -1)
    change = np.where(np.abs(order - wish) > NEGLIGIBLE / 100, order - wish, 0)
    return {name: np.where(rule == place, change, 0) for place, name in enumerate(acting)}
