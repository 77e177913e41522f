"""A job on a Celery worker, and how it shares its parts with other workers.

The queue's message is only the job's id. The request is in a record that lapses unless a worker
renews it, so a job that was cancelled, or that waited too long, is found gone. Only Redis's clock
is read: the machines' own may differ.

Each job also holds a lease. The leases count the jobs at once, and one that runs out shows that
the job died, or that no worker took it: Celery reports neither.
"""

import contextlib
import json
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

import redis
from plotly.utils import PlotlyJSONEncoder

from netout_core.risk import Progress

Item = TypeVar("Item")

LEASES = "netout:leases"
_LEASE_SECONDS = 10
_TRIES_A_PART = 2
_FIRST = 0


def now(client: Any) -> float:
    seconds, microseconds = client.time()
    return float(seconds + microseconds / 1e6)


def running_jobs(client: Any) -> list[str]:
    return [job.decode() for job in client.zrangebyscore(LEASES, now(client), "+inf")]


def record_of(job: str) -> str:
    return f"netout:job:{job}"


def task_id(job: str, copy: int) -> str:
    return f"{job}-{copy}"


class _NotWanted(BaseException):
    """Ends a copy quietly. It is no Exception, so it is not reported as a fault."""


class JobCopy:
    """One worker's run of a job. Copies after the first are helpers, which run the same request.

    None leads the others, so any may die. The first to have every part gives the reply.
    """

    def __init__(self, task: Any, client: Any, job: str, number: int, most_jobs: int) -> None:
        self._task, self._redis, self._job, self._number = task, client, job, number
        self._most_jobs = most_jobs
        self._record = record_of(job)

    def run(self, callback: Callable[..., Any]) -> None:
        done, token = threading.Event(), _copy.set(self)
        try:
            with contextlib.suppress(_NotWanted, redis.RedisError):
                self._answer(callback, done)
        finally:
            done.set()
            _copy.reset(token)

    def _answer(self, callback: Callable[..., Any], done: threading.Event) -> None:
        request = self._redis.hget(self._record, "request")
        if request is None or self._job not in running_jobs(self._redis):
            raise _NotWanted
        self._give_way()
        result_key, progress_key, arguments = json.loads(request)
        self._renew()
        threading.Thread(target=self._keep_renewing, args=[done], daemon=True).start()

        def deliver(key: str, value: Any) -> None:
            self._stop_if_ended()
            self._task.backend.set(key, json.dumps(value, cls=PlotlyJSONEncoder))

        deliver(result_key, callback(lambda share: deliver(progress_key, [share]), *arguments))
        self._redis.hdel(self._record, "request")

    def share(
        self, work: Callable[[Item], Any], items: Sequence[Item], progress: Progress
    ) -> Iterator[tuple[int, Any]]:
        if self._number == _FIRST:
            free = self._most_jobs - len(running_jobs(self._redis))
            for helper in range(1, min(free + 1, len(items))):
                self._task.apply_async((self._job, helper), task_id=task_id(self._job, helper))
        waiting = deque((index, 1, False) for index in range(len(items)))
        while waiting:
            index, attempt, met_before = waiting.popleft()
            claim = f"claim {index} {attempt}"
            result, done = self._redis.hmget(self._record, f"result {index}", "done")
            self._stop_if_ended()
            progress(min(1, int(done or 0) / len(items)))
            if result is None:
                self._give_way()
                if self._write("HSETNX", claim, self._number):
                    result = json.dumps(work(items[index]))
                    self._write("HSET", f"result {index}", result)
                    self._write("HINCRBY", "done", 1)
            if result is not None:
                yield index, json.loads(result)
            elif self._is_alive(int(self._redis.hget(self._record, claim) or _FIRST)):
                time.sleep(0.05 if met_before else 0)
                waiting.append((index, attempt, True))
            elif attempt < _TRIES_A_PART:
                waiting.append((index, attempt + 1, False))

    def _write(self, command: str, field: str, value: Any) -> Any:
        """With the expiry, since a write to a record that has just been removed makes a new one."""
        steps = self._redis.pipeline().execute_command(command, self._record, field, value)
        return steps.expire(self._record, 2 * _LEASE_SECONDS).execute()[0]

    def _renew(self) -> None:
        until = now(self._redis) + _LEASE_SECONDS
        self._redis.zadd(LEASES, {self._job: until}, xx=True)
        self._write("HSET", f"alive {self._number}", until)

    def _keep_renewing(self, done: threading.Event) -> None:
        while not done.wait(1):
            with contextlib.suppress(redis.RedisError):
                self._renew()

    def _is_alive(self, number: int) -> bool:
        return float(self._redis.hget(self._record, f"alive {number}") or 0) > now(self._redis)

    def _stop_if_ended(self) -> None:
        if not self._redis.hexists(self._record, "request"):
            raise _NotWanted

    def _give_way(self) -> None:
        """A helping copy ends, to free its worker, if another job is waiting for its first one."""
        if self._number != _FIRST and self._is_alive(_FIRST):
            for record in map(record_of, running_jobs(self._redis)):
                if self._redis.hkeys(record) == [b"request"]:
                    raise _NotWanted


_copy: ContextVar[JobCopy] = ContextVar("copy")


def over_workers(
    work: Callable[[Item], Any], items: Sequence[Item], progress: Progress
) -> Iterator[tuple[int, Any]]:
    """Each item's index and `work(item)`, which must be plain JSON, in no fixed order.

    Call it once in a job's handler. Every free worker then runs that handler, and each item is
    worked by one of them. An item under which two workers died is left out.
    """
    return _copy.get().share(work, items, progress)
