"""With products, an edit changes what it names, and nothing that the user made is lost."""

import copy
import json
import os
import random

import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core.files import from_fragment
from tests.browser.test_products import cells, opened, pick, plan, shop
from tests.builders import poisson, series
from tests.ranges import PUMP_EDGES, hardware

TARGETS = ("target", "local_target")
PLANNED = {"shortage": "backorder", "start": "running", "goal": {"fill_rate": 0.95}}


def three_products():
    """Nuts come both ways, and have a kiosk that no other product has."""
    data = hardware(name="Hardware", periods=12, **PLANNED)
    data["nodes"].append({"id": "Kiosk"})
    data["products"][1]["nodes"]["Shop"] |= {"holding_cost": 30, "target": 25}
    split = [data["edges"][1] | {"fraction": 0.7}, PUMP_EDGES[0] | {"fraction": 0.3}]
    kiosk = {"from": "Depot", "to": "Kiosk", "fraction": 1, "lead_time": 4}
    nodes = {"Shop": {"demand": poisson(9)}, "Kiosk": {"demand": poisson(3), "order_cost": 0.5}}
    data["products"].append(
        {"id": "Nuts", "nodes": nodes, "edges": [data["edges"][0], *split, kiosk]}
    )
    return data


def stored(board):
    board.settle()
    return netout.load(board.script("store.js", "m.state.range"))


def networks(scenario):
    """Each product's nodes and edges by name, as the core has them, and its unconnected nodes."""
    shared = {node["id"]: node for node in scenario.to_dict()["nodes"]}
    found = {}
    for product in scenario.products:
        plain = scenario.product(product.id).to_dict()
        loose = [node for node in scenario.nodes if node.id in product.unconnected]
        plain["nodes"] += [
            node.model_copy(update=product.nodes.get(node.id)).model_dump(exclude_defaults=True)
            for node in loose
        ]
        assert {node["id"] for node in plain["nodes"]} <= set(shared)
        found[product.id] = {
            "nodes": {node["id"]: without(node, "id", "position") for node in plain["nodes"]},
            "edges": {(e["from"], e["to"]): without(e, "from", "to") for e in plain["edges"]},
        }
    return found


def without(fields, *names):
    return {name: value for name, value in fields.items() if name not in names}


def on_node(board, name, key):
    board.script("store.js", "m.select([a])", name)
    on_canvas(board, key)


def on_canvas(board, key):
    board.page.locator("#canvas").focus()
    board.page.keyboard.press(key)


def replans(board):
    return board.field("Re-plan as I edit", "#goal")


def type_target(board, name, target):
    board.script("store.js", "m.select([a])", name)
    board.section("Stock")
    board.type("Target", target)


def test_a_cut_and_a_paste_keep_every_products_sales_targets_costs_and_edges(
    board, visit, tmp_path
):
    opened(board, tmp_path, three_products())
    start = networks(stored(board))
    for whom in ("This product", "All products"):
        for name in ("Shop", "Depot"):
            board.press(whom)
            on_node(board, name, "Control+x")
            assert name not in board.names()
            board.press("This product")
            on_canvas(board, "Control+v")
            assert networks(stored(board)) == start
    assert stored(board).products[0].edges is None

    pick(board, "Nuts")
    on_node(board, "Kiosk", "Control+c")
    pick(board, "Bolts")
    board.click("Depot")
    board.type("Name", "Hub")
    on_canvas(board, "Control+v")
    bolts = networks(stored(board))["Bolts"]
    assert bolts["nodes"]["Kiosk"] == start["Nuts"]["nodes"]["Kiosk"]
    assert bolts["edges"]["Hub", "Kiosk"]["lead_time"] == 4

    other = visit(beside=board)
    board.press("All products")
    on_node(board, "Shop", "Control+c")
    on_node(board, "Shop", "Control+d")
    board.name("Outlet")
    other.press("All products")
    on_canvas(other, "Control+v")
    for tab, name in ((board, "Outlet"), (other, "Shop 2")):
        for product, network in networks(stored(tab)).items():
            assert network["nodes"][name] == start[product]["nodes"]["Shop"]


