"""The process from which jobs are forked, with all that they need already loaded.

A plain fork would copy the web server's sockets, and locks that its threads hold.
"""

import sys
import time
from pathlib import Path

import multiprocess
import psutil
from multiprocess import forkserver, util

from netout_core.simulation import kernel

from .job_folder import make_private

_PACKAGE = __name__.split(".")[0]


def prepare() -> None:
    """Start one, unless the present one will do. Windows has none, and starts each job afresh."""
    if sys.platform == "win32":
        return
    multiprocess.set_start_method("forkserver", force=True)
    modules = [f"{_PACKAGE}.page", f"{_PACKAGE}.server.with_kernel"][: 1 + kernel.is_loaded()]
    # Its socket is in a temporary folder, which may have been cleared.
    make_private(Path(util.get_temp_dir()))
    present = forkserver._forkserver
    if present._forkserver_pid and (
        present._preload_modules != modules or not Path(present._forkserver_address).exists()
    ):
        process = psutil.Process(present._forkserver_pid)
        process.kill()  # the jobs that it has forked go on
        while process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.01)
    multiprocess.set_forkserver_preload(modules)
    forkserver.ensure_running()
