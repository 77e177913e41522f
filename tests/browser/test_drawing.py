import json

import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core.examples import example
from tests.support import CASES, public_data


def fractions(board, buyer):
    return {edge["from"]: edge["fraction"] for edge in board.data()["edges"] if edge["to"] == buyer}


def test_it_opens_on_the_mesh_and_calls_its_edges_a_reconstruction(board):
    assert board.scenario() == example("five-node-mesh")
    expect(board.page.locator("#canvas-note")).to_contain_text("reconstruction")
    expect(board.page.locator("#canvas-note")).to_contain_text("Double-click")
    board.assert_charts_match_the_core()


def test_a_mesh_drawn_with_the_mouse_plots_the_cores_numbers(board):
    board.blank()
    board.add(0.12, 0.5, "Port", source=True)
    board.add(0.45, 0.2, "North")
    board.add(0.45, 0.8, "South")
    board.connect("Port", "North")
    board.connect("Port", "South")
    board.connect("North", board.spot(0.82, 0.5))
    board.type("Name", "Shop")
    board.connect("South", "Shop")
    board.connect("North", "South")
    assert fractions(board, "Shop") == {"North": 0.5, "South": 0.5}

    board.click_edge("North", "Shop")
    board.type("Fraction", "70 %")
    expect(board.page.locator(".shares")).to_contain_text("30% from South")
    board.type("Lead time", 5)
    board.click("Shop")
    board.section("Demand")
    board.field("Kind of demand").select_option("normal")
    board.type("Mean demand", "12,5")
    board.field("Spread slider").press("ArrowRight")

    scenario = board.scenario()
    assert fractions(board, "Shop") == {"North": 0.7, "South": 0.3}
    assert [edge.lead_time for edge in scenario.edges] == [2, 2, 5, 2, 2]
    assert scenario.stock_nodes[-1].demand.mean == 12.5
    assert netout.simulate(scenario).metrics["fill_rate"] > 0.99
    board.assert_charts_match_the_core()


def test_the_same_can_be_done_from_the_keyboard(board):
    board.blank()
    keys = board.page.keyboard
    board.page.focus("#canvas")
    keys.press("s")
    keys.press("n")
    before = board.data()["nodes"][1]["position"]
    keys.press("ArrowRight")
    assert board.data()["nodes"][1]["position"] == {"x": before["x"] + 10, "y": before["y"]}
    board.section("Links")
    board.type("Add a supplier…", "sour")
    board.settle()
    board.press("Add demand at the end nodes")
    board.assert_charts_match_the_core()
    board.page.focus("#canvas")
    keys.press("/")
    keys.type("source 1\n")
    keys.press("Delete")
    assert board.names() == ["Node 1"]


def test_removing_a_supplier_rescales_the_others(board):
    board.click_edge("7", "4")
    board.page.keyboard.press("Delete")
    assert fractions(board, "4") == {"3": 0.6, "5": 0.4}


def test_deleting_a_node_recolours_no_other(board):
    def colours():
        on_canvas = dict(board.canvas("cy.nodes().map((n) => [n.data('name'), n.data('colour')])"))
        return on_canvas["5"], board.plot("plot.data.find((t) => t.meta.node === '5').line.color")

    before = colours()
    board.click("4")
    board.page.keyboard.press("Delete")
    assert board.charted() == {"1", "2", "3", "5"}
    assert colours() == before == (before[0],) * 2


def test_every_kind_of_edit_can_be_undone_and_redone(board):
    def box_select_and_delete():
        board.page.keyboard.down("Shift")
        board.drag(board.spot(0.005, 0.02), board.spot(0.16, 0.98))
        board.page.keyboard.up("Shift")
        board.page.get_by_role("heading", name="selected").wait_for()
        board.page.keyboard.press("Delete")
        assert not {"6", "7", "8"} & set(board.names())

    def lay_out():
        with board.page.expect_response(
            lambda response: "layout-reply" in (response.request.post_data or "")
        ):
            board.press("Lay out in layers")
        board.page.wait_for_timeout(300)

    slider = board.field("Mean demand slider").bounding_box()
    middle = slider["y"] + slider["height"] / 2
    states = [board.data()]
    for act in (
        lambda: board.drag((slider["x"] + 100, middle), (slider["x"] + 200, middle)),
        lambda: board.press("New random draw"),
        lambda: board.drag(board.at("4"), board.spot(0.5, 0.3)),
        lambda: board.connect("8", "2"),
        lambda: board.add(0.62, 0.9),
        box_select_and_delete,
        lay_out,
        lambda: board.example("promotion"),
    ):
        act()
        states.append(board.data())
        assert states[-1] != states[-2]
    for expected in states[-2::-1]:
        board.page.keyboard.press("Control+z")
        assert board.data() == expected
        drawn = board.canvas("cy.nodes().map((node) => [node.data('name'), node.position()])")
        assert dict(drawn) == {node["id"]: node["position"] for node in expected["nodes"]}
        assert board.canvas("cy.edges().length") == len(expected["edges"])
    board.assert_charts_match_the_core()
    for expected in states[1:]:
        board.page.keyboard.press("Control+Shift+z")
        assert board.data() == expected


