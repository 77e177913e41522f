"""Real shortages, and the faults that simulators of them are prone to."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model, draw
from netout_core.scenario import POLICIES
from netout_core.simulation import Batch
from netout_core.simulation.stepping import step_through
from tests.builders import constant, network, series, shop
from tests.support import random_mesh_data

MODES = ["linear", "backorder", "lost_sales"]
policies = pytest.mark.parametrize("policy", POLICIES)
real_shortages = pytest.mark.parametrize("shortage", MODES[1:])


def starved_mesh(seed, capped=False, **settings):
    rng = np.random.default_rng(seed)
    data = random_mesh_data(seed, cyclic=seed % 2, **settings)
    for node in data["nodes"][:-2]:
        node["target"] = float(rng.uniform(0, 60))
    for edge in data["edges"] if capped else []:
        edge["capacity"] = float(rng.uniform(3, 30))
        edge["outages"] = [{"start": int(rng.integers(30)), "periods": 4}]
    return netout.load(data)


@policies
@pytest.mark.parametrize("shortage", MODES)
def test_two_suppliers_each_get_only_their_fraction(shortage, policy):
    nodes = {"Shop": {"demand": constant(10)}, "Near": {"target": 99}, "Far": {"target": 99}}
    edges = [("Near", "Shop", 0.7, 2), ("Far", "Shop", 0.3, 4)]
    edges += [("Source", "Near", 1, 2), ("Source", "Far", 1, 2)]
    run = netout.simulate(network(nodes, edges, shortage=shortage), policy)
    np.testing.assert_allclose(run.orders[-1], [10, 7, 3])


@policies
@real_shortages
@pytest.mark.parametrize("ratio", [1, 3])
def test_shops_share_a_shortage_in_proportion_to_their_orders(ratio, shortage, policy):
    nodes = {
        "First": {"target": 10, "initial_stock": 0},
        "Second": {"target": 10 * ratio, "initial_stock": 0},
        "Depot": {"target": 8},
    }
    edges = [("Depot", "First", 1, 2), ("Depot", "Second", 1, 2), ("Source", "Depot", 1, 9)]
    run = netout.simulate(network(nodes, edges, shortage=shortage), policy)
    np.testing.assert_allclose(run.on_hand[5], [8 / (1 + ratio), 8 * ratio / (1 + ratio), 0])
    assert run.stock[5, 2] == pytest.approx(8 - 10 - 10 * ratio)


@policies
@pytest.mark.parametrize("shortage", MODES)
def test_an_empty_chain_fills_up(shortage, policy):
    nodes = {name: {"target": 20, "initial_stock": 0} for name in "abc"}
    edges = [("b", "a", 1, 2), ("c", "b", 1, 3), ("Source", "c", 1, 4)]
    run = netout.simulate(network(nodes, edges, shortage=shortage), policy)
    np.testing.assert_allclose(run.on_hand[-1], 20)
    np.testing.assert_allclose(run.orders.sum(axis=0), [20, 40, 60])


@policies
@pytest.mark.parametrize("shortage", MODES)
def test_goods_on_order_are_not_ordered_again_however_late_they_are(shortage, policy):
    edge = ("Source", "Shop", 1, 5, {"outages": [{"start": 0, "periods": 10}]})
    scenario = network({"Shop": {"target": 40, "initial_stock": 15}}, [edge], shortage=shortage)
    run = netout.simulate(scenario, policy)
    assert run.orders[:, 0].tolist() == [25] + [0] * 49
    assert run.stock[:, 0].tolist() == [15] * 16 + [40] * 35


@policies
@pytest.mark.parametrize("capped", [False, True])
@pytest.mark.parametrize("shortage", MODES)
@pytest.mark.parametrize("seed", range(6))
def test_goods_are_conserved(seed, shortage, capped, policy):
    model = Model(starved_mesh(seed, capped, shortage=shortage))
    graph, shipments = model.network, []
    batch = Batch.of(model, policy, draw(model))
    demand, targets = batch.draws.demand, batch.targets
    paths = step_through(batch, lambda _, __, goods: shipments.append(goods.shipped[:, 0]))
    shipped = np.array(shipments)
    in_transit = sum(shipped[-time:, edge].sum() for edge, time in enumerate(graph.travel_time))
    supplied = targets.sum() + shipped[:, ~graph.internal].sum()
    if shortage == "linear":
        # Net stock already counts as gone what a cap still holds back.
        last_due = len(demand) - graph.edge_processing
        ordered = [
            paths.orders[:end, b].sum() for end, b in zip(last_due, graph.buyer, strict=True)
        ]
        held_back = (graph.fraction * ordered - shipped.sum(axis=0))[graph.internal].sum()
        kept, sold = paths.stock[-1].sum() + held_back, demand.sum()
    else:
        kept = paths.on_hand[-1].sum()
        waiting = paths.shortage[-1].sum()
        sold = demand.sum() - waiting if shortage == "backorder" else paths.served.sum()
        assert paths.on_hand.min() >= 0
    assert shipped.min() >= -1e-9
    assert supplied == pytest.approx(kept + in_transit + sold)


@policies
@pytest.mark.parametrize("seed", range(6))
def test_backorders_leave_the_linear_models_orders_as_they_are(seed, policy):
    linear, waiting = (
        netout.simulate(starved_mesh(seed, shortage=mode), policy) for mode in MODES[:2]
    )
    np.testing.assert_allclose(waiting.orders, linear.orders, atol=1e-8)
    assert (waiting.stock <= linear.stock + 1e-8).all()


@pytest.mark.parametrize(
    ("shortage", "served", "stock"),
    [("backorder", [10, 0, 0, 4], [-5, -9, 6, 6]), ("lost_sales", [10, 0, 0, 4], [0, 0, 10, 6])],
)
def test_unmet_demand_waits_or_is_gone(shortage, served, stock):
    scenario = shop(series([15, 4, 0, 4]), 1, {"target": 10}, periods=4, shortage=shortage)
    run = netout.simulate(scenario)
    assert run.served[:, 0].tolist() == served
    assert run.stock[1:, 0].tolist() == stock


@real_shortages
def test_customers_are_served_before_other_nodes(shortage):
    nodes = {
        "Shop": {"target": 10, "initial_stock": 0},
        "Depot": {"target": 12, "processing_time": 0, "demand": series([9, 0, 0])},
    }
    edges = [("Depot", "Shop", 1, 1), ("Source", "Depot", 1, 9)]
    run = netout.simulate(network(nodes, edges, periods=3, shortage=shortage))
    assert run.served[0].tolist() == [0, 9]
    assert run.on_hand[-1].tolist() == [3, 0]


@pytest.mark.parametrize("shortage", MODES)
def test_a_capacity_and_overlapping_outages_spread_a_delivery(shortage):
    outages = [{"start": 1, "periods": 2}, {"start": 2, "periods": 2}]
    edge = ("Source", "Shop", 1, 1, {"capacity": 4, "outages": outages})
    node = {"target": 10, "initial_stock": 0}
    run = netout.simulate(network({"Shop": node}, [edge], periods=8, shortage=shortage))
    assert run.stock[1:, 0].tolist() == [0, 4, 4, 4, 4, 8, 10, 10]
