"""The rules in use now, replayed on the backtest's periods."""

import json

import numpy as np
import pytest

import netout_core as netout
from netout_core.products import product_row
from netout_core.tuning import make_plan
from tests.builders import poisson, series, shop
from tests.support import command
from tests.tuning.histories import depot_with, with_fields

SALES = np.random.default_rng(3).poisson(20, (2, 90))
WEEKS = {"calendar": {"period": "week"}, "currency": "€"}


def rule(point, **size):
    return {"current_rule": {"reorder_point": point, **size}}


def by_hand(sales, point, order, lead_time):
    """One shop that starts full. Gives what it served and held in each period."""
    stock, coming, served, held = point + order(point), [0] * lead_time, [], []
    for demand in sales:
        position = stock + sum(coming)
        coming.append(order(position) if position <= point else 0)
        stock += coming.pop(0)
        served.append(min(max(stock, 0), demand))
        stock -= demand
        held.append(max(stock, 0))
    return np.array(served), np.array(held)


@pytest.mark.parametrize(
    ("size", "order"),
    [
        ({"up_to": 5}, lambda position: 5 - position),
        ({"quantity": 1}, lambda position: 3 - position),
    ],
)
def test_a_rule_orders_at_or_below_its_point_in_whole_units(size, order):
    # A large sale first, so that the phase of the run-in is forgotten.
    sales = np.array([4, *np.random.default_rng(1).poisson(0.9, 89)])
    plan = make_plan(shop(series(sales.tolist()), 2, rule(2, **size), periods=90))
    served, held = by_hand(sales, 2, order, 2)
    assert plan.backtest.periods == range(60, 90)
    assert plan.current.current.fill_rate == pytest.approx(served[60:].sum() / sales[60:].sum())
    assert plan.current.current.on_hand == pytest.approx(held[60:].mean())
    assert plan.current.current.cost is None


def test_rules_run_as_the_local_policy_with_its_order_book_and_change_no_plan():
    levels = {"Shop 0": 70, "Shop 1": 66, "Depot": 190}
    rules = {node: rule(level, up_to=level) for node, level in levels.items()}
    plan = make_plan(with_fields(depot_with(SALES), rules))
    bare = depot_with(SALES, order_book=True, shortage="backorder", warmup=60)
    same = with_fields(bare, {node: {"target": level} for node, level in levels.items()})
    metrics, current = netout.simulate(same, "local").metrics, plan.current.current
    assert [current.fill_rate, current.on_hand] == pytest.approx(
        [metrics["fill_rate"], metrics["on_hand"]]
    )
    assert plan.scenario == with_fields(make_plan(depot_with(SALES)).scenario, rules)
    assert plan.current.planned["local"].on_hand == plan.backtest.served["local"].on_hand


def test_a_sale_that_is_set_aside_counts_against_neither_side():
    freak = SALES[0].tolist()
    freak[75] = 2000
    plan = make_plan(shop(series(freak), 2, rule(90, up_to=120), periods=90))
    assert plan.backtest.has_gaps
    assert plan.current.current.fill_rate == 1


def test_money_comes_from_the_value_and_the_yearly_rate():
    fields = rule(90, quantity=50) | {"value": 8}
    scenario = shop(series(SALES[0].tolist()), 2, fields, periods=90, holding_rate=0.25, **WEEKS)
    found = product_row(make_plan(scenario))
    current, planned = found.current.current, found.current.planned["networked"]
    assert [current.value, current.cost] == pytest.approx(
        [8 * current.on_hand, 2 * current.on_hand]
    )
    assert f"€{current.cost - planned.cost:.2f} a year less in costs" in found.verdict


def test_no_saving_is_claimed_while_a_supplier_has_no_rule():
    lots = dict.fromkeys(["Shop 0", "Shop 1"], rule(60, quantity=300))
    found = make_plan(with_fields(depot_with(SALES), lots)).current
    assert (found.better["networked"], found.without_rule) == ("unclear", ["Depot"])
    assert "No saving can be claimed while a supplier has no rule" in found.headline
    assert 'node "Depot" followed the local plan' in found.detail


def test_without_a_backtest_the_plan_says_that_nothing_was_compared():
    plan = make_plan(shop(poisson(5), fields=rule(9, up_to=30)))
    assert plan.current is None
    assert "The current rules are not compared" in plan.notices[-1]


def test_the_command_sets_each_product_and_the_range_against_its_rules(tmp_path):
    own = {"Late": rule(20, quantity=200), "Bare": {}}
    products = [{"id": name, "nodes": {"Shop": fields}} for name, fields in own.items()]
    fields = {"holding_cost": 0.1}
    scenario = shop(series(SALES[0].tolist()), 2, fields, periods=90, products=products, **WEEKS)
    netout.save(scenario, file := tmp_path / "range.json")
    text = command("plan", file).stdout
    assert text.count("The plan does better: more service") == 1
    printed = json.loads(command("plan", file, "--json").stdout)
    late = printed["products"]["Late"]["current_rule"]
    saved = late["current"]["cost"] - late["planned"]["networked"]["cost"]
    assert f"the plan costs €{saved:.0f} a year less" in printed["current_rule"]["sentence"]
    assert printed["current_rule"]["sentence"] in text
