import numpy as np
import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core import wording
from netout_core.model import Model
from netout_core.risk import compare_risk
from netout_core.tuning import make_plan
from netout_core.verdict import Figures
from tests.builders import poisson, shop
from tests.servers import Web
from tests.support import CASES
from tests.tuning.histories import depot_with


def test_risk_shows_the_cores_chances_and_goes_out_of_date(board):
    board.tab("Risk")
    board.type("Runs", 200, "#risk-tab")
    board.press("Run", "#risk-tab")
    risk, result = compare_risk(board.scenario(), 200), board.page.locator("#risk-result")
    expect(result.locator(".headline")).to_contain_text("Over 200 runs, a shop is short in")
    depot = result.get_by_role("row", name="Depot 5").get_by_role("cell")
    expect(depot).to_have_text(
        [
            wording.percent(getattr(risk[policy], name)[4])
            for name in ("short_share", "stockout_chance")
            for policy in ("networked", "local")
        ]
    )
    expect(result.locator(".js-plotly-plot")).to_have_count(5)
    board.type("Mean demand", 16)
    expect(board.page.locator("#risk-status")).to_contain_text("Out of date")
    board.press("Undo", "header")
    expect(board.page.locator("#risk-status")).to_be_hidden()
    board.example("promotion")
    expect(result).to_be_hidden()


def test_a_depot_that_owes_by_plan_has_no_stock_out(board):
    board.example("distribution-tree")
    board.tab("Risk")
    board.press("Run", "#risk-tab")
    suppliers = board.page.get_by_role("group", name="Backlog at the suppliers")
    expect(suppliers).to_contain_text("owing goods")
    expect(suppliers).not_to_contain_text("stock-out")


def test_recorded_demand_has_one_path(board):
    board.open(CASES / "backorder.json")
    board.tab("Risk")
    board.press("Run", "#risk-tab")
    expect(board.page.locator("#risk-result")).to_contain_text("only one path")
    expect(board.page.locator("#risk-result")).not_to_contain_text("95% interval")


def test_refined_targets_give_the_figures_that_were_promised_and_undo(board):
    before = board.scenario()
    board.tab("Plan")
    board.press("Refine")
    tuning = netout.tune(before, fill_rate=0.98)
    result = board.page.locator("#tuning-result")
    expect(result).to_contain_text("set with backorders")
    said, promised = (
        result.locator(".headline").inner_text(),
        result.locator("tr").all_inner_texts(),
    )
    board.press("Apply these targets")
    assert board.scenario() == tuning.scenario
    expect(result).to_be_hidden()
    expect(board.page.locator("#verdict")).to_have_text(said)
    expect(board.page.locator("#plan-view .scatterlayer .trace")).to_have_count(2)
    assert board.page.locator("#plan-view tr").all_inner_texts() == promised
    board.press("Undo", "#toasts")
    assert board.scenario() == before


def test_refining_says_where_the_plan_is_as_good(board):
    board.press("Compare at equal service")
    board.tab("Plan")
    board.press("Refine")
    expect(board.page.locator("#tuning-result .headline")).to_contain_text("are as good")
    expect(board.page.locator("#tuning-result .primary")).to_have_count(0)


def test_a_missed_backtest_does_not_lead_to_apply_and_lots_need_an_order_cost(board, tmp_path):
    sales = np.random.default_rng(0).poisson(20, (3, 90))
    sales[:, 60:] *= 2
    netout.save(depot_with(sales, name="Surge"), tmp_path / "surge.json")
    board.open(tmp_path / "surge.json")
    board.tab("Plan")
    expect(board.field("Minimum orders too", "#tuning-tab")).to_have_count(0)
    board.press("Refine")
    plan, result = (
        make_plan(board.scenario(), 0.98, "network"),
        board.page.locator("#tuning-result"),
    )
    expect(result).to_contain_text(plan.backtest.outcome)
    expect(result).to_contain_text("Both missed the 98% planned.")
    expect(result.locator(".primary")).to_have_count(0)
    board.press("Apply anyway")
    assert board.scenario() == plan.scenario

    netout.save(shop(poisson(10), fields={"order_cost": 64}, name="Lots"), tmp_path / "lots.json")
    board.open(tmp_path / "lots.json")
    board.tab("Plan")
    board.field("Minimum orders too", "#tuning-tab").check()
    board.press("Refine")
    expect(result).to_contain_text("Minimum order")
    board.press("Apply these targets")
    assert board.scenario().stock_nodes[0].min_order > 25


