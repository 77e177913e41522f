"""One quantity has one figure wherever it stands, on a page with few controls."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

import netout_core as netout
from netout_core import wording
from netout_core.scenario import POLICIES
from tests.builders import network, normal
from tests.tuning.histories import depot_with

_CONTROLS = """() => [...document.querySelectorAll("button, input, select, textarea, summary, a")]
    .filter((control) => {
        const { width, height, top, bottom } = control.getBoundingClientRect();
        const isShown = control.checkVisibility({ visibilityProperty: true });
        return isShown && width > 1 && height > 1 && top < innerHeight && bottom > 0;
    })
    .map((control) => control.ariaLabel || control.textContent || control.dataset.key)"""


def tree_of_seven():
    nodes = {name: {} for name in ("Hub", "North", "South")}
    nodes |= {f"Shop {number}": {"demand": normal(10 * number, 3)} for number in range(1, 5)}
    edges = [("Mill", "Hub", 1, 4), ("Hub", "North", 1, 2), ("Hub", "South", 1, 2)]
    edges += [(("North", "South")[number % 2], f"Shop {number}", 1, 2) for number in range(1, 5)]
    return network(nodes, edges, name="Tree of seven")


def history():
    sales = np.random.default_rng(0).poisson(20, (3, 90))
    sales[:, 60:] += 3
    return depot_with(sales, name="A history")


def open_planned(board, scenario, tmp_path):
    netout.save(scenario, path := tmp_path / "scenario.json")
    board.open(path)
    board.press("Compare at equal service")
    board.settle()


def rows_of(table):
    """By heading, the figures without their intervals."""
    texts = table.locator("tbody tr").evaluate_all(
        "(rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
    )
    return {
        first: [re.split("[ ,] ?(?!\\d)| ", cell)[0] for cell in rest] for first, *rest in texts
    }


@pytest.mark.parametrize("scenario", [tree_of_seven, history])
def test_a_plans_stock_and_service_are_the_same_wherever_they_stand(board, scenario, tmp_path):
    open_planned(board, scenario(), tmp_path)
    page, nodes = board.page, [node.id for node in board.scenario().stock_nodes]
    cards = [
        page.locator(f"[data-measure={name}] .value").all_inner_texts()
        for name in ("fill_rate", "on_hand")
    ]
    assert all(stock in page.inner_text("#verdict") for stock in cards[1])
    canvas = {}
    for node in nodes:
        face = page.locator(f".face[data-node='{node}']")
        stock = [face.locator(f".bar.{policy} .stock").text_content() for policy in POLICIES]
        service = re.findall(r"serves (\S+%)", face.get_attribute("aria-label"))[:2]
        canvas[node] = stock + (service or [wording.DASH] * 2)
    total = sum(float(figures[1]) for figures in canvas.values())
    assert total == pytest.approx(float(cards[1][1]), abs=0.3)

    def check(whole, by_node):
        whole = rows_of(whole)
        assert [whole["Fill rate"][:2], whole["Stock on hand"][:2]] == cards
        assert {node: figures[2:6] for node, figures in rows_of(by_node).items()} == canvas

    board.tab("Plan")
    expect(page.locator("#plan-view table")).to_have_count(2)
    check(*(page.get_by_role("group", name=n) for n in ("The whole network", "The plan by node")))

    board.tab("Tables")
    for node, figures in canvas.items():
        columns = (f"{name} {policy}" for name in ("on_hand", "fill_rate") for policy in POLICIES)
        for column, figure in zip(columns, figures, strict=True):
            cell = page.locator(f"#grid [row-id='node {node}'] [col-id='{column}']")
            expect(cell).to_have_text(figure)

    board.download(lambda: board.menu("Share", "Workbook (Excel)")).save_as(tmp_path / "plan.xlsx")
    sheet = CalamineWorkbook.from_path(tmp_path / "plan.xlsx").get_sheet_by_index(0).to_python()
    numbers = {cell for row in sheet for cell in row if isinstance(cell, float)}
    assert set(cards[0]) <= set(map(wording.percent, numbers))
    assert set(cards[1]) <= set(map(wording.number, numbers))

    board.download(lambda: board.menu("Share", "Report (HTML)")).save_as(tmp_path / "report.html")
    report = page.context.new_page()
    report.set_content((tmp_path / "report.html").read_text("utf-8"))
    check(report.locator("#network"), report.locator("#plan"))


def test_few_controls_are_in_view(board, tmp_path):
    def in_view(most):
        controls = board.page.evaluate(_CONTROLS)
        assert 10 < len(controls) <= most, controls
        for part in ("#canvas", "#chart"):
            expect(board.page.locator(part)).to_be_in_viewport(ratio=1)

    def presented(most):
        board.menu("View and help", "Presenter mode")
        board.settle()
        in_view(most)
        board.menu("View and help", "Presenter mode")

    in_view(35)
    presented(20)
    open_planned(board, tree_of_seven(), tmp_path)
    expect(board.page.locator("#toasts")).to_be_empty()
    in_view(38)
    expect(board.field("Mean demand slider")).to_be_in_viewport(ratio=1)
    presented(20)


def test_the_first_screen_shows_three_ways_on(board):
    for way, dialog in (("Import spreadsheets", "import"), ("Take a lesson", "lessons")):
        board.press(way)
        expect(board.page.locator(f"#{dialog}-dialog")).to_be_visible()
        board.page.keyboard.press("Escape")
    board.press("Draw your own")
    expect(board.page.locator("#ways-on")).to_be_hidden()
    assert board.names() == []


def test_a_freak_sale_is_named_and_marked_and_one_click_counts_it(board, tmp_path):
    sales = np.random.default_rng(0).poisson(20, (3, 90))
    sales[1, 40] = 2000
    open_planned(board, depot_with(sales, name="Freak"), tmp_path)
    expect(board.page.locator("#finding")).to_contain_text("2,000 units")
    usual = board.scenario()
    board.press("Count it after all", "#finding")
    board.settle()
    counted = board.scenario()
    assert sum(n.target for n in counted.stock_nodes) > 2 * sum(n.target for n in usual.stock_nodes)
    assert counted.stock_nodes[2].demand.values == usual.stock_nodes[2].demand.values

    board.tab("Plan")
    board.press("Set it aside", "#findings")
    expect(board.page.locator("#findings")).to_contain_text("not taken for demand")
    assert board.scenario() == usual
    expect(board.page.locator("#pattern")).to_contain_text("no clear season")
    chart = board.page.get_by_role("img", name="Recorded sales and their forecast")
    expect(chart.locator(".scatterlayer .point")).to_have_count(1)
    ends = chart.locator(".js-plotly-plot").evaluate("(p) => p._fullData.map((t) => t.y.length)")
    assert ends == [90, 90 + 26, 1]
