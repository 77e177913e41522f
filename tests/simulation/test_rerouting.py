"""Buyers turn to their other suppliers in an outage."""

from collections import defaultdict

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model, draw
from netout_core.scenario import POLICIES
from netout_core.simulation import Batch, keep_ledger, kernel, record
from netout_core.simulation.stepping import step_through
from tests.builders import constant, network
from tests.simulation.test_kernel import FORECASTS, assert_engines_agree
from tests.support import random_mesh_data, with_every_rule, with_what_is_known

SHORTAGES = ["backorder", "lost_sales", "linear"]


def with_failures(data, rng):
    """With `reroute`, idle edges in any direction, and outages that overlap."""
    processing = {node["id"]: node.get("processing_time", 0) for node in data["nodes"]}
    edges, joined = list(data["edges"]), {(edge["from"], edge["to"]) for edge in data["edges"]}
    for buyer in list(processing)[:-2]:
        for supplier in map(str, rng.choice(list(processing), 2, replace=False)):
            if supplier != buyer and (supplier, buyer) not in joined:
                lead_time = processing[supplier] + int(rng.integers(1, 4))
                edges.append({"from": supplier, "to": buyer, "fraction": 0, "lead_time": lead_time})

    def outages():
        spans = rng.integers((0, 1), (30, 15), (rng.integers(3), 2)).tolist()
        return [{"start": start, "periods": periods} for start, periods in spans]

    return data | {"edges": [edge | {"outages": outages()} for edge in edges], "reroute": True}


def failing_mesh(seed, **settings):
    data = random_mesh_data(seed, cyclic=seed % 2 == 0, **settings)
    return with_failures(data, np.random.default_rng(seed))


def is_out(edge, period):
    return any(0 <= period - outage.start < outage.periods for outage in edge.outages)


def plain_fractions(scenario, period):
    working = [edge for edge in scenario.edges if not is_out(edge, period)]
    supplied = {node.id for node in scenario.nodes if node.kind == "source"}
    for _ in scenario.nodes:
        supplied |= {edge.buyer for edge in working if edge.fraction and edge.supplier in supplied}
    fractions = {edge: edge.fraction for edge in scenario.edges}
    for node in scenario.stock_nodes:
        live = [edge for edge in working if edge.buyer == node.id and edge.supplier in supplied]
        usual = sum(edge.fraction for edge in live)
        for out in (e for e in scenario.edges if live and e.buyer == node.id and e not in working):
            fractions[out] = 0
            for edge in live:
                fractions[edge] += out.fraction * (
                    edge.fraction / usual if usual else 1 / len(live)
                )
    return fractions


def plain_orders(scenario, policy, targets):
    """The model with backorders as docs/model.md words it, and each edge's own books."""
    nodes, edges = {node.id: node for node in scenario.stock_nodes}, scenario.edges
    shelf, waiting = dict(targets), dict.fromkeys(nodes, 0.0)
    owed, falls_due, arrives = (defaultdict(float) for _ in range(3))
    for period in range(scenario.periods):
        gap = {name: targets[name] - shelf[name] + waiting[name] for name in nodes}
        for (edge, _), amount in (*falls_due.items(), *arrives.items()):
            gap[edge.buyer] -= amount
        for edge in edges:
            gap[edge.buyer] -= owed[edge]
            if edge.supplier in nodes:
                promised = sum(amount for (on, _), amount in falls_due.items() if on is edge)
                gap[edge.supplier] += owed[edge] + promised * (policy == "networked")
        fractions = plain_fractions(scenario, period)
        links = [(e.supplier, e.buyer, a) for e, a in fractions.items() if e.supplier in nodes]
        orders, before = dict.fromkeys(nodes, 0.0), None
        while before is None or max(orders[name] - before[name] for name in nodes) > 1e-11:
            wish = dict(gap)
            for supplier, buyer, fraction in links * (policy == "networked"):
                wish[supplier] += fraction * orders[buyer]
            before, orders = orders, {name: max(0, wish[name]) for name in nodes}

        delay = {e: nodes[e.supplier].processing_time if e.supplier in nodes else 0 for e in edges}
        for edge in edges:
            falls_due[edge, period + delay[edge]] += fractions[edge] * orders[edge.buyer]
            owed[edge] += falls_due.pop((edge, period), 0)
            shelf[edge.buyer] += arrives.pop((edge, period), 0)
        for name, node in nodes.items():
            waiting[name] += node.demand.values[period] if node.demand else 0
            sold = min(shelf[name], waiting[name])
            shelf[name], waiting[name] = shelf[name] - sold, waiting[name] - sold
        for supplier in (node.id for node in scenario.nodes):
            asked = {e: owed[e] for e in edges if e.supplier == supplier and not is_out(e, period)}
            total = sum(asked.values())
            given = min(total, shelf.get(supplier, total))
            if supplier in nodes:
                shelf[supplier] -= given
            for edge, amount in asked.items():
                shipped = amount * given / total if total else 0
                owed[edge] -= shipped
                arrives[edge, period + edge.lead_time - delay[edge]] += shipped
        yield list(orders.values()), list(shelf.values())


