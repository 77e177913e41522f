import json

import pytest
from playwright.sync_api import expect

import netout_core as netout
from netout_core.files import to_fragment
from netout_core.scenario import with_positions
from tests.ranges import hardware


@pytest.mark.parametrize(
    ("script", "broken", "reason"),
    [
        ("", "**/js/store.js", "Failed to fetch"),
        ("", "**/dash_renderer*", "DashRenderer is not defined"),
        ("", "**/plotly*.min.js", "plotly.js could not be loaded"),
        ("delete Array.prototype.with", "", "This browser is too old."),
    ],
)
def test_a_page_that_cannot_start_says_why(chromium, web, script, broken, reason):
    with chromium.new_page() as page:
        page.add_init_script(script)
        if broken:
            page.route(broken, lambda route: route.abort())
        page.goto(web.url)
        expect(page.locator("#not-started[data-failed]")).to_be_visible()
        expect(page.get_by_role("alert")).to_contain_text(reason)


def test_a_start_that_hangs_is_owned_up_to_in_time(chromium, web):
    with chromium.new_page() as page:
        page.route("**/_dash-layout", lambda _: None)
        page.goto(web.url)
        note = page.locator("#not-started")
        for milliseconds, shown in ((1_000, False), (21_000, True)):
            note.evaluate(
                "(note, at) => { const [wait] = note.getAnimations(); wait.pause(); "
                "wait.currentTime = at; }",
                milliseconds,
            )
            assert note.is_visible() == shown


def test_a_job_needs_no_static_response_json(board):
    assert board.page.locator("#not-started").count() == 0
    board.page.evaluate("delete Response.json")
    board.tab("Risk")
    board.press("Run", "#risk-tab")
    board.page.wait_for_selector("#risk-result .headline")


def test_a_product_that_gives_a_node_no_position_is_laid_out(visit, web):
    data = hardware()
    data["products"][0]["nodes"]["Shop"]["position"] = None
    board = visit(f"{web.url}#{to_fragment(netout.load(data))}")
    board.reload()
    board.click("Shop")
    board.assert_charts_match_the_core()


def kept(scenario, **more):
    record = {"version": 2, "id": "mine", "savedAt": 1, "name": "Mine", "replan": False}
    return record | {"scenario": json.dumps(scenario)} | more


def reload_with(board, stored):
    text = stored if isinstance(stored, str) else json.dumps(stored)
    board.page.evaluate("(text) => sessionStorage.setItem('netout.tab', text)", text)
    board.reload()


def offered(board):
    return board.download(lambda: board.press("Download it", "#toasts")).path().read_text()


SOUND = with_positions(netout.load(hardware(name="Mine"))).to_dict()
# It has the outline of a scenario, and only fails when it is drawn.
UNDRAWABLE = SOUND | {
    "products": [{"id": "Bolts", "nodes": {"Shop": {"demand": {"kind": "series"}}}}]
}


def test_work_that_can_be_mended_is_and_the_original_is_offered(board):
    toasts = board.page.locator("#toasts")
    reload_with(board, kept(hardware(name="Mine"), product=7, productResults=[None], plan=3))
    expect(toasts).to_contain_text("were laid out")
    assert json.loads(offered(board)) == hardware(name="Mine")
    assert netout.load(board.script("store.js", "m.state.range")) == netout.load(SOUND)

    unlisted = SOUND | {
        "nodes": [node | {"orders": [None]} for node in SOUND["nodes"]],
        "x": [None],
    }
    for baseline in ("{", json.dumps(unlisted)):
        reload_with(board, kept(SOUND, baseline=baseline))
        expect(toasts).to_contain_text("without its baseline")
        assert offered(board) == baseline
        assert board.scenario().name == "Mine"
    board.reload()
    expect(toasts).to_be_empty()
    board.assert_charts_match_the_core()


def test_work_that_cannot_be_shown_is_set_aside_and_the_page_starts(board, visit):
    first = board.scenario()
    dangling = SOUND | {"nodes": SOUND["nodes"][1:]}
    for stored in ("{no JSON", kept(dangling), kept(UNDRAWABLE)):
        reload_with(board, stored)
        expect(board.page.locator("#toasts")).to_contain_text("It is set aside")
        assert offered(board) == (stored if isinstance(stored, str) else stored["scenario"])
        assert board.scenario() == first
    board.assert_charts_match_the_core()

    other = visit(beside=board)
    expect(other.page.locator("#toasts")).to_be_empty()
    other.menu("File", "Recent work…")
    expect(other.page.locator("#recent-list li")).to_have_count(3)
    other.press("Mine (set aside)", "#recent-list")
    expect(other.page.locator("#toasts")).to_contain_text("It could not be drawn")
    assert json.loads(offered(other)) == UNDRAWABLE
    assert other.scenario() == first


def test_a_damaged_tab_spares_the_sound_copy_and_a_damaged_copy_is_met_once(board, visit):
    board.type("Mean demand", 21)
    board.settle()
    sound = board.scenario()
    record = json.loads(board.page.evaluate("sessionStorage['netout.tab']"))
    reload_with(board, record | {"scenario": "[]"})
    assert visit(beside=board).scenario() == sound

    put = """(record) => new Promise((done) => {
        indexedDB.open("netout").onsuccess = ({ target }) => {
            const work = target.result.transaction("work", "readwrite").objectStore("work");
            work.put(record).onsuccess = () => done();
        };
    })"""
    board.page.evaluate(put, kept(UNDRAWABLE, savedAt=record["savedAt"] + 1))
    expect(visit(beside=board).page.locator("#toasts")).to_contain_text("It is set aside")
    assert visit(beside=board).scenario() == sound


def test_under_an_earlier_releases_one_switch_a_products_typed_targets_stay(board):
    planned = SOUND | {"goal": {"fill_rate": 0.9}, "shortage": "backorder", "start": "running"}
    reload_with(board, kept(planned, replan=True, product="Pumps", productResults=[]))
    assert board.scenario().stock_nodes[0].target < 70
    board.type("Product", "Bolts", "header")
    board.settle()
    assert board.scenario().stock_nodes[1].target == 150
