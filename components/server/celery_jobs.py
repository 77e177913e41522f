"""Background jobs on Celery workers.

Each job holds a lease in Redis, which its worker renews. The leases count the jobs at once, and
one that runs out shows that the job died, or that no worker took it: Celery reports neither.
"""

import contextlib
import threading
import uuid
from collections.abc import Iterator
from typing import Any

import celery
import redis
from dash import CeleryManager
from flask import Flask
from kombu.exceptions import OperationalError

from .guards import refusal
from .jobs import ABANDONED_SECONDS, GRACE_SECONDS, RESULT_SECONDS, refuse_as_busy, refuse_job
from .settings import Settings

_LEASES = "netout:leases"
_QUEUE_SECONDS = 15
_LEASE_SECONDS = 6
_TIMEOUTS: dict[str, Any] = {"socket_timeout": 3, "socket_connect_timeout": 3}
_NO_REDIS = (
    "The job queue (Redis) cannot be reached. Your work is safe and the charts still follow "
    "your edits. Try again in a moment."
)


class CeleryJobs(CeleryManager):
    def __init__(self, settings: Settings) -> None:
        queue = celery.Celery("netout", broker=settings.redis_url, backend=settings.redis_url)
        queue.conf.update(
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_transport_options={**_TIMEOUTS, "max_retries": 0},
            redis_socket_timeout=3,
            redis_socket_connect_timeout=3,
            result_backend_transport_options={"retry_policy": {"max_retries": 1}},
            result_expires=RESULT_SECONDS,
            task_ignore_result=True,
            task_publish_retry=False,
            task_time_limit=settings.max_job_seconds + GRACE_SECONDS,
            worker_prefetch_multiplier=1,
        )
        super().__init__(queue)
        self._settings = settings
        self._redis = _connect(settings)

    def explain_outages(self, server: Flask) -> None:
        for error in (redis.RedisError, OperationalError):
            server.register_error_handler(error, lambda _: refusal(503, _NO_REDIS))

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> Any:
        job = uuid.uuid4().hex
        try:
            self._end_abandoned_if_full()
            self._mark_wanted(job)
            now = _now(self._redis)
            with self._redis.pipeline() as steps:
                steps.zremrangebyscore(_LEASES, 0, now)
                steps.zadd(_LEASES, {job: now + _QUEUE_SECONDS})
                held = steps.zcard(_LEASES).execute()[-1]
            if held > self._settings.max_jobs:
                self._redis.zrem(_LEASES, job)
                return refuse_as_busy(self._settings)
            # The context holds the request's headers, password included, and no job needs it.
            arguments: Any = (key, self._make_progress_key(key), args, {})
            job_fn.apply_async(arguments, task_id=job, expires=_QUEUE_SECONDS, argsrepr="()")
        except (redis.RedisError, OperationalError):
            return refuse_job(503, _NO_REDIS)
        return job

    def _end_abandoned_if_full(self) -> None:
        jobs = [
            job.decode() for job in self._redis.zrangebyscore(_LEASES, _now(self._redis), "+inf")
        ]
        if len(jobs) >= self._settings.max_jobs:
            for job in jobs:
                if not self._redis.exists(f"netout:wanted:{job}"):
                    self.terminate_job(job)

    def _mark_wanted(self, job: str | None) -> None:
        self._redis.set(f"netout:wanted:{job}", 1, ex=ABANDONED_SECONDS)

    def job_running(self, job: str) -> bool:
        ends = self._redis.zscore(_LEASES, job)
        return isinstance(ends, float) and ends > _now(self._redis)

    def get_result(self, key: str, job: str | None) -> Any:
        """Free the lease of a finished job, without telling every worker to end it."""
        self._mark_wanted(job)
        result = super().get_result(key, None)
        if job and result is not self.UNDEFINED:
            self._redis.zrem(_LEASES, job)
        return result

    def terminate_job(self, job: str | None) -> None:
        if job and self._redis.zrem(_LEASES, job):
            super().terminate_job(job)


@contextlib.contextmanager
def celery_watch(settings: Settings) -> Iterator[None]:
    """Runs around a job, in its worker, and renews its lease."""
    job, client, done = celery.current_task.request.id, _connect(settings), threading.Event()

    def renew() -> None:
        while True:
            with contextlib.suppress(redis.RedisError):
                client.zadd(_LEASES, {job: _now(client) + _LEASE_SECONDS}, xx=True)
            if done.wait(1):
                return

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _connect(settings: Settings) -> Any:
    return redis.Redis.from_url(str(settings.redis_url), **_TIMEOUTS)


def _now(client: Any) -> float:
    """Redis's clock, which all machines share."""
    seconds, microseconds = client.time()
    return float(seconds + microseconds / 1e6)
