import html
import json
import re

import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core import wording
from tests.support import ROOT

REPLAN, HOLD = "Re-plan as I edit", "held"


def headline(board):
    board.settle()
    return board.page.inner_text("#verdict")


def card(board, measure):
    """The networked figure, and the local one."""
    board.settle()
    values = board.page.locator(f"[data-measure={measure}] .value").all_inner_texts()
    return [float(value.strip("%")) for value in values]


def targets(scenario):
    return [(node.target, node.local_target) for node in scenario.stock_nodes]


def switch(board):
    return REPLAN if board.field(REPLAN, "#goal").is_checked() else HOLD


def draw_two_depots(board):
    board.blank()
    board.add(0.08, 0.5, "F", source=True)
    for depot, down in (("N", 0.25), ("S", 0.7)):
        board.connect("F", board.spot(0.42, down))
        board.name(depot)
    for depot, shop, down in (("N", "a", 0.1), ("N", "b", 0.37), ("S", "c", 0.64), ("S", "d", 0.9)):
        board.connect(depot, board.spot(0.8, down))
        board.name(shop)
    board.connect("S", "b")
    board.settle()
    board.press("Add demand at the end nodes")


def test_a_network_drawn_from_blank_gets_the_right_answer_and_follows_edits(board):
    draw_two_depots(board)
    saving = re.fullmatch(
        r"To serve 98% on time, networked needs (\S+)% less stock than local .*", headline(board)
    )
    tuned = netout.tune(board.scenario(), fill_rate=0.98).reports
    best = 100 * (1 - tuned["networked"].on_hand.mean / tuned["local"].on_hand.mean)
    assert float(saving[1]) == pytest.approx(best, abs=3)
    board.assert_charts_match_the_core()
    expect(board.page.locator("#meaning")).to_be_visible()
    first, stock = board.scenario(), card(board, "on_hand")

    board.field(REPLAN, "#goal").uncheck()
    board.click_edge("N", "a")
    board.type("Lead time", 4)
    assert max(card(board, "fill_rate")) < 90
    assert "less" not in headline(board)
    assert targets(board.scenario()) == targets(first)

    board.field(REPLAN, "#goal").check()
    assert min(card(board, "fill_rate")) > 97.5
    assert all(now > before for now, before in zip(card(board, "on_hand"), stock, strict=True))
    expect(board.page.locator("#moves")).to_contain_text(
        re.compile(r'Targets moved at "a": \d+\s→\s\d+ \(local\s\d+\s→\s\d+\)')
    )
    slower = board.scenario()

    board.page.mouse.click(*board.at_edge("F", "N"), button="right")
    board.choose("Add an outage…")
    board.page.keyboard.press("Enter")
    assert re.match(r'With "F" (out|not shipping).* short from period', headline(board))
    expect(board.field("From period")).to_be_visible()
    assert max(card(board, "fill_rate")) < 96
    assert targets(board.scenario()) == targets(slower)


def test_plans_are_no_undo_steps_and_what_leaves_the_page_holds_their_numbers(board, visit):
    expect(board.page.locator("#meaning")).to_be_visible()
    assert headline(board).startswith('At equal targets, local runs "Depot 3"')
    board.press("Compare at equal service")
    assert headline(board).startswith("To serve 98% on time")
    first = board.scenario()

    # The plan is kept back until Save has been pressed.
    held_back = []

    def hold_back_plans(route):
        is_plan = '"output":"plan-reply' in route.request.post_data
        held_back.append(route) if is_plan else route.continue_()

    board.page.route("**/_dash-update-component", hold_back_plans)
    board.type("Mean demand", 30)
    expect(board.page.locator("#verdict")).to_contain_text("Planning")
    with board.page.expect_download() as saving:
        board.menu("File", "Save")
        expect(board.page.locator("#toasts")).to_contain_text("Waiting for the targets")
        held_back.pop().continue_()
    board.page.unroute("**/_dash-update-component")
    saved = netout.load(saving.value.path())
    assert saved == board.scenario()
    assert targets(saved) == targets(netout.plan(saved)) != targets(first)
    stock = card(board, "on_hand")

    colleague = visit()
    colleague.choose_files(saving.value.path())
    expect(colleague.page.locator("#verdict")).to_contain_text("Serving 98% on time")
    assert (switch(colleague), card(colleague, "on_hand")) == (HOLD, stock)

    board.press("Undo", "header")
    assert (board.scenario(), switch(board)) == (first, REPLAN)
    board.click("Depot 4")
    board.type("Target", 300)
    expect(board.field(REPLAN, "#goal")).not_to_be_checked()
    board.press("Undo", "header")
    board.type("Goal", 95, "#goal")
    assert headline(board).startswith("To serve 95% on time")
    plans = len(board.callbacks("plan"))
    board.reload()
    assert (switch(board), len(board.callbacks("plan"))) == (REPLAN, plans)
    assert headline(board).startswith("To serve 95% on time")


