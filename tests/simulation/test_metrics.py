"""The measures, on runs short enough to work out on paper."""

import json

import numpy as np
import pytest

import netout_core as netout
from tests.builders import constant, network, poisson, series, shop

COSTS = {"target": 10, "holding_cost": 2, "shortage_cost": 7}


def metrics(shortage, **settings):
    scenario = shop(series([15, 4, 0, 4]), 1, COSTS, periods=4, shortage=shortage, **settings)
    return netout.simulate(scenario).metrics


@pytest.mark.parametrize("shortage", ["linear", "backorder"])
def test_with_a_backlog(shortage):
    found = metrics(shortage)  # stock ends at −5, −9, 6, 6 after orders of 0, 15, 4, 0
    assert found["nodes"]["Shop"] == pytest.approx(
        {
            "fill_rate": 14 / 23,
            "on_hand": 3,
            "backlog": 3.5,
            "cost": 2 * 3 + 7 * 3.5,
            "amplification": 1,
            "bullwhip": 1,
            "lowest_stock": -9,
            "short_periods": 2,
        }
    )


def test_lost_sales_are_charged_once():
    found = metrics("lost_sales")  # stock ends at 0, 0, 10, 6, and 5 and 4 units are lost
    assert found["cost"] == pytest.approx(2 * 4 + 7 * 9 / 4)
    assert found["backlog"] == 0
    assert found["nodes"]["Shop"]["short_periods"] == 2


def test_the_warm_up_is_left_out():
    found = metrics("backorder", warmup=2)
    assert (found["fill_rate"], found["on_hand"], found["cost"]) == (1, 6, 12)


@pytest.mark.parametrize(("shortage", "cost"), [("linear", 10 * 20), ("backorder", 0)])
def test_a_depots_debt_costs_only_in_the_linear_model(shortage, cost):
    nodes = {"Shop": {"demand": constant(10), "target": 99}, "Depot": {"target": 0}}
    edges = [("Depot", "Shop", 1, 2), ("Source", "Depot", 1, 3)]
    run = netout.simulate(network(nodes, edges, warmup=20, shortage=shortage))
    depot = run.metrics["nodes"]["Depot"]
    assert (depot["backlog"], depot["cost"]) == pytest.approx((20, cost))


def test_the_networks_fill_rate_weighs_nodes_by_their_demand():
    nodes = {"Big": {"demand": constant(30)}, "Small": {"demand": constant(10), "target": 0}}
    run = netout.simulate(network(nodes, [("Source", name, 1, 2) for name in nodes]))
    assert run.metrics["fill_rate"] == pytest.approx(0.75)


def test_bullwhip_needs_own_demand_and_amplification_is_defined_upstream():
    nodes = {"Shop": {"demand": poisson(9)}, "Depot": {"demand": poisson(4)}, "Plant": {}}
    edges = [("Depot", "Shop", 1, 2), ("Plant", "Depot", 1, 2), ("Source", "Plant", 1, 2)]
    run = netout.simulate(network(nodes, edges, warmup=5), "local")
    found, orders, demand = run.metrics["nodes"], run.orders[6:], run.demand[5:-1]
    assert found["Depot"]["bullwhip"] == pytest.approx(orders[:, 1].var() / demand[:, 1].var())
    assert found["Plant"]["bullwhip"] is None
    carried = demand.sum(axis=1).var()
    assert found["Plant"]["amplification"] == pytest.approx(orders[:, 2].var() / carried)


@pytest.mark.parametrize("periods", [1, 2, 500])
def test_what_is_undefined_is_null(periods):
    found = netout.simulate(shop(constant(0.1), periods=periods)).metrics
    assert found["amplification"] is None
    assert json.loads(json.dumps(found, allow_nan=False))["nodes"]["Shop"]["bullwhip"] is None
    assert netout.simulate(shop(constant(0), periods=periods)).metrics["fill_rate"] is None


def test_variances_are_right_where_they_are_taken_in_parts():
    nodes = {str(mean): {"demand": poisson(mean)} for mean in range(1, 101)}
    edges = [("Source", name, 1, 2) for name in nodes]
    forecast = {"kind": "moving_average", "window": 4}
    run = netout.simulate(network(nodes, edges, periods=6000, forecast=forecast))
    found = [row["bullwhip"] for row in run.metrics["nodes"].values()]
    np.testing.assert_allclose(found, run.orders[1:].var(axis=0) / run.demand[:-1].var(axis=0))
