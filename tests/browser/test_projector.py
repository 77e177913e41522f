"""In front of a class: the hidden future, both policies with their orders, and presenter mode."""

import numpy as np
import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core.scenario import POLICIES
from tests.servers import wait_for


def go_to(board, period):
    if board.field("Period", "#playback").is_hidden():
        board.page.keyboard.press(".")
    board.field("Period", "#playback").fill(str(period))
    board.page.wait_for_selector(".orders .order", state="attached")
    board.settle()


def test_the_hidden_future_gives_nothing_away(board):
    page = board.page
    verdict = page.locator("#verdict").inner_text()
    board.tab("Tables")
    page.keyboard.press("h")
    go_to(board, 20)
    for (series, policy, node), values in board.traces().items():
        assert np.isnan(values[21:]).all()
        if series in ("orders", "stock"):
            run = netout.simulate(board.scenario(), policy)
            expected = getattr(run, series)[:21, run.nodes.index(node)]
            assert values[:21] == pytest.approx(expected, abs=1e-6)
    # The depots run into backlog later, which neither the axis nor the pointer may tell.
    assert netout.simulate(board.scenario(), "local").stock.min() < -10
    assert board.plot("plot._fullLayout.yaxis3.range[0]") > -10
    chart = page.locator("#chart").bounding_box()
    page.mouse.move(chart["x"] + 0.95 * chart["width"], chart["y"] + 0.6 * chart["height"])
    expect(page.locator(".readout td").first).to_have_text("–")
    expect(page.locator("#period")).to_have_text("Period 20")
    assert board.canvas("cy.nodes('[?short], [?missesGoal]').length") == 0
    assert set(page.locator(".face .stock").all_text_contents()) == {"–"}
    expect(page.locator(".face .mark")).to_have_count(0)
    shown = page.locator("main").inner_text()
    assert not [text for text in (verdict, "Fill rate", "Tables", "up to") if text in shown]

    board.example("supplier-outage")
    expect(page.locator("#period")).to_have_text("Period 0")
    start = board.scenario().edges[0].outages[0].start
    bands = "[...new Set((plot.layout.shapes ?? []).map((band) => `${band.x0}-${band.x1}`))]"
    assert board.plot(bands) == []
    go_to(board, start + 2)
    assert board.plot(bands) == [f"{start}-{start + 2}"]
    board.menu("Show", "Totals")
    for (series, _, _), values in board.traces().items():
        assert np.isfinite(values).sum() == start + 2 + (series != "Unmet demand")
    board.menu("Show", "Totals")
    board.example("generated")
    blind = board.charted()
    board.press("Reveal")
    assert len(blind) == 3 and board.charted() > blind  # the shops that fail most have joined
    expect(page.locator("#verdict")).to_be_visible()
    board.assert_charts_match_the_core()


def test_both_policies_play_side_by_side_with_their_orders(visit):
    board = visit(reduced_motion="no-preference")  # its own profile, whose clock it may stop
    page, scenario = board.page, board.scenario()
    go_to(board, 0)
    board.press("Both")
    go_to(board, 26)
    boxes = [page.locator(f"#{name}").bounding_box() for name in ("canvas", "twin")]
    assert boxes[0]["y"] == boxes[1]["y"] and min(box["width"] for box in boxes) > 600
    for policy, name, graph in zip(
        POLICIES, ("canvas", "twin"), ("graph", "twin-graph"), strict=True
    ):
        run = netout.simulate(scenario, policy)
        stock = page.locator(f"#{graph}").evaluate(
            "(graph) => graph._cyreg.cy.nodes('[?playing]').map((node) => node.data('stock'))"
        )
        assert stock == pytest.approx(run.stock[26], abs=1e-6)
        orders = [e.fraction * run.orders[26, run.nodes.index(e.buyer)] for e in scenario.edges]
        tags = [float(text) for text in page.locator(f"#{name} .order").all_inner_texts()]
        assert tags == pytest.approx(orders, rel=0.05)
    board.press("Local", "#playback")
    expect(page.locator("#twin")).to_be_hidden()
    expect(page.locator("#chart")).to_be_visible()

    # The first edge's supplier lies to the left of its buyer.
    page.clock.install()
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 60"))
    trip = page.evaluate("""async () => {
        document.querySelector('[data-action=step][data-value="1"]').click();
        await null;
        const dot = document.querySelector("#canvas .order-dot");
        return dot.getAnimations().at(-1).effect.getKeyframes().map((k) => parseFloat(k.translate));
    }""")
    assert trip == sorted(set(trip), reverse=True)

    for speed, period in (("1×", 29), ("4×", 37)):
        board.field("Speed", "#playback").select_option(label=speed)
        board.press("Play")
        page.clock.run_for(720)
        board.press("Pause")
        expect(page.locator("#period")).to_have_text(f"Period {period}")


def test_presenter_mode_enlarges_hides_the_tools_and_keeps_the_warning(board):
    def sizes():
        tick = board.page.locator("#maths-content .xtick text").first
        return np.array(
            [
                board.canvas("cy.zoom() * cy.edges()[0].numericStyle('font-size')"),
                tick.evaluate("(text) => parseFloat(getComputedStyle(text).fontSize)"),
                board.page.locator("#maths-content .main-svg").first.bounding_box()["height"],
            ]
        )

    page, before = board.page, board.data()
    page.set_viewport_size({"width": 1920, "height": 1080})
    board.tab("Maths")
    usual = sizes()
    board.menu("View and help", "Presenter mode")
    wait_for(lambda: (sizes() > 1.25 * usual).all())
    expect(page.locator("#advice")).to_be_visible()
    expect(page.locator("#advice")).to_contain_text("ship goods that they lack")
    page.mouse.dblclick(*board.spot(0.5, 0.05))
    board.click("Depot 4")
    for key in ("Delete", "n", "Control+d"):
        page.keyboard.press(key)
    assert board.data() == before
    for tool in ("#handle", "[data-action=addNode]", "[data-action=autoLayout]", "[title=Delete]"):
        expect(page.locator(tool)).to_be_hidden()
