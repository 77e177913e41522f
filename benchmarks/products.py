"""A range of products on the page, in headless Chromium against gunicorn with its defaults."""

import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

import netout_core as netout
from netout_core.tables.writing.orders import orders_csv
from tests.dashboard import Dashboard, launch_chromium
from tests.ranges import grocery_range
from tests.servers import Web

from .page import STOPWATCH

# A smaller number checks quickly that the benchmark runs.
PRODUCTS = int(os.environ.get("BENCHMARK_PRODUCTS", 500))
_PATIENCE_MS = 20 * 60 * 1000


def rows() -> Iterator[tuple[str, str]]:
    yield (
        f"The order list of {PRODUCTS} products × 21 stores, in CPU time",
        f"{_order_seconds():.0f} s",
    )
    with Web(gunicorn=True) as server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        seconds = []
        for count in (PRODUCTS // 10, PRODUCTS):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(_PATIENCE_MS)
            board = Dashboard(page, server.url)
            with tempfile.TemporaryDirectory() as folder:
                netout.save(netout.load(grocery_range(count)), path := Path(folder) / "range.json")
                board.open(path)
            seconds.append(_plan_all(board, count))
        yield f"Plan {PRODUCTS} products × 21 stores × 104 weeks", f"{seconds[1]:.0f} s"
        yield f"The same, against {PRODUCTS // 10} products", f"{seconds[1] / seconds[0]:.1f}×"
        yield f"Switch among {PRODUCTS} products, to painted charts", f"{_switch_ms(board):.0f} ms"
        began = time.perf_counter()
        board.download(lambda: board.menu("Share", "Workbook (Excel)"))
        yield f"The workbook of {PRODUCTS} products", f"{time.perf_counter() - began:.0f} s"


def _order_seconds() -> float:
    """From the file to the CSV. Ten products are planned, and repeated to make up the range."""
    data = netout.plan(netout.load(grocery_range(min(PRODUCTS, 10))), 0.98, "network").to_dict()
    books = {"stock_now": 60, "open_orders": [{"quantity": 40, "due": due} for due in (0, 1)]}
    planned = [{name: node | books for name, node in p["nodes"].items()} for p in data["products"]]
    data["products"] = [
        data["products"][number % 10] | {"id": f"Item {number}", "nodes": planned[number % 10]}
        for number in range(PRODUCTS)
    ]
    with tempfile.TemporaryDirectory() as folder:
        netout.save(netout.load(data), path := Path(folder) / "range.json")
        began = time.process_time()
        found = netout.orders(netout.load(path))
        orders_csv(found)
    assert len(found.sites) == 24 * PRODUCTS
    return time.process_time() - began


def _plan_all(board: Any, count: int) -> float:
    board.tab("Products")
    began = time.perf_counter()
    board.press(f"Plan all {count} products")
    board.page.wait_for_selector("#products-tab:not(.running)")
    seconds = time.perf_counter() - began
    planned = board.script("store.js", "m.state.productResults.filter(({ row }) => row).length")
    assert planned == count, f"only {planned} of {count} products were planned"
    return seconds


def _switch_ms(board: Any) -> float:
    times = []
    board.tab("Charts")
    for number in range(1, 8):
        board.settle()
        board.field("Product", "header").fill(f"Item {number}")
        board.page.evaluate(STOPWATCH, "keydown")
        board.page.keyboard.press("Enter")
        times.append(board.page.evaluate("window.elapsed"))
    return float(statistics.median(times))
