"""Targets follow what is known, and a forecast learns only from the periods that count."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model
from netout_core.scenario import POLICIES
from netout_core.simulation import demand_forecast, keep_ledger, next_targets, record
from netout_core.simulation.playback import TERMS
from tests.builders import chain, constant, network, series, shop, with_demand
from tests.support import random_mesh_data, with_every_rule, with_what_is_known

WEEK = [1, 1, 1, 1, 1.4, 1.6, 0]
AVERAGE = {"kind": "moving_average", "window": 5}
SMOOTHING = {"kind": "exponential", "alpha": 0.2}
PATTERNS = {
    "season": {"season": {"period": 52, "amplitude": 12}},
    "trend": {"trend": 0.1},
    "weekdays": {"profile": WEEK},
    "uneven cycle": {"profile": [0.5, 1, 1.5, 1], "profile_period": 13.3},
    "promotion": {"events": [{"start": 70, "periods": 3, "factor": 3, "known": True}]},
}
policies = pytest.mark.parametrize("policy", POLICIES)
forecasts = pytest.mark.parametrize("forecast", [AVERAGE, SMOOTHING], ids=["average", "smoothing"])


def tree(first, second, shop_fields=None, **settings):
    nodes = {
        "A": {"demand": first, "target": 400, **(shop_fields or {})},
        "B": {"demand": second, "target": 400},
        "Depot": {"processing_time": 2, "target": 900},
        "Plant": {"processing_time": 0, "target": 900},
    }
    edges = [("Depot", "A", 1, 3), ("Depot", "B", 1, 5), ("Plant", "Depot", 1, 4)]
    usual = {"periods": 120, "anticipate": True, "start": "running"}
    return network(nodes, [*edges, ("Mill", "Plant", 1, 2)], **usual | settings)


@policies
@pytest.mark.parametrize("settings", [{}, {"gain": 0.7}, {"start": "typed"}], ids=str)
@pytest.mark.parametrize("pattern", PATTERNS)
def test_on_a_tree_without_noise_stock_stands_still(pattern, settings, policy, either_engine):
    demands = constant(20, **PATTERNS[pattern]), constant(30, **PATTERNS[pattern])
    following, flat = (
        netout.simulate(tree(*demands, anticipate=anticipate, **settings), policy).stock[60:]
        for anticipate in (True, False)
    )
    assert np.ptp(following, axis=0).max() < 1e-6
    assert np.ptp(flat, axis=0).min() > 10


@policies
@forecasts
def test_with_a_forecast_the_pattern_grows_with_the_level(forecast, policy):
    doubled = constant(20, profile=[0.6, 1, 1.4, 1], events=[{"start": 0, "factor": 2}])
    run = netout.simulate(tree(doubled, doubled, forecast=forecast, periods=300), policy)
    usual = constant(20, profile=[0.6, 1, 1.4, 1])
    safety_stock = netout.simulate(tree(usual, usual), policy).stock[-1]
    np.testing.assert_allclose(run.stock[-20:], np.tile(safety_stock, (20, 1)), atol=1e-6)


def test_a_surprise_stays_a_surprise():
    surprise = constant(20, events=[{"start": 70, "periods": 3, "factor": 3}])
    runs = [netout.simulate(tree(surprise, surprise, anticipate=a)) for a in (True, False)]
    assert (runs[0].orders == runs[1].orders).all()


@policies
@pytest.mark.parametrize("seed", range(6))
def test_a_lasting_change_moves_the_targets_by_its_cover(seed, policy):
    """On meshes with cycles, order days and lateness."""
    data = random_mesh_data(seed, cyclic=True, anticipate=True)
    data = with_demand(with_every_rule(data, np.random.default_rng(seed)), constant(8, profile=[3]))
    model = Model(netout.load(data))
    moves = model.target_moves(policy, range(-3, 5))
    np.testing.assert_allclose(moves, np.tile(2 * model.mean_cover(policy), (8, 1)), atol=1e-6)


def test_in_a_cycle_the_moves_are_those_of_the_equations():
    nodes = {"a": {"demand": constant(10, profile=WEEK), "processing_time": 2}, "b": {}}
    edges = [("b", "a", 0.5, 3), ("S", "a", 0.5, 1), ("a", "b", 0.8, 4), ("S", "b", 0.2, 1)]
    model = Model(network(nodes, edges, anticipate=True))

    def at(values, later):
        return np.roll(values, -later)

    departure, asked_a, asked_b = 10 * (np.array(WEEK) - 1), np.zeros(7), np.zeros(7)
    for _ in range(200):
        needed_a, needed_b = departure + at(asked_a, -2), at(asked_b, -1)
        asked_b = 0.5 * (0.5 * at(needed_a, 3) + 0.5 * at(needed_a, 1))
        asked_a = 0.8 * (0.8 * at(needed_b, 4) + 0.2 * at(needed_b, 1))
    local = sum(0.5 * at(needed_a, j) for lead_time in (3, 1) for j in range(lead_time + 1))
    networked = local - asked_a - at(asked_a, -1) - at(asked_a, -2)
    for policy, wanted in (("local", local), ("networked", networked)):
        np.testing.assert_allclose(model.target_moves(policy, range(7))[:, 0], wanted, atol=1e-7)


def test_a_ring_that_is_all_but_closed_still_gets_its_cover():
    edges = [("b", "a", 0.999, 2), ("Source", "a", 0.001, 2), ("a", "b", 1, 2)]
    model = Model(
        network({"a": {"demand": constant(1, profile=[2])}, "b": {}}, edges, anticipate=True)
    )
    np.testing.assert_allclose(model.target_moves("local", range(1))[0], model.mean_cover("local"))


def test_looking_too_far_ahead_is_refused():
    scenario = chain(300, constant(5, trend=1), lead_time=1000, anticipate=True)
    with pytest.raises(netout.ScenarioError, match="periods beyond the run"):
        netout.simulate(scenario)


@policies
@pytest.mark.parametrize("seed", range(8))
def test_no_order_depends_on_a_later_value(seed, policy):
    """A series that is lengthened by hand runs on under the same rule."""
    rng = np.random.default_rng(seed)
    settings = {
        "forecast": [AVERAGE, SMOOTHING][seed // 4],
        "start": ["typed", "running"][seed % 2],
    }
    data = with_what_is_known(random_mesh_data(seed, cyclic=seed % 3 == 0, **settings), rng)
    for node in data["nodes"][:-2]:
        node["target"] = 300
        node.get("demand", {}).setdefault("mean", 15)
    short = netout.load(data)
    for node in data["nodes"]:
        node.get("demand", {"values": []})["values"] += rng.integers(0, 900, 25).tolist()
    before = netout.simulate(short, policy)
    after = netout.simulate(netout.load(data | {"periods": 65}), policy)
    np.testing.assert_allclose(after.orders[:40], before.orders, rtol=1e-9, atol=1e-7)
    np.testing.assert_allclose(after.moving_targets[40], next_targets(Model(short), policy))


@policies
@forecasts
@pytest.mark.parametrize("shortage", ["backorder", "lost_sales"])
@pytest.mark.parametrize("rules", [{}, {"review_period": 3}], ids=str)
@pytest.mark.parametrize("odd", [[2000], [0, 0, 0, 0]], ids=["freak", "empty"])
def test_no_forecast_learns_from_what_is_set_aside(odd, rules, shortage, forecast, policy):
    """Nor a supplier's, from the orders that follow."""

    def moving_targets(values, **span):
        spans = [{"start": 30, "periods": len(odd), "reason": "freak", **span}]
        demand = series([20] * 30 + values + [20] * 60, mean=20, set_aside=spans)
        settings = {"forecast": forecast, "shortage": shortage, "periods": 80}
        scenario = tree(demand, constant(30), rules | {"target": 2500}, **settings)
        data = scenario.to_dict()
        for node in data["nodes"][2:4]:
            node["target"] = 9000
        return netout.simulate(netout.load(data), policy).moving_targets

    ordinary = moving_targets([20] * len(odd))
    # The depot cannot order less than nothing, so the plant sees some of an empty spell.
    nodes = slice(3 if policy == "local" and not odd[0] else 4)
    np.testing.assert_allclose(moving_targets(odd)[:, nodes], ordinary[:, nodes], atol=1e-6)
    assert np.abs(moving_targets(odd, counted=True) - ordinary)[:, [0, 2, 3]].max(axis=0).min() > 5


