from functools import partial

import numpy as np
import pytest
from scipy import special

import netout_core as netout
from netout_core.budget import cores
from netout_core.examples import lesson_scenario
from netout_core.scenario import POLICIES, Goal
from netout_core.tuning import make_plan
from netout_core.tuning.search import service
from netout_core.tuning.search.trials import Outcome
from tests.builders import constant, network, network_data, normal, poisson, shop
from tests.support import ROOT
from tests.tuning.networks import FEATURES, SHAPES, long_run, random_network

DRAWN = netout.load(ROOT / "tests" / "verdict" / "faults" / "drawn-from-blank.json")
EDGES = [("Depot", "A", 1, 2), ("Depot", "B", 1, 3), ("Source", "Depot", 1, 4)]


def targets(scenario):
    return np.array([(node.target, node.local_target) for node in scenario.stock_nodes])


def two_shops(first, edges=EDGES, fields=None, **settings):
    nodes = {"A": {"demand": first, **(fields or {})}, "B": {"demand": normal(30, 6)}, "Depot": {}}
    return network(nodes, edges, **settings)


@pytest.mark.parametrize("seed", range(16))
def test_a_plan_meets_its_goal_and_a_short_running_start_agrees_with_the_long_run(seed):
    shape, feature = SHAPES[(seed + seed // 8) % 4], FEATURES[seed % 8]
    goal, scope = [(0.98, "node"), (0.9, "node"), (0.95, "network")][seed % 3]
    planned = netout.plan(random_network(seed, shape, feature), goal, scope)
    for policy in POLICIES:
        rates, overall, holding_cost = long_run(planned, policy)
        assert goal - 0.007 < (rates.min() if scope == "node" else overall) < goal + 0.012
        _, early_rate, early_cost = long_run(planned, policy, runs=1500, periods=50)
        assert early_rate == pytest.approx(overall, abs=0.006)
        assert early_cost == pytest.approx(holding_cost, rel=0.03)


@pytest.mark.parametrize(
    ("shape", "feature", "scope"),
    [
        ("ring", "plain", "node"),
        ("mesh", "capacity", "node"),
        ("chain", "forecast", "node"),
        ("tree", "lost_sales", "network"),
    ],
)
def test_a_plan_holds_about_as_little_as_the_tuner(shape, feature, scope):
    scenario = random_network(7, shape, feature, size=6)
    planned = netout.plan(scenario, 0.97, scope)
    tuned = netout.tune(scenario, fill_rate=0.97, scope=scope).scenario
    for policy in POLICIES:
        assert long_run(planned, policy)[2] == pytest.approx(long_run(tuned, policy)[2], rel=0.05)


def test_the_network_drawn_from_blank_needs_12_percent_less_stock():
    shares = []
    planned = make_plan(DRAWN, progress=shares.append).scenario
    assert (planned.shortage, planned.start, planned.goal.fill_rate) == (
        "backorder",
        "running",
        0.98,
    )
    networked, local = (long_run(planned, policy)[2] for policy in POLICIES)
    assert networked / local == pytest.approx(0.88, abs=0.015)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_plan_follows_neither_old_targets_nor_names_nor_luck_nor_surprises():
    wanted = targets(netout.plan(two_shops(poisson(12))))
    promoted = poisson(12, events=[{"start": 10, "periods": 5, "factor": 4}])
    outage = [*EDGES[:2], (*EDGES[2], {"outages": [{"start": 20, "periods": 8}]})]
    typed = {"target": -500, "local_target": 9000, "initial_stock": 7, "orders": [99] * 20}
    other = two_shops(promoted, outage, typed, seed=9, periods=77, warmup=5).to_dict()
    other["nodes"][2]["id"] = other["edges"][2]["to"] = "Hub"
    other["edges"][0]["from"] = other["edges"][1]["from"] = "Hub"
    planned = netout.plan(netout.load(other))
    np.testing.assert_array_equal(targets(planned), wanted)
    assert planned.edges[2].outages and planned.stock_nodes[0].demand.events
    assert netout.plan(planned) == planned


def test_the_numpy_engine_makes_the_same_plan(request):
    scenario = two_shops(poisson(12))
    compiled = targets(netout.plan(scenario))
    request.getfixturevalue("numpy_engine")
    np.testing.assert_allclose(targets(netout.plan(scenario)), compiled, atol=0.11)


def test_a_small_edit_moves_the_targets_a_little():
    found = [targets(netout.plan(two_shops(normal(mean, 5)))) for mean in (20, 20.1, 20.2, 20.3)]
    assert np.abs(np.diff(found, axis=0)).max() < 1


def test_a_plan_can_always_run():
    linear = netout.plan(lesson_scenario("beer-game"))
    assert not linear.negative_orders
    assert netout.simulate(linear, "local").orders.min() >= 0
    assert netout.plan(shop(poisson(9), shortage="lost_sales")).shortage == "lost_sales"
    assert not targets(netout.plan(network({"Shop": {}}, [("Source", "Shop", 1, 2)]))).any()
    assert netout.plan(shop(poisson(9, start=15))).stock_nodes[0].demand.start == 0


def test_demand_that_never_varies_gets_just_its_cover():
    planned = netout.plan(shop(constant(10), 2), 0.98)
    assert targets(planned) == pytest.approx(29.8, abs=0.02)
    assert netout.simulate(planned).metrics["fill_rate"] >= 0.98


def test_a_season_is_foreseen():
    planned = netout.plan(shop(normal(50, 5, season={"period": 12, "amplitude": 20}), periods=48))
    assert netout.monte_carlo(planned).fill_rate.mean == pytest.approx(0.98, abs=0.004)


@pytest.mark.parametrize(
    ("shortage", "capacity", "reached"),
    [("backorder", 9.9, False), ("lost_sales", 9, False), ("lost_sales", 9.9, True)],
)
def test_a_goal_that_a_capacity_rules_out_is_said_so(shortage, capacity, reached):
    edge = ("Source", "Shop", 1, 2, {"capacity": capacity})
    plan = make_plan(network({"Shop": {"demand": normal(10, 2)}}, [edge], shortage=shortage), 0.95)
    assert plan.reached == dict.fromkeys(POLICIES, reached)
    assert (long_run(plan.scenario, "local")[1] > 0.943) == reached
    assert targets(plan.scenario).max() < 50
    for reason in plan.misses.values():
        assert reason.startswith('Edge "Source" → "Shop" is asked for 10 units')


@pytest.mark.parametrize("scope", ["node", "network"])
def test_slow_movers_get_whole_targets_that_meet_the_goal(scope):
    shops = {f"Shop {n}": {"demand": poisson(0.1 + 0.15 * n)} for n in range(10)}
    edges = [("Depot", name, 1, 2) for name in shops] + [("Source", "Depot", 1, 4)]
    planned = netout.plan(network(shops | {"Depot": {}}, edges), 0.95, scope)
    assert not (targets(planned) % 1).any()
    for policy in POLICIES:
        rates, overall, _ = long_run(planned, policy, periods=4000)
        assert 0.943 < (rates.min() if scope == "node" else overall) < 0.965


@pytest.mark.parametrize(
    ("scenario", "options", "words"),
    [
        (shop(poisson(5)), {"fill_rate": 98}, "0.98 for 98%"),
        (shop(poisson(5)), {"scope": "shop"}, "Unknown scope"),
        ({"nodes": []}, {}, "Read one with load"),
        (netout.load(network_data({"a": {}}, [])), {}, 'Node "a": Nothing supplies it'),
    ],
)
def test_what_cannot_be_planned_is_refused(scenario, options, words):
    with pytest.raises(netout.ScenarioError, match=words):
        netout.plan(scenario, **options)


def test_both_policies_end_at_like_service_where_a_shop_supplies_another():
    """A third of a point between them would add three points to the saving."""
    planned = netout.plan(lesson_scenario("five-node-mesh")).model_copy(update={"periods": 1000})
    networked, local = (
        netout.monte_carlo(planned, policy, 256).node_fill_rate[:2] for policy in POLICIES
    )
    assert networked == pytest.approx(local, abs=0.001)


def test_a_node_that_fails_late_in_a_fit_is_raised_only_a_little(monkeypatch):
    def trial(factors):
        """The second node just meets the goal, until the first has been raised far."""
        scores = 2 + np.array([factors[0] - 1, factors[1] + 0.01 - 0.02 * (factors[0] > 1)])
        served = special.ndtr(scores)[..., None]
        return Outcome(served, served, np.ones(served.shape), measure=None)

    monkeypatch.setattr(service, "fit", partial(service.fit, passes=1))
    start = service.Point(np.zeros((2, 1)), floor=np.full((2, 1), -np.inf))
    first, second = service.settle(
        trial, service.Requirement(Goal(fill_rate=special.ndtr(2))), start, 0.01
    )
    assert first > 1 and 0 < second < 0.1


def test_a_small_plan_is_the_same_whether_its_policies_run_in_turn_or_side_by_side():
    ring = random_network(1, "ring", "plain", 10)
    with cores(1):
        in_turn = make_plan(ring)
    with cores(2):
        assert make_plan(ring) == in_turn
