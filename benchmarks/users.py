"""A class at work: many users editing the five-node mesh with re-planning on, against gunicorn.

No two edits are alike, so the server's cache of recent replies never helps.
"""

import copy
import gzip
import json
import random
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlsplit

from netout_core.examples import lesson_scenario
from netout_core.tuning import make_plan
from tests.callbacks import callback_body, reply_in
from tests.servers import Web

USERS, PAUSE_SECONDS, SECONDS = 40, 2, 60
# As in assets/js/panels/answer.js.
_REST_SECONDS, _BUSY_SECONDS = 0.12, 0.2
_CHART_SECONDS = 10  # charts that take longer count as an error


@dataclass
class _Waits:
    """In seconds from when an edit was due, so that a slow server cannot hide a queue."""

    charts: list[float] = field(default_factory=list)
    headline: list[float] = field(default_factory=list)
    errors: list[Exception] = field(default_factory=list)
    scenarios: set[str] = field(default_factory=set)


def rows() -> Iterator[tuple[str, str]]:
    scenario, waits = make_plan(lesson_scenario("five-node-mesh")).scenario.to_dict(), _Waits()
    with Web(gunicorn=True) as server, ThreadPoolExecutor(USERS) as pool:
        started = time.perf_counter() + 10  # the workers load the kernel meanwhile
        users = [_User(server.url, number, waits) for number in range(USERS)]
        list(pool.map(lambda user: user.edit_for_a_while(scenario, started), users))
    edits = USERS * (SECONDS // PAUSE_SECONDS)
    assert len(waits.scenarios) == edits
    yield (
        f"{USERS} users, an edit each every {PAUSE_SECONDS} s for {SECONDS} s, re-planning: charts",
        f"{len(waits.errors)} errors in {edits:,} edits, {_spread(waits.charts)}",
    )
    yield (
        "The same: plan and headline",
        f"{len(waits.headline) / edits:.0%} before the next edit, {_spread(waits.headline)}",
    )


def _spread(seconds: list[float]) -> str:
    if len(seconds) < 2:
        return "too few to time"
    p95 = statistics.quantiles(seconds, n=20)[-1]
    return f"median {1000 * statistics.median(seconds):.0f} ms, p95 {1000 * p95:.0f} ms"


class _User:
    """Asks as the page does: the charts at once, and then plan, charts and headline in turn."""

    def __init__(self, url: str, number: int, waits: _Waits) -> None:
        self._url, self._chance, self._waits = url, random.Random(number), waits

    def edit_for_a_while(self, scenario: dict[str, Any], started: float) -> None:
        first = started + self._chance.uniform(0, PAUSE_SECONDS)
        with ThreadPoolExecutor(1) as behind:
            for edit in range(SECONDS // PAUSE_SECONDS):
                scenario = copy.deepcopy(scenario)
                scenario["nodes"][0]["demand"]["mean"] = self._chance.uniform(5, 25)
                self._waits.scenarios.add(json.dumps(scenario))
                due = first + edit * PAUSE_SECONDS
                time.sleep(max(0, due - time.perf_counter()))
                if self._ask("live", due, scenario, safety=[]):
                    self._waits.charts.append(time.perf_counter() - due)
                    behind.submit(self._follow, scenario, due)

    def _follow(self, scenario: dict[str, Any], due: float) -> None:
        time.sleep(max(0, due + _REST_SECONDS - time.perf_counter()))
        if not (plan := self._ask("plan", due, scenario)):
            return
        changes = dict(plan["changes"]["nodes"])
        planned = scenario | {"nodes": [n | changes.get(n["id"], {}) for n in scenario["nodes"]]}
        if self._ask("live", due, planned) and self._ask(
            "summary", due, planned, plan=plan["note"]
        ):
            self._waits.headline.append(time.perf_counter() - due)

    def _ask(self, channel: str, due: float, scenario: dict[str, Any], **more: Any) -> Any:
        """None after an error. At the next edit it hangs up on a plan or a headline."""
        body = callback_body(channel, {"scenario": json.dumps(scenario), **more})
        is_chart = channel == "live"
        pause = _BUSY_SECONDS
        ends = due + (_CHART_SECONDS if is_chart else PAUSE_SECONDS)
        while (left := ends - time.perf_counter()) > 0:
            try:
                reply = reply_in(self._post(body, left), channel)
                if "error" in reply or reply.get("problems"):
                    raise ValueError(reply)
            except (OSError, HTTPException, KeyError, ValueError) as error:
                if is_chart or not isinstance(error, TimeoutError):
                    self._waits.errors.append(error)
                return None
            if not reply.get("busy"):
                return reply if time.perf_counter() < ends else None
            time.sleep(min(pause * (1 + self._chance.random()), max(0, ends - time.perf_counter())))
            pause *= 2
        return None

    def _post(self, body: dict[str, Any], seconds: float) -> Any:
        """With the standard library: `requests` would take a quarter of the server's cores."""
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        with closing(HTTPConnection(urlsplit(self._url).netloc, timeout=seconds)) as connection:
            connection.request(
                "POST", "/_dash-update-component", json.dumps(body).encode(), headers
            )
            return json.loads(gzip.decompress(connection.getresponse().read()))
