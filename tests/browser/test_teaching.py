import re

import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core.examples.lessons import BUNDLED, Change, read_lesson
from netout_core.model import Model
from netout_core.simulation import record
from tests.servers import Web

POLICIES = ("networked", "local")


def wait_for_frames(board):
    board.page.wait_for_function(
        "() => document.getElementById('graph')._cyreg.cy.nodes('[?playing]').length"
    )


def test_play_step_and_scrub_show_the_cores_numbers_without_more_requests(board):
    scenario, label = board.scenario(), board.page.locator("#period")
    board.page.keyboard.press("Space")
    expect(label).not_to_have_text("")
    wait_for_frames(board)
    asked = len(board.callbacks())
    board.page.wait_for_function(
        "() => document.querySelector('#scrubber input').valueAsNumber >= 3"
    )
    board.page.keyboard.press("Space")
    board.field("Period", "#playback").press("End")
    for key in ",,,.":
        board.page.keyboard.press(key)
    expect(label).to_have_text("Period 47")
    expect(board.page.locator(".cursor")).to_have_count(6)
    for policy in POLICIES:
        board.press(policy.capitalize(), "#playback")
        stock = netout.simulate(scenario, policy).stock[47]
        nodes = board.canvas("cy.nodes('[?playing]').map((node) => node.data())")
        assert [node["stock"] for node in nodes] == pytest.approx(stock, abs=1e-6)
        assert not any(node["short"] for node in nodes)
        assert ["owes" in node["playLabel"] for node in nodes] == (stock < 0).tolist()
        assert nodes[0]["playLabel"] == f"Shop 1\n{stock[0]:.0f}"
        moving = record(Model(scenario), policy, [], range(11)).in_transit[47]
        assert board.canvas("cy.edges().map((edge) => edge.data('inTransit'))") == pytest.approx(
            moving
        )
    assert any("owes" in node["playLabel"] for node in nodes)
    scrubber = board.field("Period", "#playback").bounding_box()
    middle = scrubber["y"] + scrubber["height"] / 2
    board.drag((scrubber["x"] + 20, middle), (scrubber["x"] - 20, middle))
    expect(label).to_have_text("Period 0")
    assert len(board.callbacks()) == asked


def test_reduced_motion_keeps_the_edges_still(visit):
    board = visit(reduced_motion="reduce")
    board.press("Play")
    board.field("Period", "#playback").press("End")
    wait_for_frames(board)
    assert board.canvas("cy.edges()[0].style('line-dash-offset')") == "0"


def test_why_this_order_adds_up_to_the_plotted_order(board):
    board.example("promotion")
    board.section("Settings")
    board.type("Gain", "0.6")
    board.click("Depot")
    board.press("Play")
    board.field("Period", "#playback").fill("38")
    board.press("Why?")
    expect(board.page.locator(".why:not(.stale)")).to_contain_text("Period 38")
    terms = board.page.locator(".why data").evaluate_all(
        "(cells) => cells.map((cell) => Number(cell.value))"
    )
    for column, policy in enumerate(POLICIES):
        *parts, order = terms[column::2]
        assert len(parts) >= 7
        assert sum(parts) == pytest.approx(order) == board.traces()["orders", policy, "Depot"][38]


def test_the_maths_follows_the_network(board):
    content = board.page.locator("#maths-content")
    board.tab("Maths")
    expect(content.locator(".barlayer .point")).to_have_count(10)
    board.press("Policies")
    expect(content.locator("mjx-container svg").first).to_be_visible()
    expect(content.locator("tbody tr").nth(2).locator("td")).to_have_text(
        ["79.5", "80.0", "113.4", "80.0"]
    )
    expect(content).to_contain_text("It holds in this run")
    board.section("Settings")
    board.page.get_by_text("Policy and bounds").click()
    board.type("Gain", "0.5")
    expect(content).to_contain_text("A gain below 1")
    board.press("Matrices")
    expect(content.locator(".heatmaplayer")).to_have_count(9)
    expect(content.locator(".js-plotly-plot").nth(1)).to_contain_text("0.58")
    board.press("Responses")
    expect(content.locator(".scatterlayer .trace")).to_have_count(8)
    board.field("Seen at", "#maths-tab").select_option("Shop 2")
    expect(content).to_contain_text("never reaches")


def figures_in(text):
    return set(re.findall(r"−?\d+(?:[.,]\d+)*%?", text))


