"""The canvas as a diagram tool: forms in place, copies, the menu, touch and other keyboards."""

import time

from playwright.sync_api import expect

TWO_DEPOTS = {
    ("Factory", "Depot North"): (1, 2),
    ("Factory", "Depot South"): (1, 2),
    ("Depot North", "Shop North"): (1, 2),
    ("Depot North", "Shop North 2"): (1, 2),
    ("Depot South", "Shop South"): (1, 5),
    ("Depot South", "Station"): (1, 5),
}


def edges(board):
    return {(e["from"], e["to"]): (e["fraction"], e["lead_time"]) for e in board.data()["edges"]}


def assert_two_depots(board):
    assert edges(board) == TWO_DEPOTS
    assert sorted(board.names()) == sorted({name for ends in TWO_DEPOTS for name in ends})
    board.settle()
    board.press("Add demand at the end nodes")
    board.assert_charts_match_the_core()


class Finger:
    def __init__(self, board):
        self.board = board
        self.session = board.page.context.new_cdp_session(board.page)

    def send(self, kind, *points, **more):
        touches = [{"x": x, "y": y} for x, y in points]
        event = {"type": f"touch{kind}", "touchPoints": touches, **more}
        self.session.send("Input.dispatchTouchEvent", event)

    def tap(self, point):
        self.send("Start", point)
        self.send("End")

    def double_tap(self, point):
        """The second lands a little aside, and both carry their times, however busy the machine."""
        now = time.time()
        for delay, aside in ((0, 0), (0.15, 6)):
            self.send("Start", (point[0] + aside, point[1]), timestamp=now + delay)
            self.send("End", timestamp=now + delay + 0.02)

    def choose(self, point, item):
        self.send("Start", point)
        entry = self.board.page.get_by_role("menuitem", name=item, exact=True)
        entry.wait_for()
        self.send("End")
        entry.tap()

    def connect(self, supplier, end):
        self.tap(self.board.at(supplier))
        box = self.board.page.locator("#handle").bounding_box()
        assert min(box["width"], box["height"]) >= 44
        x, y = box["x"] + box["width"] - 8, box["y"] + box["height"] / 2
        self.send("Start", (x, y))
        self.send("Move", ((x + end[0]) / 2, (y + end[1]) / 2))
        self.send("Move", end)
        self.send("End")


def test_two_depots_are_drawn_by_mouse(board):
    mouse, keys = board.page.mouse, board.page.keyboard
    board.blank()
    board.add(0.12, 0.5, "Factory", source=True)
    mouse.dblclick(*board.spot(0.42, 0.25))
    keys.type("Depot North")  # and straight on, without Enter
    board.connect("Factory", board.spot(0.42, 0.75))
    board.name("Depot North")
    expect(board.page.locator(".in-place")).to_contain_text("Another node has this name")
    keys.press("Control+a")
    board.name("Depot South")
    board.connect("Factory", "Depot North")
    board.connect("Depot North", board.spot(0.8, 0.12))
    board.name("Shop North")
    keys.press("Control+d")
    board.name("")
    board.connect("Depot South", board.spot(0.8, 0.65))
    board.name("Shop")
    mouse.dblclick(*board.at("Shop"))
    board.name("Shop South")
    mouse.dblclick(*board.at_edge("Depot South", "Shop South"))
    keys.type("5\n")
    mouse.click(*board.at("Shop South"), button="right")
    board.choose("Duplicate")
    board.name("Station")
    assert_two_depots(board)


def test_two_depots_are_drawn_by_touch(visit):
    board = visit(size=(820, 1180), has_touch=True, is_mobile=True)
    finger = Finger(board)
    board.blank()
    finger.choose(board.spot(0.1, 0.5), "Add a source")
    board.name("Factory")
    finger.double_tap(board.spot(0.4, 0.25))
    board.name("Depot North")
    finger.connect("Factory", board.at("Depot North"))
    for supplier, place, name in (
        ("Factory", (0.4, 0.75), "Depot South"),
        ("Depot North", (0.8, 0.12), "Shop North"),
        ("Depot South", (0.8, 0.62), "Shop South"),
    ):
        finger.connect(supplier, board.spot(*place))
        board.name(name)
    finger.double_tap(board.at_edge("Depot South", "Shop South"))
    board.page.keyboard.type("5\n")
    for shop, name in (("Shop North", ""), ("Shop South", "Station")):
        finger.choose(board.at(shop), "Duplicate")
        board.name(name)
    assert_two_depots(board)


