import pytest
from playwright.sync_api import expect

import netout_core as netout
from tests.support import CASES


def test_bad_typing_is_explained_and_changes_nothing(board):
    before = board.data()
    board.click("Depot 4")
    for label, text, message in [
        ("Name", "Depot 3", "Another node has this name"),
        ("Target", "many", "is not a number"),
        ("Target", "1,250", "can be read two ways"),
        ("Holding cost", "-1", "at least 0"),
        ("Holding cost", "20%", "not a percentage"),
        ("Processing time", "1.5", "whole number"),
    ]:
        board.type(label, text)
        expect(board.page.locator("#inspector")).to_contain_text(message)
        board.page.keyboard.press("Escape")
    assert board.data() == before


def test_escape_takes_back_a_number_that_has_already_taken_effect(board):
    before = board.data()
    board.field("Mean demand").fill("22")
    board.page.wait_for_function("() => !document.querySelector('[data-action=undo]').disabled")
    board.page.keyboard.press("Escape")
    assert board.data() == before


def test_recorded_demand_keeps_its_shape_through_the_sliders_left_end(board):
    board.open(CASES / "backorder.json")
    before = board.scenario().stock_nodes[1].demand.values
    board.field("Mean demand slider").press("Home")
    board.type("Mean demand", 20)
    after = board.scenario().stock_nodes[1].demand.values
    assert [value / after[0] for value in after] == pytest.approx([v / before[0] for v in before])


def test_typed_numbers_in_many_spellings(board):
    spellings = {
        "1,5": 1.5,
        " 1 234,5 ": 1234.5,
        "1.234,5": 1234.5,
        "1,234.5": 1234.5,
        "1'234": 1234,
    }
    spellings |= {
        "−3": -3,
        "0,125": 0.125,
        "1e3": 1000,
        "1,234,567": 1234567,
        "１２": 12,
        ".5": 0.5,
    }
    assert board.script(
        "ui/numbers.js", "a.map((text) => m.parseNumber(text))", list(spellings)
    ) == list(spellings.values())


def test_text_being_typed_goes_to_the_node_that_it_was_typed_for(board):
    board.click("Depot 4")
    board.field("Target").fill("140")
    board.click("Depot 3")
    assert [node.target for node in board.scenario().stock_nodes] == [125, 100, 80, 140, 50]


def test_targets_reset_to_the_bounds(board):
    board.section("Settings")
    board.page.get_by_text("Policy and bounds").click()
    board.press("Each its own")
    assert netout.simulate(board.scenario(), "networked").targets.tolist() == [122, 98, 80, 105, 44]
    assert netout.simulate(board.scenario(), "local").targets.tolist() == [130, 98, 114, 154, 66]
    board.press("Same for both")
    assert netout.simulate(board.scenario(), "local").targets.tolist() == [122, 98, 80, 105, 44]


def test_every_demand_kind_and_modifier_runs(board):
    board.page.get_by_text("Start, trend, season and events").click()
    board.type("Trend", "0,1")
    board.type("Season's swing", 4)
    board.press("Add an event")
    for kind in ("normal", "uniform", "negative_binomial", "ar1", "constant", "series", "poisson"):
        board.field("Kind of demand").select_option(kind)
        assert {node.demand.kind for node in board.scenario().stock_nodes[:2]} == {kind}
        board.assert_charts_match_the_core()
    # In the four charts, and in the two strips of totals below them.
    assert board.plot("plot.layout.shapes.map((shape) => shape.name)") == ["demand ×2"] * 6


def test_the_tables_edit_the_network_in_step_with_the_canvas(board):
    board.tab("Tables")
    heads = board.page.locator("#grid .ag-header-group-text")
    expect(heads).to_contain_text(["Fill rate", "Stock on hand", "Backlog"])
    board.page.hover("#grid [row-id='node Shop 1'] [col-id='backlog local']")
    board.page.mouse.wheel(500, 0)
    expect(
        board.page.locator("#grid [row-id='node Shop 1'] [col-id='bullwhip local']")
    ).to_contain_text("(1.04)")
    board.press("Edges")
    board.page.dblclick("#grid [row-id='edge 0'] [col-id=fraction]")
    board.page.keyboard.press("Control+a")
    board.page.keyboard.type("55\n")
    expect(board.page.locator("#grid [row-id='edge 1'] [col-id=fraction]")).to_have_text("45%")
    assert board.canvas("cy.edges(':selected').data('label')") == "55% · 6 periods"
    board.press("Nodes")
    board.page.dblclick("#grid [row-id='node Depot 3'] [col-id=name]")
    board.page.keyboard.press("Control+a")
    board.page.keyboard.type("Depot\n")
    expect(board.page.locator("#grid [row-id='node Depot'] [col-id=name]")).to_have_text("Depot")
    board.click("Depot 4")
    expect(board.page.locator("#grid .ag-row-selected [col-id=name]")).to_have_text("Depot 4")
    board.type("Target", 123)
    expect(board.page.locator("#grid [row-id='node Depot 4'] [col-id=target]")).to_have_text("123")
    board.tab("Charts")
    board.assert_charts_match_the_core()
