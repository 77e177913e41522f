"""Long jobs, on two real server processes: with the embedded manager, and with Redis and Celery."""

import contextlib
import json
from types import SimpleNamespace

import pytest

from tests.callbacks import Visitor
from tests.servers import Redis, Web, Worker, wait_for
from tests.support import case


def mesh(name="1"):
    return json.dumps(case("five-node-mesh")).replace('"1"', json.dumps(name))


SHORT = {"scenario": mesh(), "replications": 20}
ENDLESS = {
    "scenario": json.dumps(case("five-node-mesh") | {"periods": 1000}),
    "replications": 1_000_000,
}


@pytest.fixture(scope="module", params=["embedded", "celery"])
def site(request, tmp_path_factory):
    settings = {"max_jobs": 2, "max_job_seconds": 18, "job_dir": tmp_path_factory.mktemp("jobs")}
    with contextlib.ExitStack() as stack:
        redis = worker = None
        if request.param == "celery":
            redis = stack.enter_context(Redis())
            settings |= {"redis_url": redis.url, "secret_key": "for the tests"}
            worker = stack.enter_context(Worker(**settings))
        servers = [stack.enter_context(Web(**settings)) for _ in range(2)]
        yield SimpleNamespace(
            servers=servers, redis=redis, worker=worker, urls=[s.url for s in servers]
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


def test_an_abandoned_job_gives_up_its_place_and_a_wanted_one_runs_to_its_time_limit(site):
    gone, patient, newcomer = (Visitor(*site.urls) for _ in range(3))
    abandoned, wanted = gone.start("risk", **ENDLESS), patient.start("risk", **ENDLESS)

    def admitted():
        patient.poll("risk", wanted)
        return (started := newcomer.start("risk", **SHORT)).ok and [started]

    (started,) = wait_for(admitted)
    assert gone.finish("risk", abandoned) is None
    assert "limit of 18 seconds" in patient.finish("risk", wanted)["error"]
    assert "content" in newcomer.finish("risk", started)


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
