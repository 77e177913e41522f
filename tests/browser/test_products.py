"""Products on the page: picking, editing for one or all, planning, keeping and sharing."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import netout_core as netout
from netout_core import wording
from netout_core.files import from_fragment
from netout_core.scenario import find_problems, with_positions
from tests.builders import poisson
from tests.ranges import PUMP_EDGES, grocery_range, hardware, with_broken_product
from tests.support import public_data


def opened(board, tmp_path, data):
    netout.save(netout.load(data), tmp_path / "range.json")
    board.open(tmp_path / "range.json")


def whole(board):
    """The range, which must give the core the very product that the page shows."""
    board.settle()
    scenario = netout.load(board.script("store.js", "m.state.range"))
    name = board.field("Product", "header").input_value()
    shown = board.scenario().model_copy(update={"name": name})
    assert set(shown.nodes) == set(scenario.product(name).nodes)
    assert shown.model_copy(update={"nodes": scenario.product(name).nodes}) == scenario.product(
        name
    )
    return scenario


def pick(board, text):
    board.type("Product", text, "header")
    board.settle()


def lanes(scenario, product):
    return {(e.supplier, e.buyer): e.lead_time for e in scenario.product(product).edges}


def shop(scenario, product):
    return next(node for node in scenario.product(product).stock_nodes if node.demand)


def cells(board):
    return board.page.locator("#products-table tbody tr").evaluate_all(
        "rows => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
    )


def plan(board, label):
    board.press(label)
    board.page.wait_for_selector("#products-tab.has-result:not(.running)")
    board.settle()


def test_an_edit_is_for_one_product_or_for_all_and_keeps_each_whole(board, tmp_path):
    expect(board.page.locator("#product-bar")).to_be_hidden()
    data = hardware(name="Hardware", shortage="backorder")
    data["products"].append(data["products"][0] | {"id": "Nuts, größer"})
    opened(board, tmp_path, data)
    pick(board, "pum")
    assert board.names() == ["Shop", "Pump works"]
    board.assert_charts_match_the_core()
    pick(board, "GRÖ nuts")
    assert whole(board).product("Nuts, größer").seed == board.data()["seed"]
    assert not any("Bolts" in request.post_data for request in board.callbacks("live"))

    board.click_edge("Mill", "Depot")
    board.type("Lead time", 5)
    assert [lanes(whole(board), p)["Mill", "Depot"] for p in ("Bolts", "Nuts, größer")] == [3, 5]
    board.press("All products")
    board.click_edge("Depot", "Shop")
    board.type("Lead time", 4)
    scenario = whole(board)
    assert lanes(scenario, "Bolts") == {("Mill", "Depot"): 3, ("Depot", "Shop"): 4}
    assert lanes(scenario, "Pumps") == {("Pump works", "Shop"): 9}

    board.click("Shop")
    board.section("Demand")
    board.type("Mean demand", 7)
    expect(board.page.locator("#toasts")).to_contain_text('for "Nuts, größer" alone')
    assert [shop(whole(board), p.id).demand.mean for p in scenario.products] == [40, 2, 7]
    board.press("This product")
    board.type("Name", "constructor")
    expect(board.page.locator("#toasts")).to_contain_text("for all 3 products")
    scenario = whole(board)
    assert [shop(scenario, p.id).demand.mean for p in scenario.products] == [40, 2, 7]
    assert lanes(scenario, "Pumps") == {("Pump works", "constructor"): 9}

    # A new node that is named as one of another product becomes that node.
    board.add(0.15, 0.15, "Pump works", source=True)
    board.press("Fit")
    board.connect("Pump works", "constructor")
    assert len(whole(board).nodes) == 4
    board.click("Depot")
    board.page.keyboard.press("Delete")
    board.click("Mill")
    board.page.keyboard.press("Delete")
    scenario = whole(board)
    assert [(e.supplier, e.fraction) for e in board.scenario().edges] == [("Pump works", 1)]
    assert len(lanes(scenario, "Bolts")) == 2

    pick(board, "Bolts")
    board.press("All products")
    board.click("constructor")
    board.page.keyboard.press("Delete")
    assert "constructor" not in json.dumps(whole(board).to_dict())
    pick(board, "Pumps")
    board.press("Undo")
    assert whole(board) == scenario
    expect(board.field("Product", "header")).to_have_value("Bolts")

    assert netout.load(board.download(lambda: board.menu("File", "Save")).path()) == scenario
    report = board.download(lambda: board.menu("Share", "Report (HTML)"))
    assert "Bolts (Hardware)" in report.path().read_text()
    board.menu("Share", "Link…")
    assert from_fragment(board.field("Link", "#link-box").input_value().split("#")[1]) == scenario


def test_the_table_gives_each_products_own_headline_and_names_one_that_cannot_run(board, tmp_path):
    data = with_broken_product(hardware(name="Hardware", currency="€"))
    del data["nodes"][1]["target"]
    opened(board, tmp_path, data)
    board.press("Compare at equal service")
    board.type("Goal", 90, "#goal")
    board.tab("Products")
    assert board.page.locator("#products-tab input").count() == 0
    expect(board.page.locator("#products-terms")).to_contain_text("The goal is 90% at each shop")
    board.type("Goal", 98, "#goal")
    plan(board, "Plan all 3 products")
    valves, bolts, pumps = cells(board)
    assert valves[0] == "Valves"
    assert "Nothing supplies it" in valves[1]
    assert pumps[:2] == ["Pumps", "2.00"]
    assert pumps[4:] == ["unclear", "€0"]
    headline = board.page.locator("#verdict")
    expect(headline).to_contain_text(
        f"needs {bolts[4]} less stock than local ({bolts[2]} units against {bolts[3]})"
    )
    expect(board.page.locator("#products-table tfoot")).to_contain_text(bolts[5])
    with pytest.warns(UserWarning, match="Valves"):
        planned = netout.plan(netout.load(tmp_path / "range.json"))
    assert shop(whole(board), "Bolts").target == shop(planned, "Bolts").target
    for order in (["Bolts", "Pumps"], ["Pumps", "Bolts"]):
        board.press("Demand", "#products-table")
        assert [row[0] for row in cells(board)][1:] == order

    board.type("Mean demand", 60)
    board.settle()
    assert cells(board)[2][0] == "Boltsedited"
    expect(board.page.locator("#products-result .headline")).to_contain_text("For 1 of 3 ")
    for width, height in ((390, 844), (1024, 768), (1366, 768)):
        board.page.set_viewport_size({"width": width, "height": height})
        assert board.page.evaluate(Path(__file__).with_name("layout_faults.js").read_text()) == []
    board.field("Product", "header").click()
    faults = Axe().run(board.page).response["violations"]
    assert [fault for fault in faults if fault["impact"] in ("serious", "critical")] == []
    plan(board, "Plan 2 products")
    assert cells(board)[2][:2] == ["Bolts", wording.number(60)]
    download = board.download(lambda: board.press("Download targets"))
    download.save_as(tmp_path / "targets.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "targets.xlsx").active.values)
    bolts = shop(whole(board), "Bolts")
    assert rows[2][:4] == ("Bolts", "Shop", bolts.target, bolts.local_target)


def test_a_range_too_large_for_a_tab_or_a_link_survives_a_reload(board, tmp_path):
    opened(board, tmp_path, grocery_range(320))
    pick(board, "Item 299")
    board.click_edge("Supplier", "Warehouse 0")
    board.type("Lead time", 6)
    board.settle()
    before = board.script("store.js", "JSON.stringify(m.state.range)")
    assert len(board.page.evaluate("sessionStorage['netout.tab']")) < 100
    board.reload()
    expect(board.field("Product", "header")).to_have_value("Item 299")
    assert json.loads(board.script("store.js", "JSON.stringify(m.state.range)")) == json.loads(
        before
    )
    assert max(len(request.post_data) for request in board.callbacks("live")) < 20_000

    board.tab("Products")
    board.press("Plan all 320 products")
    board.page.wait_for_function("() => document.getElementById('products-progress').value > 0")
    board.press("Cancel", "#products-tab")
    expect(board.page.locator("#products-status")).to_contain_text("Cancelled")
    assert board.script("store.js", "m.state.productResults") == []

    board.menu("Share", "Link…")
    expect(board.page.locator("#link-box")).to_contain_text('holds "Item 299" alone')
    linked = from_fragment(board.field("Link", "#link-box").input_value().split("#")[1])
    assert linked == board.scenario().model_copy(update={"name": "Item 299"})


def test_random_edits_leave_every_product_whole(board):
    data = hardware(goal={"fill_rate": 0.95})
    data["nodes"][0]["demand"] = poisson(3)
    split = [edge | {"fraction": 0.5} for edge in (data["edges"][1], *PUMP_EDGES)]
    data["products"].append({"id": "Nuts", "goal": None, "edges": [data["edges"][0], *split]})
    start = with_positions(netout.load(data)).to_dict()
    base = board.page.locator('script[src$="js/theme.js"]').evaluate("script => script.src")
    script = Path(__file__).with_name("random_edits.js").read_text()
    steps = board.page.evaluate(script, {"base": base, "start": start, "steps": 600})
    assert len(steps) > 450

    def apart_from_layout(scenario):
        nodes = {node.model_copy(update={"position": None}) for node in scenario.nodes}
        return nodes, scenario.model_copy(update={"nodes": (), "name": "any"})

    for step in map(json.loads, steps):
        before, after, shown = (netout.load(step[key]) for key in ("before", "range", "scenario"))
        ends = {name for edge in shown.edges for name in (edge.supplier, edge.buyer)}
        used = [node for node in shown.nodes if node.id in ends or getattr(node, "demand", None)]
        assert after.product(step["product"]) == shown.model_copy(
            update={"nodes": tuple(used), "name": step["product"]}
        )
        drawn = next(product for product in after.products if product.id == step["product"])
        assert set(drawn.unconnected) == {node.id for node in shown.nodes if node not in used}
        for other in {"Bolts", "Pumps", "Nuts"} - {step["product"]}:
            was, now = before.product(other), after.product(other)
            assert [p for p in find_problems(now) if p.field == "fraction"] == []
            if not step["reach"]["shared"]:
                assert apart_from_layout(now) == apart_from_layout(was), step["kind"]


def test_a_planner_imports_a_range_plans_it_reloads_and_downloads_the_targets(board, tmp_path):
    board.choose_files(public_data("grocery/edges.csv"), public_data("grocery-range/sales.csv"))
    board.press("Import", "#import-preview")
    board.tab("Products")
    plan(board, "Plan all 24 products")
    table = cells(board)
    assert sorted(row[0] for row in table) == sorted(f"item_{number}" for number in range(24))

    name, _, networked, local, *_ = table[3]
    plans = len(board.callbacks("plan"))
    board.press(name, "#products-table")
    board.assert_charts_match_the_core()
    scenario = whole(board)
    board.reload()
    expect(board.field("Product", "header")).to_have_value(name)
    expect(board.page.locator("#verdict")).to_contain_text(re.compile(f"{networked}.*{local}"))
    assert whole(board) == scenario
    assert len(board.callbacks("plan")) == plans
    board.tab("Products")
    assert cells(board) == table

    board.download(lambda: board.press("Download targets")).save_as(tmp_path / "targets.xlsx")
    _, *rows = openpyxl.load_workbook(tmp_path / "targets.xlsx").active.values
    assert [row[:4] for row in rows] == [
        (product.id, node.id, node.target, node.local_target)
        for product in scenario.products
        for node in scenario.product(product.id).stock_nodes
    ]
    assert all(row[2] is not None for row in rows)
