import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core.model import Model
from tests.support import ROOT

FIXTURES = ROOT / "tests" / "fixtures" / "v3"
SWITCH = "Targets follow what is known"


def saved(board):
    return json.loads(Path(board.download(lambda: board.menu("File", "Save")).path()).read_bytes())


def test_a_profile_is_pasted_an_event_is_marked_and_the_order_is_explained(board):
    board.click("Shop 1")
    board.section("Demand")
    expect(board.field(SWITCH)).to_have_count(0)
    board.page.get_by_text("Start, trend, season and events").click()
    board.field("Profile").click()
    board.page.keyboard.insert_text("1\n1,5\n0,5\n")
    board.page.keyboard.press("Enter")
    expect(board.field(SWITCH)).not_to_be_checked()
    board.press("Add an event")
    board.field("Known ahead").check()
    expect(board.field(SWITCH)).to_be_checked()
    board.field("Kind of demand").select_option("normal")
    demand = board.scenario().stock_nodes[0].demand
    assert (demand.profile, demand.events[0].known) == ((1, 1.5, 0.5), True)
    board.assert_charts_match_the_core()
    assert saved(board)["version"] == 3

    board.section("Why this order?")
    board.press("Play")
    board.page.keyboard.press("Space")
    board.field("Period", "#playback").fill("24")
    expect(board.page.locator(".why:not(.stale)")).to_contain_text("Period 24")
    shown = board.page.locator(".why tr", has_text="season").locator("data").first
    move = Model(board.scenario()).target_moves("networked", range(24, 25))[0, 0]
    assert float(shown.get_attribute("value")) == pytest.approx(move)
    assert move > 50

    board.section("Demand")
    board.field(SWITCH).uncheck()
    board.field("Known ahead").uncheck()
    board.type("Profile", "")
    assert saved(board)["version"] == 1


def test_the_browsers_record_of_format_3_opens_and_a_span_is_counted_after_all(board):
    record = (FIXTURES / "browser-record.json").read_text("utf-8")
    board.page.evaluate("(record) => sessionStorage.setItem('netout.tab', record)", record)
    board.reload()
    assert netout.load(saved(board)) == netout.load(FIXTURES / "products.json")
    board.click("Old town")
    board.section("Demand")
    board.page.get_by_text("Periods set aside").click()
    before = float(board.field("Mean demand").input_value())
    board.page.get_by_label("a freak sale").check()
    assert float(board.field("Mean demand").input_value()) > before
    board.page.get_by_text("Values, profile and events").click()
    board.type("Profile", "1; 2")
    demand = board.scenario().stock_nodes[1].demand
    assert (demand.set_aside[1].counted, demand.profile_learned) == (True, False)
    board.assert_charts_match_the_core()


def test_the_promotion_opens_with_a_moving_target_and_names_both_jumps(board):
    board.example("promotion")
    board.page.wait_for_selector("body[data-results=current]")
    run = netout.simulate(board.scenario(), "local")
    drawn = board.traces()["target", "local", "Flagship"]
    assert drawn == pytest.approx(run.moving_targets[:, run.nodes.index("Flagship")])
    assert drawn[20] > 2 * drawn[50]
    assert {"known ×2.5", "surprise ×2.5"} <= set(
        board.plot("plot.layout.shapes.map((s) => s.name)")
    )