def figures_in_view(board):
    """Those of the headline, the cards and a table. An axis has every round number."""
    board.page.wait_for_selector("body[data-results=current]")
    parts = board.page.locator("#verdict, #cards, [role=gridcell]:visible")
    return figures_in(" ".join(parts.all_inner_texts()))


@pytest.mark.parametrize("path", sorted(BUNDLED.glob("*.toml")), ids=lambda path: path.stem)
def test_a_lesson_walks_through_and_gives_the_work_back(board, path):
    board.type("Mean demand", 19)
    own, lesson, card = board.data(), read_lesson(path), board.page.locator("#lesson")
    board.press("Lessons")
    board.page.get_by_role("button", name=lesson.title).click()
    for step in lesson.steps:
        expect(card).to_contain_text(step.question)
        expect(card).to_contain_text(step.instruction)
        expected = step.start(BUNDLED)
        assert board.scenario() == expected
        expect(board.page.locator(f"#{step.tab}-tab")).to_be_visible()
        if step.tab == "tables":
            indicator = board.page.locator("[role=gridcell][col-id='bullwhip local']")
            expect(indicator.first).to_be_in_viewport(ratio=0.9)
        if step.control == "draw":
            board.press("New random draw", "#lesson")
            assert board.scenario().seed == expected.seed + 1
        elif isinstance(step.control, Change):
            expect(card.locator(".field")).to_be_visible()
        seen = figures_in(f"{step.question} {step.instruction}") | figures_in_view(board)
        seen |= figures_in(str(getattr(step.control, "to", "")))
        board.press("Explain")
        expect(card).to_contain_text(step.explanation)
        if isinstance(step.control, Change):
            wanted = netout.simulate(step.control.applied(expected)).stock
            assert netout.simulate(board.scenario()).stock == pytest.approx(wanted)
        elif step.control == "plan":
            expect(board.page.locator("#verdict")).to_contain_text("To serve 98% on time")
        elif step.control != "draw":
            expect(board.page.locator(f"#{step.tab}-result .headline")).to_be_visible()
        board.settle()
        assert figures_in(step.explanation) <= seen | figures_in_view(board), step.question
        board.press("Finish" if step is lesson.steps[-1] else "Next")
    expect(card).to_be_hidden()
    assert board.data() == own
    board.press("Undo", "header")
    assert board.scenario().stock_nodes[0].demand.mean == 15


def test_a_teachers_lesson_has_every_tab_and_kind_of_control(visit, tmp_path):
    steps = [
        ("tuning", '"tune"', "#plan-tab", "#tuning-result .headline"),
        ("risk", '"risk"', "#risk-tab", "#risk-result .headline"),
        ("charts", '"tune"', "#charts-tab", "#tuning-result .headline"),
        ("tuning", '"plan"', "#plan-tab", "#verdict:has-text('To serve 98% on time')"),
        ("tables", '"draw"', "#tables-tab", "[role=gridcell][col-id='bullwhip local']"),
        ("maths", '{ field = "gain", to = 0.5 }', "#maths-tab", "#maths-content .barlayer"),
    ]
    text = 'title = "Mine"\nsummary = "All of it."\n'
    for number, (tab, control, _, _) in enumerate(steps):
        text += f'[[step]]\nscenario = "five-node-mesh"\ntab = "{tab}"\ncontrol = {control}\n'
        text += f'question = "Step {number}?"\ninstruction = "Do."\nexplanation = "So."\n'
    (tmp_path / "mine.toml").write_text(text)
    with Web(lessons_dir=tmp_path) as server:
        board = visit(server.url)
        board.press("Lessons")
        board.page.get_by_role("button", name="Mine").click()
        for number, (_, _, tab, outcome) in enumerate(steps):
            expect(board.page.locator("#lesson")).to_contain_text(f"Step {number}?")
            expect(board.page.locator(tab)).to_be_visible()
            board.press("Explain")
            expect(board.page.locator(outcome).first).to_be_visible()
            board.settle()
            board.press("Next" if number < len(steps) - 1 else "Finish")
        board.page.close()


def test_a_reload_in_a_lesson_gives_the_work_back(board):
    board.type("Mean demand", 19)
    own = board.data()
    board.press("Lessons")
    board.page.get_by_role("button", name="An outage").click()
    board.field("Outage lasts, Main supplier → Depot slider", "#lesson").press("ArrowRight")
    assert board.scenario().edges[0].outages[0].periods == 9
    board.reload()
    assert board.data() == own
