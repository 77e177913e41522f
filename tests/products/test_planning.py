"""Planning a scenario with products, and taking its targets away."""

import io
from dataclasses import replace

import openpyxl
import pytest

import netout_core as netout
from netout_core.files import dumps, loads
from netout_core.model import Model
from netout_core.products import product_row
from netout_core.risk import Estimate
from netout_core.simulation import record
from netout_core.tables import workbook_bytes
from netout_core.tuning import make_plan
from tests.ranges import grocery_range, hardware, with_broken_product


def targets_in(scenario):
    header, *rows = openpyxl.load_workbook(io.BytesIO(workbook_bytes(scenario))).active.values
    return {row[:2]: dict(zip(header, row, strict=True)) for row in rows}


@pytest.mark.parametrize("data", [hardware(), grocery_range(2, stores=3, weeks=40)])
def test_each_product_gets_the_plan_that_it_gets_alone(data):
    scenario = netout.load(data)
    planned = loads(dumps(netout.plan(scenario, 0.95, "network")))
    for product in scenario.products:
        alone = netout.plan(scenario.product(product.id), 0.95, "network")
        assert planned.product(product.id) == alone


def test_a_product_that_cannot_run_is_left_as_it_was_and_named():
    scenario = netout.load(with_broken_product(hardware()))
    with pytest.warns(UserWarning, match='Product "Valves": Node "Shop": Nothing supplies it'):
        planned = netout.plan(scenario)
    assert planned.products[1] == scenario.products[1]
    rows = targets_in(planned)
    shop = planned.product("Pumps").stock_nodes[0]
    assert shop.target != 70
    assert [rows["Pumps", "Shop"][name] for name in ("Networked target", "Goal")] == [
        shop.target,
        0.98,
    ]
    assert "Nothing supplies it" in rows["Valves", "Shop"]["Remarks"]
    assert targets_in(scenario)["Bolts", "Depot"]["Remarks"] == "Not planned."
    with pytest.raises(netout.ScenarioError, match=r"such as 0\.98"):
        netout.plan(scenario, 98)


@pytest.mark.parametrize("start", ["typed", "running"])
def test_the_next_periods_targets_are_those_that_the_engine_would_order_up_to(start):
    data = grocery_range(1, stores=4, weeks=13) | {"start": start, "shortage": "backorder"}
    data["forecast"] = {"kind": "exponential", "alpha": 0.2}
    data["nodes"][0]["processing_time"] = 0
    for node in data["nodes"][:-1]:
        node |= {"target": 300, "local_target": 400}
    longer = netout.load(data)
    rows = targets_in(longer.model_copy(update={"periods": 12}))
    model = Model(longer.product("Item 0"))
    for policy in ("networked", "local"):
        for node in model.network.nodes:
            terms = record(model, policy, [], [], node).terms
            assert abs(terms["forecast"][12]) > 0.1
            expected = terms["target"][12] + terms["forecast"][12]
            found = rows["Item 0", node][f"{policy.capitalize()}, next period"]
            assert found == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(
    ("rates", "is_compared"),
    [
        ((0.982, 0.984), True),
        ((0.976, 0.978), True),
        ((0.964, 0.984), False),
        ((0.979, 0.981), False),  # only one missed the goal
        ((1, 1), False),  # either might have done with less
    ],
)
def test_a_row_claims_a_saving_only_where_its_headline_does(rates, is_compared):
    plan = make_plan(netout.load(grocery_range(1, stores=6)).product("Item 0"), 0.98, "network")
    networked, local = (
        replace(plan.backtest.served["local"], fill_rate=Estimate(rate), met=rate >= 0.98)
        for rate in rates
    )
    networked = replace(networked, on_hand=local.on_hand / 2, holding_cost=local.holding_cost / 2)
    test = replace(plan.backtest, served={"networked": networked, "local": local})
    row = product_row(replace(plan, backtest=test))
    assert row.stock == {"networked": local.on_hand / 2, "local": local.on_hand}
    assert (row.served["local"], len(row.missed)) == (rates[1], sum(r < 0.98 for r in rates))
    assert ("50% less stock" in row.verdict) == is_compared
    assert (row.holding_cost is not None, row.leaner == "networked") == (is_compared, is_compared)
