"""Background jobs on Celery workers: the web server's side. `celery_work` is the workers'."""

import json
import uuid
from collections.abc import Callable
from typing import Any

import celery
import redis
from dash import CeleryManager
from flask import Flask
from kombu.exceptions import OperationalError

from .celery_work import LEASES, JobCopy, now, record_of, running_jobs, task_id
from .guards import refusal
from .jobs import RESULT_SECONDS, refuse_as_busy, refuse_job
from .settings import Settings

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
            worker_disable_prefetch=True,  # a busy worker must leave a job to a free one
        )
        self._settings = settings
        self._redis: Any = redis.Redis.from_url(str(settings.redis_url), **_TIMEOUTS)
        super().__init__(queue)

    def serve(self, server: Flask) -> None:
        for error in (redis.RedisError, OperationalError):
            server.register_error_handler(error, lambda _: refusal(503, _NO_REDIS))

    def warm_up(self) -> None:
        """The workers see to their own."""

    def make_job_fn(self, fn: Callable[..., Any], progress: Any, key: str | None = None) -> Any:
        def take(task: Any, job: str, copy: int) -> None:
            JobCopy(task, self._redis, job, copy, self._settings.max_jobs).run(fn)

        return self.handle.task(take, name=f"netout.{key}", bind=True, shared=False)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> Any:
        job, wait = uuid.uuid4().hex, self._settings.job_wait_seconds
        try:
            self._end_abandoned_if_full()
            self._mark_wanted(job)
            started = now(self._redis)
            with self._redis.pipeline() as steps:
                steps.zremrangebyscore(LEASES, 0, started)
                steps.zadd(LEASES, {job: started + wait})
                held = steps.zcard(LEASES).execute()[-1]
            if held > self._settings.max_jobs:
                self._redis.zrem(LEASES, job)
                return refuse_as_busy(self._settings)
            request = json.dumps([key, self._make_progress_key(key), args])
            with self._redis.pipeline() as steps:
                steps.hset(record_of(job), "request", request)
                steps.expire(record_of(job), wait).execute()
            job_fn.apply_async((job, 0), task_id=task_id(job, 0))
            # While no worker is up, nothing else would take the messages away.
            self._redis.expire(self.handle.conf.task_default_queue, max(wait, RESULT_SECONDS))
        except (redis.RedisError, OperationalError):
            return refuse_job(503, _NO_REDIS)
        return job

    def _end_abandoned_if_full(self) -> None:
        jobs = running_jobs(self._redis)
        if len(jobs) >= self._settings.max_jobs:
            for job in jobs:
                if not self._redis.exists(f"netout:wanted:{job}"):
                    self.terminate_job(job)

    def _mark_wanted(self, job: str | None) -> None:
        self._redis.set(f"netout:wanted:{job}", 1, ex=self._settings.job_wait_seconds)

    def job_running(self, job: str) -> bool:
        return job in running_jobs(self._redis)

    def get_result(self, key: str, job: str | None) -> Any:
        """Free the lease of a finished job, without telling every worker to end it."""
        self._mark_wanted(job)
        result = super().get_result(key, None)
        if job and result is not self.UNDEFINED:
            self._redis.zrem(LEASES, job)
        return result

    def terminate_job(self, job: str | None) -> None:
        if job and self._redis.zrem(LEASES, job):
            self._redis.delete(record_of(job))
            super().terminate_job([task_id(job, copy) for copy in range(self._settings.max_jobs)])
