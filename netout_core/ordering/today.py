"""This period's orders for one product."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..errors import ScenarioError
from ..model import Model, is_networked
from ..scenario import Labels, PolicyName, Scenario, SeriesDemand
from .decision import NOISE, Decision, decide, split
from .lists import Attention, OrderLine, OrderList, Site, by_urgency
from .projection import Projection
from .stock_status import StockStatus


def order_list(scenario: Scenario, policy: PolicyName) -> OrderList:
    """For a plain scenario. Now is the period after the history, or period 0 without one."""
    lengths = _history_lengths(scenario)
    now = min(lengths, default=0)
    model = Model(scenario.model_copy(update={"periods": now or scenario.periods, "warmup": 0}))
    if strangers := [found for found in model.warnings if found.field == "open_orders"]:
        raise ScenarioError(replace(found, warning=False) for found in strangers)
    status, nodes = StockStatus(model), model.network.nodes
    decision = decide(model, policy, status, now)
    placed = _by_edge(model, status, decision.orders, now)
    projection = Projection(model, policy, status, now, placed)
    attention = [
        Attention(None, nodes[node], kind, message)
        for node, kind, message in projection.concerns(decision)
    ]
    return OrderList(
        policy,
        list(_lines(model, status, placed, now)),
        list(_sites(model, status, decision, projection, now)),
        by_urgency(attention),
        list(_notices(model, policy, status, lengths)),
    )


def _history_lengths(scenario: Scenario) -> set[int]:
    demands = (node.demand for node in scenario.stock_nodes)
    return {len(demand.values) for demand in demands if isinstance(demand, SeriesDemand)}


def _by_edge(model: Model, status: StockStatus, orders: Floats, now: int) -> Floats:
    network, placed = model.network, np.zeros(len(model.scenario.edges))
    fractions = model.rerouting.fractions_at(now)
    for node, name in enumerate(network.nodes):
        edges = list(status.edges_into[name].values())
        lot = model.order_multiple[node] or float(status.in_whole_units)
        placed[edges] = split(orders[node], fractions[edges], lot, now)
    return placed


def _lines(model: Model, status: StockStatus, placed: Floats, now: int) -> Iterator[OrderLine]:
    scenario, labels = model.scenario, Labels(model.scenario)
    for node in np.flatnonzero(status.has_count):
        name = model.network.nodes[node]
        for supplier, edge in status.edges_into[name].items():
            if abs(placed[edge]) > NOISE:
                due, quantity = scenario.edges[edge].lead_time, round(float(placed[edge]), 9)
                dates = labels.date(now), labels.date(now + due)
                yield OrderLine(None, name, supplier, quantity, scenario.unit, due, *dates)


def _sites(
    model: Model, status: StockStatus, decision: Decision, projection: Projection, now: int
) -> Iterator[Site]:
    terms = {
        "level": decision.level,
        "stock": status.stock,
        "on_order": status.on_order,
        "to_ship": decision.to_ship,
        "damping": decision.damping,
        "buyers_order": decision.buyers_order,
        "wish": decision.wish,
        "order": decision.orders,
    }
    figures = {name: (column.round(9) + 0.0).tolist() for name, column in terms.items()}
    for node in np.flatnonzero(status.has_count).tolist():
        yield Site(
            product=None,
            node=model.network.nodes[node],
            period=now,
            adjustment=decision.adjustments[node],
            projection=(projection.of_node(node).round(3) + 0.0).tolist(),
            **{name: column[node] for name, column in figures.items()},
        )


def _notices(
    model: Model, policy: PolicyName, status: StockStatus, lengths: set[int]
) -> Iterator[str]:
    if not status.has_count.any():
        yield "No site has a stock count, so nothing is ordered. Import today's stock."
        return
    unplanned = (
        node.target is None and (is_networked(policy) or node.local_target is None)
        for node in model.stock_nodes
        if node.stock_now is not None
    )
    if any(unplanned):
        yield "Some sites have no target, and order up to the paper's bound. Make a plan first."
    if (
        is_networked(policy)
        and model.network.passed_up(1.0 * ~status.has_count)[status.has_count].any()
    ):
        yield "The suppliers of a site without a count order for its usual demand."
    if len(lengths) > 1:
        now = Labels(model.scenario).moment(min(lengths))
        yield f"The histories differ in length. The orders follow the shortest: {now}."
