"""Pictures of the real page, for docs/pictures."""

import contextlib

from playwright.sync_api import sync_playwright

from tests.dashboard import Dashboard, launch_chromium
from tests.servers import PATIENCE_SECONDS, Web
from tests.support import ROOT

_WITHOUT_TOASTS = "#toasts { visibility: hidden }"


@contextlib.contextmanager
def dashboard():
    """The page on a server of its own, at a laptop's size."""
    with Web() as web, sync_playwright() as playwright:
        size = {"width": 1366, "height": 768}
        context = launch_chromium(playwright).new_context(viewport=size, reduced_motion="reduce")
        context.set_default_timeout(1000 * PATIENCE_SECONDS)
        board = Dashboard(context.new_page(), web.url)
        yield board
        assert board.errors == []


def picture(board, name, selector="body", height=None):
    """Of one element, or of its top `height` pixels."""
    path = ROOT / "docs/pictures" / f"{name}.png"
    board.page.mouse.move(0, 0)
    box = board.page.locator(selector).bounding_box()
    box["height"] = min(box["height"], height or box["height"])
    board.page.screenshot(path=path, clip=box, animations="disabled", style=_WITHOUT_TOASTS)
