import pytest
from playwright.sync_api import expect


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
