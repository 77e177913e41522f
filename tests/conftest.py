import os

# Before numpy loads: its threads would only spin against the other test process.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from playwright.sync_api import expect, sync_playwright

from netout_core.simulation import kernel
from tests.dashboard import Dashboard, launch_chromium
from tests.servers import PATIENCE_SECONDS, Web


def pytest_collection_modifyitems(items):
    """`make test-quick` leaves out the slow. They go first, so that both processes end together."""
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker("slow")
    slow_files = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: item.path not in slow_files)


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
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def web():
    with Web() as server:
        yield server


@pytest.fixture(scope="session")
def keeper(chromium, web):
    """An idle tab that keeps a profile's process, and so the page's compiled scripts. A page that
    opens beside it takes half the time."""
    page = chromium.new_context().new_page()
    page.goto(f"{web.url}healthz")
    return page


@pytest.fixture
def visit(chromium, web, keeper):
    """Opens the page in an empty profile, or as another tab `beside` one. No page may show a
    console error, unless the test `tolerates` it, or ask another host.

    A test's first page shares its context with later tests. To change the context, as setting the
    clock does, pass any of a context's `options`."""
    visits = []

    def open_page(url=web.url, *, beside=None, tolerates=(), size=(1366, 768), **options):
        viewport = {"width": size[0], "height": size[1]}
        if beside:
            context = beside.page.context
        elif not visits and not options and url.startswith(web.url):
            context = keeper.context
        else:
            context = chromium.new_context(viewport=viewport, **options)
        context.set_default_timeout(1000 * PATIENCE_SECONDS)
        page = context.new_page()
        page.set_viewport_size(viewport)
        dashboard = Dashboard(page, url)
        visits.append((dashboard, "/".join(url.split("/")[:3]), tolerates))
        return dashboard

    yield open_page
    for context in set(chromium.contexts) - {keeper.context}:
        context.close()
    for page in set(keeper.context.pages) - {keeper}:
        page.close()
    stored = {"origin": web.origin, "storageTypes": "indexeddb,local_storage"}
    keeper.context.new_cdp_session(keeper).send("Storage.clearDataForOrigin", stored)
    for dashboard, origin, tolerated in visits:
        assert [error for error in dashboard.errors if not error.startswith(tolerated)] == []
        own = (f"{origin}/", f"blob:{origin}/", "data:")
        assert [
            request.url for request in dashboard.requests if not request.url.startswith(own)
        ] == []


@pytest.fixture
def board(visit):
    return visit()
