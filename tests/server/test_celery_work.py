"""How the copies of one job share its parts, with threads for workers and a real Redis."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import redis
from netout_ui.server import celery_work
from netout_ui.server.celery_work import LEASES, JobCopy, now, over_workers, record_of

from tests.servers import PATIENCE_SECONDS, Redis

pytestmark = pytest.mark.slow  # it needs Redis


class Killed(BaseException):
    pass


@pytest.fixture(scope="module")
def server():
    with Redis() as running:
        yield redis.from_url(running.url)


@pytest.fixture
def store(server, monkeypatch):
    monkeypatch.setattr(celery_work, "_LEASE_SECONDS", 600)
    server.flushall()
    return server


def queue(store, job):
    store.zadd(LEASES, {job: now(store) + 600})
    store.hset(record_of(job), "request", json.dumps(["result", "progress", []]))


def run_job(store, work, items, workers=3):
    """The job's reply. A copy that `Killed` ends is seen as dead at once."""
    replies, copies, current = {}, [], threading.local()

    def handler(_):
        try:
            return sorted(over_workers(work, items, lambda _: None))
        except Killed:
            store.hdel(record_of("job"), f"alive {current.number}")
            raise

    def take(job, number):
        current.number = number
        JobCopy(task, store, job, number, workers).run(handler)

    with ThreadPoolExecutor(workers) as pool:
        task = SimpleNamespace(
            backend=SimpleNamespace(set=replies.__setitem__),
            apply_async=lambda arguments, task_id: copies.append(pool.submit(take, *arguments)),
        )
        queue(store, "job")
        pool.submit(take, "job", 0).exception()
    assert all(isinstance(copy.exception(), Killed | None) for copy in copies)
    return json.loads(replies["result"])


def test_every_worker_takes_parts_and_each_part_is_worked_once(store):
    together, worked = threading.Barrier(3), []

    def square(item):
        worked.append(item)
        if item < 3:
            together.wait(PATIENCE_SECONDS)
        return item**2

    assert run_job(store, square, range(20)) == [[n, n**2] for n in range(20)]
    assert sorted(worked) == list(range(20))
    assert not store.hexists(record_of("job"), "request")


@pytest.mark.parametrize(("deaths", "missing"), [(1, []), (2, [0])])
def test_a_dead_workers_part_is_tried_once_more(store, deaths, missing):
    fatal = iter(range(deaths))

    def work(item):
        if item == 0 and next(fatal, None) is not None:
            raise Killed
        return item

    assert run_job(store, work, range(6)) == [[n, n] for n in range(6) if n not in missing]


def test_helpers_leave_their_workers_to_a_job_that_waits(store):
    queue(store, "another")
    threads = run_job(store, lambda _: threading.get_ident(), range(50))
    assert len(threads) == 50
    assert len({thread for _, thread in threads}) == 1
