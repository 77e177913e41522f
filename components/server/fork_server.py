"""The process from which jobs are forked, with all that they need already loaded.

A plain fork would copy the web server's sockets, and locks that its threads hold.
"""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import multiprocess
import psutil
from multiprocess import forkserver, process, resource_tracker, util

from netout_core.files.private_folders import make_private
from netout_core.products.cores import interrupts_held
from netout_core.simulation import kernel

_PACKAGE = __name__.split(".")[0]
_in_use = threading.Lock()


@contextmanager
def ready() -> Iterator[None]:
    """Within it, a process starts at once. Windows has no fork server, and starts each afresh."""
    with _in_use:
        if sys.platform != "win32":
            _start_if_needed()
        yield
        # A stopping server would wait for the jobs in this list, while they wait for it to go.
        process._children.clear()


def _start_if_needed() -> None:
    modules = [f"{_PACKAGE}.page"]
    if kernel.is_compiled():
        modules.append(f"{_PACKAGE}.server.with_kernel")
    present = forkserver._forkserver
    if present._forkserver_pid:
        # Its socket is in a temporary folder, which may have been cleared.
        if present._preload_modules == modules and Path(present._forkserver_address).exists():
            return
        outdated = psutil.Process(present._forkserver_pid)
        outdated.kill()  # the jobs that it has forked go on
        while outdated.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.01)
    make_private(Path(util.get_temp_dir()))
    multiprocess.set_start_method("forkserver", force=True)
    multiprocess.set_forkserver_preload(modules)
    resource_tracker.ensure_running()  # first, since starting it lets interrupts through again
    with interrupts_held():  # Ctrl+C is for the server to answer, and not for its jobs
        multiprocess.Process().start()  # which returns once the modules are loaded
