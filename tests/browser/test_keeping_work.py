import json

from playwright.sync_api import expect

import netout_core as netout
from tests.servers import Web
from tests.support import ROOT

FAILED_LOAD = "Failed to load resource"
FIXTURES = ROOT / "tests" / "fixtures" / "v1"


def mean_demand(board):
    return board.scenario().stock_nodes[0].demand.mean


def test_work_survives_a_reload_a_closed_tab_and_a_server_restart(visit):
    with Web() as server:
        board = visit(server.url, tolerates=FAILED_LOAD)
        board.type("Mean demand", 21)
        board.reload()
        assert mean_demand(board) == 21
        server.stop()
        board.type("Mean demand", 23)
        expect(board.page.locator("#toasts")).to_contain_text("does not answer")
        saved = board.download(lambda: board.menu("File", "Save"))
        assert netout.load(saved.path()) == board.scenario()
        server.start()
        board.page.wait_for_selector("body[data-results=current]")
        board.assert_charts_match_the_core()
        expect(board.page.locator("#toasts")).to_be_empty()
        board.page.close()
        assert mean_demand(visit(server.url, beside=board)) == 23


def test_fifteen_quick_edits_under_latency_lose_none(board):
    network = board.page.context.new_cdp_session(board.page)
    conditions = {
        "offline": False,
        "latency": 300,
        "downloadThroughput": -1,
        "uploadThroughput": -1,
    }
    network.send("Network.enable")
    network.send("Network.emulateNetworkConditions", conditions)
    for _ in range(5):
        board.field("Mean demand slider").press("ArrowRight")
    for _ in range(5):
        board.press("New random draw")
    for source, buyer in (
        (6, "Shop 1"),
        (6, "Shop 2"),
        (7, "Shop 1"),
        (8, "Shop 2"),
        (8, "Depot 4"),
    ):
        board.connect(f"Source {source}", buyer)
    assert (mean_demand(board), board.scenario().seed, len(board.scenario().edges)) == (20, 6, 16)
    board.assert_charts_match_the_core()


def test_two_tabs_do_not_overwrite_each_other(board, visit):
    board.type("Scenario name", "First", "header")
    other = visit(beside=board)
    other.type("Scenario name", "Second", "header")
    other.type("Mean demand", 30)
    board.type("Mean demand", 5)
    board.reload()
    other.reload()
    assert (mean_demand(board), mean_demand(other)) == (5, 30)
    board.page.close()
    other.menu("File", "Recent work…")
    expect(other.page.locator("#recent-list li")).to_have_count(2)
    other.press("First", "#recent-list")
    assert mean_demand(other) == 5


def test_a_half_drawn_network_saves_and_opens(board, visit):
    board.add(0.7, 0.92, "Alone")
    board.type("Scenario name", "Half / drawn", "header")
    saved = board.download(lambda: board.menu("File", "Save"))
    assert saved.suggested_filename == "Half-drawn.json"
    other = visit()
    other.open(saved.path())
    assert other.scenario() == board.scenario()
    expect(other.page.locator("#problems")).to_contain_text("Nothing supplies it")


def test_a_bad_file_changes_nothing(board, tmp_path):
    board.type("Mean demand", 21)
    before = board.data()
    bad = tmp_path / "bad.json"
    bad.write_text(json.dumps(before | {"perids": 3, "gain": 7}))
    board.choose_files(bad)
    expect(board.page.locator("#error-text li")).to_have_count(2)
    expect(board.page.locator("#error-text")).to_contain_text('Did you mean "periods"?')
    assert board.data() == before


def test_a_file_on_the_command_line_opens_once(visit):
    with Web(FIXTURES / "scenario.json") as server:
        board = visit(server.url)
        assert board.scenario() == netout.load(FIXTURES / "scenario.json")
        board.type("Scenario name", "Mine", "header")
        board.reload()
        assert board.scenario().name == "Mine"


def test_version_1_browser_state_and_link_still_open(board, visit, web):
    expected = netout.load(FIXTURES / "scenario.json")
    record = (FIXTURES / "browser-record.json").read_text(encoding="utf-8")
    board.page.evaluate("(record) => sessionStorage.setItem('netout.tab', record)", record)
    board.reload()
    assert board.scenario() == expected
    expect(board.page.locator("#baseline-strip")).to_contain_text("Periods: 10 → 12")

    board.page.evaluate(
        """(record) => new Promise((done) => {
            indexedDB.open("netout").onsuccess = ({ target }) => {
                const saving = target.result.transaction("work", "readwrite");
                saving.objectStore("work").put(record);
                saving.oncomplete = () => done();
            };
        })""",
        json.loads(record),
    )
    assert visit(beside=board).scenario() == expected
    assert visit(f"{web.url}#{(FIXTURES / 'link.txt').read_text().strip()}").scenario() == expected


def test_work_from_a_newer_release_is_not_misread(board):
    board.page.evaluate(
        """sessionStorage.setItem('netout.tab', '{"version": 3, "scenario": "{}"}')"""
    )
    board.reload()
    expect(board.page.locator("#toasts")).to_contain_text("newer release")
    assert '"version": 3' in board.page.evaluate("sessionStorage.getItem('netout.tab')")
    board.assert_charts_match_the_core()


def leaving_asks(board):
    """Reloads, and tells whether the page asked first."""
    asked = []

    def agree(dialog):
        asked.append(dialog.type)
        dialog.accept()

    board.page.on("dialog", agree)
    board.reload()
    board.page.remove_listener("dialog", agree)
    return asked == ["beforeunload"]


def test_a_browser_is_asked_to_keep_its_storage_and_a_full_one_is_owned_up_to(board):
    toasts = board.page.locator("#toasts")
    board.page.evaluate("() => { navigator.storage.persist = async () => (window.asked = true) }")
    board.type("Mean demand", 21)
    board.page.wait_for_function("() => window.asked")
    assert not leaving_asks(board)

    full = "IDBObjectStore.prototype.put = () => { throw new DOMException('Full') }"
    board.page.evaluate(f"() => {{ {full} }}")
    board.page.add_init_script(f"if (!sessionStorage.room) {{ {full} }}")
    board.type("Mean demand", 22)
    expect(toasts).to_contain_text("storage is full or off")
    assert leaving_asks(board)
    board.blank()
    expect(toasts).to_contain_text("has not kept your earlier work")
    expect(toasts).not_to_contain_text("Recent work")
    board.press("Undo", "#toasts")
    assert mean_demand(board) == 22
    board.download(lambda: board.menu("File", "Save"))
    board.page.evaluate("sessionStorage.room = 'again'")
    assert not leaving_asks(board)
    board.blank()
    board.menu("File", "Recent work…")
    board.page.locator("#recent-list li button").first.click()
    assert mean_demand(board) == 22


def test_with_storage_off_the_page_works_and_asks_before_work_is_lost(board):
    board.page.add_init_script("""
        for (const name of ["sessionStorage", "localStorage", "indexedDB"])
            Object.defineProperty(window, name, {
                get() { throw new DOMException("", "SecurityError"); },
            });""")
    board.reload()
    expect(board.page.locator("#toasts")).to_be_empty()
    board.type("Mean demand", 21)
    expect(board.page.locator("#toasts")).to_contain_text("storage is full or off")
    board.menu("File", "Recent work…")
    expect(board.page.locator("#recent-list")).to_have_text("This browser's storage is off.")
    assert leaving_asks(board)