@pytest.fixture
def one_job_at_a_time():
    with Web(max_jobs=1) as server:
        yield server


def test_the_page_stays_usable_during_a_job_and_cancel_ends_it(one_job_at_a_time, visit):
    board = visit(one_job_at_a_time.url)
    board.tab("Risk")
    board.type("Runs", "1 000 000", "#risk-tab")
    board.press("Run", "#risk-tab")
    board.page.wait_for_function("() => document.getElementById('risk-progress').value > 0")
    expect(board.page.locator("#risk-cancel")).to_be_focused()
    board.tab("Charts")
    board.type("Mean demand", 18)
    board.assert_charts_match_the_core()
    board.tab("Risk")
    with board.page.expect_response(lambda response: "cancelJob" in response.url):
        board.press("Cancel", "#risk-tab")
    expect(board.page.locator("#risk-status")).to_have_text("Cancelled.")
    board.type("Runs", 20, "#risk-tab")
    board.press("Run", "#risk-tab")
    expect(board.page.locator("#risk-result .headline")).to_contain_text("Over 20 runs")
    expect(board.page.locator("#risk-tab .job-start")).to_be_focused()


def test_a_baseline_shows_behind_and_lists_the_edits(board):
    before = netout.simulate(board.scenario())
    backlog = Figures(Model(board.scenario())).mean("backlog", "local")
    board.press("Pin")
    board.click_edge("Source 8", "Depot 5")
    board.type("Lead time", 8)
    assert board.traces()["baseline stock", "networked", "Depot 5"] == pytest.approx(
        before.stock[:, 4]
    )
    added = Figures(Model(board.scenario())).mean("backlog", "local") - backlog
    expect(board.page.locator("#verdict")).to_contain_text("Your change raises backlog")
    expect(board.page.locator("[data-measure=backlog] .local .aside")).to_have_text(
        f"+{wording.number(added)}"
    )
    board.reload()
    board.tab("What-if")
    expect(board.page.locator("#changes li")).to_have_text(
        ["Edge Source 8 → Depot 5 · Lead time: 5 → 8"]
    )
    board.click("Depot 3")
    board.type("Name", "Hub")
    expect(board.page.locator("#changes li")).to_have_text(
        ['"Depot 3" renamed to "Hub"', "Edge Source 8 → Depot 5 · Lead time: 5 → 8"]
    )
    board.press("Unpin")
    board.tab("Charts")
    assert not any(series.startswith("baseline") for series, _, _ in board.traces())


@pytest.mark.parametrize(
    ("kind", "title", "marks"),
    [
        ("lead_time", "lead time of Source 7 → Depot 4", 1),
        ("fraction", "fraction of Source 7 → Depot 4", 1),
        ("demand_spread", "demand spread", 0),
    ],
)
def test_a_sweep_plots_both_policies_and_marks_the_best_choice(board, kind, title, marks):
    board.click_edge("Source 7", "Depot 4")
    board.tab("What-if")
    board.press("Sweep a setting")
    board.field("Vary", "#sweep-tab").select_option(kind)
    board.press("Sweep", "#sweep-tab")
    chart = board.page.locator("#sweep-result .js-plotly-plot").nth(2)
    expect(chart).to_contain_text(title)
    expect(chart.locator(".scatterlayer .point")).to_have_count(2 * 11 + marks)
    expect(chart.locator(".textpoint")).to_have_text(["least"] * marks)
    expect(board.page.locator("#sweep-result .headline")).to_contain_text("cost")