def test_copies_keep_their_fields_and_the_edges_between_and_into_them(board):
    keys, before = board.page.keyboard, board.data()
    board.page.mouse.dblclick(*board.at_edge("Source 7", "Depot 4"))
    keys.type("75")
    keys.press("Tab")
    keys.type("9\n")
    was = edges(board)
    assert [was[supplier, "Depot 4"] for supplier in ("Source 7", "Depot 3", "Depot 5")] == [
        (0.75, 9),
        (0.15, 4),
        (0.1, 3),
    ]
    board.click("Depot 4")
    keys.down("Shift")
    board.page.mouse.click(*board.at("Shop 1"))
    keys.up("Shift")
    keys.press("Control+c")
    keys.press("Control+v")
    copies = {"Shop 1": "Shop 3", "Depot 4": "Depot 6"}
    into = {(copies.get(s, s), copies[b]): edge for (s, b), edge in was.items() if b in copies}
    assert edges(board) == was | into
    nodes = {node["id"]: node | {"id": "", "position": ""} for node in board.data()["nodes"]}
    assert [nodes[copy] for copy in copies.values()] == [nodes[name] for name in copies]
    board.assert_charts_match_the_core()
    keys.press("Control+z")
    assert board.names() == [node["id"] for node in before["nodes"]]

    board.blank()
    board.page.mouse.click(*board.spot(0.5, 0.5), button="right")
    board.choose("Paste")
    assert edges(board) == {("Depot 4", "Shop 1"): (1, 4)}


def test_one_action_puts_a_supplier_out_on_all_its_edges(board):
    def outages():
        return {(e["from"], e["to"]): e["outages"] for e in board.data()["edges"] if "outages" in e}

    keys = board.page.keyboard
    board.page.mouse.click(*board.at("Depot 4"), button="right")
    board.choose("Add an outage…")
    keys.type("50\n")
    expect(board.page.locator(".in-place")).to_contain_text("at most 49")
    keys.press("Control+a")
    keys.type("20")
    keys.press("Tab")
    keys.type("8")
    assert outages() == {}
    board.press("Stop 2 edges")
    out = {("Depot 4", shop): [{"start": 20, "periods": 8}] for shop in ("Shop 1", "Shop 2")}
    assert outages() == out
    board.assert_charts_match_the_core()
    keys.press("Shift+F10")
    for key in ("ArrowDown",) * 3 + ("Enter",):
        keys.press(key)
    assert outages() == {}
    keys.press("Control+z")
    assert outages() == out
    keys.press("Control+z")
    assert outages() == {}


def test_shortcuts_work_on_a_russian_keyboard(board):
    session = board.page.context.new_cdp_session(board.page)

    def press(key, code, ctrl=False):
        for kind in ("rawKeyDown", "keyUp"):
            event = {"type": kind, "key": key, "code": code, "modifiers": 2 * ctrl}
            session.send("Input.dispatchKeyEvent", event)

    board.page.focus("#canvas")
    press("т", "KeyN")
    board.name("Склад")
    press("в", "KeyD", ctrl=True)
    board.name("")
    assert board.names()[-2:] == ["Склад", "Склад 2"]
    press("я", "KeyZ", ctrl=True)
    assert board.names()[-1] == "Склад"

    small = board.page.locator("#canvas").bounding_box()
    press("ь", "KeyM")
    large = board.page.locator("#canvas").bounding_box()
    assert large["width"] > 1340 and large["height"] > 560
    board.page.keyboard.press("Escape")
    board.page.keyboard.press("Escape")
    assert board.page.locator("#canvas").bounding_box()["width"] == small["width"]
