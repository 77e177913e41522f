"""From a key press to the painted charts, in headless Chromium against gunicorn."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

import netout_core as netout
from netout_core.tables import Upload, import_tables
from tests.dashboard import Dashboard, launch_chromium
from tests.servers import ROOT, Web

WILLEMS = ROOT.parent / "shared" / "data" / "willems-38"

# Starts at the next event of a kind, and stops after the frame that shows the charts' answer.
STOPWATCH = """async (kind) => {
    const scripts = document.querySelector('script[src$="js/theme.js"]').src;
    const { state } = await import(new URL("store.js", scripts));
    window.elapsed = new Promise((resolve) => {
        const afterPaint = (then) => requestAnimationFrame(() => setTimeout(then));
        const before = state.shown;
        const started = ({ timeStamp }) => new MutationObserver((_, observer) => {
            if (state.shown === before || document.body.dataset.charts !== "current") return;
            observer.disconnect();
            afterPaint(() => resolve(performance.now() - timeStamp));
        }).observe(document.body, { attributeFilter: ["data-charts"] });
        if (kind === "keydown") return addEventListener(kind, started, { once: true });
        // The page's file input is never attached, so its event does not reach the window.
        const click = HTMLInputElement.prototype.click;
        HTMLInputElement.prototype.click = function () {
            this.addEventListener(kind, started);
            click.call(this);
        };
    });
}"""


def rows() -> Iterator[tuple[str, str]]:
    with Web(gunicorn=True) as server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)

        def fresh() -> Any:
            return Dashboard(browser.new_page(viewport={"width": 1366, "height": 768}), server.url)

        charts, headline = _first_page_ms(browser, server.url)
        yield "First page in a new profile: charts; headline", f"{charts:.0f} ms; {headline:.0f} ms"
        board = fresh()
        yield "Slider to painted charts, five-node mesh", f"{_slider_ms(board, 25):.0f} ms"
        board.press("Compare at equal service")
        yield "The same while re-planning; then the headline", _replanning_ms(board, 25)
        board.example("generated")
        yield "The same, 100 nodes × 365 periods", _replanning_ms(board, 9)
        board.page.close()

        work = "willems-38 (2,025 nodes, 17,045 edges): open it; then one edit"
        if not WILLEMS.exists():
            yield work, "skipped: ../shared/data is not here"
            return
        tables = [
            Upload(name, (WILLEMS / name).read_bytes()) for name in ("edges.csv", "nodes.csv")
        ]
        with tempfile.TemporaryDirectory() as folder:
            netout.save(import_tables(tables)[0], path := Path(folder) / "willems.json")
            openings = []
            for _ in range(3):
                board.page.close()
                board = fresh()
                board.page.evaluate(STOPWATCH, "change")
                board.choose_files(path)
                openings.append(board.page.evaluate("window.elapsed"))
        yield (
            work,
            f"{statistics.median(openings) / 1000:.1f} s; {_slider_ms(board, 7) / 1000:.2f} s",
        )


def _first_page_ms(browser: Any, url: str) -> tuple[float, float]:
    """The medians of five visits, from the start of navigation."""
    visits = []
    for _ in range(5):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(url, wait_until="commit")
        shown = "(part) => document.querySelector(part) && performance.now()"
        parts = ("#chart .scatterlayer .trace", "#verdict:not(:empty)")
        visits.append([page.wait_for_function(shown, arg=part).json_value() for part in parts])
        page.close()
    charts, headline = map(statistics.median, zip(*visits, strict=True))
    return charts, headline


def _slider_ms(board: Any, presses: int) -> float:
    return _press_slider(board, presses)[0]


def _replanning_ms(board: Any, presses: int) -> str:
    charts, headline = _press_slider(board, presses)
    return f"{charts:.0f} ms; {headline:.0f} ms"


def _press_slider(board: Any, presses: int) -> tuple[float, float]:
    """The medians to the charts and to the headline, after two presses to warm up.

    The slider goes ten steps up, then down.
    """
    charts, headline = [], []
    board.field("Mean demand slider").focus()
    for press in range(presses + 2):
        board.settle()
        board.page.wait_for_timeout(200)
        board.page.evaluate(STOPWATCH, "keydown")
        pressed = time.perf_counter()
        board.page.keyboard.press("ArrowLeft" if press % 20 >= 10 else "ArrowRight")
        charts.append(board.page.evaluate("window.elapsed"))
        board.page.wait_for_function("() => document.body.dataset.results !== 'coming'")
        headline.append(1000 * (time.perf_counter() - pressed))
    return float(statistics.median(charts[2:])), statistics.median(headline[2:])
