"""What a planner gets: lines, whole units, what needs attention, and the downloads."""

import base64
import csv
import datetime
import io
import json

import openpyxl
import pytest
from netout_ui.panels.orders import OrdersRequest, list_at_once
from netout_ui.server.settings import Settings

import netout_core as netout
from tests.builders import constant, network, network_data, series, shop
from tests.support import command

WEEKS = {"period": "week", "start": "2024-01-01"}
SALES = series([10] * 8)


def tree_data(first=None, depot=None, **settings):
    nodes = {
        "A": {"demand": SALES, "target": 40, "stock_now": 25} | (first or {}),
        "B": {"demand": SALES, "target": 40, "stock_now": 33},
        "Depot": {"target": 80, "stock_now": 70} | (depot or {}),
    }
    edges = [("Depot", "A", 1, 2), ("Depot", "B", 1, 2), ("Mill", "Depot", 1, 3)]
    return network_data(nodes, edges, periods=5, calendar=WEEKS, **settings)


def listed(policy="networked", **changes):
    return netout.orders(netout.load(tree_data(**changes)), policy)


def quantities(found):
    return {line.node: line.quantity for line in found.lines}


def test_orders_are_for_the_week_after_the_whole_history():
    line = listed().lines[-1]
    assert (line.node, line.supplier, line.quantity, line.due) == ("Depot", "Mill", 32, 3)
    assert line.order_date == datetime.date(2024, 2, 26)
    assert line.arrival_date == datetime.date(2024, 3, 18)
    assert list(listed().to_pandas().quantity) == [15, 7, 32]


@pytest.mark.parametrize(
    ("order", "paper", "book"),
    [
        ({"due": 0}, 10, 10),
        ({"due": 1}, 10, 16),
        ({"due": 1, "shipped": True}, 10, 10),
        ({"due": 0, "shipped": False}, 16, 16),
    ],
)
def test_a_supplier_subtracts_what_it_has_yet_to_ship(order, paper, book):
    first = {"open_orders": [{"quantity": 6} | order]}
    assert quantities(listed("local", first=first)) == {"A": 9, "B": 7, "Depot": paper}
    assert quantities(listed("local", first=first, order_book=True))["Depot"] == book
    assert quantities(listed(first=first))["Depot"] == book + 16


def test_a_site_without_a_count_is_named_and_its_supplier_orders_for_its_usual_demand():
    found = listed(first={"stock_now": None, "min_order": 50})
    assert quantities(found) == {"B": 7, "Depot": 10 + 7 + 10}
    assert [(entry.node, entry.kind) for entry in found.attention] == [("A", "no_count")]
    assert found.notices == ["The suppliers of a site without a count order for its usual demand."]
    assert "No site has a stock count" in netout.orders(shop(constant(5))).notices[0]


@pytest.mark.parametrize(("pack", "total"), [(None, 11), (4, 12), (25, 25)])
def test_each_supplier_gets_whole_units_and_packs_and_in_time_its_share(pack, total):
    edges = [("X", "Shop", 0.5, 1), ("Y", "Shop", 0.3, 1), ("Z", "Shop", 0.2, 1)]
    got = dict.fromkeys("XYZ", 0)
    for weeks in range(2, 42):
        node = {"demand": series([3] * weeks), "target": 14.2, "stock_now": 4}
        lines = netout.orders(network({"Shop": node | {"order_multiple": pack}}, edges)).lines
        assert sum(line.quantity for line in lines) == total
        for line in lines:
            assert line.quantity % (pack or 1) == 0
            got[line.supplier] += line.quantity / total / 40
    assert list(got.values()) == pytest.approx([0.5, 0.3, 0.2], abs=0.04)


def test_weighed_goods_are_not_rounded():
    assert quantities(listed(first={"stock_now": 24.5})) == {"A": 15.5, "B": 7, "Depot": 32.5}


def test_the_projection_follows_open_orders_and_todays():
    first = {"stock_now": 4, "open_orders": [{"quantity": 12, "due": 1}]}
    projections = [site.projection for site in listed(first=first).sites]
    assert projections == [[-6, -4, 10], [23, 13, 10], [58, 27, 7, 40]]
    assert listed(first=first, shortage="lost_sales").sites[0].projection == [-6, 2, 16]


def test_what_needs_attention_comes_by_urgency():
    depot = {"stock_now": 400, "open_orders": [{"quantity": 9, "due": -2}]}
    found = listed(first={"stock_now": 12}, depot=depot).attention
    assert [(entry.node, entry.kind) for entry in found] == [
        ("A", "runs_out"),
        ("Depot", "overdue"),
        ("Depot", "excess"),
    ]
    assert "(week of 4 Mar 2024)" in found[0].message
    assert "8 units short" in found[0].message
    assert not listed().attention


@pytest.mark.parametrize(("stock", "named"), [(20, []), (0, ["Depot"])])
def test_a_depot_that_owes_by_plan_is_named_only_when_it_owes_far_more(stock, named):
    found = listed(depot={"target": 30, "stock_now": stock})
    assert min(found.sites[2].projection) < 0
    assert [entry.node for entry in found.attention] == named


def test_a_slow_seller_with_an_empty_shelf_will_probably_not_run_out():
    slow = shop(series([1] + [0] * 19), lead_time=2, fields={"stock_now": 0, "target": 1})
    assert not netout.orders(slow).attention


def test_the_command_orders_for_a_range_and_names_what_it_cannot(tmp_path):
    stranger = {"open_orders": [{"from": "Mill", "quantity": 1, "due": 0}]}
    products = [{"id": "=1+1"}, {"id": "Odd", "nodes": {"A": stranger}}]
    netout.save(netout.load(tree_data(products=products)), file := tmp_path / "range.json")
    result = command("orders", file, "--json", "-o", tmp_path / "orders.csv")
    assert result.returncode == 2
    assert 'Product "Odd": Node "A": It has an open order from "Mill"' in result.stderr
    printed = json.loads(result.stdout)
    assert printed["orders"] == printed["products"]["=1+1"]["orders"]
    assert printed["orders"][0]["arrival_date"] == "2024-03-11"
    rows = list(csv.reader(io.StringIO((tmp_path / "orders.csv").read_text("utf-8-sig"))))
    assert rows[1] == ["'=1+1", "A", "Depot", "15", "", "2", "2024-02-26", "2024-03-11"]

    book = tmp_path / "orders.xlsx"
    assert command("orders", file, "--product", "=1+1", "-o", book).returncode == 0
    cell = openpyxl.load_workbook(book)["Orders"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "2024-03-18" in command("orders", file, "--product", "=1+1").stdout
    assert "Unknown policy" in command("orders", file, "--policy", "both").stderr


@pytest.mark.parametrize(("unit", "said"), [(None, "1 unit"), ("bags", "1 unit"), ("kg", "1 kg")])
def test_a_shortfall_of_one_is_singular(unit, said):
    (concern,) = listed(first={"stock_now": 19}, unit=unit).attention
    assert concern.message.endswith(f"up to {said} short.")


def test_the_pages_workbook_names_a_product_whose_plan_failed():
    scenario = json.dumps(tree_data(products=[{"id": "Tea"}]))
    reply = list_at_once(OrdersRequest(scenario=scenario, unplanned=["Cocoa"]), Settings())
    book = openpyxl.load_workbook(io.BytesIO(base64.b64decode(reply["files"]["xlsx"])))
    assert ("Cocoa", None, "It has no orders. Its plan failed.") in book["Attention"].values
