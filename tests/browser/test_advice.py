"""The What-if tab's best split and weakest link, idle edges, and the choice of a rival."""

import html
import json
import re

from playwright.sync_api import expect

import netout_core as netout
from netout_core import wording


def answer(board, question):
    """The headline, once the job has one for the scenario as it is."""
    fresh = f"#{question}-tab.has-result:not(.running, .out-of-date) .headline"
    return board.page.wait_for_selector(fresh).inner_text()


def edge_looks(board):
    """By supplier and buyer: the label, and whether the line is dashed."""
    found = board.canvas(
        """cy.edges().map((e) => [e.source().data("name"), e.target().data("name"),
            e.data("label"), e.style("line-style") === "dashed"])"""
    )
    return {(supplier, buyer): look for supplier, buyer, *look in found}


def fractions(board):
    return [edge["fraction"] for edge in board.data()["edges"]]


def test_a_drawn_shop_with_two_suppliers_gets_both_answers_within_three_clicks_each(board):
    page, far = board.page, "<i>Far</i>"
    board.blank()
    board.add(0.2, 0.25, "Near", source=True)
    board.add(0.2, 0.75, far, source=True)
    board.add(0.75, 0.5, "Shop")
    board.connect("Near", "Shop")
    board.tab("What-if")
    expect(page.locator("#no-choice")).to_be_visible()
    board.tab("Charts")
    board.connect(far, "Shop")
    board.settle()
    board.press("Add demand at the end nodes")
    board.click_edge(far, "Shop")
    board.type("Lead time", 9)
    board.settle()
    drawn = board.data()

    board.tab("What-if")
    board.press("Find the best split")
    assert re.search(r"\d+% less", answer(board, "split"))
    expect(page.locator("#split-result")).to_contain_text("cost per unit")
    expect(page.locator("#split-result")).to_contain_text("worst outage")
    assert edge_looks(board) == {
        ("Near", "Shop"): ["50% → 100% · 2 periods", False],
        (far, "Shop"): ["50% → 0% · 9 periods", True],
    }
    board.press("Apply this split")
    board.settle()
    assert fractions(board) == [1, 0]
    assert edge_looks(board)[far, "Shop"] == ["idle · 9 periods", True]
    page.keyboard.press("Control+z")
    board.settle()
    assert board.data() == drawn

    board.tab("Charts")
    board.tab("What-if")
    board.press("Weakest link")
    board.press("Run the stress test")
    test = netout.stress(board.scenario())
    assert answer(board, "stress") == test.headline
    expect(page.locator("#stress-result")).to_contain_text(test.remarks[-1])
    late = {f.node: wording.number(f.networked.late_units) for f in test.failures}
    ranks = page.locator("#ranks .rank")
    expect(ranks).to_have_text([f"{rank}{text}" for rank, text in enumerate(late.values(), 1)])
    expect(page.locator("#stress-result")).to_contain_text(far)

    # Each click shows one outage alone, with the figure of its row, and the ranks stay.
    for rank, node in enumerate(late):
        ranks.nth(rank).click()
        board.settle()
        assert [edge.supplier for edge in board.scenario().edges if edge.outages] == [node]
        assert late[node] in page.inner_text("#verdict")
        expect(page.locator("#chart")).to_contain_text("outage")
    board.tab("What-if")
    rerouted = wording.number(test.failures[0].networked.late_units_rerouted)
    page.locator("[data-action=tryRerouted]").first.click()
    board.settle()
    assert board.scenario().reroute
    assert rerouted in page.inner_text("#verdict") and "re-routing" in page.inner_text("#verdict")
    ranks.first.click()
    board.settle()
    assert board.data() == drawn
    expect(board.field("Re-plan as I edit", "#goal")).to_be_checked()
    expect(ranks).to_have_count(0)


