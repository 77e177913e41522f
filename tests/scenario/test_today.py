"""Today's stock, open orders and current rules in the format."""

import json

import numpy as np
import pytest

import netout_core as netout
from netout_core.files import dumps, from_fragment
from netout_core.scenario import find_problems
from tests.builders import poisson, shop
from tests.support import ROOT
from tests.tables.support import imported

TODAY = ROOT / "tests" / "fixtures" / "v3" / "today.json"
BOOKS = {
    "stock_now": 0,
    "open_orders": [{"from": "Source", "quantity": 5, "due": -1}],
    "current_rule": {"reorder_point": 3, "quantity": 9},
    "value": 2,
}


def test_files_links_and_workbooks_carry_them():
    scenario = netout.load(TODAY)
    assert json.loads(dumps(scenario)) == json.loads(TODAY.read_text())
    assert from_fragment(TODAY.with_name("today-link.txt").read_text().strip()) == scenario
    assert imported(TODAY.with_suffix(".xlsx").read_bytes()) == scenario
    salt = scenario.product("Salt").stock_nodes[0]
    assert (salt.stock_now, salt.open_orders, salt.current_rule) == (-2, (), None)


def test_stored_books_keep_their_orders():
    """The depot's are 35 − 18 − 12 + 7 + 9 networked, and 50 − 18 − 12 + 7 by its order book."""
    flour = netout.load(TODAY).product("Flour")
    assert [line.quantity for line in netout.orders(flour).lines] == [9, 21]
    assert [line.quantity for line in netout.orders(flour, "local").lines] == [11, 27]


@pytest.mark.parametrize("field", BOOKS)
def test_each_needs_version_3(field):
    own = {field: BOOKS[field]}
    assert shop(poisson(5), fields=own).version == 3
    assert shop(poisson(5), products=[{"id": "Own", "nodes": {"Shop": own}}]).version == 3


def test_they_change_no_run_and_no_plan_and_a_plan_keeps_them():
    bare, full = shop(poisson(5)), shop(poisson(5), fields=BOOKS)
    np.testing.assert_array_equal(netout.simulate(bare).stock, netout.simulate(full).stock)
    planned = [netout.plan(scenario).to_dict()["nodes"][0] for scenario in (bare, full)]
    assert planned[1] == planned[0] | BOOKS


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"open_orders": [{"from": "Sorce", "quantity": 5, "due": 0}]}, 'Did you mean "Source"?'),
        ({"current_rule": {"reorder_point": 3}}, 'Add "up_to" or "quantity"'),
        ({"current_rule": {"reorder_point": 3, "up_to": 9, "quantity": 6}}, "Keep one"),
        ({"current_rule": {"reorder_point": 9, "up_to": 3}}, "Swap them"),
    ],
)
def test_what_makes_no_sense_is_named_with_its_mend(fields, words):
    (problem,) = find_problems(shop(poisson(5), fields=fields))
    assert str(problem).startswith('Node "Shop": ')
    assert words in problem.message


def test_a_misspelt_field_of_an_open_order_is_named():
    with pytest.raises(netout.ScenarioError, match=r'open_orders\[0\].dew". Did you mean "due"'):
        shop(poisson(5), fields={"open_orders": [{"quantity": 5, "due": 0, "dew": 1}]})