def test_a_node_without_edges_stays_and_changes_no_result(board, visit, web, tmp_path):
    opened(board, tmp_path, three_products())
    before = stored(board)
    board.add(0.5, 0.85, "New store")
    board.add(0.1, 0.85, "Pump works", source=True)
    names = set(board.names())
    pick(board, "Pumps")
    assert "New store" not in board.names()
    board.reload()
    pick(board, "Bolts")
    assert set(board.names()) == names > {"New store", "Pump works"}

    saved = netout.load(board.download(lambda: board.menu("File", "Save")).path())
    board.menu("Share", "Link…")
    link = board.field("Link", "#link-box").input_value()
    assert saved == from_fragment(link.split("#")[1]) == stored(board)
    assert all(saved.product(p.id) == before.product(p.id) for p in before.products)
    assert set(visit(link).names()) == names


def test_typed_and_imported_targets_stay_until_that_products_plan_is_asked_for(board, tmp_path):
    def targets():
        return [shop(stored(board), product).target for product in ("Bolts", "Pumps", "Nuts")]

    opened(board, tmp_path, three_products())
    board.tab("Products")
    expect(board.page.locator("#products-terms")).to_contain_text("Planning replaces the targets")
    plan(board, "Plan all 3 products")
    planned = targets()
    type_target(board, "Shop", 777)
    pick(board, "Nuts")
    expect(replans(board)).to_be_checked()
    (tmp_path / "nodes.csv").write_text("Product,Node,Target stock\nPumps,Shop,55\n")
    board.choose_files(tmp_path / "nodes.csv")
    board.press("Import", "#import-preview")
    board.type("Goal", 90, "#goal")
    board.reload()
    for product in ("Pumps", "Bolts"):
        pick(board, product)
        expect(replans(board)).not_to_be_checked()
    board.tab("Products")
    plan(board, "Plan 1 product")
    assert targets()[:2] == [777, 55]
    assert targets()[2] < planned[2]
    outdated = board.page.locator("#products-table .old th").all_text_contents()
    assert sorted(outdated) == ["Boltsheld", "Pumpsheld"]
    expect(board.page.locator("#products-terms")).to_contain_text('"Bolts" and "Pumps" keep')

    plan(board, "Plan them anew")
    assert targets()[0] < planned[0]
    board.press("Undo", "header")
    pick(board, "Pumps")
    assert targets()[:2] == [777, 55]
    replans(board).check()
    assert targets()[0] == 777
    assert targets()[1] < planned[1]


def test_the_goal_is_the_ranges_and_a_products_own_holds_and_is_named(board, tmp_path):
    def goals():
        scenario = stored(board)
        return [scenario.product(p.id).goal.fill_rate for p in scenario.products]

    data = without(three_products(), "goal")  # as `netout plan` writes it
    for product, rate in zip(data["products"], (0.95, 0.8, 0.95), strict=True):
        product["goal"] = {"fill_rate": rate}
    opened(board, tmp_path, data)
    expect(board.page.locator("#own-goal")).to_be_hidden()
    pick(board, "Pumps")
    expect(board.field("Goal", "#goal")).to_have_value("95")
    expect(board.page.locator("#own-goal")).to_contain_text("its own goal, 80% at each shop")
    for percent in (80, 90):
        board.type("Goal", percent, "#goal")
    assert goals() == [0.9, 0.8, 0.9]
    board.tab("Products")
    plan(board, "Plan all 3 products")
    assert {row[0]: row[2] for row in cells(board)}["Pumps"] == "80.0%"
    board.press("Use the range's goal", "#goal")
    assert goals() == [0.9] * 3