def test_a_split_keeps_to_a_lock_and_a_cap_and_a_new_limit_outdates_it(board):
    board.example("dual-sourcing")
    board.tab("What-if")
    board.type("No supplier above", 55, "#split-tab")
    board.press("Find the best split")
    answer(board, "split")
    assert edge_looks(board)["Far and slow", "Warehouse"][0].startswith("70% → 45%")

    # The proposal no longer keeps to what is asked, so it cannot be applied.
    lock = board.field("Lock Far and slow → Warehouse", "#split-tab")
    lock.check()
    expect(board.page.locator("#split-status")).to_contain_text("Out of date")
    expect(board.page.get_by_role("button", name="Apply this split")).to_have_count(0)
    assert edge_looks(board)["Far and slow", "Warehouse"][0].startswith("70% locked")
    board.press("Find the best split")
    expect(board.page.locator("#split-status .errors")).to_contain_text("55%")

    board.click("Far and slow")
    board.type("Name", "Far")
    board.type("No supplier above", "", "#split-tab")
    board.press("Find the best split")
    assert "locked" in answer(board, "split")


def test_the_papers_model_is_planned_before_a_stress_test_and_the_report_has_it(board):
    board.tab("What-if")
    board.press("Weakest link")
    board.press("Run the stress test")
    headline = answer(board, "stress")
    assert headline == netout.stress(netout.plan(board.scenario())).headline
    expect(board.page.locator("#stress-result")).to_contain_text("with its leaner stock")
    report = board.download(lambda: board.menu("Share", "Report (HTML)")).path().read_text("utf-8")
    assert headline in html.unescape(report) and "1. Depot 4" in report


def test_the_whole_stress_table_shows_on_a_projector(board):
    board.page.set_viewport_size({"width": 1366, "height": 768})
    board.example("dual-sourcing")
    board.menu("View and help", "Presenter mode")
    board.tab("What-if")
    board.press("Weakest link")
    board.press("Run the stress test")
    answer(board, "stress")
    table, room = (
        board.page.locator(part).bounding_box()
        for part in ("#stress-result table", "#stress-result")
    )
    assert table["width"] <= room["width"]


def test_an_outage_that_is_tried_ends_after_other_edits_and_gives_the_scenarios_own_back(board):
    board.example("supplier-outage")
    before = board.scenario()
    board.tab("What-if")
    board.press("Weakest link")
    board.press("Run the stress test")
    answer(board, "stress")
    board.press("1. Depot")
    assert {edge.supplier for edge in board.scenario().edges if edge.outages} == {"Depot"}
    board.click("Main supplier")
    board.type("Name", "Mill")
    board.press("End the outage")
    after = board.scenario()
    assert [edge.outages for edge in after.edges] == [edge.outages for edge in before.edges]
    assert (after.periods, after.edges[0].supplier) == (before.periods, "Mill")


def test_an_edge_goes_idle_and_back_and_is_saved_in_the_version_that_holds_it(board):
    def saved():
        download = board.download(lambda: board.page.keyboard.press("Control+s"))
        return json.loads(download.path().read_text("utf-8"))

    board.example("dual-sourcing")
    board.click_edge("Near and fast", "Warehouse")
    for typed, shares, version in ((0, [0, 1], 3), (100, [1, 0], 3), (40, [0.4, 0.6], 2)):
        board.type("Fraction", typed)
        board.assert_charts_match_the_core()
        file = saved()
        assert ([edge["fraction"] for edge in file["edges"][:2]], file["version"]) == (
            shares,
            version,
        )


def test_the_rival_that_counts_its_order_book_gets_its_own_plan_and_halves_the_saving(board):
    def saving():
        board.settle()
        return float(re.search(r"([\d.]+)% less stock", board.page.inner_text("#verdict"))[1])

    def targets(name):
        return [getattr(node, name) for node in board.scenario().stock_nodes]

    board.press("Compare at equal service")
    against_the_papers, networked, local = saving(), targets("target"), targets("local_target")
    rival = board.field("When the local policy reorders", "#meaning")
    rival.select_option(label="once orders are booked")
    assert 0.4 < saving() / against_the_papers < 0.7
    assert targets("target") == networked and targets("local_target") != local
    board.assert_charts_match_the_core()
    board.press("Undo")
    assert saving() == against_the_papers
    expect(rival).to_have_value("due")