@pytest.mark.parametrize("seed", range(10))
def test_runs_match_a_plain_implementation(seed):
    model = Model(netout.load(failing_mesh(seed, shortage="backorder")))
    for policy in POLICIES:
        targets = dict(zip(model.network.nodes, model.targets(policy).tolist(), strict=True))
        orders, on_hand = zip(*plain_orders(model.scenario, policy, targets), strict=True)
        for run in (kernel.run_paths, step_through):
            paths = run(Batch.of(model, policy, draw(model)))
            np.testing.assert_allclose(paths.orders[..., 0], orders, rtol=0, atol=1e-6)
            np.testing.assert_allclose(paths.on_hand[1:, :, 0], on_hand, rtol=0, atol=1e-6)


@pytest.mark.parametrize("seed", range(36))
def test_the_engines_agree_with_every_other_feature(seed):
    rng = np.random.default_rng(seed)
    settings = {
        "shortage": SHORTAGES[seed % 3],
        "forecast": FORECASTS[rng.choice([0, 2, 3])],
        "order_book": bool(rng.random() < 0.4),
        "gain": float(rng.choice([1, 0.7])),
        "start": str(rng.choice(["typed", "typed", "running"])),
    }
    data = random_mesh_data(seed, cyclic=seed % 4 == 0, **settings)
    data = with_every_rule(data, rng) if seed % 2 else data
    data = with_what_is_known(data, rng) if seed % 5 < 2 else data
    assert_engines_agree(with_failures(data, rng), rng, replications=int(rng.choice([1, 3])))


@pytest.mark.parametrize("seed", range(12))
def test_goods_are_conserved_and_every_order_is_delivered_in_the_end(seed):
    model = Model(netout.load(failing_mesh(seed, periods=400, shortage="backorder")))
    network, draws = model.network, draw(model)
    draws.demand_rows[..., 40:] = 0
    for policy in POLICIES:
        flows = []

        def watch(_, ordering, goods, flows=flows):
            placed = ordering.routes.fraction * ordering.orders[network.buyer, 0]
            flows.append([placed, goods.shipped[:, 0], goods.landed[:, 0]])

        paths = step_through(Batch.of(model, policy, draws), watch)
        placed, shipped, landed = np.sum(flows, axis=0)
        np.testing.assert_allclose([placed, shipped], [landed, landed], atol=1e-3)
        gained = (paths.on_hand[-1] - paths.on_hand[0]).sum()
        assert landed[~network.internal].sum() == pytest.approx(gained + draws.demand.sum())


@pytest.mark.parametrize("seed", range(30))
def test_no_set_of_outages_closes_a_ring(seed):
    """Then the networked orders replace what was sold and no more, as in Theorem 1."""
    model = Model(netout.load(failing_mesh(2 * seed, shortage="backorder")))
    paths = kernel.run_paths(Batch.of(model, "networked", draw(model)))
    for period in range(1, model.scenario.periods):
        from_sources = model.rerouting.fractions_at(period) * ~model.network.internal
        bought = from_sources @ paths.orders[period, model.network.buyer, 0]
        assert bought == pytest.approx(paths.demand[period - 1].sum(), abs=1e-6)


def backed_up_shop(**settings):
    out = {"outages": [{"start": 3, "periods": 4}]}
    edges = [("Mill", "Shop", 1, 1, out), ("Depot", "Shop", 0, 4, {"unit_cost": 2})]
    nodes = {"Shop": {"demand": constant(10)}, "Depot": {"target": 100}}
    edges.append(("Mill", "Depot", 1, 2))
    return network(nodes, edges, periods=20, shortage="backorder", reroute=True, **settings)


def test_a_backup_is_paid_for_what_it_ships(either_engine):
    model = Model(backed_up_shop())
    assert keep_ledger(model, "networked", "Shop").network.total("transport_cost") == [80 / 20]


def test_playback_and_the_books_follow_the_orders_to_the_backup():
    model = Model(backed_up_shop())
    played = record(model, "networked", ["Shop"], [0, 1], explain="Depot")
    assert played.terms["downstream"][:8].tolist() == [0, 0, 0, 10, 10, 10, 10, 0]
    assert played.orders[2:4].tolist() == [[10, 0], [0, 10]]
    assert played.in_transit[:, 1].max() == 30
    assert keep_ledger(model, "networked", "Depot", "local").promised[3:9].tolist() == [
        0, 10, 10, 10, 10, 0,
    ]  # fmt: skip
    assert keep_ledger(model, "local", "Shop").overdue.max() == 0
