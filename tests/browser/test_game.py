import json
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pytest
import segno
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import netout_core as netout
from netout_core import examples
from netout_core.game import from_link, new_game, score, to_link
from tests.builders import network, poisson
from tests.support import ROOT

_FAULTS = Path(__file__).with_name("layout_faults.js").read_text()
PHONE = {"size": (390, 844), "has_touch": True, "is_mobile": True}


def play(board, orders, first=0, by_touch=False):
    page = board.page
    for period, order in enumerate(orders, first):
        expect(page.locator(".now h2")).to_have_text(f"Week {period}")
        page.tap("#order") if by_touch else page.click("#order")
        page.keyboard.type(repr(order))
        page.tap(".order-form button") if by_touch else page.keyboard.press("Enter")
        expect(page.locator(".order-form[aria-busy=true]")).to_have_count(0)


def scores(board):
    rows = board.page.locator(".result-card tbody tr")
    cells = [row.locator("th, td").all_inner_texts() for row in rows.all()]
    return {
        name: dict(zip(("you", "networked", "local"), rest, strict=True)) for name, *rest in cells
    }


def serious(page, within=None):
    found = Axe().run(page, within).response["violations"]
    return [fault["id"] for fault in found if fault["impact"] in ("serious", "critical")]


def all_it_holds(board, game):
    """The page, its chart's data and every reply, less what differs from one visit to the next."""
    chart = "document.querySelector('.game-chart')"
    held = board.page.evaluate(
        f"""() => {{
            const page = document.body.cloneNode(true);
            for (const part of page.querySelectorAll('script, .game-chart')) part.remove();
            const traces = {chart}._fullData.map((trace) => Array.from(trace.y));
            return [page.innerHTML, {chart}.textContent, traces, {chart}.layout];
        }}"""
    )
    fetched = [r for r in board.requests if r.resource_type in ("fetch", "xhr")]
    replies = [request.response().text() for request in fetched]
    return json.dumps([held, replies]).replace(game.code, "")


def test_a_class_plays_from_a_link_and_hands_in(visit, web):
    teacher = visit()
    teacher.press("Lessons")
    teacher.page.get_by_role("button", name="Play the beer game").click()
    teacher.field("The others follow", "#seat-form").select_option("networked")
    teacher.field("The player sees", "#seat-form").select_option("downstream")
    teacher.type("Weeks", 10, "#seat-form")
    expect(teacher.page.locator("#seat-form")).to_contain_text("the first 10 of the run's 36 weeks")
    link = teacher.field("Link", "#seat-form").input_value()
    game = from_link(link.partition("#")[2])
    assert (game.seat, game.policy, game.view) == ("Wholesaler", "networked", "downstream")
    run = netout.simulate(game.scenario, "networked")
    orders = run.orders[:, 1].tolist()
    assert any(order != round(order) for order in orders)

    student = visit(link, **PHONE)
    play(student, orders[:3], by_touch=True)
    student.reload()
    assert student.page.url == link
    play(student, orders[3:6], 3, by_touch=True)
    expect(student.page.locator(".books")).to_contain_text("Customers' demand8")
    student = visit(link, beside=student)  # the link is tapped once more
    play(student, orders[6:], 6, by_touch=True)
    expect(student.page.locator(".result-card h2")).to_contain_text("matched the networked")
    found = scores(student)
    assert all(row["you"] == row["networked"] for row in found.values())
    assert found["Network's cost"]["you"] == f"${run.cost_by_period.sum():,.2f}"
    assert found["Cost of the seat"]["you"] != found["Cost of the seat"]["local"]
    expect(student.page.locator("#game")).to_contain_text("never parted")
    student.page.fill("#player", "<b>Zoë</b>")
    student.press("Make my link")
    result = student.field("Link", "#game").input_value()

    teacher.page.goto(result)
    expect(teacher.page.locator(".result-card")).to_contain_text("Handed in by <b>Zoë</b>.")
    assert scores(teacher) == found
    idle = replace(game.after([0] * 10), player="Sam")
    easier = replace(idle, policy="local", player="Kim")
    teacher.page.click("text=Compare a class")
    others = " ".join(f"and {web.url}#{to_link(each)}," for each in (idle, easier))
    teacher.page.fill("textarea", f"{others} {result}\n{link}")
    teacher.press("Compare")
    expect(teacher.page.locator(".class-results .errors li")).to_contain_text(
        ["Kim: this is another game", "Link 4: This link starts a game"]
    )
    ranked = teacher.page.locator(".class-results tbody th :is(a, b)").all_inner_texts()
    assert sorted(ranked[:2]) == ["<b>Zoë</b>", "Networked policy"]
    assert ranked[2:] == ["Local policy", "Sam"]

    kept = teacher.page.get_by_role("link", name="Open in the dashboard").get_attribute("href")
    teacher.page.goto(kept)
    teacher.page.wait_for_selector("#page")
    teacher.wait_until_ready()
    assert list(teacher.scenario().stock_nodes[1].orders) == orders


