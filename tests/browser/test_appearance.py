from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

_FAULTS = Path(__file__).with_name("layout_faults.js").read_text()
# Nobody scrolls a panel in front of a class. A phone scrolls the page itself.
_CUT_OFF = """() => [...document.querySelectorAll("#network-side, .inspector-body, .tab-body")]
    .concat(innerWidth > 900 ? document.documentElement : [])
    .filter((part) => part.scrollHeight > part.clientHeight + 1)
    .map((part) => `${part.id || part.className} is cut off`)"""


def tour(board):
    """Brings up each kind of screen in turn, and yields its name."""
    yield "first screen"
    board.click_edge("Source 7", "Depot 4")
    yield "edge"
    board.click("Depot 4")
    board.press("Step on" if board.page.is_visible("[data-action=why]") else "Play")
    board.press("Why?")
    board.page.wait_for_selector(".why table")
    board.tab("Tables")
    board.page.wait_for_selector("#grid .ag-row")
    yield "playback and tables"
    board.section("Links")
    board.tab("Risk")
    board.press("Run", "#risk-tab")
    board.page.wait_for_selector("#risk-result .main-svg")
    yield "links and risk"
    board.section("Stock")
    board.tab("What-if")
    board.press("Pin")
    board.type("Target", 90)
    board.settle()
    board.tab("What-if")
    yield "baseline"
    board.tab("Maths")
    board.press("Policies")
    board.page.wait_for_selector("mjx-container")
    yield "maths"
    board.tab("Charts")
    board.press("Node")
    board.settle()
    yield "problems"
    board.press("Lessons")
    board.page.get_by_role("button", name="Forecasts and the bullwhip").click()
    board.press("Explain")
    board.menu("View and help", "Presenter mode")
    board.settle()
    yield "a lesson, presented"
    board.press("Play")
    board.field("Period", "#playback").fill("16")
    board.press("Why?")
    board.page.wait_for_selector(".why:not(.stale) table")
    yield "a sum in a lesson, presented"
    board.press("Leave")
    board.example("weekly-orders")
    board.press("Play")
    board.field("Period", "#playback").fill("16")
    board.press("Why?")
    board.page.wait_for_selector(".why:not(.stale) table")
    board.tab("Maths")
    board.press("Bullwhip")
    board.page.wait_for_selector("#maths-content .barlayer")
    yield "the longest sum, presented"
    board.press("Hide the future")
    yield "the future hidden, presented"
    board.press("Both")
    board.page.wait_for_selector("#twin .order", state="attached")
    yield "both policies, presented"
    board.menu("View and help", "Presenter mode")
    board.press("Stop playback")
    board.page.locator("#canvas").scroll_into_view_if_needed()
    board.page.mouse.click(*board.at("Depot"), button="right")
    yield "menu"
    board.choose("Add an outage…")
    yield "a form in place"
    board.page.keyboard.press("Escape")


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, theme, tmp_path):
    board = visit(color_scheme=theme)
    assert board.page.get_attribute("html", "data-theme") == theme

    def serious():
        found = Axe().run(board.page).response["violations"]
        return [
            (v["id"], node["html"][:200])
            for v in found
            for node in v["nodes"]
            if v["impact"] in ("serious", "critical")
        ]

    faults = {screen: serious() for screen in tour(board)}
    for opener in ("Examples", "Help"):
        board.press(opener) if opener == "Examples" else board.menu("View and help", opener)
        faults[opener] = serious()
        board.page.keyboard.press("Escape")
    (path := tmp_path / "edges.csv").write_text("from,to,lead_time,note\nA,B,2.5,x\n")
    board.choose_files(path)
    board.page.wait_for_selector("#import-preview:not(.waiting) .notices")
    faults["import"] = serious()
    assert {screen: found for screen, found in faults.items() if found} == {}


@pytest.mark.parametrize("size", [(1920, 1080), (1366, 768), (390, 844)], ids=str)
def test_nothing_is_clipped_or_overlaps(visit, size):
    board = visit(size=size)

    def faults_of(screen):
        cut = board.page.evaluate(_CUT_OFF) if screen.endswith("presented") else []
        return [*board.page.evaluate(_FAULTS), *cut]

    faults = {screen: faults_of(screen) for screen in tour(board)}
    assert {screen: found for screen, found in faults.items() if found} == {}


def test_cause_and_effect_share_a_laptops_first_screen(board):
    assert board.page.evaluate("document.documentElement.scrollHeight") == 768
    for part in (
        board.page.locator("#canvas"),
        board.field("Mean demand slider"),
        board.page.locator("#chart"),
    ):
        box = part.bounding_box()
        assert box["y"] + box["height"] <= 768


def test_the_chosen_theme_is_remembered(board):
    board.menu("View and help", "Switch theme")
    board.reload()
    assert board.page.get_attribute("html", "data-theme") == "dark"
    assert board.canvas("cy.nodes()[0].style('background-color')") == "rgb(25,29,38)"
