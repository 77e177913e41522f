"""Today's stock in, an order list out."""

import csv
import json

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import netout_core as netout
from tests.weekly import SOLD, week_of, weekly_files

LISTED = "#orders-result:not(.old) #order-lines"


def whole(board):
    return board.script("store.js", "m.state.range ?? m.state.scenario")


def downloaded(board):
    board.page.wait_for_selector(LISTED)
    file = board.download(lambda: board.press("CSV", "#orders-tab"))
    rows = csv.DictReader(file.path().read_text(encoding="utf-8-sig").splitlines())
    return [
        (r["product"] or None, r["node"], r["supplier"], float(r["quantity"]), r["arrival_date"])
        for r in rows
    ]


def table_rows(table):
    table.wait_for()
    return table.locator("tbody tr").all_inner_texts()


def lines_of(scenario, policy="networked"):
    return [
        (line.product, line.node, line.supplier, line.quantity, str(line.arrival_date))
        for line in netout.orders(scenario, policy).lines
    ]


def test_the_example_shows_the_round_and_its_books_can_be_corrected(board, tmp_path):
    page, tab = board.page, board.page.locator("[data-view=tab][data-value=orders]")
    expect(tab).to_be_hidden()
    board.example("weekly-round")
    assert downloaded(board) == lines_of(netout.load(whole(board)))
    attention = page.locator("#attention li")
    expect(attention).to_contain_text(["Espresso beans at Station", "Overdue", "Decaf at Campus"])
    expect(page.locator("#attention .customers-wait")).to_have_count(1)

    board.press("Espresso beans at Station", "#attention")
    page.wait_for_selector(".order-sum .bars")
    level, stock, coming, rounding, order = (
        float(text) for text in page.locator(".order-sum dd").all_inner_texts()
    )
    assert (stock, level - stock - coming + rounding) == (14, pytest.approx(order, abs=0.1))
    board.press("Correct its stock or open orders")
    for _ in ("light", "dark"):
        faults = Axe().run(page, context="#workbench, #inspector").response["violations"]
        assert [fault for fault in faults if fault["impact"] in ("serious", "critical")] == []
        board.script("ui/actions.js", "m.actionButton('theme').click()")

    # The books change the list, and neither a plan nor a product's row.
    board.settle()
    asked = [len(board.callbacks(channel)) for channel in ("plan-reply", "products", "live")]
    board.type("Stock now", 54)
    board.press("Add an open order")
    board.type("On order", 30)
    expect(attention).to_have_count(2)
    station = page.locator("#order-lines tr", has_text="Station").first
    expect(station).to_contain_text(f"{order - 70:.0f} bags")
    assert asked == [len(board.callbacks(name)) for name in ("plan-reply", "products", "live")]
    expect(board.field("Re-plan as I edit", "#goal")).to_be_checked()

    board.press("Local", "#orders-tab")
    assert downloaded(board) == lines_of(netout.load(whole(board)), "local")
    board.download(lambda: board.press("Excel", "#orders-tab")).save_as(tmp_path / "orders.xlsx")
    assert openpyxl.load_workbook(tmp_path / "orders.xlsx").sheetnames == ["Orders", "Attention"]

    # The comparison with the current rule has the same figures wherever it stands.
    board.tab("Plan")
    table = page.get_by_role("group", name="Against the current rule")
    served, stock, _, cost, _ = (row.split("\t")[1:] for row in table_rows(table))
    expect(page.locator("#verdict")).to_contain_text(f"current rule {served[0]} with {stock[0]}")
    report = board.download(lambda: board.menu("Share", "Report (HTML)")).path().read_text()
    assert "".join(f"<td>{figure}</td>" for figure in cost) in report
    board.tab("Products")
    row = page.locator("#products-table tbody tr", has_text="Espresso").locator("td")
    expect(row).to_contain_text([*served[:2], *stock[:2], *cost[:2]])
    board.tab("Orders")

    # A rate prices every product, so their plans are due and there is no list until they are made.
    board.type("Yearly rate", 52)
    expect(page.get_by_role("button", name="Plan 4 products and list the orders")).to_be_visible()
    expect(page.locator("#order-lines, #orders-tools:visible")).to_have_count(0)
    decaf = netout.load(whole(board)).product("Decaf")
    assert {node.holding_cost for node in decaf.stock_nodes} == {0.08}
    board.type("Or a quantity", 48)
    assert board.data()["nodes"][4]["current_rule"].keys() == {"reorder_point", "quantity"}

    def suppliers(site):
        own = (product["nodes"][site] for product in whole(board)["products"])
        return {order.get("from") for node in own for order in node.get("open_orders", [])}

    board.click("Roastery")
    board.type("Name", "Works")
    assert suppliers("Depot") == {"Works"}
    board.press("All products")
    board.click_edge("Depot", "Harbour")
    board.press("Delete", "#inspector")
    assert (suppliers("Harbour"), suppliers("Campus")) == ({None}, {"Depot"})
    board.click("Old Town")
    page.keyboard.press("Control+d")
    board.name("New Town")
    for product in whole(board)["products"]:
        fields = product["nodes"]["New Town"].keys()
        assert fields & {"stock_now", "open_orders", "current_rule"} == {"current_rule"}

    # A scenario without products gets the tab with its first count.
    board.example("one-shop")
    expect(tab).to_be_hidden()
    board.click("Shop")
    board.section("Stock")
    board.press("Pin")
    board.page.get_by_text("Stock now, current rule and value").click()
    board.type("Stock now", 4)
    expect(board.page.locator("#baseline-strip")).to_contain_text("Stock now: not counted → 4")
    board.tab("Orders")
    assert downloaded(board) == [(*line[:4], "") for line in lines_of(board.scenario())] != []
    saved = board.download(lambda: board.page.keyboard.press("Control+s"))
    assert json.loads(saved.path().read_text())["version"] == 3


