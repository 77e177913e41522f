import csv

import numpy as np
import pytest

import netout_core as netout
from tests.support import public_data

from .support import imported, node, series


def folder(name):
    return imported(*(path.read_bytes() for path in sorted(public_data(name).glob("*.csv"))))


@pytest.mark.parametrize(
    ("name", "stock_nodes"),
    [("orgym", 6), ("willems-02", 13), ("willems-14", 116), ("willems-38", 2025)],
)
def test_networks_import_and_run_as_they_are(name, stock_nodes):
    run = netout.simulate(folder(name))
    assert len(run.nodes) == stock_nodes
    assert run.served.sum() > 0


def test_node_tables_give_their_demand():
    assert node(folder("orgym"), "1").demand.kind == "poisson"
    demand = node(folder("willems-02"), "Retail_0001").demand
    assert (demand.kind, demand.mean, demand.sd) == ("normal", 4000, 7500)


@pytest.mark.parametrize("policy", ["networked", "local"])
def test_the_grocery_tables_give_the_series_of_its_scenario(policy):
    ours = netout.simulate(folder("grocery"), policy)
    theirs = netout.simulate(netout.load(public_data("grocery/scenario.json")), policy)
    order = [ours.nodes.index(name) for name in theirs.nodes]
    for name in ("demand", "orders", "stock"):
        np.testing.assert_allclose(getattr(ours, name)[:, order], getattr(theirs, name), atol=1e-9)


def test_daily_orders_load_as_a_history():
    text = public_data("supplygraph/daily_orders.csv").read_text()
    header, *rows = csv.reader(text.splitlines())
    network = imported("from,to\n" + "".join(f"Plant,{name}\n" for name in header[1:]))
    expected = {name: [float(row[c]) for row in rows] for c, name in enumerate(header) if c}
    assert series(imported(text, into=network)) == expected
    weekly = series(imported(text, into=network, period="week"))
    assert sum(weekly[header[1]]) == pytest.approx(sum(expected[header[1]]))


def test_daily_orders_load_as_the_products_of_one_shop():
    text = public_data("supplygraph/daily_orders.csv").read_text()
    found = imported("from,to\nPlant,Shop\n", text, node="Shop")
    assert [product.id for product in found.products] == text.splitlines()[0].split(",")[1:]


def test_the_grocery_range_has_the_grocery_product_first():
    paths = (public_data("grocery/edges.csv"), public_data("grocery-range/sales.csv"))
    found = imported(*(path.read_bytes() for path in paths))
    assert (len(found.products), found.periods) == (24, 171)
    assert series(found.product("item_0")) == series(folder("grocery"))


def test_the_grocery_stores_move_together():
    tables = (path.read_bytes() for path in sorted(public_data("grocery").glob("*.csv")))
    assert imported(*tables, fit="normal").demand_correlation == pytest.approx(0.31, abs=0.01)
