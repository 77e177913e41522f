"""Plans follow what is known, and learn seasons and oddities from a history."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.examples import lesson_scenario
from netout_core.files import dumps, loads
from netout_core.forecasting import History, find_spans
from netout_core.scenario import POLICIES
from netout_core.tuning import make_plan
from tests.builders import normal, shop
from tests.support import ROOT
from tests.tuning.histories import depot_with, with_values

FAULTS = ROOT / "tests" / "tuning" / "faults"
WEEKS, DAYS = {"period": "week"}, {"period": "day", "start": "2024-01-01"}
WEEKDAYS = np.array([1, 1, 1, 1, 1.4, 1.6, 0])


def planned(name, **changes):
    data = netout.load(FAULTS / "histories" / f"{name}.json").to_dict()
    data["nodes"][2]["demand"] |= changes
    return make_plan(netout.load(data), 0.98, "network")


def on_clean_sales(plan):
    clean = netout.load(FAULTS / "histories" / "clean.json")
    values = {node.id: node.demand.values for node in clean.stock_nodes if node.demand}
    return netout.simulate(with_values(plan.scenario, values)).metrics


def later(plan, sales, known):
    values = {f"Shop {n}": row.tolist() for n, row in enumerate(sales)}
    return netout.simulate(with_values(plan.scenario, values, known)).metrics


def spans_in(*rows):
    sales = np.array(rows, float)
    found = find_spans(History(sales, np.ones(sales.shape, bool)), "week")
    return [(span.reason, span.start, span.periods) for span in found[0]]


def test_a_known_season_is_anticipated():
    scenario = netout.plan(netout.load(FAULTS / "known-season.json"))
    for policy in POLICIES:
        risk = netout.monte_carlo(scenario, policy, 200)
        assert risk.means["holding_cost"].mean < 48
        assert np.nanmin(risk.node_fill_rate) > 0.976


@pytest.mark.parametrize("known", [False, True])
def test_a_promotion_is_planned_for_and_a_surprise_is_not(known):
    event = {"start": 20, "periods": 3, "factor": 3, "known": known}
    scenario = netout.plan(shop(normal(20, 3, events=[event]), periods=50))
    assert scenario.anticipate == known
    assert (netout.monte_carlo(scenario).fill_rate.mean > 0.975) == known


@pytest.mark.parametrize(
    ("name", "span", "words"),
    [
        ("one-huge-sale", ("freak", 90, 1), '2,000 units sold at node "s0" in period 90'),
        ("six-empty-weeks", ("out_of_stock", 50, 6), "probably out of stock"),
        ("launched-late", ("before_launch", 0, 80), "began in period 80"),
        ("one-new-shop", ("before_launch", 0, 96), 'node "s0" began in period 96'),
    ],
)
def test_what_says_nothing_of_demand_is_named_and_left_out(name, span, words):
    plan, clean = planned(name), planned("clean")
    assert not clean.set_aside
    assert {(s.reason, s.start, s.periods) for _, s, _ in plan.set_aside} == {span}
    assert words in " ".join(plan.remarks)
    stock, usual = (on_clean_sales(each)["on_hand"] for each in (plan, clean))
    # The late launch leaves 24 weeks, which call for more safety stock than 104 do.
    assert stock == pytest.approx(usual, rel=0.5 if name == "launched-late" else 0.25)
    assert plan.backtest.met
    given = netout.load(FAULTS / "histories" / f"{name}.json")
    assert plan.scenario.stock_nodes[1].demand.values == given.stock_nodes[1].demand.values
    assert make_plan(loads(dumps(plan.scenario)), 0.98, "network").scenario == plan.scenario


def test_a_freak_can_be_counted_after_all():
    plan = planned("one-huge-sale", set_aside=[{"start": 90, "reason": "freak", "counted": True}])
    assert [span.counted for _, span, _ in plan.set_aside] == [True]
    assert on_clean_sales(plan)["on_hand"] > 500


def test_a_span_from_the_users_table_is_kept_and_others_are_found_anew():
    spans = [{"start": 5, "reason": "out_of_stock", "given": True}, {"start": 9, "reason": "freak"}]
    assert [span.start for _, span, _ in planned("clean", set_aside=spans).set_aside] == [5]


def test_stopped_sales_get_no_stock():
    plan = planned("discontinued")
    assert {(n.target, n.local_target) for n in plan.scenario.stock_nodes} == {(0, 0)}
    assert plan.backtest is None
    assert plan.remarks[0].startswith("Sales have stopped")


def test_a_closed_shop_gets_no_stock_though_the_others_have_a_forecast():
    sales = np.random.default_rng(0).poisson(np.linspace(20, 60, 100), (3, 100))
    sales[0, 80:] = 0
    scenario = netout.plan(depot_with(sales))
    assert scenario.forecast
    for policy in POLICIES:
        assert not netout.simulate(scenario, policy).moving_targets[-1, 0]


def test_promotions_off_seasons_and_slow_movers_are_ordinary():
    rng, weeks = np.random.default_rng(0), np.arange(104)
    steady = rng.poisson(20, 104)
    assert spans_in(steady * np.where(weeks % 13 == 5, 10, 1)) == []
    assert spans_in(steady * np.where(weeks % 52 == 50, 10, 1)) == []
    assert spans_in(steady * (abs(weeks % 52 - 22) < 12)) == []
    assert spans_in(rng.poisson(0.2, 104)) == []
    assert spans_in(steady * (weeks < 100)) == [("out_of_stock", 100, 4)]


@pytest.mark.parametrize(
    ("calendar", "known", "means", "words"),
    [
        (DAYS, 140, lambda t: 30 * WEEKDAYS[t % 7], "weekday pattern, peaking on Saturdays"),
        (WEEKS, 156, lambda t: (40 + t / 4) * (1 + np.sin(t / 8.305) / 2), "higher in the last"),
    ],
)
def test_a_profile_is_learned_and_holds_afterwards(calendar, known, means, words):
    expected = means(np.arange(known + 104))
    sales = np.random.default_rng(0).poisson(expected, (4, len(expected)))
    plan = make_plan(depot_with(sales[:, :known], calendar=calendar), 0.98, "network")
    assert words in plan.pattern
    assert make_plan(loads(dumps(plan.scenario)), 0.98, "network").scenario == plan.scenario
    flat = depot_with(sales[:, :known], calendar=calendar).to_dict()
    flat["nodes"][0]["demand"]["profile"] = [1, 1]
    typed = make_plan(netout.load(flat), 0.98, "network")
    assert [n.demand.profile for n in typed.scenario.stock_nodes[:2]] == [(1, 1), ()]
    found = later(plan, sales, known)
    assert found["fill_rate"] > 0.975
    assert found["on_hand"] < 0.7 * later(typed, sales, known)["on_hand"]


def test_a_learned_profile_is_hidden_from_the_backtest_and_dropped_when_it_no_longer_fits():
    rng, days = np.random.default_rng(1), np.arange(150)
    sales = rng.poisson(30 * np.where(days < 100, 1, WEEKDAYS[days % 7]), (3, 150))
    seasonal = netout.plan(depot_with(rng.poisson(30 * WEEKDAYS[days % 7], (3, 150))))
    assert seasonal.stock_nodes[0].demand.profile
    values = {f"Shop {n}": row.tolist() for n, row in enumerate(sales)}
    tested = make_plan(with_values(seasonal, values)).backtest.scenario
    assert not tested.stock_nodes[0].demand.profile
    steady = {node: row[:100] for node, row in values.items()}
    assert not netout.plan(with_values(seasonal, steady)).stock_nodes[0].demand.profile


@pytest.mark.parametrize("sales", [np.full(120, 5), 3 * (np.arange(120) == 50)])
def test_no_pattern_is_read_into_level_sales_or_a_single_one(sales):
    scenario = netout.plan(depot_with(np.array([sales])))
    assert (scenario.anticipate, scenario.forecast) == (False, None)


def test_sparse_or_jumpy_sales_are_said_to_be_so():
    rng = np.random.default_rng(0)
    steady = rng.poisson(20, (3, 104))
    jumps = np.where(np.isin(np.arange(104), [7, 20, 41, 66, 85, 99]), 9, 1)
    for sales, words in ((steady * jumps, "too jumpy"), (rng.poisson(0.2, (3, 104)), "too sparse")):
        assert words in make_plan(depot_with(sales, shortage="backorder")).notices[0]
    assert not make_plan(depot_with(steady, shortage="backorder")).notices


def test_a_stray_sale_ends_neither_a_stock_out_nor_a_stop():
    sales = np.random.default_rng(0).poisson(30, (3, 90))
    sales[0, 40:48] = [0, 1, 0, 0, 2, 0, 1, 0]
    sales[1, 70:] = 0
    sales[1, 82] = 1
    sales[2, 70:] = 2  # a shop that still sells every week has not stopped
    plan = make_plan(depot_with(sales), 0.98, "network")
    found = [(node, span.reason, span.start, span.periods) for node, span, _ in plan.set_aside]
    assert found == [("Shop 1", "stopped", 70, 20), ("Shop 0", "out_of_stock", 40, 8)]
    assert "next to none" in plan.set_aside[0][2]


@pytest.mark.parametrize("key", ["five-node-mesh", "lateral-ring"])
def test_a_season_of_half_the_mean_adds_little_stock_in_a_mesh(key):
    data = lesson_scenario(key).to_dict() | {"periods": 104, "warmup": 0}
    level = netout.plan(netout.load(data))
    for demand in (node["demand"] for node in data["nodes"] if "demand" in node):
        demand["season"] = {"period": 52, "amplitude": demand["mean"] / 2}
    seasonal = netout.plan(netout.load(data))
    for policy in ("networked", "local"):
        before, after = (netout.monte_carlo(plan, policy, 300) for plan in (level, seasonal))
        assert after.fill_rate.mean > 0.975
        assert after.on_hand.mean < 1.3 * before.on_hand.mean
