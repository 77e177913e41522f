"""What the canvas says at rest, in playback and in its pictures."""

import json
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core.scenario import POLICIES

_CONTROLS = ":is(#canvas-panel, #playback, #charts-tab) :is(button, summary, input, select):visible"


def face(board, name):
    return board.page.locator(f".face[data-node='{name}']")


def results(board):
    board.settle()
    return {node["id"]: node for node in board.script("store.js", "m.state.summary.nodes")}


def picture_texts(board):
    picture = board.download(lambda: board.menu("Share", "Network (SVG)"))
    texts = ElementTree.parse(picture.path()).iterfind(".//{*}text")
    return ["".join(text.itertext()) for text in texts]


def test_each_node_shows_both_stocks_on_one_scale_and_follows_a_drag(board):
    nodes = results(board)
    most = max(max(node["stock"].values()) for node in nodes.values())
    for name, node in nodes.items():
        for policy in POLICIES:
            bar = face(board, name).locator(f".bar.{policy}")
            expect(bar).to_have_text(policy + node["text"][policy])
            drawn = bar.evaluate("(bar) => parseFloat(getComputedStyle(bar).backgroundSize)")
            assert drawn == pytest.approx(98 * node["stock"][policy] / most, abs=0.1)
    expect(board.page.locator(".face .mark.owes")).to_have_count(3)
    expect(board.page.locator(".face .mark.short")).to_have_count(0)
    board.drag(board.at("Depot 4"), board.spot(0.4, 0.4))
    board.page.mouse.wheel(0, 100)
    board.page.mouse.move(0, 0)
    box = face(board, "Depot 4").bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    assert middle == pytest.approx(board.at("Depot 4"), abs=1)
    assert board.page.locator(_CONTROLS).count() == 4 + 1 + 6
    board.menu("View and help", "Presenter mode")
    assert board.page.locator(_CONTROLS).count() == 9


def test_a_miss_and_a_change_show_on_the_canvas_and_in_the_pictures(board):
    board.example("supplier-outage")
    board.press("Pin")
    board.type("Mean demand", 20)
    shop = results(board)["Town shop"]
    assert shop["mark"]["kind"] == "short" and shop["change"]["local"].startswith("+")
    expect(face(board, "Town shop").locator(".mark.short")).to_contain_text(shop["mark"]["text"])
    expect(face(board, "Town shop").locator(".change")).to_have_text([*shop["change"].values()])
    expect(face(board, "Depot").locator(".mark")).to_have_count(0)
    texts = picture_texts(board)
    assert f"{shop['text']['local']} ({shop['change']['local']})" in texts
    assert {shop["mark"]["text"], "2 periods", "20% · 4 periods"} <= set(texts)
    report = board.download(lambda: board.menu("Share", "Report (HTML)")).path().read_text()
    assert f">{shop['text']['local']}</text>" in report
    board.page.keyboard.press("h")
    assert shop["mark"]["text"] not in picture_texts(board)


def test_an_outages_label_stays_on_a_short_edge(board):
    board.click_edge("Source 6", "Depot 3")
    board.page.keyboard.press("o")
    board.press("Stop the edge")
    edge = board.canvas("cy.edges(':selected').data()")
    assert edge["label"] == "70% · 6 periods · outage"
    assert edge["shiftY"] == pytest.approx(0, abs=0.5)
    assert edge["lines"].endswith("outage") and "\n" in edge["lines"]


def test_a_new_node_is_unfinished_and_its_mend_keeps_all_in_view(board):
    board.add(0.06, 0.3, "New")
    expect(face(board, "New")).to_have_text("needs a supplier")
    expect(board.page.locator("#problems h2")).to_contain_text("Finish the drawing")
    expect(board.page.locator("#problems.faulty")).to_have_count(0)
    assert board.canvas("cy.nodes('[problem = \"error\"]').length") == 0
    board.press("Add a source", "#problems")
    board.settle()
    box, view = board.canvas("[cy.nodes().boundingBox(), cy.extent()]")
    assert len(board.names()) == 10
    assert view["x1"] <= box["x1"] and box["x2"] <= view["x2"]


def test_playback_keeps_red_for_customers_and_fills_no_node_that_lacks_goods(board, tmp_path):
    demand = {"kind": "constant", "mean": 10}
    nodes = [
        {"id": "Port", "kind": "source"},
        {"id": "Depot", "target": 25},
        {"id": "Shop", "target": 20, "demand": demand},
    ]
    edges = [
        {"from": "Port", "to": "Depot", "fraction": 1, "lead_time": 4},
        {"from": "Depot", "to": "Shop", "fraction": 1, "lead_time": 2},
    ]
    scenario = {"version": 1, "name": "Lean", "shortage": "backorder"}
    (path := tmp_path / "lean.json").write_text(
        json.dumps(scenario | {"nodes": nodes, "edges": edges})
    )
    board.open(path)
    board.press("Play")
    board.field("Period", "#playback").fill("30")
    board.page.wait_for_selector(".orders .order", state="attached")
    expect(face(board, "Shop")).to_be_hidden()
    depot, shop = -netout.simulate(board.scenario()).stock[30]
    shown = board.canvas("cy.nodes('[?playing]').map((node) => node.data())")
    assert [(node["playLabel"], node["short"], node["level"]) for node in shown] == [
        (f"Depot\nowes {depot:.0f}", False, 0),
        (f"Shop\n! {shop:.0f} short", True, 0),
    ]
    board.press("Stop playback")
    expect(face(board, "Shop")).to_be_visible()
