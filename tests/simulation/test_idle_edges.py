"""An edge at 0% changes nothing, until its buyer re-routes."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.scenario import POLICIES, find_problems
from tests.builders import constant, network, network_data, poisson

NODES = {
    "Shop": {"demand": poisson(20, profile=[1, 2, 0])},
    "Depot": {"processing_time": 1},
    "Spare": {"processing_time": 2},
}
EDGES = [("Mill", "Depot", 1, 3), ("Depot", "Shop", 1, 2), ("Mill", "Spare", 1, 3)]
IDLE = [
    ("Spare", "Shop", 0, 40, {"capacity": 0}),
    ("Shop", "Depot", 0, 3, {"late": [0.5]}),
    ("Mill", "Shop", 0, 1, {"unit_cost": 5}),
]
SETTINGS = {"shortage": "backorder", "start": "running", "anticipate": True, "periods": 30}


def test_runs_are_those_without_the_idle_edges(either_engine):
    forecast = {"kind": "exponential", "alpha": 0.2}
    plain, idle = (network(NODES, e, forecast=forecast, **SETTINGS) for e in (EDGES, EDGES + IDLE))
    assert find_problems(idle) == []
    for policy in POLICIES:
        wanted, found = netout.simulate(plain, policy), netout.simulate(idle, policy)
        np.testing.assert_allclose(found.stock, wanted.stock, atol=1e-9)
        assert found.metrics["cost"] == pytest.approx(wanted.metrics["cost"])


def test_plans_and_exact_figures_are_those_without_the_idle_edges():
    certain = [edge[:4] for edge in IDLE]
    plain, idle = (network(NODES, edges, **SETTINGS) for edges in (EDGES, EDGES + certain))
    for policy in POLICIES:
        wanted, found = (netout.analyze(each)[policy].stock_variance for each in (plain, idle))
        np.testing.assert_allclose(found, wanted, atol=1e-9)
    wanted, found = ([n.target for n in netout.plan(each).stock_nodes] for each in (plain, idle))
    assert found == pytest.approx(wanted, abs=1)
    assert found[2] == 0


def test_goods_in_transit_on_an_idle_edge_arrive(either_engine):
    edges = [("A", "Shop", 1, 2), ("B", "Shop", 0, 2, {"in_transit": [0, 7]})]
    shop = {"demand": constant(0), "target": 0}
    run = netout.simulate(network({"Shop": shop}, edges, periods=3))
    assert run.stock[:, 0].tolist() == [0, 0, 7, 7]


def test_an_idle_edge_does_not_open_a_closed_ring():
    edges = [("a", "b", 1, 2), ("b", "a", 1, 2), ("Mill", "a", 0, 2)]
    assert "closed ring" in str(find_problems(network({"a": {}, "b": {}}, edges))[0])


def test_idle_edges_and_rerouting_need_format_3():
    plain = network_data({"Shop": {}}, [("A", "Shop", 1, 2)])
    idle = network_data({"Shop": {}}, [("A", "Shop", 1, 2), ("B", "Shop", 0, 2)])
    in_product = idle | {"edges": [], "products": [{"id": "Tea", "edges": idle["edges"]}]}
    versions = [
        netout.load(d).version for d in (plain, plain | {"reroute": True}, idle, in_product)
    ]
    assert versions == [1, 3, 3, 3]
