"""Real servers on loopback, for the tests and the benchmarks."""

import contextlib
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import requests

ROOT = Path(__file__).parent.parent
# Only a test that fails waits this long, so it can be ample for the busiest machine.
PATIENCE_SECONDS = 90


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=PATIENCE_SECONDS):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


class Service:
    """A process of our own, stopped with its children when the `with` block ends."""

    def __init__(self, arguments, cwd=ROOT, environment=(), **settings):
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name) / "log"
        self._arguments, self._cwd = list(map(str, arguments)), cwd
        self._starts = 0
        self.temporary = Path(self._folder.name) / "tmp"
        self.temporary.mkdir()
        self._environment = os.environ | {
            "OPENBLAS_NUM_THREADS": "1",
            # No test may fail for the machine's being slow.
            **{f"NETOUT_{name}_SECONDS": "3600" for name in ("MAX_LIVE", "MAX_JOB", "JOB_WAIT")},
            "TMPDIR": str(self.temporary),
            **dict(environment),
            **{f"NETOUT_{name.upper()}": str(value) for name, value in settings.items()},
        }

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        self._folder.cleanup()

    def start(self):
        self._starts += 1
        with self._log.open("ab") as log:
            self.process = psutil.Popen(
                self._arguments,
                cwd=self._cwd,
                env=self._environment,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        try:
            wait_for(lambda: self.process.poll() is not None or self.is_ready())
            assert self.process.poll() is None, self.log()
        except BaseException:
            self.stop()
            raise

    def is_ready(self):
        raise NotImplementedError

    def stop(self):
        if self.process.poll() is None:
            family = [self.process, *self.process.children(recursive=True)]
            for member in family:
                with contextlib.suppress(psutil.NoSuchProcess):
                    member.kill()
            self.process.wait()

    def log(self):
        return self._log.read_text()


class Web(Service):
    """The dashboard, started as in a checkout or, with `gunicorn`, as in the container."""

    def __init__(self, *extra, gunicorn=False, program=None, **settings):
        port = free_port()
        self.origin = f"http://127.0.0.1:{port}"
        self.url = self.origin + settings.get("url_prefix", "/")
        config = "python:netout_ui.server.gunicorn_config"
        start = ["-m", "gunicorn", "--config", config] if gunicorn else ["app.py"]
        super().__init__([*(program or [sys.executable, *start]), *extra], port=port, **settings)

    def is_ready(self):
        with contextlib.suppress(requests.RequestException):
            return requests.get(f"{self.origin}/healthz", timeout=5).ok


class Redis(Service):
    def __init__(self):
        port = free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        super().__init__(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""])

    def is_ready(self):
        return self.log().count("Ready to accept connections") == self._starts


class Worker(Service):
    def __init__(self, **settings):
        celery = [sys.executable, "-m", "celery", "--app", "netout_ui.server.worker"]
        options = ["--concurrency", 2, "--loglevel", "INFO", "--without-mingle", "--without-gossip"]
        super().__init__([*celery, "worker", *options], **settings)

    def is_ready(self):
        return self.log().count(" ready.") == self._starts
