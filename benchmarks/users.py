"""A class at work: many users editing the five-node mesh at once, against gunicorn."""

import json
import random
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import requests

from netout_core.examples import example
from tests.callbacks import callback_body, reply_in
from tests.servers import Web

USERS, PAUSE_SECONDS, SECONDS = 40, 2, 60


def rows() -> Iterator[tuple[str, str]]:
    with Web(gunicorn=True) as server, ThreadPoolExecutor(USERS) as pool:
        started = time.perf_counter() + 3
        users = pool.map(lambda user: _edit_for_a_while(server.url, user, started), range(USERS))
        waits = [wait for user in users for wait in user]
    answered = [wait * 1000 for wait in waits if wait is not None]
    p95 = statistics.quantiles(answered, n=20)[-1]
    yield (
        f"{USERS} users, an edit each every {PAUSE_SECONDS} s, for {SECONDS} s",
        f"{len(waits) - len(answered)} errors in {len(waits):,} edits, median "
        f"{statistics.median(answered):.0f} ms, p95 {p95:.0f} ms",
    )


def _edit_for_a_while(url: str, user: int, started: float) -> list[float | None]:
    """Each wait counts from when the edit was due, so a slow server cannot hide a queue."""
    chance, scenario = random.Random(user), example("five-node-mesh").to_dict()
    first = started + chance.uniform(0, PAUSE_SECONDS)
    waits: list[float | None] = []
    with requests.Session() as session:
        for edit in range(SECONDS // PAUSE_SECONDS):
            scenario["nodes"][0]["demand"]["mean"] = chance.uniform(5, 25)
            body = callback_body("live", {"scenario": json.dumps(scenario)})
            due = first + edit * PAUSE_SECONDS
            time.sleep(max(0, due - time.perf_counter()))
            try:
                response = session.post(f"{url}_dash-update-component", json=body, timeout=10)
                charted = response.ok and "figure" in reply_in(response.json(), "live")
            except requests.RequestException:
                charted = False
            waits.append(time.perf_counter() - due if charted else None)
    return waits
