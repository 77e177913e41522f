"""Ordering rules, deliveries and costs."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model, draw
from netout_core.simulation import Batch, record
from netout_core.simulation.stepping import step_through
from tests.builders import constant, network, normal, poisson, shop
from tests.support import case, random_mesh_data, with_every_rule


def lane(edge, fields=None, demand=None, **settings):
    node = {"demand": demand or constant(10), "target": 40, **(fields or {})}
    return network({"Shop": node}, [("Source", "Shop", 1, 2, edge)], **settings)


@pytest.mark.parametrize(
    ("fields", "orders"),
    [
        ({"review_period": 3, "review_start": 1}, [0, 10, 0, 0, 30, 0, 0]),
        ({"min_order": 20}, [0, 0, 20, 0, 20, 0, 20]),
        ({"min_order": 20, "local_min_order": 25}, [0, 0, 0, 30, 0, 0, 30]),
        ({"order_multiple": 25}, [0, 25, 0, 25, 0, 0, 25]),
        ({"orders": [5, 0, 50], "review_period": 2}, [5, 0, 50, 0, 0, 0, 5]),
    ],
)
def test_each_rule_by_hand(fields, orders, either_engine):
    assert netout.simulate(lane({}, fields, periods=7), "local").orders[:, 0].tolist() == orders


def test_goods_in_transit_arrive_and_are_not_ordered_again(either_engine):
    run = netout.simulate(lane({"in_transit": [7, 0, 0, 0, 9]}, {"initial_stock": 20}, periods=6))
    assert run.orders[:, 0].tolist() == [4, 10, 10, 10, 10, 10]
    assert run.stock[:, 0].tolist() == [20, 17, 7, 1, 1, 10, 10]


def test_a_negative_target_starts_from_an_empty_shelf():
    run = netout.simulate(lane({}, {"target": -15}, periods=4))
    assert (run.stock[0, 0], run.orders[:, 0].tolist()) == (0, [0, 0, 5, 10])


def test_lateness_has_its_chances_and_depends_on_the_seed_edge_and_period_alone():
    data = lane({"late": [0.3, 0, 0.2]}, periods=20_000).to_dict()
    delays = draw(Model(netout.load(data))).delays[0, 0]
    np.testing.assert_allclose(np.bincount(delays) / len(delays), [0.5, 0.3, 0, 0.2], atol=0.01)
    data["nodes"].insert(0, {"id": "Other", "demand": poisson(3)})
    data["edges"].insert(0, data["edges"][0] | {"to": "Other"})
    other, same = draw(Model(netout.load(data | {"periods": 99, "start": "running"}))).delays[:, 0]
    assert (same[-99:] == delays[:99]).all()
    assert (other != same).any()


def test_late_shipments_make_replications_differ_even_with_fixed_demand():
    risk = netout.monte_carlo(lane({"late": [0.5]}), replications=20)
    assert risk.replications == 20
    assert risk.on_hand.low < risk.on_hand.high


def test_bounds_cover_the_mean_lead_time_and_the_wait_for_an_order_day():
    model = Model(lane({"late": [0.3, 0.2]}, {"review_period": 4}))
    for policy in ("networked", "local"):
        assert model.bound(policy)[0] == pytest.approx(10 * (1 + 2.7 + 3))


def test_the_best_min_max_policy_has_its_known_cost():
    fields = {"target": 62, "min_order": 36, "shortage_cost": 9, "order_cost": 64}
    scenario = shop(poisson(10), 2, fields, shortage="backorder", start="running", periods=1000)
    cost = netout.monte_carlo(scenario, "local", 400).cost
    assert cost.low < 37.064 < cost.high < 1.004 * cost.low


@pytest.mark.parametrize("name", ["ordering-rules", "lost-sales", "mesh-recorded"])
def test_the_kinds_of_cost_and_the_periods_add_up_to_the_cost(name, either_engine):
    scenario = netout.load(case(name))
    run = netout.simulate(scenario, "local")
    assert sum(run.costs.values()) == pytest.approx(run.metrics["cost"])
    assert run.cost_by_period[scenario.warmup :].mean() == pytest.approx(run.metrics["cost"])


def test_costs_by_kind_by_hand():
    scenario = lane({"unit_cost": 0.5}, {"min_order": 20, "order_cost": 8}, start="running")
    wanted = {"holding": 5, "shortage": 0, "ordering": 4, "transport": 5}
    assert netout.simulate(scenario).costs == pytest.approx(wanted)


@pytest.mark.parametrize("policy", ["networked", "local"])
@pytest.mark.parametrize("shortage", ["backorder", "lost_sales"])
@pytest.mark.parametrize("seed", range(8))
def test_goods_are_conserved_under_every_rule(seed, shortage, policy):
    data = random_mesh_data(seed, cyclic=seed % 2, shortage=shortage)
    model = Model(netout.load(with_every_rule(data, np.random.default_rng(seed))))
    graph, supplied = model.network, []
    paths = step_through(
        Batch.of(model, policy, draw(model)),
        lambda _, __, goods: supplied.append(goods.shipped[~graph.internal].sum()),
    )
    on_the_way = record(model, policy, [], range(len(graph.buyer))).in_transit
    waiting = paths.shortage[-2].sum()
    sold = paths.demand[:-1].sum() - waiting if shortage == "backorder" else paths.served[:-1].sum()
    began = paths.on_hand[0].sum() + sum(sum(edge.in_transit) for edge in model.scenario.edges)
    ended = paths.on_hand[-2].sum() + on_the_way[-1].sum()
    assert began + sum(supplied[:-1]) == pytest.approx(ended + sold)
    assert min(paths.on_hand.min(), on_the_way.min()) > -1e-9


@pytest.mark.parametrize(
    ("edge", "fields", "settings", "words"),
    [
        ({"late": [0.7, 0.4]}, {}, {}, "sum to 1.1"),
        ({}, {"review_period": 7, "review_start": 7}, {}, "must be below 7"),
        ({}, {"order_multiple": 6}, {"negative_orders": True}, "ordering rules"),
        ({}, {"orders": [1]}, {"negative_orders": True}, "ordering rules"),
    ],
)
def test_what_cannot_run_is_refused(edge, fields, settings, words):
    with pytest.raises(netout.ScenarioError, match=words):
        netout.simulate(lane(edge, fields, normal(9, 2), **settings))
