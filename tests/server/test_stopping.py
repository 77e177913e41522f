"""However the dashboard is stopped while it plans, nothing of it is left running."""

import contextlib
import json
import signal

import psutil
import pytest

from netout_core.budget import usable_cores
from tests.callbacks import Visitor
from tests.ranges import grocery_range
from tests.servers import Web, wait_for

pytestmark = pytest.mark.slow


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


@pytest.mark.skipif(usable_cores() < 2, reason="one core plans in the job's own process")
@pytest.mark.parametrize(
    ("gunicorn", "stop"),
    [
        (False, signal.SIGINT),
        (False, signal.SIGKILL),
        (False, signal.SIGTERM),
        (True, signal.SIGTERM),
    ],
)
def test_stopping_during_plan_all_leaves_no_process_and_no_traceback(gunicorn, stop):
    scenario = json.dumps(grocery_range(200) | {"goal": {"fill_rate": 0.98}})
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may pass it on as ignored
    with Web(gunicorn=gunicorn, workers=1) as server:
        Visitor(server.url).start("products", scenario=scenario)

        def family():
            found = [server.process, *server.process.children(recursive=True)]
            with contextlib.suppress(psutil.Error):
                return sum("spawn_main" in str(member.cmdline()) for member in found) > 1 and found

        everyone = wait_for(family)
        try:
            # A terminal sends Ctrl+C to every process.
            for member in everyone if stop == signal.SIGINT else [server.process]:
                member.send_signal(stop)
            wait_for(lambda: not any(map(is_alive, everyone)), 30)
        finally:
            for member in filter(is_alive, everyone):
                member.kill()
        assert "Traceback" not in server.log()
        assert "Warning" not in server.log()
