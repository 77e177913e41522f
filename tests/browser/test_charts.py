from collections import Counter

import numpy as np
import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core import wording


def point(board, axes, period, value):
    x, y = board.plot(
        "(({ xaxis: x, yaxis: y }) => "
        f"[x._offset + x.d2p({period}), y._offset + y.d2p({value})])"
        f"(plot._fullLayout._plots.{axes})"
    )
    box = board.page.locator("#chart").bounding_box()
    return box["x"] + x, box["y"] + y


def ranges(board, letter):
    return board.plot(f"['', 2, 3, 4].map((n) => plot._fullLayout['{letter}axis' + n].range)")


def bright(board):
    """How many lines of each node stand out."""
    board.settle()
    return Counter(
        board.plot(
            """[...plot.querySelectorAll("g.trace")]
            .filter((line) => getComputedStyle(line).opacity === "1")
            .map((line) => line.__data__[0].trace.meta.node).filter(Boolean)"""
        )
    )


def test_past_five_nodes_one_chain_leads_and_pointing_brings_any_forward(board):
    board.example("distribution-tree")
    board.page.mouse.move(0, 0)
    leaders = dict.fromkeys(["Central", "South", "Lyon"], 4)
    assert bright(board) == leaders
    expect(board.page.locator("#chart-tools :is(button, summary):visible")).to_have_count(5)
    asked = len(board.callbacks())
    board.page.mouse.move(*board.at("Oslo"), steps=2)
    assert bright(board) == {"Oslo": 4}
    board.press("6 more")
    board.page.hover("#legend [data-node=Riga]")
    assert bright(board) == {"Riga": 4}
    assert board.canvas("cy.nodes('.pointed').map((node) => node.data('name'))") == ["Riga"]
    board.page.mouse.move(0, 0)
    assert bright(board) == leaders
    assert len(board.callbacks()) == asked


def test_one_zoom_for_all_four_that_outlasts_an_edit(board):
    orders, _, stock, _ = shared = ranges(board, "y")
    assert shared == [orders, orders, stock, stock]
    board.drag(point(board, "x3y3", 20, 100), point(board, "x3y3", 40, 20))
    board.type("Mean demand", 25)
    board.settle()
    np.testing.assert_allclose(ranges(board, "x"), [[20, 40]] * 4, atol=0.5)
    np.testing.assert_allclose(ranges(board, "y")[2:], [[20, 100]] * 2, atol=2)
    board.page.mouse.dblclick(*point(board, "x3y3", 30, 90))
    board.page.wait_for_function(
        "() => document.querySelector('#chart').layout.xaxis.range[0] === 0"
    )


def test_a_small_edit_moves_the_drawn_lines_and_leaves_the_axes(board):
    before = ranges(board, "y")
    board.field("Mean demand slider").press("ArrowLeft")
    board.settle()
    assert ranges(board, "y") == before
    ends = board.plot(
        """[...plot.querySelectorAll(".x4y4 g.trace .js-line")].map((line) =>
            plot._fullLayout.yaxis4.p2d(line.getPointAtLength(line.getTotalLength()).y))"""
    )
    assert ends == pytest.approx(netout.simulate(board.scenario(), "local").stock[-1], abs=0.1)


def test_one_cursor_reads_out_all_four_and_moves_the_canvas(board):
    board.page.mouse.move(*point(board, "x4y4", 30, 90), steps=2)
    expect(board.page.locator(".cursor")).to_have_count(6)
    runs = [netout.simulate(board.scenario(), policy) for policy in ("networked", "local")]
    cells = [
        wording.number(getattr(run, series)[30, 3])
        for series in ("orders", "stock")
        for run in runs
    ]
    expect(board.page.locator(".readout tbody tr").nth(3).locator("td")).to_have_text(cells)
    board.page.wait_for_function(
        "() => document.getElementById('graph')._cyreg.cy.nodes('[?playing]').length"
    )
    shown = board.canvas("cy.nodes('[?playing]').map((node) => node.data('stock'))")
    assert shown == pytest.approx(runs[1].stock[30].tolist(), abs=1e-6)


def test_selection_runs_both_ways(board):
    board.click("Depot 3")
    assert bright(board) == {"Depot 3": 4}
    board.page.mouse.click(*point(board, "x3y3", 12, 125))
    expect(board.field("Name")).to_have_value("Shop 1")
    board.page.click("#legend [data-node='Depot 5']")
    assert board.canvas("cy.nodes(':selected').map((node) => node.data('name'))") == ["Depot 5"]


def test_switches_add_demand_targets_and_an_overlay(board):
    run = netout.simulate(board.scenario(), "local")
    board.menu("Show", "Demand")
    board.menu("Show", "Targets")
    traces = board.traces()
    assert traces["demand", "local", "Shop 2"] == run.demand[:, 1].tolist()
    assert traces["target", "local", "Depot 4"] == [110, 110]
    assert traces["owed", "local", None] == pytest.approx(np.minimum(run.stock.min(axis=1), 0))
    board.click("Depot 4")
    board.menu("Show", "Overlay")
    assert {(policy, node) for series, policy, node in board.traces() if series == "stock"} == {
        ("networked", "Depot 4"),
        ("local", "Depot 4"),
    }
    assert board.plot("plot._fullLayout._subplots.cartesian.length") == 2


def test_on_hand_is_told_from_backlog(board):
    board.press("Compare at equal service")
    board.settle()
    board.field("Re-plan as I edit", "#goal").uncheck()
    board.click_edge("Depot 4", "Shop 1")
    board.page.get_by_text("Capacity and outages").click()
    board.type("Capacity", 12)
    board.press("Add an outage")
    board.menu("Show", "On hand")
    scenario = board.scenario()
    assert (scenario.shortage, scenario.edges[7].capacity) == ("backorder", 12)
    run, traces = netout.simulate(scenario), board.traces()
    assert traces["stock", "networked", "Depot 4"] == pytest.approx(run.on_hand[:, 3])
    assert traces["backlog", "networked", "Depot 4"] == pytest.approx(
        run.stock[:, 3] - run.on_hand[:, 3]
    )
    assert board.plot("plot.layout.shapes.map((shape) => [shape.x0, shape.x1])") == [[25, 30]] * 6


def test_presenter_mode_locks_the_axes(board):
    board.menu("View and help", "Presenter mode")
    board.settle()
    expect(board.page.locator(".inspector-body")).to_be_hidden()
    assert board.plot("plot.data.at(-1).line.width") > 3
    board.menu("Show", "Lock axes")
    before = ranges(board, "y")
    board.section("Demand")
    board.type("Mean demand", 40)
    board.assert_charts_match_the_core()
    assert ranges(board, "y") == before
    board.menu("Show", "Lock axes")
    board.settle()
    assert ranges(board, "y")[2][0] < before[2][0]


def test_the_axis_of_orders_stands_still_while_they_fit_it(board):
    board.press("Compare at equal service")
    seen = set()
    for mean in (20, 21, 22, 23):
        board.type("Mean demand", mean)
        board.settle()
        seen.add(tuple(ranges(board, "y")[0]))
    assert len(seen) == len({top for _, top in seen}) <= 2
