"""The books of any simulated period, entered as today's, give that period's orders."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model, draw
from netout_core.scenario import POLICIES
from netout_core.simulation import Batch
from netout_core.simulation.stepping import step_through
from tests.support import random_mesh_data, with_every_rule, with_what_is_known

FORECASTS = [None, {"kind": "moving_average", "window": 6}, {"kind": "exponential", "alpha": 0.1}]


def random_scenario(seed, rng):
    settings = {
        "shortage": ["backorder", "lost_sales", "linear"][seed % 3],
        "forecast": FORECASTS[rng.integers(3)],
        "gain": float(rng.choice([1, 0.7])),
        "start": str(rng.choice(["typed", "running"])),
        "order_book": bool(rng.random() < 0.3),
        "reroute": seed % 4 > 1,
    }
    data = with_what_is_known(random_mesh_data(seed, cyclic=seed % 2 == 0, **settings), rng)
    data = with_every_rule(data, rng) if seed % 5 else data
    for edge in data["edges"] if settings["start"] == "running" else ():
        # With a capacity, the run-in's length follows the history's spread, so a shorter history
        # would be another run.
        edge.pop("capacity", None)
    for node in data["nodes"]:
        if "demand" in node:
            # Weighed goods, whose orders are not rounded. A shorter history must not move the mean.
            values = [value + 0.25 for value in node["demand"]["values"]]
            node["demand"] = {"mean": 15} | node["demand"] | {"values": values}
    model = Model(netout.load(data))
    for node, target in zip(data["nodes"], model.mean_cover("local"), strict=False):
        node["target"] = target * rng.uniform(0.7, 1.2) + 5
    return data


def with_books(data, policy, now):
    """As a clerk would keep them, from the goods that moved. Also the run's orders then."""
    model = Model(netout.load(data))
    network, moves = model.network, []

    def watch(period, ordering, goods):
        if period < now:
            ordered = ordering.routes.fraction * ordering.orders[network.buyer, 0]
            moves.append([ordered, goods.shipped[:, 0].copy(), goods.landed[:, 0].copy()])

    paths = step_through(Batch.of(model, policy, draw(model)), watch)
    ordered, shipped, landed = np.array(moves).transpose(1, 2, 0)
    nodes = {node["id"]: node | {"open_orders": []} for node in data["nodes"][: network.size]}
    stock = paths.stock[now, :, 0].copy()
    for at, edge in enumerate(data["edges"]):
        waiting = ordered[at, ::-1][: network.edge_processing[at]]
        owed = ordered[at].sum() - waiting.sum() - shipped[at].sum()
        travelling = sum(model.in_transit.get(at, ())) + shipped[at].sum() - landed[at].sum()
        entries = [
            {"quantity": travelling, "due": 0},
            {"quantity": owed, "due": -1, "shipped": False},
            *({"quantity": q, "due": edge["lead_time"] - 1 - age} for age, q in enumerate(waiting)),
        ]
        nodes[edge["to"]]["open_orders"] += [{"from": edge["from"]} | entry for entry in entries]
        if network.internal[at]:
            stock[network.supplier[at]] += owed
    for node, count in zip(nodes.values(), stock.tolist(), strict=True):
        node["stock_now"] = count
        for order in node["open_orders"]:
            order["quantity"] = float(max(order["quantity"], 0))  # rounding noise
        if "demand" in node:
            node["demand"] = node["demand"] | {"values": node["demand"]["values"][:now]}
    today = data | {"nodes": [*nodes.values(), *data["nodes"][network.size :]], "periods": now}
    return netout.load(today), paths.orders[now, :, 0]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed", range(30))
def test_they_give_the_orders_of_that_period(seed, policy):
    rng = np.random.default_rng(seed)
    scenario, expected = with_books(random_scenario(seed, rng), policy, int(rng.integers(1, 40)))
    found = netout.orders(scenario, policy)
    ordered = {node.id: order for node, order in zip(scenario.stock_nodes, expected, strict=True)}
    for site in found.sites:
        lines = sum(line.quantity for line in found.lines if line.node == site.node)
        assert [lines, site.order] == pytest.approx([ordered.pop(site.node)] * 2, abs=1e-5)
        position = site.stock + site.on_order - site.to_ship
        wish = site.level - position + site.damping + site.buyers_order
        assert site.wish == pytest.approx(wish, abs=1e-6)
        assert (site.adjustment is None) == (abs(site.order - site.wish) < 1e-6)
    assert not ordered