def test_with_lost_sales_only_what_was_sold_is_left_out_upstream():
    demand = series(
        [20] * 30 + [2000] + [20] * 9,
        mean=20,
        set_aside=[{"start": 30, "periods": 5, "reason": "freak"}],
    )
    settings = {"forecast": SMOOTHING, "shortage": "lost_sales", "periods": 40}
    run = netout.simulate(tree(demand, constant(30), **settings), "local")
    assert run.served[30, 0] < 400
    assert np.ptp(run.moving_targets[25:, 2]) < 1


@forecasts
def test_the_level_holds_through_a_gap_and_a_closed_season(forecast):
    profile = np.array([2.0] * 20 + [0] * 20)
    values = np.tile(30 * profile, 3)
    values[50:53], values[75] = 0, 1
    spans = [{"start": 50, "periods": 3, "reason": "out_of_stock"}]
    demand = series(values.tolist(), mean=10, profile=profile.tolist(), set_aside=spans)
    model = Model(shop(demand, forecast=forecast, anticipate=True, periods=120))
    forecast_demand = demand_forecast(model, ahead=40)[:, 0]
    assert np.ptp(forecast_demand[50:54]) == 0
    np.testing.assert_allclose(forecast_demand[80:], np.tile(30 * profile, 2), rtol=0.01)


