"""Tunings whose right answers are known."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.risk import compare_risk
from netout_core.scenario import POLICIES, Goal
from tests.builders import network, normal, poisson, shop
from tests.support import ROOT
from tests.tuning.min_max import MinMax
from tests.tuning.networks import long_run


def fault(name):
    return netout.load(ROOT / "tests" / "tuning" / "faults" / f"{name}.json")


@pytest.mark.parametrize("fill_rate", [None, 0.98])
def test_the_saved_scenario_gives_the_figures_that_were_reported(fill_rate):
    tuning = netout.tune(fault("tune-then-compare"), fill_rate=fill_rate)
    assert tuning.scenario.goal == (fill_rate and Goal(fill_rate=fill_rate))
    short = tuning.scenario.model_copy(update={"periods": 30, "warmup": 0})
    risk = compare_risk(short, 4000)
    for policy, report in tuning.reports.items():
        assert risk[policy].cost.mean == pytest.approx(report.cost.mean, rel=0.02)
        assert risk[policy].on_hand.mean == pytest.approx(report.on_hand.mean, rel=0.02)


def test_a_depot_that_sees_orders_coming_gets_a_negative_target():
    tuning = netout.tune(fault("negative-target"))
    assert tuning.targets["networked"][1] == pytest.approx(-220, abs=25)
    assert tuning.reports["networked"].cost.mean < 37.7
    assert tuning.reports["local"].cost.mean == pytest.approx(50, rel=0.01)
    assert netout.plan(fault("negative-target")).stock_nodes[1].target < -190


def test_a_slow_mover_gets_a_whole_target_and_its_figures():
    tuning = netout.tune(fault("slow-mover"), fill_rate=0.95)
    assert tuning.targets["networked"].tolist() == [2]
    # Poisson loss at 2 over three periods, less that over two, is 2.67% of a period's demand.
    assert tuning.reports["networked"].fill_rate.mean == pytest.approx(0.9733, abs=0.003)


def test_a_goal_for_the_network_lets_the_dear_shop_serve_less():
    nodes = {
        "Dear": {"demand": normal(20, 6), "holding_cost": 8},
        "Cheap": {"demand": normal(20, 6)},
    }
    scenario = network(nodes, [("Source", name, 1, 3) for name in nodes])
    each, whole = (netout.tune(scenario, fill_rate=0.95, scope=s) for s in ("node", "network"))
    (dear, cheap), overall, cost = long_run(whole.scenario, "local")
    assert dear < 0.93 and cheap > 0.98
    assert overall == pytest.approx(0.951, abs=0.002)
    assert cost < 0.92 * long_run(each.scenario, "local")[2]
    assert all(whole.reached.values())
    assert whole.headline.startswith("To serve 95% on time, networked needs about as much")


def test_the_exact_min_max_costs_are_the_published_ones():
    assert MinMax(10, 2, 1, 9, 64).best() == (pytest.approx(37.064, abs=5e-4), 62, 36)


@pytest.mark.parametrize(
    "known",
    [MinMax(10, 2, 1, 9, 64), MinMax(0.5, 1, 1, 9, 20), MinMax(50, 1, 1, 4, 100)],
    ids=["published", "slow", "every other period"],
)
def test_lots_come_within_a_percent_of_the_min_max_optimum(known):
    node = netout.tune(known.scenario(), lots=True).scenario.stock_nodes[0]
    for target, minimum in (
        (node.target, node.min_order),
        (node.local_target, node.local_min_order),
    ):
        assert known.cost(target, minimum) < 1.01 * known.best()[0]


def test_lots_for_a_fill_rate_leave_nodes_without_an_order_cost_alone():
    nodes = {"Shop": {"demand": poisson(10), "min_order": 5}, "Depot": {"order_cost": 200}}
    scenario = network(nodes, [("Depot", "Shop", 1, 2), ("Source", "Depot", 1, 3)])
    plain, lots = (netout.tune(scenario, fill_rate=0.95, lots=chosen) for chosen in (False, True))
    assert all(lots.reached.values())
    assert "in holding and ordering" in lots.headline
    for policy in POLICIES:
        assert lots.min_orders[policy][0] == 5
        np.testing.assert_allclose(lots.min_orders[policy][1], 65, rtol=0.35)
        assert lots.reports[policy].cost.mean < 0.5 * plain.reports[policy].cost.mean
    assert "no minimum orders to choose" in " ".join(
        netout.tune(shop(poisson(9)), lots=True).notices
    )
