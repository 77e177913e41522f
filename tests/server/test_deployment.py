import shutil
import subprocess
import sys
import zipfile

import requests

from tests.servers import Web
from tests.support import CASES, ROOT


def test_it_works_under_a_prefix_with_a_password_and_outlives_its_workers(visit):
    with Web(gunicorn=True, url_prefix="/tools/netout/", password="chalk") as server:
        credentials = {"username": "class", "password": "chalk"}
        board = visit(server.url, http_credentials=credentials, tolerates="Failed to load resource")
        board.type("Mean demand", 17)
        board.settle()
        for worker in server.process.children():
            worker.kill()
        board.press("New random draw")
        board.assert_charts_match_the_core()
        assert (board.scenario().seed, board.scenario().stock_nodes[0].demand.mean) == (2, 17)

        board.tab("Risk")
        board.press("Run", "#risk-tab")
        board.page.wait_for_selector("#risk-result .headline")
        assert board.download(lambda: board.menu("Share", "Workbook (Excel)")).path().stat().st_size
        board.menu("Share", "Link…")
        assert board.field("Link", "#link-box").input_value().startswith(f"{server.url}#s1.")
        assert all(
            request.url.startswith((server.url, "blob:", "data:")) for request in board.requests
        )
        assert requests.get(f"{server.url}healthz", timeout=30).ok


def test_an_edit_made_while_a_request_dies_is_sent_again(visit):
    board = visit(tolerates="Failed to load resource")
    board.page.route("**/_dash-update-component*", lambda route: route.abort(), times=1)
    board.type("Mean demand", 22)
    board.assert_charts_match_the_core()
    assert board.errors


def test_a_wheel_works_outside_the_checkout(tmp_path, visit):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in ("netout_core", "components", "assets"):
        shutil.copytree(ROOT / name, source / name)
    shutil.copy(ROOT / "pyproject.toml", source)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run(
        [*pip, "wheel", "--no-deps", "--no-index", "--no-build-isolation", "-w", tmp_path, source],
        check=True,
    )
    (wheel,) = tmp_path.glob("*.whl")
    claimed = {
        name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist() if "dist-info" not in name
    }
    assert claimed == {"netout_core", "netout_ui"}
    subprocess.run(
        [*pip, "install", "--no-deps", "--no-index", "--target", site, wheel], check=True
    )

    installed = ["env", f"PYTHONPATH={site}", sys.executable]
    where = "import netout_core, netout_ui; print(netout_core.__file__, netout_ui.__file__)"
    found = subprocess.check_output([*installed, "-c", where], cwd=tmp_path, text=True)
    assert found.count(str(site)) == 2
    table = subprocess.check_output(
        [*installed, site / "bin/netout", "run", CASES / "backorder.json"], cwd=tmp_path, text=True
    )
    assert "Fill rate" in table
    with Web(program=[*installed, site / "bin/netout-dashboard"], cwd=tmp_path) as server:
        board = visit(server.url)
        board.example("beer-game")
        board.assert_charts_match_the_core()
        assert board.page.locator("[data-action=startLesson]").count() == 6
        assert board.download(lambda: board.menu("Share", "Report (HTML)")).path().stat().st_size