@policies
@forecasts
def test_the_forecast_of_demand_is_the_one_that_the_engine_covers(forecast, policy):
    values = np.random.default_rng(1).poisson(25 * np.tile(WEEK, 9)).tolist()
    spans = [{"start": 9, "periods": 4, "reason": "out_of_stock"}]
    demand = series(values, mean=20, profile=WEEK, set_aside=spans)
    settings = {"forecast": forecast, "anticipate": True, "periods": 63, "start": "running"}
    model = Model(shop(demand, 2, {"target": 70}, **settings))
    wanted = 10 + demand_forecast(model, ahead=3)[63:].sum()
    assert next_targets(model, policy) == pytest.approx([wanted])


@policies
def test_the_sum_behind_an_order_names_the_patterns_part(policy):
    demand = constant(20, profile=WEEK, events=[{"start": 9, "factor": 1.5}])
    model = Model(tree(demand, demand, forecast=SMOOTHING, gain=0.8))
    terms = record(model, policy, [], [], explain="Depot").terms
    np.testing.assert_allclose(sum(terms[name] for name in TERMS), terms["order"], atol=1e-6)
    moved = terms["target"] + terms["forecast"] + terms["pattern"]
    np.testing.assert_allclose(
        moved, netout.simulate(model.scenario, policy).moving_targets[:-1, 2]
    )
    assert np.ptp(terms["pattern"]) > 20


@pytest.mark.parametrize(("others", "in_seat"), [POLICIES, POLICIES[::-1]])
def test_a_policy_in_a_seat_of_the_game_follows_the_pattern_too(others, in_seat):
    demand = constant(20, profile=WEEK)
    ledger = keep_ledger(Model(tree(demand, demand)), others, "Depot", in_seat)
    assert np.ptp(ledger.stock[30:]) < 1e-6
    assert np.ptp(ledger.orders[30:]) > 10
