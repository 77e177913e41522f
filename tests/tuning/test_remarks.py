"""A plan says what is wrong with it, in Python as in the command."""

import json
from dataclasses import replace

import numpy as np
import pytest

import netout_core as netout
from netout_core.scenario import POLICIES
from netout_core.tuning import judge_range, make_plan, service_curve
from netout_core.tuning.problem.settings import is_below
from tests.builders import network, network_data, normal, poisson, series, shop
from tests.support import ROOT, command
from tests.tuning.histories import depot_with
from tests.tuning.networks import long_run

FAULTS = ROOT / "tests" / "tuning" / "faults"
NARROW = [("Source", "Shop", 1, 2, {"capacity": 8})]
DOUBLING = np.random.default_rng(0).poisson([20] * 55 + [45] * 5, (3, 60))


def test_python_warns_of_a_goal_out_of_reach():
    scenario = network({"Shop": {"demand": normal(10, 2)}}, NARROW, shortage="backorder")
    with pytest.warns(UserWarning, match="cannot be reached.*can carry 8"):
        netout.plan(scenario)
    with pytest.warns(UserWarning, match="does not reach 90%.*can carry 8"):
        netout.tune(scenario, fill_rate=0.9)


def test_python_warns_of_notices_and_a_missed_backtest_and_is_otherwise_quiet(recwarn):
    planned = netout.plan(shop(poisson(9), shortage="backorder"), 0.9)
    assert not recwarn
    with pytest.warns(UserWarning, match=r"replaces the goal fill_rate=0\.9,"):
        netout.plan(planned)
    with pytest.warns(UserWarning, match="The linear model ships goods"):
        netout.plan(shop(poisson(9)))
    with pytest.warns(UserWarning, match="Both missed the 98% planned"):
        netout.plan(depot_with(DOUBLING, shortage="backorder"), scope="network")


def test_products_are_named_in_warnings_and_judged_as_a_whole(tmp_path):
    data = network_data({"Shop": {}}, [(*NARROW[0][:4], {"capacity": 100})], periods=60)
    sales = {"Tea": DOUBLING[0], "Rice": DOUBLING[1], "Salt": 9 * DOUBLING[2]}
    data["products"] = [
        {"id": name, "nodes": {"Shop": {"demand": series(values.tolist())}}}
        for name, values in sales.items()
    ]
    with pytest.warns(UserWarning) as caught:
        netout.plan(netout.load(data))
    said = str(caught[0].message)
    assert 'Product "Salt": The goal cannot be reached' in said
    assert "The backtest missed the goal" in said
    netout.save(netout.load(data), path := tmp_path / "range.json")
    whole = json.loads(command("plan", path, "--json").stdout)["backtest"]
    assert not whole["met"]
    assert said.endswith(whole["sentence"])


def test_a_range_can_meet_a_goal_that_one_product_misses():
    rates = [{"networked": 0.97, "local": 0.95}, {"networked": 0.995, "local": 0.99}]
    assert judge_range(rates, 0.97)[0]
    met, sentence = judge_range(rates, 0.98)
    assert not met
    assert "local 97.0%. Local missed the 98%" in sentence


def test_a_miss_is_one_that_the_printed_figures_show():
    assert [is_below(rate, 0.98) for rate in (0.979, 0.9796, 0.98)] == [True, False, False]
    test = make_plan(depot_with(DOUBLING)).backtest
    lowest = min(np.nanmin(served.node_fill_rate) for served in test.served.values())
    assert f"as little as {lowest:.1%}" in test.sentence
    served = test.served | {"local": replace(test.served["local"], met=True, missed=[])}
    assert replace(test, served=served).outcome.startswith("Networked missed")


def test_a_plan_from_history_has_a_curve_through_its_backtest():
    plan = make_plan(depot_with(DOUBLING))
    for policy, curve in service_curve(plan.scenario, backtest=plan.backtest).items():
        served = plan.backtest.served[policy]
        assert curve.fill_rate[curve.tuned] == pytest.approx(served.fill_rate.mean)
        assert curve.on_hand[curve.tuned] == pytest.approx(served.node_on_hand.sum())


@pytest.mark.slow
@pytest.mark.parametrize(("name", "tuned"), [("tight-capacity", 205), ("rare-long-delay", 367)])
def test_rare_shortages_get_a_longer_search(name, tuned):
    """`tuned` is the holding cost that a tuning found. Plans on the usual sample cost far more."""
    plan = make_plan(netout.load(FAULTS / f"{name}.json"))
    _, fill_rate, holding_cost = long_run(plan.scenario, "networked", periods=4000)
    assert fill_rate > 0.973
    assert holding_cost < tuned
    assert ("little spare capacity" in (plan.rough or "")) == (name == "tight-capacity")


@pytest.mark.slow
def test_tuning_keeps_what_a_plan_found_behind_a_rare_delay():
    scenario = netout.load(FAULTS / "rare-long-delay.json")
    tuned = netout.tune(scenario, fill_rate=0.98).reports["local"].holding_cost.mean
    assert tuned < 1.08 * long_run(netout.plan(scenario), "local")[2]


def test_a_needless_forecast_is_named_with_what_it_costs():
    scenario = netout.load(path := FAULTS / "needless-forecast.json")
    plan = make_plan(scenario)
    plain = make_plan(scenario.model_copy(update={"forecast": None}))
    assert (plain.cheaper_without_forecast, plain.rough) == (None, None)
    for policy in POLICIES:
        without, dear = (long_run(p.scenario, policy, runs=16)[2] for p in (plain, plan))
        assert plan.cheaper_without_forecast[policy] == pytest.approx(1 - without / dear, abs=0.02)
    assert "It is cheaper without a forecast" in command("plan", path).stderr


def test_a_forecast_that_is_there_for_a_surprise_is_not_called_needless():
    demand = normal(20, 4, events=[{"start": 10, "factor": 2}])
    scenario = shop(demand, forecast={"kind": "exponential", "alpha": 0.3})
    assert make_plan(scenario).cheaper_without_forecast is None