def test_the_teacher_shows_a_code_and_compares_the_class_without_playing(visit, web):
    board = visit()
    board.press("Lessons")
    board.page.get_by_role("button", name="Play the beer game").click()
    link = board.field("Link", "#seat-form").input_value()
    address = board.page.get_by_role("link", name="Show to a class").get_attribute("href")
    teacher = visit(web.origin + address)
    page = teacher.page
    code = page.get_by_role("img", name="QR code")
    box = code.bounding_box()
    assert box["height"] > 650 and box["y"] + box["height"] <= 768
    squares = segno.make_qr(link, error="L").svg_inline().partition(' d="')[2].partition('"')[0]
    assert squares in unquote(code.get_attribute("src"))
    expect(page.locator(".game-chart, #order")).to_have_count(0)  # nothing gives the demand away

    game = from_link(link.partition("#")[2])
    played = {"<b>Ann</b>": [10] * 11 + [8] * 25, "Bo": [22, 14] + [8] * 34}
    results = [replace(game.after(orders), player=name) for name, orders in played.items()]
    page.fill("textarea", " ".join(f"{web.url}#{to_link(result)}" for result in results))
    teacher.press("Compare")
    scored = {result.player: score(result) for result in results}
    scored |= {f"{p.capitalize()} policy": score(game, p) for p in ("networked", "local")}
    by_seat = sorted(scored, key=lambda name: scored[name].cost)
    by_network = sorted(scored, key=lambda name: scored[name].network_cost)
    assert by_seat[0] != by_network[0]
    names = page.locator(".standings tbody th :is(a, b)")
    expect(names).to_have_text(by_seat)
    teacher.press("Network's cost")
    expect(names).to_have_text(by_network)
    expect(page.locator(".winners")).to_contain_text(f"whole network: {by_network[0]}.")

    page.get_by_role("link", name="Bo").hover()
    drawn = page.evaluate(
        """document.querySelector('.game-chart')._fullData.map(
            (trace) => [Array.from(trace.y), trace.opacity])"""
    )
    ann, bo, _, networked, local = drawn
    assert [ann, bo] == [[played["<b>Ann</b>"], 0.2], [played["Bo"], 1]]
    assert networked[0] == pytest.approx(scored["Networked policy"].ledger.orders)
    assert local[0] == pytest.approx(scored["Local policy"].ledger.orders)
    assert serious(page) == []


def test_nothing_on_the_page_depends_on_a_later_period(visit, web):
    calm = examples.beer_game().to_dict()
    wild = json.loads(json.dumps(calm))
    wild["nodes"][0]["demand"]["events"].append({"start": 6, "factor": 11})
    wild["edges"][2]["outages"] = [{"start": 6, "periods": 5}]
    seen = []
    for data in (calm, wild):
        game, _ = new_game(netout.load(data), "Wholesaler", "networked", "downstream", 36)
        board = visit(f"{web.url}#{to_link(game)}")
        play(board, [5] * 6)
        before = all_it_holds(board, game)
        assert (
            board.page.evaluate("document.querySelector('.game-chart').layout.xaxis.range[1]") < 6
        )
        play(board, [5], 6)
        seen.append((before, all_it_holds(board, game)))
    assert seen[0][0] == seen[1][0]
    assert seen[0][1] != seen[1][1]


