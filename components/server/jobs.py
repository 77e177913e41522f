"""Background jobs on this machine: Dash's diskcache manager, with a cap on jobs at once."""

import contextlib
import os
import secrets
import signal
import sqlite3
import sys
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import diskcache
import psutil
from dash import DiskcacheManager
from flask import Flask, after_this_request, g

from . import fork_server
from .guards import refusal
from .job_folder import LastingCache, job_folder
from .settings import Settings, SettingsError

RESULT_SECONDS = 600
# A job stops itself at its time limit. This much later, one that has not is ended by force.
_GRACE_SECONDS = 10
_SERVER_CHECK_SECONDS = 0.2
_TIDYING_SECONDS = 3
NO_JOB = "0"
_FOLDER_FAULTS = (OSError, sqlite3.Error)


def refuse_job(status: int, message: str) -> str:
    """Dash hides errors in starting a job, so replace its whole answer."""
    after_this_request(lambda _: refusal(status, message))
    return NO_JOB


def refuse_as_busy(settings: Settings) -> str:
    return refuse_job(
        429,
        f"The server is busy: it runs at most {settings.max_jobs} long "
        f"{'job' if settings.max_jobs == 1 else 'jobs'} at once. Try again in a moment.",
    )


class LocalJobs(DiskcacheManager):
    """Server processes on one machine share the folder, and so the jobs and their cap."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.handle: Any = LastingCache(job_folder(settings))
        self.expire = RESULT_SECONDS
        try:
            self.handle.current()
        except _FOLDER_FAULTS as error:
            raise SettingsError(self._explain(error)) from None
        super(DiskcacheManager, self).__init__(None)  # DiskcacheManager would refuse this cache

    def warm_up(self) -> None:
        with contextlib.suppress(*_FOLDER_FAULTS), fork_server.ready():
            pass

    def serve(self, server: Flask) -> None:
        """Without a key of their own, the processes agree on one through the folder."""
        agreed_in = None

        def agree_on_key() -> None:
            nonlocal agreed_in
            with contextlib.suppress(*_FOLDER_FAULTS):  # quick work needs no folder
                if (cache := self.handle.current()) is not agreed_in:
                    offer = server.secret_key or secrets.token_bytes(32)
                    server.secret_key = self.get_or_create_signing_secret(lambda: offer)
                    agreed_in = cache

        if not server.secret_key:
            agree_on_key()
            server.before_request(agree_on_key)

    def _explain(self, error: Exception) -> str:
        return (
            f"Cannot keep jobs in {self.handle.folder}: {getattr(error, 'strerror', error)}. "
            "Set NETOUT_JOB_DIR to another folder."
        )

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> Any:
        try:
            return self._start(key, job_fn, args)
        except _FOLDER_FAULTS as error:
            return refuse_job(503, self._explain(error))

    def _start(self, key: str, job_fn: Any, args: Any) -> str:
        with fork_server.ready(), diskcache.Lock(self.handle, "starting", expire=20):
            running = [job for job in self.handle.get("running", []) if _is_alive(job)]
            if len(running) >= self._settings.max_jobs:
                for job in [job for job in running if not self.handle.get(f"wanted {job}")]:
                    self.terminate_job(job)
                    running.remove(job)
            if len(running) >= self._settings.max_jobs:
                return refuse_as_busy(self._settings)
            # The context holds the request's headers, password included, and no job needs it.
            pid = super().call_job_fn(key, partial(_with_server, _server(), job_fn), args, {})
            job = f"{pid}-{_start_time(pid)}"
            self.handle.set("running", [*running, job])
            self._mark_wanted(job)
            return job

    def get_result(self, key: str, job: str | None) -> Any:
        self._mark_wanted(job)
        g.alive_before_read = _is_alive(job)
        return super().get_result(key, job)

    def _mark_wanted(self, job: str | None) -> None:
        """The page renews this as it polls. At the cap, jobs without the mark are ended."""
        self.handle.set(f"wanted {job}", True, expire=self._settings.job_wait_seconds)

    def job_running(self, job: str) -> bool:
        """Dash asks this after finding no result, and gives up a job that has ended. One that
        ended in between has left its result, which the next poll must fetch."""
        return g.get("alive_before_read", False) or _is_alive(job)

    def terminate_job(self, job: str | None) -> None:
        if job and _is_alive(job):
            with contextlib.suppress(psutil.NoSuchProcess):
                super().terminate_job(job.partition("-")[0])


def _is_alive(job: str | None) -> bool:
    """A job is a process id and its start time, since ids are used again."""
    pid, _, start_time = (job or "").partition("-")
    return bool(start_time) and start_time == _start_time(int(pid))


def _server() -> tuple[int, str]:
    """The process whose end also ends the jobs: under gunicorn its master, as workers restart."""
    is_worker = os.environ.get("SERVER_SOFTWARE", "").startswith("gunicorn")
    pid = os.getppid() if is_worker else os.getpid()
    return pid, _start_time(pid)


def _with_server(
    server: tuple[int, str], job: Callable[..., None], *args: Any, **named: Any
) -> None:
    """Runs a job, and ends it if the server goes: a killed server cannot stop its jobs itself."""
    pid, start_time = server

    def watch() -> None:
        while _start_time(pid) == start_time:
            time.sleep(_SERVER_CHECK_SECONDS)
        signal.raise_signal(signal.SIGTERM)
        time.sleep(_TIDYING_SECONDS)
        _end_by_force()

    # Leaving by an exception closes the job's own pool of processes, and frees its semaphores.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    threading.Thread(target=watch, daemon=True).start()
    job(*args, **named)


@contextlib.contextmanager
def watchdog(seconds: float) -> Iterator[None]:
    """Runs around a job, and only in a process that may be ended: its own, or a worker's."""
    with contextlib.suppress(AttributeError, OSError):
        os.nice(max(0, 10 - os.nice(0)))  # live requests come first
    timer = threading.Timer(seconds + _GRACE_SECONDS, _end_by_force)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _end_by_force() -> None:
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            child.kill()
    os._exit(1)


def _start_time(pid: int) -> str:
    try:
        process = psutil.Process(pid)
        if process.status() == psutil.STATUS_ZOMBIE:
            return ""
        return f"{process.create_time() - psutil.boot_time():.0f}"
    except psutil.Error:
        return ""