def test_a_plan_follows_what_is_known_of_each_products_demand_and_no_surprise(board, tmp_path):
    def replans_after(edit):
        plans = len(board.callbacks("plan"))
        edit()
        board.settle()
        assert replans(board).is_checked()
        return len(board.callbacks("plan")) > plans

    data = hardware(name="Hardware", periods=60, **PLANNED)
    data["products"][0]["nodes"]["Shop"]["demand"]["events"] = [
        {"start": 9, "periods": 3, "factor": 2}
    ]
    sales = [18, 23, 20, 17, 22, 21, 19, 24, 16, 20] * 6
    data["products"][1]["nodes"]["Shop"]["demand"] = series([*sales[:30], 2000, *sales[31:]])
    opened(board, tmp_path, data)
    board.tab("Products")
    plan(board, "Plan all 2 products")
    board.page.get_by_text("Start, trend, season and events").click()
    assert not replans_after(lambda: board.type("Demand ×", 3))
    assert replans_after(board.field("Known ahead").check)
    assert replans_after(lambda: board.type("Profile", "1; 1.5; 0.5"))
    assert [stored(board).product(p).anticipate for p in ("Bolts", "Pumps")] == [True, False]
    plan(board, "Plan 1 product")

    pick(board, "Pumps")
    calm = shop(stored(board), "Pumps").target
    board.page.get_by_text("Periods set aside").click()
    assert replans_after(board.page.get_by_label("a freak sale").check)
    assert shop(stored(board), "Pumps").target > 2 * calm

    before = stored(board)
    board.press("All products")
    on_node(board, "Shop", "Control+x")
    board.page.keyboard.press("Control+v")
    board.reload()
    assert networks(stored(board)) == networks(before)
    saved = board.download(lambda: board.menu("File", "Save")).path().read_text()
    assert json.loads(saved)["version"] == 3

    pick(board, "Bolts")
    board.field("Targets follow what is known").uncheck()
    expect(replans(board)).not_to_be_checked()
    assert not stored(board).product("Bolts").anticipate