def test_a_game_leaves_the_players_work_and_outlives_bad_input(visit, web):
    board = visit()
    board.click("Depot 4")
    board.type("Target", 77)
    work = board.data()
    board.page.mouse.click(*board.at("Depot 4"), button="right")
    board.choose("Take this seat…")
    link = board.page.get_by_role("link", name="Play", exact=True).get_attribute("href")
    assert from_link(link.partition("#")[2]).node.target == 77
    assert serious(board.page, "#seat-dialog") == []

    board.page.add_init_script(
        "Object.defineProperty(window, 'localStorage', { get() { throw 1; } })"
    )
    board.page.goto(link[:-9])
    expect(board.page.locator("#game .errors")).to_contain_text("cut off or damaged")
    board.page.goto(link)
    for typed, refusal in (
        ("", "or 0 for nothing"),
        ("-3", "sent back"),
        ("9e12", "between 0 and"),
    ):
        board.page.fill("#order", typed)
        board.press("Order")
        expect(board.page.locator("#order-error")).to_contain_text(refusal)
    board.page.fill("#order", "2,5")
    board.press("Order")
    expect(board.page.locator(".now h2")).to_have_text("Period 1")
    board.reload()
    expect(board.page.locator(".now h2")).to_have_text("Period 1")
    board.page.once("dialog", lambda dialog: dialog.accept())
    board.press("Start again")
    expect(board.page.locator(".now h2")).to_have_text("Period 0")
    board.page.get_by_role("link", name="Leave").click()
    board.page.wait_for_selector("#page")
    board.wait_until_ready()
    assert board.data() == work


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_no_screen_is_clipped_or_troubles_axe(visit, web, theme):
    depot = "Regionales_Verteilzentrum_Nordrhein-Westfalen <i>$5 and $10</i>"
    scenario = network(
        {"Shop": {"demand": poisson(123_456)}, depot: {"holding_cost": 12.345, "review_period": 2}},
        [("Port", depot, 1, 2), (depot, "Shop", 1, 2)],
        periods=6,
        shortage="backorder",
        calendar={"period": "week", "start": "2024-09-23"},
        unit="half pallets",
        currency="CHF",
    )
    game, _ = new_game(scenario, depot, "local", "downstream", 6)
    board = visit(f"{web.url}#{to_link(game)}", color_scheme=theme)
    page, faults = board.page, {}

    def look(screen):
        for width, height in ((390, 844), (1366, 768), (1920, 1080)):
            page.set_viewport_size({"width": width, "height": height})
            page.wait_for_function(
                """() => [...document.querySelectorAll('.game-chart:has(svg)')].every(
                    (chart) => Math.abs(chart._fullLayout.width - chart.clientWidth) < 2)"""
            )
            faults[screen, width] = page.evaluate(_FAULTS) + page.evaluate(
                """[...document.querySelectorAll('#game .panel')]
                    .filter((panel) => panel.scrollWidth > panel.clientWidth)
                    .map((panel) => panel.textContent)"""
            )
        faults[screen] = serious(page)

    for order in ("1234567.891", "0", "5"):
        if order == "5":
            look("a turn")
        page.fill("#order", order)
        board.press("Order")
        expect(page.locator(".order-form[aria-busy=true]")).to_have_count(0)
    board.press("Make my link")
    result = board.field("Link", "#game").input_value()
    page.click("text=Every order")
    page.click("text=Compare a class")
    page.fill("textarea", result)
    board.press("Compare")
    page.wait_for_selector(".class-results table")
    look("the debrief")
    assert {screen: found for screen, found in faults.items() if found} == {}


def test_a_game_that_version_1_kept_in_the_browser_goes_on(visit, web):
    kept = json.loads((ROOT / "tests/fixtures/v2/game.json").read_text())
    items = [{"name": key, "value": json.dumps(record)} for key, record in kept["browser"].items()]
    state = {"cookies": [], "origins": [{"origin": web.origin, "localStorage": items}]}
    board = visit(f"{web.url}#{kept['link']}", storage_state=state)
    expect(board.page.locator(".now")).to_have_text("Week of 31 Jan 20228 weeks to go")
