import pytest
from playwright.sync_api import expect, sync_playwright

from netout_core.simulation import kernel
from tests.dashboard import Dashboard, launch_chromium
from tests.servers import Web

_PATIENCE_MS = 60_000


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    """Which engine answers must not depend on which tests ran before."""
    assert kernel.compile_now()


@pytest.fixture
def numpy_engine(monkeypatch):
    """What a short command runs on. The engines' last digits can differ."""
    monkeypatch.setattr(kernel, "is_ready_for", lambda _: False)


@pytest.fixture(params=["kernel", "numpy"])
def either_engine(request):
    if request.param == "numpy":
        request.getfixturevalue("numpy_engine")


@pytest.fixture(scope="session")
def chromium():
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def web():
    with Web() as server:
        yield server


@pytest.fixture
def visit(chromium, web):
    """Opens the page in a fresh profile, or as another tab `beside` one. No page may show a
    console error, unless the test `tolerates` it, or ask another host."""
    visits = []

    def open_page(url=web.url, *, beside=None, tolerates=(), size=(1366, 768), **options):
        viewport = {"width": size[0], "height": size[1]}
        context = (
            beside.page.context if beside else chromium.new_context(viewport=viewport, **options)
        )
        context.set_default_timeout(_PATIENCE_MS)
        dashboard = Dashboard(context.new_page(), url)
        visits.append((dashboard, "/".join(url.split("/")[:3]), tolerates))
        return dashboard

    yield open_page
    for dashboard, _, _ in visits:
        dashboard.page.context.close()
    for dashboard, origin, tolerated in visits:
        assert [error for error in dashboard.errors if not error.startswith(tolerated)] == []
        own = (f"{origin}/", f"blob:{origin}/", "data:")
        assert [
            request.url for request in dashboard.requests if not request.url.startswith(own)
        ] == []


@pytest.fixture
def board(visit):
    return visit()
