"""Today's stock, open orders, current rules, values and suppliers."""

import pytest

import netout_core as netout
from netout_core import files
from netout_core.tables import ImportOptions, Upload, preview_import, workbook_bytes
from tests.support import ROOT

from .support import (
    answer,
    by_product,
    doubts,
    imported,
    invoke,
    lanes,
    node,
    preview,
    series,
    workbook,
)
from .test_faults import FAULTS

LANES = "From,To,Lead time (days)\nMill,Depot,21\nDepot,North,7\nDepot,South,7\n"
# Today is 2024-04-01.
SALES = "Date,Site,Product,Quantity\n" + "".join(
    f"2024-03-{day:02},{site},{product},10\n"
    for day in (4, 11, 18, 25)
    for site in ("North", "South")
    for product in ("Kettle", "Toaster")
)


def read(into=None, options=None, **tables):
    """By their names and headers alone."""
    tables = tables if into else {"lanes": LANES, "sales": SALES} | tables
    uploads = [Upload(f"{name}.csv", text.encode()) for name, text in tables.items()]
    return preview_import(uploads, ImportOptions(**options or {}), into)


def kettle(result, site="North", doubted=False):
    assert bool(doubts(result)) == doubted, doubts(result)
    return node(result.scenario.product("Kettle"), site)


def orders(site):
    return [(order.quantity, order.due, order.supplier) for order in site.open_orders]


def fault(folder, *flags, doubted=False):
    paths = sorted((FAULTS / folder).iterdir())
    if {path.stem for path in paths} <= {"edges", "nodes", "demand"}:
        paths = [part for path in paths for part in (f"--{path.stem}", path)]
    done = invoke("import", *paths, *flags)
    assert ("Check:" in done.stderr) == doubted
    return files.loads(done.stdout)


@pytest.mark.parametrize(
    ("folder", "expected"),
    [
        ("days-of-cover-as-units", {"initial_stock": 307.5, "target": 512.5}),
        ("days-on-hand-beats-quantity", {"initial_stock": 300}),
        ("stock-header-missed", {"initial_stock": 300, "min_order": 500, "review_period": 4}),
        ("holding-rate-as-money", {"value": 8, "holding_cost": 8 * 0.25 / 52}),
        ("stock-lots-equal", {"initial_stock": 240}),
        ("stock-lots-differ", {"initial_stock": 165}),
        ("stock-count-as-demand", {"stock_now": 900}),
    ],
)
def test_a_sites_figures(folder, expected):
    found = fault(folder)
    site = node(found.product("Kettle") if found.products else found, "Harbour")
    assert {name: getattr(site, name) for name in expected} == pytest.approx(expected)
    assert found.periods == 6


@pytest.mark.parametrize(
    ("folder", "expected"),
    [
        ("lead-time-header-missed", 4),
        ("days-in-transit-as-goods", 4),
        ("source-stage-time-dropped", 46),
    ],
)
def test_lead_times(folder, expected):
    edge = fault(folder).edges[0]
    assert (edge.lead_time, edge.in_transit) == (expected, ())


def test_purchase_orders_are_no_sales():
    found = fault("open-orders-as-demand")
    sites = [node(found.product(name), "Harbour") for name in ("Kettle", "Toaster")]
    assert (found.periods, *map(orders, sites)) == (6, [(900, 0, None)], [(200, 1, None)])


def test_a_products_supplier_and_lead_time():
    for found in (
        fault("supplier-list-as-sites"),
        fault("item-lead-time-loses", "--column", "Supplier=supplier"),
    ):
        firsts = [found.product(name).edges[0] for name in ("Kettle", "Toaster")]
        assert [(e.supplier, e.lead_time) for e in firsts] == [("Eastworks", 9), ("Westworks", 5)]
    fault("item-lead-time-loses", doubted=True)


def test_shop_exports():
    assert sum(series(fault("numeric-site-codes-summed"))["410"]) == 300
    found = fault("shop-order-export", "--node", "Harbour")
    assert by_product(found) == {"K-1": {"Harbour": [2, 0, 1]}, "F-1": {"Harbour": [0, 30, 0]}}
    assert str(found.calendar.start) == "2024-03-04"
    assert by_product(fault("void-on-first-line-only"))["F-1"] == {"Harbour": [0, 0, 3]}


