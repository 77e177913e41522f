"""Long jobs, on two real server processes: with the embedded manager, and with Redis and Celery."""

import base64
import contextlib
import json
import runpy
import shutil
import sqlite3
import subprocess
import sys
from types import SimpleNamespace

import pytest
import redis as redis_client
from netout_ui.panels import risk
from netout_ui.server.job_folder import LastingCache
from netout_ui.server.settings import Settings

from tests.callbacks import Visitor
from tests.servers import Redis, Web, Worker, wait_for
from tests.support import ROOT, case

pytestmark = pytest.mark.slow


def mesh(name="1"):
    return json.dumps(case("five-node-mesh")).replace('"1"', json.dumps(name))


SHORT = {"scenario": mesh(), "replications": 20}
ENDLESS = {
    "scenario": json.dumps(case("five-node-mesh") | {"periods": 1000}),
    "replications": 1_000_000,
}


@pytest.fixture(scope="module", params=["embedded", "celery"])
def site(request, tmp_path_factory):
    settings = {"max_jobs": 2, "job_dir": tmp_path_factory.mktemp("jobs")}
    with contextlib.ExitStack() as stack:
        redis = worker = None
        if request.param == "celery":
            redis = stack.enter_context(Redis())
            settings |= {"redis_url": redis.url, "secret_key": "for the tests"}
            worker = stack.enter_context(Worker(**settings))
        servers = [stack.enter_context(Web(**settings)) for _ in range(2)]
        yield SimpleNamespace(
            servers=servers,
            redis=redis,
            worker=worker,
            urls=[s.url for s in servers],
            folder=settings["job_dir"],
        )


def wait_for_progress(visitor, started):
    wait_for(lambda: "progress" in visitor.poll("risk", started).json())


def job_processes(site):
    """The worker's pool, or the children of each server's fork server."""
    if site.worker:
        return site.worker.process.children()
    return [
        job
        for server in site.servers
        for child in server.process.children()
        for job in child.children()
    ]


def test_two_users_alternating_between_two_servers_see_only_their_own_data(site):
    visitors = {name: Visitor(*site.urls) for name in ("Secret A", "Secret B")}
    started = {
        name: visitor.start("risk", scenario=mesh(name), replications=50)
        for name, visitor in visitors.items()
    }
    for (name, visitor), other in zip(visitors.items(), reversed(visitors), strict=True):
        assert "Secret" not in visitors[other].poll("risk", started[name]).text
        visitors[other].cancel("risk", started[name])
        for reply in (
            visitor.finish("risk", started[name]),
            visitor.ask("live", scenario=mesh(name)),
        ):
            assert name in json.dumps(reply)
            assert other not in json.dumps(reply)
    for service in filter(None, [*site.servers, site.worker]):
        assert "Secret" not in service.log()


def test_past_the_cap_a_job_is_refused_until_one_is_cancelled(site):
    busy, other = Visitor(*site.urls), Visitor(*site.urls)
    running = [busy.start("risk", **ENDLESS) for _ in range(2)]
    refused = other.start("risk", **SHORT)
    assert refused.status_code == 429
    assert "at most 2 long jobs" in refused.json()["message"]
    assert "figure" in other.ask("live", scenario=mesh())
    for started in running:
        wait_for_progress(busy, started)
        busy.cancel("risk", started)
        assert busy.finish("risk", started) is None
    assert "content" in other.finish("risk", other.start("risk", **SHORT))


def test_an_abandoned_job_gives_up_its_place_and_a_wanted_one_does_not(site):
    gone, patient, newcomer = (Visitor(*site.urls) for _ in range(3))
    abandoned, wanted = gone.start("risk", **ENDLESS), patient.start("risk", **ENDLESS)
    let_marks_run_out(site)
    patient.poll("risk", wanted)
    started = newcomer.start("risk", **SHORT)
    assert gone.finish("risk", abandoned) is None
    assert "content" in newcomer.finish("risk", started)
    wait_for_progress(patient, wanted)
    patient.cancel("risk", wanted)


def let_marks_run_out(site):
    """As if the pages had not asked after their jobs for a while."""
    if site.redis:
        store = redis_client.from_url(site.redis.url)
        marks = {key: store.ttl(key) for key in store.keys("netout:wanted:*")}
    else:
        store = LastingCache(site.folder).current()
        found = (key for key in store if key.startswith("wanted"))
        marks = {key: store.get(key, expire_time=True) for key in found}
    assert marks
    for key, life in marks.items():
        assert life not in (-1, (True, None)), "it would never run out"
        store.delete(key)


# A server that is held up, after each read that finds no result, until the job's process has gone.
HELD_UP = """
import time, psutil
from dash import DiskcacheManager
from netout_ui.launch import main

def get_result(self, key, job, read=DiskcacheManager.get_result):
    result = read(self, key, job)
    if result is self.UNDEFINED:
        print("held up", flush=True)
        while psutil.pid_exists(int(job.partition("-")[0])):
            time.sleep(0.01)
    return result

DiskcacheManager.get_result = get_result
main()
"""


def test_a_job_that_ends_in_the_middle_of_a_poll_still_gives_its_answer():
    with Web(program=[sys.executable, "-c", HELD_UP]) as server:
        visitor = Visitor(server.url)

        def caught_in_a_poll():
            assert "content" in visitor.finish("risk", visitor.start("risk", **SHORT))
            return "held up" in server.log()

        wait_for(caught_in_a_poll)


