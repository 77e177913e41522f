import numpy as np
import pytest

import netout_core as netout
from netout_core.model import moments
from netout_core.risk import VARIABLES, Setting, sweep, with_setting
from netout_core.scenario import POLICIES
from tests.builders import constant, normal, poisson, series, shop
from tests.support import case

MESH = netout.load(case("five-node-mesh"))
DEMANDS = [
    poisson(16),
    normal(20, 4),
    {"kind": "uniform", "low": 8, "high": 12},
    series([8, 12] * 25),
]


def test_each_point_is_the_risk_of_the_changed_scenario():
    shares = []
    result = sweep(MESH, Setting("lead_time", 6), [3, 9], 30, shares.append)
    for point in result.points:
        data = case("five-node-mesh")
        data["edges"][6]["lead_time"] = point.value
        for policy in POLICIES:
            risk = netout.monte_carlo(netout.load(data), policy, 30)
            found = point.measures[policy]
            for name, wanted in risk.to_dict().items():
                assert found[name].to_dict() == pytest.approx(wanted)
            assert found["amplification"].mean > 0
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert result.notices == ["Typed targets stay as they are at every value."]


@pytest.mark.parametrize(
    ("value", "wanted"),
    [
        (0.75, {"7": 0.75, "3": 0.15, "5": 0.1}),
        (0, {"7": 0, "3": 0.6, "5": 0.4}),
        (1, {"7": 1, "3": 0, "5": 0}),
    ],
)
def test_the_other_suppliers_share_the_rest(value, wanted):
    edges = with_setting(MESH, Setting("fraction", 2), value).edges
    assert {e.supplier: e.fraction for e in edges if e.buyer == "4"} == pytest.approx(wanted)


@pytest.mark.parametrize("demand", DEMANDS, ids=lambda demand: demand["kind"])
@pytest.mark.parametrize("factor", [0.5, 2])
def test_level_scales_the_mean_and_spread_only_the_deviation(demand, factor):
    def moments_after(kind, value):
        return moments(with_setting(shop(demand), Setting(kind), value).stock_nodes[0].demand)

    mean, sd = moments_after("demand_level", 1)
    assert moments_after("demand_level", factor)[0] == pytest.approx(factor * mean)
    assert moments_after("demand_spread", factor) == pytest.approx((mean, factor * sd))


def test_targets_that_are_not_typed_follow_the_setting():
    points = sweep(shop(normal(20, 4), warmup=10), Setting("demand_level"), [1, 3], 20).points
    low, high = (point.measures["local"]["on_hand"].mean for point in points)
    assert high == pytest.approx(3 * low)


@pytest.mark.parametrize(
    ("setting", "bad", "good", "words"),
    [
        (Setting("lead_time", 6), 1, 2, "no time to travel"),
        (Setting("lead_time", 6), 2.5, 2, "whole number"),
        (Setting("fraction", 5), 0.5, 1, "no other supplier"),
        (Setting("fraction", 0), 1.5, 1, "between 0 and 1"),
        (Setting("demand_level"), -1, 0.5, "negative"),
    ],
)
def test_a_value_that_cannot_run_leaves_a_gap_with_its_reason(setting, bad, good, words):
    gap, point = sweep(MESH, setting, np.array([bad, good]), 3).points
    assert gap.measures == {}
    assert words in gap.reason
    assert point.reason is None
    assert point.measures["networked"]["cost"].mean > 0


def test_one_path_has_no_intervals():
    result = sweep(shop(constant(5)), Setting("lead_time", 0), [2])
    assert result.points[0].measures["local"]["cost"].low is None
    assert "only one path" in result.notices[0]


@pytest.mark.parametrize(
    ("setting", "values"),
    [
        (Setting("colour"), [1]),
        (Setting("min_order", node="Nowhere"), [1]),
        (Setting("lead_time"), [2]),
        (Setting("fraction", 99), [1]),
        (Setting("demand_level"), []),
        (Setting("demand_level"), [float("nan")]),
        (Setting("demand_level"), [1] * 101),
    ],
)
def test_a_sweep_that_makes_no_sense_is_refused(setting, values):
    with pytest.raises(netout.ScenarioError):
        sweep(MESH, setting, values)


def test_scaling_a_series_scales_its_planned_mean():
    recorded = shop(series([8, 12] * 25) | {"mean": 9})
    demand = with_setting(recorded, Setting("demand_level"), 2).stock_nodes[0].demand
    assert (demand.values[:2], demand.mean) == ((16, 24), 18)


def test_a_nodes_setting_goes_to_both_policies_at_one_node_or_at_all():
    data = case("five-node-mesh")
    data["nodes"][0] |= {"local_min_order": 5, "review_period": 7, "review_start": 4}
    mesh = netout.load(data)
    first, second, *_ = with_setting(mesh, Setting("min_order", node="1"), 30).stock_nodes
    assert (first.min_order, first.local_min_order, second.min_order) == (30, None, 0)
    nodes = with_setting(mesh, Setting("review_period"), 3).stock_nodes
    assert [(node.review_period, node.review_start) for node in nodes] == [(3, 1), *[(3, 0)] * 4]


def test_the_share_on_time_keeps_how_late_the_rest_is():
    data = case("five-node-mesh")
    data["edges"][0]["late"] = [0.3, 0.1]
    edges = [
        with_setting(netout.load(data), Setting("on_time", at), 0.8).edges[at] for at in (0, 1)
    ]
    assert [edge.late for edge in edges] == [pytest.approx((0.15, 0.05)), pytest.approx((0.2,))]


@pytest.mark.parametrize("kind", VARIABLES)
def test_every_setting_moves_the_cost_within_its_usual_range(kind):
    points = sweep(MESH, Setting(kind, 2), VARIABLES[kind].usual, 4).points
    first, last = (point.measures["local"]["cost"].mean for point in points)
    assert first != pytest.approx(last)


def test_a_longer_lead_time_costs_service_when_held_and_stock_when_replanned():
    planned = netout.plan(shop(normal(20, 4)))
    values = [planned.edges[0].lead_time, planned.edges[0].lead_time + 4]

    def measured(name, replan):
        points = sweep(planned, Setting("lead_time", 0), values, 64, replan=replan).points
        return [point.measures["local"][name].mean for point in points]

    def plan(scenario, _):
        return netout.plan(scenario)

    assert measured("fill_rate", None)[1] < 0.5
    assert measured("fill_rate", plan) == pytest.approx([0.98, 0.98], abs=0.015)
    assert np.diff(measured("on_hand", plan)) > 1


def test_a_wider_spread_keeps_the_profile_and_what_is_set_aside():
    spans = [{"start": 4, "reason": "freak"}]
    demand = {"kind": "series", "values": [9, 30, 11, 30, 500], "profile": [0.5, 1.5]}
    wider = with_setting(shop(demand | {"set_aside": spans}), Setting("demand_spread"), 2)
    assert wider.stock_nodes[0].demand.values == (8, 30, 12, 30, 500)