@pytest.mark.parametrize(
    "header",
    [
        *("End Inventory", "Qty on hand", "QuantityOnHand", "Current quantity", "Unrestricted"),
        *("Actual Qty", "Physical QOH", "Lagerbestand", "Stock physique", "Existencias"),
        *("Closing balance", "Counted quantity", "Quantité en stock", "Available"),
    ],
)
@pytest.mark.parametrize("dated", [False, True])
def test_stock_is_summed_over_bins_and_a_site_without_a_count_stays_without(header, dated):
    rows = [f"{header},Bin,SKU,Store,Date", "5,A,Kettle,North,2024-04-01", "5,B,Kettle,North,"]
    result = read(export="\n".join(row if dated else row.rsplit(",", 1)[0] for row in rows))
    assert (kettle(result).stock_now, kettle(result).initial_stock) == (10, None)
    assert kettle(result, "South").stock_now is None
    assert (result.tables[-1].role, result.scenario.periods) == ("stock", 4)


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Min quantity,Reorder quantity,Max quantity", "20,30,60", (20, 60, None)),
        ("Min quantity,Reorder quantity,Max quantity", "20,30,0", (20, None, 30)),
        ("ReorderLevel,TargetStockLevel", "20,60", (20, 60, None)),
        ("Max,Min", "60,20", (20, 60, None)),
        ("Meldebestand,Höchstbestand", "20,60", (20, 60, None)),
        ("Min (weeks),Max (weeks)", "2,6", (20, 60, None)),
    ],
)
def test_current_rules(headers, cells, expected):
    site = kettle(read(export=f"Site,Item,On hand,{headers}\nNorth,Kettle,7,{cells}\n"))
    rule = site.current_rule
    assert (rule.reorder_point, rule.up_to, rule.quantity, site.target) == (*expected, None)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "Item,Supplier,PO Open Qty,Scheduled Delivery\nKettle,mill,90,2024-04-17\n"
            "Kettle,Mill,5,2024-03-29",
            [(90, 2, "Mill"), (5, -1, "Mill")],
        ),
        (
            "PO,Order date,Vendor,Warehouse,SKU,Qty ordered,Qty received,ETA,Status\n"
            "1,2024-03-20,Mill,Depot,Kettle,100,40,2024-04-09,Partially received\n"
            "2,2024-03-20,Mill,Depot,Kettle,100,0,2024-04-09,Cancelled",
            [(60, 1, "Mill")],
        ),
        (
            "Werk;Material;Bestellmenge;Offene Menge;Liefertermin\nDepot;Kettle;99;90;08.04.2024",
            [(90, 1, None)],
        ),
        ("Site,Item,ETA,Qty\nDepot,Kettle,2024-04-15,90", [(90, 2, None)]),
        ("Site,Item,Open qty,Due week\nDepot,Kettle,90,16", [(90, 2, None)]),
        ("Site,Item,Open qty,Due in (days)\nDepot,Kettle,90,15", [(90, 2, None)]),
        ("Site,Item,Open qty,Order date\nDepot,Kettle,90,2024-03-19", [(90, 1, None)]),
        (
            "Store,Product,Start Inventory,Sales,End Inventory,In Transit W+1,In Transit W+2\n"
            "Depot,Kettle,9,2,7,3,4",
            [(3, 0, None), (4, 1, None)],
        ),
        ("Site,Item,On hand,On order\nDepot,Kettle,7,90", [(90, 2, None)]),
    ],
)
def test_open_orders(table, expected):
    result = read(export=table)
    site = kettle(result, "Depot")
    assert (orders(site), result.scenario.periods) == (expected, 4)
    assert site.stock_now == (7 if ",7," in table else None)


@pytest.mark.parametrize("header", ["Standard Price", "LastCostPrice"])
def test_an_items_value_gives_the_holding_cost_of_all_its_sites(header):
    result = read(options={"holding_rate": 0.2}, items=f"Item,{header}\nKettle,50\nToaster,5\n")
    costs = [kettle(result, site).holding_cost for site in ("Depot", "North", "South")]
    assert costs == pytest.approx([50 * 0.2 / 52] * 3)


def test_suppliers_without_a_destination_feed_the_start_of_the_network():
    table = "Material,Vendor,Planned Delivery Time (days),MOQ\nKettle,Eastworks,63,500\n"
    plain = imported(LANES, SALES, product="Kettle")
    result = read(export=table)
    expected = {("Eastworks", "Depot", 1, 9), ("Depot", "North", 1, 1), ("Depot", "South", 1, 1)}
    assert set(lanes(result.scenario.product("Kettle"))) == expected
    assert set(lanes(read(plain, export=table).scenario)) == expected
    sited = "SKU,Supplier,Warehouse,Lead time (days)\nKettle,Eastworks,Depot,63\n"
    assert set(lanes(read(plain, export=sited).scenario)) == expected
    assert kettle(result, "Depot").min_order == 500
    assert result.scenario.product("Toaster").edges[0].supplier == "Mill"


@pytest.mark.parametrize(
    ("day", "words"), [("2024-03-20", "the sales go on"), ("2024-05-06", "long before")]
)
def test_a_count_far_from_the_last_sales_is_a_doubt(day, words):
    (doubt,) = doubts(read(stock=f"Date,Site,Item,Qty\n{day},North,Kettle,7\n"))
    assert words in doubt.message


def test_days_of_cover_that_all_products_share_follow_the_demand_of_each():
    result = read(sites="Site,Target (weeks)\nNorth,2\nDepot,3\n")
    assert (kettle(result).target, kettle(result, "Depot").target) == (20, 60)


