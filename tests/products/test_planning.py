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


@pytest.mark.parametrize(("gap", "is_compared"), [(0.002, True), (0.02, False)])
def test_a_row_claims_no_saving_that_was_bought_with_service(gap, is_compared):
    plan = make_plan(netout.load(grocery_range(1, stores=6)).product("Item 0"), 0.98, "network")
    local = replace(plan.backtest.served["local"], fill_rate=Estimate(0.981, 0.97, 0.99), met=True)
    networked = replace(
        local,
        fill_rate=Estimate(0.981 - gap, 0.95, 0.99),
        on_hand=local.on_hand / 2,
        holding_cost=local.holding_cost / 2,
        met=False,
    )
    test = replace(plan.backtest, served={"networked": networked, "local": local})
    row = product_row(replace(plan, backtest=test))
    assert row.stock == {"networked": local.on_hand / 2, "local": local.on_hand}
    assert (row.served["local"], row.missed) == (0.981, ["networked"])
    assert (row.holding_cost is not None, row.leaner == "networked") == (is_compared, is_compared)
