"""Background jobs on this machine: Dash's diskcache manager, with a cap on jobs at once."""

import contextlib
import os
import stat
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import diskcache
import multiprocess
import psutil
from dash import DiskcacheManager
from flask import after_this_request

from .guards import refusal
from .settings import Settings, SettingsError

RESULT_SECONDS = 600
# A job stops itself at its time limit. This much later, one that has not is ended by force.
GRACE_SECONDS = 10
# When every place is taken, a job that no page has asked after for this long gives up its own.
ABANDONED_SECONDS = 10
NO_JOB = "0"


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
        super().__init__(diskcache.Cache(_private_folder(settings)), expire=RESULT_SECONDS)
        self._settings = settings
        # A plain fork would copy the web server's sockets, and locks that its threads hold.
        if sys.platform != "win32":
            multiprocess.set_start_method("forkserver", force=True)
            multiprocess.set_forkserver_preload([f"{__name__.split('.')[0]}.application"])

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> Any:
        with diskcache.Lock(self.handle, "starting", expire=20):
            running = [job for job in self.handle.get("running", []) if self.job_running(job)]
            if len(running) >= self._settings.max_jobs:
                for job in [job for job in running if f"wanted {job}" not in self.handle]:
                    self.terminate_job(job)
                    running.remove(job)
            if len(running) >= self._settings.max_jobs:
                return refuse_as_busy(self._settings)
            # The context holds the request's headers, password included, and no job needs it.
            pid = super().call_job_fn(key, job_fn, args, {})
            job = f"{pid}-{_birth(pid)}"
            self.handle.set("running", [*running, job])
            self._mark_wanted(job)
            return job

    def get_result(self, key: str, job: str | None) -> Any:
        self._mark_wanted(job)
        return super().get_result(key, job)

    def _mark_wanted(self, job: str | None) -> None:
        self.handle.set(f"wanted {job}", True, expire=ABANDONED_SECONDS)

    def job_running(self, job: str) -> bool:
        """A job is a process id and its start time, since ids are used again."""
        pid, _, birth = job.partition("-")
        return bool(birth) and birth == _birth(int(pid))

    def terminate_job(self, job: str | None) -> None:
        if job and self.job_running(job):
            with contextlib.suppress(psutil.NoSuchProcess):
                super().terminate_job(job.partition("-")[0])


@contextlib.contextmanager
def local_watch(settings: Settings) -> Iterator[None]:
    """Runs around a job, in the job's own process."""
    with contextlib.suppress(AttributeError, OSError):
        os.nice(10)  # live requests come first
    timer = threading.Timer(settings.max_job_seconds + GRACE_SECONDS, os._exit, [1])
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _birth(pid: int) -> str:
    try:
        process = psutil.Process(pid)
        if process.status() == psutil.STATUS_ZOMBIE:
            return ""
        return f"{process.create_time() - psutil.boot_time():.0f}"
    except psutil.Error:
        return ""


def _private_folder(settings: Settings) -> Path:
    """The cache unpickles what it finds, so nobody else may write there."""
    owner = os.getuid() if hasattr(os, "getuid") else None
    folder = settings.job_dir or Path(tempfile.gettempdir()) / f"netout-jobs-{owner}"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        found = folder.lstat()
        if owner is not None:
            if found.st_uid != owner or not stat.S_ISDIR(found.st_mode):
                raise PermissionError(0, "it belongs to someone else, or is a link")
            if found.st_mode & 0o022:
                raise PermissionError(0, "others can write to it")
            folder.chmod(0o700)
    except OSError as error:
        raise SettingsError(
            f"Cannot keep jobs in {folder}: {error.strerror}. Set NETOUT_JOB_DIR to another folder."
        ) from None
    return folder
