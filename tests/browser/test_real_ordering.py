"""Ordering rules, deliveries, dates and units, as they are set and shown on the page."""

import json

import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core.scenario import Labels
from tests.support import ROOT


def saved(board):
    return json.loads(board.download(lambda: board.menu("File", "Save")).path().read_text("utf-8"))


def test_a_pack_size_an_order_day_and_a_late_supplier_plot_as_the_core_has_them(board):
    board.press("Pin")
    board.click("Depot 4")
    expect(board.field("Pack size")).to_be_hidden()
    board.page.get_by_text("Order days, minimums and packs").click()
    board.type("Orders every", 1)
    board.type("Minimum order", 5)
    board.type("Minimum order", 0)
    file = saved(board)
    assert (file["version"], "min_order" in file["nodes"][3]) == (1, False)

    board.type("Pack size", 12)
    board.type("Orders every", 3)
    board.type("First order day", 1)
    board.click_edge("Source 7", "Depot 4")
    board.page.locator("summary", has_text="Lateness").click()
    board.type("The rest is late by", "1,4")
    board.type("On time", 50)
    chances = board.page.locator(".chances li")
    expect(chances).to_have_text(["50%7 periods", "30%8 periods", "20%9 periods"])
    board.type("Goods in transit", "40 0 35")

    scenario = board.scenario()
    depot, edge = scenario.stock_nodes[3], scenario.edges[2]
    assert (depot.order_multiple, depot.review_period, depot.review_start) == (12, 3, 1)
    assert (edge.lead_time, edge.late, edge.in_transit) == (7, (0.3, 0.2), (40, 0, 35))
    board.assert_charts_match_the_core()
    orders = board.traces()["orders", "networked", "Depot 4"]
    assert {period % 3 for period, order in enumerate(orders) if order} == {1}
    assert {order % 12 for order in orders} == {0}
    labels = board.canvas("cy.elements().map((element) => element.data('label'))")
    assert {"Depot 4\nevery 3 · packs 12", "50% · 7–9 periods · in transit"} <= set(labels)
    file = saved(board)
    assert (file["version"], netout.load(file)) == (2, scenario)

    board.field("Lateness as").select_option("spread")
    expect(board.field("Mean lead time")).to_have_value("7.7")
    board.type("Mean lead time", 4)
    board.type("Its spread", 0.4)
    expect(chances).to_have_text(["8%3 periods", "84%4 periods", "8%5 periods"])
    board.type("Its spread", 40)
    expect(board.page.locator("#toasts")).to_contain_text("cannot vary by 40")
    expect(board.field("Its spread")).to_have_value("0.4")

    board.tab("What-if")
    edits = board.page.locator("#changes")
    expect(edits).to_contain_text('Node "Depot 4" · Pack size: none → 12')
    expect(edits).to_contain_text("Chances of being late: none → 84%, 8%")
    board.click("Depot 4")
    board.section("Why this order?")
    for row in ("Held until its order day", "Rounded up to whole packs"):
        expect(board.page.locator(".why")).to_contain_text(row)
    *terms, order = board.page.locator(".why td:last-child data").evaluate_all(
        "(cells) => cells.map((cell) => Number(cell.value))"
    )
    assert sum(terms) == pytest.approx(order, abs=1e-6)

    board.tab("Tables")
    board.press("Edges")
    board.page.dblclick("#grid [row-id='edge 0'] [col-id=late]")
    board.page.keyboard.type("10; 5\n")
    expect(board.page.locator("#grid [row-id='edge 0'] [col-id=late]")).to_have_text("10%; 5%")
    assert board.scenario().edges[0].late == (0.1, 0.05)


def test_several_nodes_a_series_mean_and_the_correlation_are_edited(board):
    board.open(ROOT / "tests/fixtures/v2/scenario.json")
    board.page.get_by_text("Values, profile and events").click()
    board.type("Move together", 0.5)
    board.click("Łódź")
    board.type("Target", -3)
    board.section("Demand")
    board.type("Planned mean", 3)
    board.type("Mean demand", 49)  # 24 times the values' mean
    demand = board.scenario().stock_nodes[-1].demand
    assert (demand.values[0], demand.mean) == pytest.approx((24, 72))
    board.type("Planned mean", "")
    board.section("Stock")
    board.page.keyboard.down("Shift")
    board.page.mouse.click(*board.at("NA"))
    board.page.keyboard.up("Shift")
    expect(board.field("Recorded orders")).to_have_attribute("placeholder", "mixed")
    board.type("Recorded orders", "1,5; 2")
    scenario = board.scenario()
    *_, other, recorded = scenario.stock_nodes
    assert (scenario.demand_correlation, recorded.target, recorded.demand.mean) == (0.5, -3, None)
    assert other.orders == recorded.orders == (1.5, 2)
    board.assert_charts_match_the_core()


def test_dates_and_units_set_by_hand_show_everywhere(board):
    board.section("Settings")
    board.page.get_by_text("Dates and units").click()
    board.field("A period is").select_option("week")
    board.field("First date").fill("2022-01-03")
    board.type("Unit", "cases")
    board.type("Currency", "€")
    board.click_edge("Source 7", "Depot 4")
    board.page.get_by_text("Capacity and outages").click()
    board.press("Add an outage")
    board.type("From period", "2022-03-09")
    assert board.scenario().edges[2].outages[0].start == 9
    expect(board.page.locator("#inspector")).to_contain_text("week of 7 Mar 2022")
    board.settle()
    chart = board.page.locator("#chart")
    for words in ("3 Jan 2022", "week of", "orders (cases)", "stock (cases)"):
        expect(chart).to_contain_text(words)
    expect(board.page.locator("#summary")).to_contain_text("Backlog (cases)")
    x = board.plot("plot._fullLayout.xaxis._offset + plot._fullLayout.xaxis.d2p(9)")
    chart.hover(position={"x": x, "y": 80}, force=True)
    for place in (".readout", "#period"):
        expect(board.page.locator(place)).to_contain_text("Week of 7 Mar 2022")
    report = board.download(lambda: board.menu("Share", "Report (HTML)")).path().read_text("utf-8")
    for words in ("from week of 7 Mar 2022 for 5 weeks", "Lead time (weeks)", "It runs 50 weeks"):
        assert words in report
    board.tab("Plan")
    expect(board.page.locator("#plan-view")).to_contain_text("Cost per week (€)")

    calendars = [
        {"period": period, "start": start}
        for period in ("day", "week", "month")
        for start in ("2023-10-31", "0099-01-01", "9999-11-30", None)
    ]
    cases = [({"calendar": c, "currency": "R$"}, k) for c in calendars for k in (0, 1, 4, 1000)]
    named = [(Labels(netout.load(board.data() | settings)), k) for settings, k in cases]
    words = "a.map(([s, k]) => [m.moment(s, k), m.length(s, k), m.money(s, '−4')])"
    assert board.script("scenario/labels.js", words, cases) == [
        [labels.moment(k), labels.length(k), labels.money("−4")] for labels, k in named
    ]