@pytest.mark.filterwarnings("ignore:.*backtest")
def test_two_weeks_and_the_second_takes_at_most_six_clicks(board, tmp_path):
    page = board.page
    board.choose_files(*weekly_files(tmp_path, range(40)))
    board.press("Import", "#import-preview")
    first = downloaded(board)
    planned = netout.load(whole(board))
    assert first == lines_of(planned)
    assert planned.product("Tea").stock_nodes[0].current_rule.up_to == 150
    expect(page.locator("#level-moves")).to_have_count(0)

    board.reload()
    page.evaluate("clicks = 0; addEventListener('mousedown', () => clicks++, true)")
    board.choose_files(*weekly_files(tmp_path, [40]))
    board.press("Import", "#import-preview")
    board.tab("Orders")
    second = downloaded(board)
    assert page.evaluate("clicks") == 5

    updated = netout.load(whole(board))
    tea = {node.id: node for node in updated.product("Tea").stock_nodes}
    assert tea["South"].demand.values == tuple(SOLD[:, 0, 1])
    assert [(order.quantity, order.due) for order in tea["Depot"].open_orders] == [(41, 1)]
    assert {node.stock_now for node in tea.values()} == {19}
    assert second == lines_of(netout.plan(updated, scope="network")) != first
    assert {line[4] for line in second} == {str(week_of(42)), str(week_of(43))}

    levels = [
        {f"{site.product} at {site.node}": site.level for site in netout.orders(scenario).sites}
        for scenario in (planned, updated)
    ]
    said = page.inner_text("#level-moves").replace("\xa0", " ")
    (place,) = (place for place in levels[0] if place in said)
    assert f"{place}: {levels[0][place]:.0f} → {levels[1][place]:.0f}" in said

    # A recount alone needs no plan.
    plans = [len(board.callbacks(channel)) for channel in ("plan-reply", "products")]
    (stock := tmp_path / "stock.csv").write_text(stock.read_text().replace(",19,", ",9,"))
    board.choose_files(stock)
    board.press("Import", "#import-preview")
    assert downloaded(board) == lines_of(netout.load(whole(board))) != second
    board.settle()
    assert plans == [len(board.callbacks(channel)) for channel in ("plan-reply", "products")]
