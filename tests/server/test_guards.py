import gzip
import json
import logging
import mimetypes
import re
from pathlib import Path

import pytest
from netout_ui.application import create_app
from netout_ui.panels import live
from netout_ui.server.settings import Settings, SettingsError, read_settings

from tests.builders import tangle
from tests.callbacks import callback_body, reply_in
from tests.support import case

MESH = json.dumps(case("five-node-mesh"))
CALLBACK = "/_dash-update-component"


@pytest.fixture
def client_with(tmp_path):
    return lambda **given: create_app(
        Settings(job_dir=tmp_path / "jobs", **{"max_live_seconds": 600} | given)
    ).server.test_client()


def test_the_password_guards_every_route_but_the_health_check(client_with):
    client = client_with(password="sésame")
    page = client.get("/", auth=("anyone", "sésame")).text
    files = re.findall(r'(?:src|href)="(/[^"]+)"', page)
    download = callback_body("export", {"scenario": MESH, "kind": "workbook"})
    assert len(files) > 10
    for credentials in (None, ("anyone", "wrong"), ("sésame", "")):
        for path in ("/", "/_dash-layout", "/_dash-dependencies", "/healthz/x", "/nothing", *files):
            assert client.get(path, auth=credentials).status_code == 401
        for body in (
            callback_body("live", {"scenario": MESH}),
            callback_body("risk", {}),
            download,
        ):
            assert client.post(CALLBACK, json=body, auth=credentials).status_code == 401
    assert client.get("/healthz").status_code == 200
    assert reply_in(client.post(CALLBACK, json=download, auth=("", "sésame")).json, "export")[
        "content"
    ]


def test_headers_compression_and_caching(client_with):
    client = client_with()
    page = client.get("/")
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "unsafe-eval" not in page.headers["Content-Security-Policy"]
    assert (page.headers["X-Content-Type-Options"], page.headers["Cache-Control"]) == (
        "nosniff",
        "no-store",
    )
    for path in re.findall(r'<script src="(/[^"]+)"', page.text)[:2]:
        packed = client.get(path, headers={"Accept-Encoding": "gzip"})
        assert "immutable" in packed.headers["Cache-Control"]
        assert gzip.decompress(packed.data) == client.get(path).data
    assert client.get("/_dash-component-suites/dash/nothing.js").status_code == 404


def test_files_keep_their_types_whatever_the_system_says(client_with, monkeypatch):
    client = client_with()
    files = re.findall(r'(?:src|href)="(/[^"?]+)', client.get("/").text)
    types = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    mimetypes.init()
    for ending in types:
        monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")
    assert mimetypes.guess_type("main.js")[0] == "text/plain"
    found = {(Path(path).suffix, client.get(path).mimetype) for path in files}
    assert found == set(types.items())


def test_an_oversized_request_is_refused(client_with):
    response = client_with(max_request_mb=1).post(
        CALLBACK, json=callback_body("live", {"scenario": " " * 2**20})
    )
    assert response.status_code == 413
    assert "1 MB" in response.json["message"]


@pytest.mark.parametrize(
    ("channel", "more"),
    [
        ("live", {}),
        ("table", {}),
        ("maths", {"section": "policies"}),
        ("frames", {"nodes": [], "edges": []}),
        ("export", {"kind": "report"}),
    ],
)
def test_live_work_is_capped(client_with, channel, more):
    body = {"scenario": json.dumps(case("five-node-mesh") | {"periods": 900_000}), **more}
    reply = reply_in(client_with().post(CALLBACK, json=callback_body(channel, body)).json, channel)
    assert "at most 31,347 periods" in json.dumps(reply)


def test_a_fault_is_logged_without_the_scenario(client_with, monkeypatch, caplog):
    def broken(model):
        raise KeyError(model.scenario.name)

    client = client_with()
    monkeypatch.setattr(live, "Comparison", broken)
    log = logging.getLogger("netout")
    log.addHandler(caplog.handler)
    response = client.post(CALLBACK, json=callback_body("live", {"scenario": MESH}))
    log.removeHandler(caplog.handler)
    assert response.status_code == 500
    assert "Unexpected KeyError" in caplog.text
    assert "Five-node" not in caplog.text + response.text


def test_settings_default_to_loopback_and_name_their_faults():
    assert read_settings({}).host == "127.0.0.1"
    assert read_settings({"NETOUT_URL_PREFIX": "tools/netout", "NETOUT_PASSWORD": ""}) == Settings(
        url_prefix="/tools/netout/"
    )
    assert read_settings({"NETOUT_PORT": "tcp://127.0.0.1:80"}).port == 8050  # from Kubernetes
    with pytest.raises(SettingsError, match="NETOUT_PORT"):
        read_settings({"NETOUT_PORT": "eighty"})
    with pytest.raises(SettingsError, match="needs NETOUT_SECRET_KEY"):
        read_settings({"NETOUT_REDIS_URL": "redis://127.0.0.1:1/0"})


def test_the_job_folder_must_be_private(client_with, tmp_path):
    client_with()
    assert (tmp_path / "jobs").stat().st_mode & 0o777 == 0o700
    (tmp_path / "jobs").chmod(0o777)
    with pytest.raises(SettingsError, match="others can write"):
        client_with()


@pytest.mark.parametrize(
    ("channel", "more"), [("live", {}), ("table", {}), ("export", {"kind": "report"})]
)
def test_live_work_stops_at_its_deadline(client_with, channel, more):
    slow = json.dumps(tangle(1900, periods=800, overstocked=38))
    body = callback_body(channel, {"scenario": slow, **more})
    response = client_with(max_live_seconds=0.05).post(CALLBACK, json=body)
    assert "takes longer than is allowed here" in json.dumps(reply_in(response.json, channel))