def test_a_job_opens_the_folder_while_polls_keep_locking_it(tmp_path, monkeypatch):
    class Contended(sqlite3.Connection):
        """Finds the database locked at its first try of each statement, unless it would wait."""

        def __init__(self, *arguments, timeout, **named):
            super().__init__(*arguments, timeout=timeout, **named)
            self.waits, self.tried = timeout > 0, set()

        def execute(self, statement, *values):
            if not self.waits and statement not in self.tried:
                self.tried.add(statement)
                raise sqlite3.OperationalError("database is locked")
            return super().execute(statement, *values)

    servers = LastingCache(tmp_path).current()
    monkeypatch.setattr(sqlite3, "connect", Contended)
    LastingCache(tmp_path).set("result", "the answer")
    assert servers.get("result") == "the answer"


def test_a_job_stops_at_its_time_limit():
    reply = risk.JOB.run({"body": ENDLESS}, Settings(max_job_seconds=0.01), lambda _: None)
    assert "limit of 0.01 seconds" in reply["error"]


def test_a_job_that_does_not_stop_itself_is_ended_with_its_children():
    program = """
import subprocess, time
from netout_ui.server.jobs import _GRACE_SECONDS, watchdog
subprocess.Popen(["sleep", "600"])
with watchdog(-_GRACE_SECONDS):
    time.sleep(600)
"""
    # The pipe only closes once the child is gone too.
    assert subprocess.run([sys.executable, "-c", program], stdout=subprocess.PIPE).returncode == 1


@pytest.mark.parametrize("site", ["embedded"], indirect=True)
def test_jobs_go_on_after_the_temporary_folders_are_cleared(site):
    visitor = Visitor(*site.urls)
    for removed in ([site.folder / "cache.db"], [site.folder]):
        for server in site.servers:
            removed += server.temporary.iterdir()
        for path in removed:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        for url in site.urls:
            newcomer = Visitor(url, *site.urls)
            assert "content" in newcomer.finish("risk", newcomer.start("risk", **SHORT))
        assert "content" in visitor.finish("risk", visitor.start("risk", **SHORT))
    assert site.folder.stat().st_mode & 0o777 == 0o700

    shutil.rmtree(site.folder)
    site.folder.touch()
    assert "Cannot keep jobs in" in visitor.start("risk", **SHORT).json()["message"]
    assert "figure" in visitor.ask("live", scenario=mesh())
    site.folder.unlink()


def test_a_job_process_does_not_build_the_app():
    assert "server" not in runpy.run_path(str(ROOT / "app.py"), run_name="__mp_main__")


@pytest.mark.parametrize("site", ["celery"], indirect=True)
def test_a_job_cancelled_while_no_worker_is_up_never_runs_and_leaves_nothing(site):
    visitor, store = Visitor(*site.urls), redis_client.from_url(site.redis.url)
    site.worker.stop()
    wait_for(lambda: store.info("clients")["blocked_clients"] == 0)
    earlier = set(store.keys())
    started = visitor.start("risk", scenario=mesh("Secret"), replications=20)
    (message,) = store.lrange("celery", 0, -1)
    # A time in the message would be read by the worker's own clock.
    assert [json.loads(message)["headers"][name] for name in ("expires", "eta")] == [None, None]
    assert len(base64.b64decode(json.loads(message)["body"])) < 200
    holding = [*store.keys("netout:job:*"), b"celery"]
    assert len(holding) > 1
    assert all(store.ttl(key) != -1 for key in holding)

    visitor.cancel("risk", started)
    assert set(store.keys("netout:job:*")) <= earlier
    ended = site.worker.log().count("succeeded")
    site.worker.start()
    wait_for(lambda: site.worker.log().count("succeeded") > ended)
    assert visitor.finish("risk", started) is None


def test_a_bad_job_gets_a_clear_refusal(site):
    visitor = Visitor(*site.urls)
    started = visitor.start("tuning", scenario=mesh(), fill_rate=98)
    assert "such as 0.98" in visitor.finish("tuning", started)["error"]


def test_a_killed_job_gives_a_message_and_loses_no_edit(site, visit):
    board = visit(site.urls[0])
    board.type("Mean demand", 17)
    board.tab("Risk")
    board.type("Runs", 1_000_000, "#risk-tab")
    board.press("Run", "#risk-tab")
    board.page.wait_for_function("() => document.getElementById('risk-progress').value > 0")
    for process in job_processes(site):
        process.kill()
    board.page.get_by_text("The job stopped before it finished").wait_for()
    board.type("Runs", 20, "#risk-tab")
    board.press("Run", "#risk-tab")
    board.page.wait_for_selector("#risk-result .headline")
    assert board.scenario().stock_nodes[0].demand.mean == 17


@pytest.mark.parametrize("site", ["celery"], indirect=True)
def test_a_stopped_redis_gives_a_message_and_the_charts_go_on(site, visit):
    board = visit(site.urls[0], tolerates="Failed to load resource")
    board.tab("Risk")
    board.type("Runs", 1_000_000, "#risk-tab")
    board.press("Run", "#risk-tab")
    board.page.wait_for_function("() => document.getElementById('risk-progress').value > 0")
    site.redis.stop()
    board.page.get_by_text("cannot be reached").wait_for()
    assert Visitor(*site.urls).start("risk", **SHORT).status_code == 503
    board.tab("Charts")
    board.type("Mean demand", 17)
    board.reload()
    assert board.scenario().stock_nodes[0].demand.mean == 17
    board.assert_charts_match_the_core()

    site.redis.start()
    visitor = Visitor(*site.urls)
    assert "content" in wait_for(lambda: visitor.finish("risk", visitor.start("risk", **SHORT)))