def test_of_a_run_of_counts_the_last_stands():
    table = "Date,Site,Item,On hand\n2024-04-01,North,Kettle,7\n2024-03-25,North,Kettle,9\n"
    assert kettle(read(export=table)).stock_now == 7


def test_a_table_that_may_be_something_else_is_a_doubt_whose_answer_changes_its_role():
    table = "Day,Shop,SKU,Units\n2024-04-01,North,Kettle,7\n"
    (doubt,) = doubts(read(export=table))
    assert kettle(read(options=answer(doubt, "stock"), export=table)).stock_now == 7
    assert not doubts(read(options=answer(doubt, "sales"), export=table))


@pytest.mark.parametrize("days", [(1,), (1, 2, 3)])
def test_sales_stay_sales_beside_a_vendor_or_a_column_of_stock(days):
    rows = "".join(f"2024-03-0{day},North,Kettle,Acme,{day},50\n" for day in days)
    table = f"Date,Store,SKU,Vendor,Qty,On hand\n{rows}"
    result = read(imported(LANES), {"append": "later"}, open_data=table)
    assert result.tables[-1].role == "demand"


@pytest.mark.parametrize("header", ["Transportation Time", "Planlieferzeit", "TAT", "Ship weeks"])
def test_headers_of_a_lead_time(header):
    assert imported(f"From,To,{header}\nMill,North,4\n").edges[0].lead_time == 4


def test_a_default_beside_unread_numbers_is_a_doubt_that_offers_them():
    table = "From,To,Freight %,Wait\nMill,Depot,9,4\nDepot,North,9,1\nDepot,South,9,1\n"
    (doubt,) = doubts(read(lanes=table))
    assert [choice.label for choice in doubt.choices] == ['Read "Wait"', "Leave it so"]
    assert read(options=answer(doubt, "Wait"), lanes=table).scenario.edges[0].lead_time == 4
    assert not doubts(read(options=answer(doubt, "Leave"), lanes=table))


def test_a_count_for_a_misspelt_site_is_a_doubt():
    (doubt,) = doubts(read(stock="Site,Item,On hand\nNorht,Kettle,7\nSouth,Kettle,1\n"))
    assert '"North"' in doubt.advice


def test_a_planners_workbook_is_read_by_its_sheets():
    sheets = {"Lanes": LANES, "Sales": SALES, "Inventory": "Site,Item,Qty\nNorth,Kettle,7"}
    sheets["Open POs"] = "Site,Item,Date,Qty\nNorth,Kettle,2024-04-08,9"
    rows = {name: [line.split(",") for line in text.splitlines()] for name, text in sheets.items()}
    site = kettle(preview(workbook(**rows)))
    assert (site.stock_now, orders(site)) == (7, [(9, 1, None)])


def test_a_workbook_carries_all_of_it():
    scenario = netout.load(ROOT / "tests/fixtures/v3/today.json")
    assert imported(workbook_bytes(scenario)) == scenario


def test_a_count_may_have_a_column_for_each_site():
    result = read(stock="Product,Depot,North,South,Total\nKettle,90,7,,97\nToaster,1,2,0,3\n")
    counts = [kettle(result, site).stock_now for site in ("Depot", "North", "South")]
    assert counts == [90, 7, None]
    assert node(result.scenario.product("Toaster"), "South").stock_now == 0
    result = read(stock="Product,North,South,On order\nKettle,7,8,30\n")
    assert not kettle(result, doubted=True).open_orders


@pytest.mark.parametrize(
    ("header", "still_open", "doubted"),
    [
        ("Gelieferte Menge,Menge", 60, False),
        ("Qté reçue,Qté commandée", 60, False),
        ("Qty to be delivered,Qty", 40, False),
        ("Qty booked in,Qty", 100, True),
    ],
)
def test_what_was_received_is_not_on_order(header, still_open, doubted):
    result = read(open=f"Site,Product,Due date,{header}\nNorth,Kettle,2024-04-02,40,100\n")
    assert orders(kettle(result, doubted=doubted)) == [(still_open, 0, None)]


def test_a_count_in_cases_beside_a_pack_size_is_a_doubt():
    result = read(stock="Site,Product,On hand (cases),Units per case\nNorth,Kettle,10,12\n")
    assert "not multiplied by the pack size" in doubts(result)[0].message


def test_last_weeks_tables_beside_this_weeks_do_not_pass_in_silence():
    head = "Site,Product,On hand\n"
    old, new = (f"{head}North,Kettle,{n}\nSouth,Kettle,{n}\n" for n in (5, 7))
    (problem,) = read(stock=old, stock_new=new).problems
    assert "Import only the newer one" in str(problem)
    orders = "Site,Product,Open quantity,Due date\nNorth,Kettle,9,2024-04-08\n"
    (doubt,) = doubts(read(open_orders=orders, open_orders_new=orders))
    assert "count twice" in str(doubt)
    assert not doubts(read(open_orders=orders, open_orders_south=orders.replace("North", "South")))