class RandomEdits:
    """Edits the page at random, and keeps its own account of what every product should have."""

    def __init__(self, board, seed):
        self.board, self.random = board, random.Random(seed)
        self.networks = networks(stored(board))
        self.shown, self.for_all, self.replanning = "Bolts", False, set()
        self.clip, self.past, self.log = None, [], []

    def step(self):
        moves = [self.cut, self.copy, self.paste, self.paste, self.add, self.delete, self.retarget]
        moves += [self.switch_product, self.switch_product, self.switch_reach, self.replan]
        move = self.random.choice([*moves, self.replan, self.undo, self.undo, self.reload])
        self.log.append([move.__name__, self.shown, self.for_all])
        self.reshared = set()
        move()
        found = networks(stored(self.board))
        for product, network in found.items():
            expected = self.networks[product]
            assert self.fixed(product, network) == self.fixed(product, expected), self.log
            for buyer in self.reshared & {buyer for _, buyer in network["edges"]}:
                shares = [e["fraction"] for (_, to), e in network["edges"].items() if to == buyer]
                assert sum(shares) == pytest.approx(1), self.log
        self.networks = found
        assert set(self.board.names()) == set(found[self.shown]["nodes"]), self.log
        assert self.board.field("Product", "header").input_value() == self.shown
        assert replans(self.board).is_checked() == (self.shown in self.replanning), self.log

    def fixed(self, product, network):
        """Without a re-planning product's targets, and the fractions that the step shares out."""
        free = TARGETS if product in self.replanning else ()
        nodes = {name: without(node, *free) for name, node in network["nodes"].items()}
        return nodes, {
            lane: without(edge, "fraction") if lane[1] in self.reshared else edge
            for lane, edge in network["edges"].items()
        }

    def remember(self):
        self.past.append(copy.deepcopy((self.networks, self.shown, self.replanning)))

    def reached(self):
        return list(self.networks) if self.for_all else [self.shown]

    def some_node(self, sources=True):
        nodes = self.networks[self.shown]["nodes"]
        names = sorted(name for name in nodes if sources or "kind" not in nodes[name])
        self.log[-1].append(self.random.choice(names) if len(names) > sources else None)
        return self.log[-1][-1]

    def copy(self):
        if name := self.some_node():
            self.clip = (name, copy.deepcopy(self.networks), self.shown, [])
            on_node(self.board, name, "Control+c")

    def cut(self):
        if name := self.some_node():
            self.clip = (name, copy.deepcopy(self.networks), self.shown, self.reached())
            self.remove(name, "Control+x")

    def delete(self):
        if name := self.some_node():
            self.remove(name, "Delete")

    def remove(self, name, key):
        self.remember()
        on_node(self.board, name, key)
        for network in map(self.networks.get, self.reached()):
            network["nodes"].pop(name, None)
            self.reshared |= {buyer for supplier, buyer in network["edges"] if supplier == name}
            network["edges"] = {lane: e for lane, e in network["edges"].items() if name not in lane}

    def paste(self):
        if not self.clip:
            return
        self.remember()
        name, sources, seen, cut_from = self.clip
        on_canvas(self.board, "Control+v")
        (new,) = self.board.script("store.js", "m.state.selection.nodes")
        assert (new == name) == (name not in self.networks[self.shown]["nodes"]), self.log
        goes_back = bool(cut_from) and new == name
        for_all = self.for_all or (goes_back and len(cut_from) > 1)
        for product in self.networks if for_all else [self.shown]:
            is_own = for_all and (name in sources[product]["nodes"] or product != self.shown)
            source, network = sources[product if is_own else seen], self.networks[product]
            if name not in source["nodes"] or new in network["nodes"]:
                continue
            network["nodes"][new] = source["nodes"][name]
            for (supplier, buyer), edge in source["edges"].items():
                if buyer == name and supplier in network["nodes"]:
                    network["edges"][supplier, new] = edge
                elif buyer == name:
                    self.reshared.add(new)
                elif supplier == name and goes_back and (is_own or product == seen):
                    has_others = any(to == buyer for _, to in network["edges"])
                    if buyer in network["nodes"] and (edge["fraction"] < 1 or not has_others):
                        network["edges"][name, buyer] = edge
                        self.reshared.add(buyer)

    def add(self):
        self.remember()
        is_source = self.random.random() < 0.3
        supplier = None if is_source or self.for_all else self.some_node()
        kind = "source" if is_source else "stock"
        adding = "m.add(a[0], undefined, a[1] ?? undefined)"
        self.board.script("canvas/commands.js", adding, [kind, supplier])
        self.board.name("")
        (name,) = set(self.board.names()) - set(self.networks[self.shown]["nodes"])
        for product in self.reached():
            self.networks[product]["nodes"][name] = {"kind": "source"} if is_source else {}
        if supplier:
            self.networks[self.shown]["edges"][supplier, name] = {"fraction": 1, "lead_time": 2}

    def retarget(self):
        if name := self.some_node(sources=False):
            self.remember()
            target = 1000 + len(self.log)
            type_target(self.board, name, target)
            self.networks[self.shown]["nodes"][name]["target"] = target
            self.replanning.discard(self.shown)

    def switch_product(self):
        self.shown = self.random.choice(sorted(set(self.networks) - {self.shown}))
        pick(self.board, self.shown)

    def switch_reach(self):
        self.for_all = not self.for_all
        self.board.press("All products" if self.for_all else "This product")

    def replan(self):
        if not replans(self.board).is_visible():  # while the product cannot run
            self.log.pop()
            return
        self.remember()
        if not self.replanning:
            self.replanning = {
                product
                for product, network in self.networks.items()
                if not any(set(TARGETS) & set(node) for node in network["nodes"].values())
            } - {self.shown}
        self.replanning ^= {self.shown}
        replans(self.board).click()

    def undo(self):
        if self.past:
            self.networks, self.shown, self.replanning = self.past.pop()
            self.board.press("Undo", "header")

    def reload(self):
        self.board.reload()
        self.for_all, self.clip, self.past = False, None, []


# The first of these makes every kind of edit. NETOUT_TEST_SEEDS=30 tries that many.
@pytest.mark.parametrize("seed", range(11, 11 + int(os.environ.get("NETOUT_TEST_SEEDS", "1"))))
def test_random_edits_change_nothing_but_what_they_name(board, tmp_path, seed):
    opened(board, tmp_path, three_products())
    edits = RandomEdits(board, seed)
    for _ in range(50):
        edits.step()