def test_the_browsers_record_of_version_2_opens_as_it_was_left(board):
    record = (ROOT / "tests" / "fixtures" / "v2" / "browser-record.json").read_text("utf-8")
    board.page.evaluate("(record) => sessionStorage.setItem('netout.tab', record)", record)
    board.reload()
    assert board.data() == json.loads(json.loads(record)["scenario"])
    assert switch(board) == REPLAN
    assert not board.callbacks("plan")
    assert headline(board).startswith("Your change raises service")


def test_the_totals_add_up_and_the_report_has_the_studies_and_the_targets(board):
    board.example("dual-sourcing")
    expect(board.page.locator("[data-measure=cost]")).to_have_attribute(
        "title", re.compile("transport")
    )
    board.menu("Show", "Totals")
    traces, scenario = board.traces(), board.scenario()
    for policy in ("networked", "local"):
        run = netout.simulate(scenario, policy)
        assert traces["Total stock", policy, None] == pytest.approx(run.on_hand.sum(axis=1))
        unmet = (1 - run.metrics["fill_rate"]) * run.demand.sum()
        assert sum(traces["Unmet demand", policy, None]) == pytest.approx(unmet)
        cost = run.metrics["cost"] * scenario.periods
        assert traces["Cumulative cost", policy, None][-1] == pytest.approx(cost)
    board.page.hover("#chart-frame")
    expect(board.page.locator(".readout")).to_contain_text("Cumulative cost")

    board.tab("Risk")
    board.press("Run", "#risk-tab")
    risk = board.page.inner_text("#risk-result .headline")
    report = board.download(lambda: board.menu("Share", "Report (HTML)")).path().read_text("utf-8")
    target = wording.number(scenario.stock_nodes[0].local_target)
    for text in (risk, headline(board), "Transport cost", f"<td>{target}</td>"):
        assert text in html.unescape(report)


def test_an_import_is_planned_in_a_job_where_need_be_and_answered_by_its_backtest(board, tmp_path):
    def call_plans_long(route):
        if '"output":"plan-reply' in route.request.post_data:
            route.fulfill(json={"response": {"plan-reply": {"data": {"long": True}}}})
        else:
            route.continue_()

    board.page.route(re.compile("_dash-update-component$"), call_plans_long)
    (lanes := tmp_path / "lanes.csv").write_text("from,to,lead_time\nMill,Depot,2\nDepot,Shop,2\n")
    weeks = "".join(f"{week},{20 + 7 * week % 11}\n" for week in range(60))
    (sales := tmp_path / "sales.csv").write_text(f"period,Shop\n{weeks}")
    board.choose_files(lanes, sales)
    expect(board.page.locator("#import-outcome")).to_contain_text("60 periods")
    board.press("Import", "#import-preview")
    assert headline(board).startswith("In a test on the last 20 periods")
    assert board.callbacks("long-plan")
    scenario = board.scenario()
    assert (scenario.goal.scope, switch(board)) == ("network", REPLAN)
    assert scenario == netout.plan(scenario, scope="network")
    board.assert_charts_match_the_core()