def test_nothing_jumps_on_an_edit_and_moving_starts_no_simulation(board):
    places = [board.at(name) for name in "12367"]
    runs = len(board.callbacks())
    board.drag(board.at("4"), board.spot(0.5, 0.6))
    board.settle()
    assert len(board.callbacks()) == runs
    board.add(0.7, 0.92)
    board.settle()
    board.page.keyboard.press("Delete")
    board.settle()
    assert len(board.names()) == 8
    assert [board.at(name) for name in "12367"] == places


def test_a_closed_ring_is_marked_keeps_the_charts_and_has_a_mend(board):
    before = board.traces()
    board.add(0.3, 0.37, "A")
    board.connect("A", board.spot(0.62, 0.92))
    board.connect("Node 1", "A")
    board.settle()
    problems = board.page.locator("#problems")
    expect(problems).to_contain_text("closed ring")
    expect(problems).to_contain_text("out of date")
    assert board.canvas("cy.nodes('[problem = \"error\"]').map((n) => n.data('name'))") == [
        "A",
        "Node 1",
    ]
    expect(board.page.locator("#chart-frame")).to_have_css("opacity", "0.35")
    assert board.traces() == before
    board.press("Add a source", "#problems")
    expect(problems).to_be_hidden()
    expect(board.page.locator("#advice")).to_contain_text("paper excludes")
    board.assert_charts_match_the_core()


@pytest.mark.parametrize("name", ["München", "constructor", "<b>x</b>", "__proto__", 'DC "1" #2'])
def test_any_name_stays_text(board, name):
    board.click("4")
    board.type("Name", name)
    board.assert_charts_match_the_core()
    board.click(name)
    assert board.canvas("cy.nodes(':selected').data('label')") == name
    expect(board.page.locator("#legend [aria-pressed=true]")).to_contain_text(name)
    board.tab("Tables")
    expect(board.page.locator("#grid")).to_contain_text(name)
    board.tab("Maths")
    expect(board.page.locator("#maths-content .xaxislayer-above")).to_contain_text(name)


def test_bad_typing_is_explained_and_changes_nothing(board):
    before = board.data()
    board.click("4")
    for label, text, message in [
        ("Name", "3", "Another node has this name"),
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
    board.click("4")
    board.field("Target").fill("140")
    board.click("3")
    assert [node.target for node in board.scenario().stock_nodes] == [125, 100, 80, 140, 50]


def test_targets_reset_to_the_bounds(board):
    board.section("Policy")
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
    assert board.plot("plot.layout.shapes.map((shape) => shape.name)") == ["demand ×2"] * 4


def test_the_tables_edit_the_network_in_step_with_the_canvas(board):
    board.tab("Tables")
    expect(board.page.locator("#grid [row-id='node 1'] [col-id='bullwhip local']")).to_contain_text(
        "(1.04)"
    )
    board.press("Edges")
    board.page.dblclick("#grid [row-id='edge 0'] [col-id=fraction]")
    board.page.keyboard.press("Control+a")
    board.page.keyboard.type("55\n")
    expect(board.page.locator("#grid [row-id='edge 1'] [col-id=fraction]")).to_have_text("45%")
    assert board.canvas("cy.edges(':selected').data('label')") == "55% · 6"
    board.press("Nodes")
    board.page.dblclick("#grid [row-id='node 3'] [col-id=name]")
    board.page.keyboard.press("Control+a")
    board.page.keyboard.type("Depot\n")
    expect(board.page.locator("#grid")).to_contain_text("Depot")
    board.click("4")
    expect(board.page.locator("#grid .ag-row-selected [col-id=name]")).to_have_text("4")
    board.type("Target", 123)
    expect(board.page.locator("#grid [row-id='node 4'] [col-id=target]")).to_have_text("123")
    board.tab("Charts")
    board.assert_charts_match_the_core()


def test_the_grocery_chain_is_readable(board):
    board.open(public_data("grocery/scenario.json"))
    assert board.canvas("cy.zoom() * parseFloat(cy.nodes()[0].style('font-size'))") >= 10
    expect(board.page.locator("#chart-note")).to_contain_text("of 24")
    board.click("store_3")
    assert board.charted() == {"store_3"}
    board.assert_charts_match_the_core()


def test_a_large_network_is_searched_and_shown_by_neighbourhood(board, tmp_path):
    names = [f"n{index}" for index in range(700)]
    nodes = [{"id": name, "demand": {"kind": "poisson", "mean": 2}} for name in names]
    edges = [
        {
            "from": names[(index - 1) // 3] if index else "s",
            "to": name,
            "fraction": 1,
            "lead_time": 2,
        }
        for index, name in enumerate(names)
    ]
    path = tmp_path / "large.json"
    path.write_text(
        json.dumps(
            {
                "version": 1,
                "name": "Tree",
                "nodes": [*nodes, {"id": "s", "kind": "source"}],
                "edges": edges,
            }
        )
    )
    board.open(path)
    board.type("Find a node", "n100", "#canvas-tools")
    assert set(board.canvas("cy.nodes().map((n) => n.data('name'))")) == {
        "n33",
        "n100",
        "n301",
        "n302",
        "n303",
    }
    board.assert_charts_match_the_core()
    board.press("Show all 701")
    assert board.canvas("[cy.nodes().length, cy.edges().length]") == [701, 4]
