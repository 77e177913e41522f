import json
from itertools import combinations

import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core.examples import find_example
from tests.servers import wait_for


def fractions(board, buyer):
    return {edge["from"]: edge["fraction"] for edge in board.data()["edges"] if edge["to"] == buyer}


def test_it_opens_on_the_mesh_and_calls_its_edges_a_reconstruction(board):
    assert board.scenario() == find_example("five-node-mesh").opening()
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
    board.name("Shop")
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

    board.settle()
    scenario = board.scenario()
    assert fractions(board, "Shop") == {"North": 0.7, "South": 0.3}
    assert [edge.lead_time for edge in scenario.edges] == [2, 2, 5, 2, 2]
    assert scenario.stock_nodes[-1].demand.mean == 12.5
    assert netout.monte_carlo(scenario).fill_rate.mean == pytest.approx(0.98, abs=0.007)
    board.assert_charts_match_the_core()


def test_the_same_can_be_done_from_the_keyboard(board):
    board.blank()
    keys = board.page.keyboard
    board.page.focus("#canvas")
    keys.type("s\nn\n")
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
    board.click_edge("Source 7", "Depot 4")
    board.page.keyboard.press("Delete")
    assert fractions(board, "Depot 4") == {"Depot 3": 0.6, "Depot 5": 0.4}


def test_deleting_a_node_recolours_no_other(board):
    def colours():
        on_canvas = dict(board.canvas("cy.nodes().map((n) => [n.data('name'), n.data('colour')])"))
        return on_canvas["Depot 5"], board.plot(
            "plot.data.find((t) => t.meta.node === 'Depot 5').line.color"
        )

    before = colours()
    board.click("Depot 4")
    board.page.keyboard.press("Delete")
    assert board.charted() == {"Shop 1", "Shop 2", "Depot 3", "Depot 5"}
    assert colours() == before == (before[0],) * 2


def test_every_kind_of_edit_can_be_undone_and_redone(board):
    def box_select_and_delete():
        board.page.keyboard.down("Shift")
        board.drag(board.spot(0.005, 0.02), board.spot(0.16, 0.98))
        board.page.keyboard.up("Shift")
        board.page.get_by_role("heading", name="selected").wait_for()
        board.page.keyboard.press("Delete")
        assert not {"Source 6", "Source 7", "Source 8"} & set(board.names())

    def lay_out():
        before = board.data()
        board.menu("Tools", "Lay out in layers")
        wait_for(lambda: board.data() != before)

    slider = board.field("Mean demand slider").bounding_box()
    middle = slider["y"] + slider["height"] / 2
    states = [board.data()]
    for act in (
        lambda: board.drag((slider["x"] + 100, middle), (slider["x"] + 200, middle)),
        lambda: board.press("New random draw"),
        lambda: board.drag(board.at("Depot 4"), board.spot(0.5, 0.3)),
        lambda: board.connect("Source 8", "Shop 2"),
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
    places = [board.at(name) for name in ("Shop 1", "Shop 2", "Depot 3", "Source 6", "Source 7")]
    runs = len(board.callbacks())
    board.drag(board.at("Depot 4"), board.spot(0.5, 0.6))
    board.settle()
    assert len(board.callbacks()) == runs
    board.add(0.7, 0.92)
    board.settle()
    board.page.keyboard.press("Delete")
    board.settle()
    assert len(board.names()) == 8
    assert [
        board.at(name) for name in ("Shop 1", "Shop 2", "Depot 3", "Source 6", "Source 7")
    ] == places


def test_a_closed_ring_is_marked_keeps_the_charts_and_has_a_mend(board):
    before = board.traces()
    board.add(0.3, 0.37, "A")
    board.connect("A", board.spot(0.62, 0.92))
    board.name("")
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
    board.click("Depot 4")
    board.type("Name", name)
    board.assert_charts_match_the_core()
    board.click(name)
    assert board.canvas("cy.nodes(':selected').data('label')") == name
    expect(board.page.locator("#legend [aria-pressed=true]")).to_contain_text(name)
    board.tab("Tables")
    expect(board.page.locator("#grid")).to_contain_text(name)
    board.tab("Maths")
    expect(board.page.locator("#maths-content .xaxislayer-above")).to_contain_text(name)


def test_labels_of_crossing_edges_do_not_overprint_on_the_canvas_or_in_its_picture(board, tmp_path):
    def overprinted(boxes):
        assert len(boxes) == 6 + 9
        return [
            (a, b)
            for a, b in combinations(boxes, 2)
            if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
        ]

    def on_canvas():
        labels = """cy.edges().map((edge) => {
            const { x1, y1, x2, y2 } = (edge.boundingBox(), edge._private.labelBounds.main);
            return [x1 + 3, y1 + 3, x2 - 3, y2 - 3]; // less Cytoscape's margin for error
        })"""
        nodes = "cy.nodes().map((n) => n.boundingBox()).map((b) => [b.x1, b.y1, b.x2, b.y2])"
        return board.canvas(f"[...{labels}, ...{nodes}]")

    sources = [
        {"id": name, "kind": "source", "position": {"x": 0, "y": 110 * row}}
        for row, name in enumerate("ABC")
    ]
    shops = [{"id": name, "position": {"x": 300, "y": 110 * row}} for row, name in enumerate("XYZ")]
    edges = [
        {"from": source, "to": shop, "fraction": fraction, "lead_time": 12}
        for source, fraction in zip("ABC", (0.5, 0.3, 0.2), strict=True)
        for shop in "XYZ"
    ]
    scenario = {"version": 1, "name": "Crossing", "nodes": sources + shops, "edges": edges}
    (path := tmp_path / "crossing.json").write_text(json.dumps(scenario))
    board.open(path)
    assert overprinted(on_canvas()) == []
    board.menu("View and help", "Presenter mode")
    assert overprinted(on_canvas()) == []

    board.menu("View and help", "Presenter mode")
    picture = board.download(lambda: board.menu("Share", "Network (SVG)"))
    board.page.set_content(picture.path().read_text())
    boxes = board.page.locator("rect[stroke], g[font-size='12'] text").evaluate_all(
        "(all) => all.map((e) => e.getBBox()).map((b) => [b.x, b.y, b.x + b.width, b.y + b.height])"
    )
    assert overprinted(boxes) == []
