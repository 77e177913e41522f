"""When the kernel takes over from the numpy engine.

Loading it takes most of a second, so a process does that only once numpy has cost it as much.
Compiling takes far longer and holds Python's lock, so another process does it meanwhile.
"""

import contextlib
import importlib.util
import logging
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..batch import Batch
from . import store

_LOAD_SECONDS = 0.6
# A rough model of the numpy engine's time.
_SECONDS_PER_PERIOD, _SECONDS_PER_STEP = 5e-5, 4e-8
# After this long, a compiler that has not finished is taken for dead.
_COMPILE_SECONDS = 300
_MOST_COMPILERS = 3
_CLAIM = "compiling"

_log = logging.getLogger("netout")


class _Process:
    """What this process knows of the kernel."""

    def __init__(self) -> None:
        self.advance: Any = None
        self.unavailable = False
        self.stepped_seconds = 0.0
        self.compiler: subprocess.Popen[bytes] | threading.Thread | None = None
        self.claim: Path | None = None
        self.failed_compilers = 0
        self.lock = threading.Lock()

    def after_fork(self) -> None:
        self.lock, self.compiler = threading.Lock(), None


_process = _Process()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _process.after_fork())


def loaded() -> Any:
    return _process.advance


def is_loaded() -> bool:
    return _process.advance is not None


def is_compiled() -> bool:
    """Whether another process could load it."""
    return _has_numba() and store.compiled_folder() is not None


def is_ready_for(batch: Batch) -> bool:
    """Whether to give `batch` to the kernel. It never waits for a compiler or another thread."""
    if is_loaded() or _process.unavailable:
        return is_loaded()
    periods = batch.draws.run_in + batch.periods
    _process.stepped_seconds += periods * _SECONDS_PER_PERIOD
    _process.stepped_seconds += len(batch) * batch.model.steps_per_run * _SECONDS_PER_STEP
    return _process.stepped_seconds > _LOAD_SECONDS and load_if_compiled()


def load_if_compiled() -> bool:
    """Load the kernel if it has been compiled, and otherwise see that it is being compiled."""
    if not is_loaded() and _process.lock.acquire(blocking=False):
        try:
            if _has_numba() and not is_loaded():
                # Asked first, so that a compiler which ends just now is not taken for dead.
                compiler = _process.compiler
                status = compiler.poll() if isinstance(compiler, subprocess.Popen) else None
                if folder := store.compiled_folder():
                    _build(folder)
                elif status is not None:
                    _note_failure(f"ended with status {status}")
                elif compiler is None:
                    _start_compiler()
        finally:
            _process.lock.release()
    return is_loaded()


def warm_up(after_seconds: float, then: Callable[[], None]) -> None:
    """For a server: get the kernel ready in the background, or give up, and call `then`."""

    def wait_for_it() -> None:
        time.sleep(after_seconds)
        give_up = time.monotonic() + 2 * _COMPILE_SECONDS
        while not (load_if_compiled() or _process.unavailable) and time.monotonic() < give_up:
            time.sleep(0.5)
        then()

    threading.Thread(target=wait_for_it, name="kernel", daemon=True).start()


def compile_now() -> bool:
    """Wait until the kernel is loaded, compiling it here if need be. False if that cannot be."""
    with _process.lock:
        if _has_numba() and not is_loaded():
            if folder := store.compiled_folder():
                _build(folder)
            else:
                _compile(store.writable_folder())
    return is_loaded()


def _has_numba() -> bool:
    if not _process.unavailable:
        try:
            _process.unavailable = importlib.util.find_spec("numba") is None
            store.fingerprint()
        except (ImportError, OSError, RuntimeError):
            _process.unavailable = True
    return not _process.unavailable


def _build(folder: Path | None) -> None:
    try:
        from .building import build

        _process.advance = build(folder)
    except Exception as error:
        # numba refuses a numpy that is too new, for one. Only speed depends on it.
        _log.info("The kernel is not available (%r), so numpy does its work.", error)
        _process.unavailable = True


def _compile(folder: Path | None) -> None:
    """In an empty folder, where numba finds neither a damaged kernel nor another compiler's."""
    if folder:
        with contextlib.suppress(OSError), tempfile.TemporaryDirectory(dir=folder) as empty:
            _build(Path(empty))
            if is_loaded():
                store.put_in_place(Path(empty), folder)
                (folder / _CLAIM).unlink(missing_ok=True)
    if not (is_loaded() or _process.unavailable):
        _build(None)


def _note_failure(what: str) -> None:
    """The next call starts another compiler, unless too many have failed."""
    _process.compiler = None
    _process.failed_compilers += 1
    _process.unavailable = _process.failed_compilers >= _MOST_COMPILERS
    then = "numpy does its work from now on" if _process.unavailable else "it is started again"
    _log.warning("The kernel's compiler %s, so %s.", what, then)
    # The last claim stays, and spares other processes the same failures for a while.
    if _process.claim and not _process.unavailable:
        with contextlib.suppress(OSError):
            _process.claim.unlink()


def _start_compiler() -> None:
    folder = store.writable_folder()
    if folder is None:
        _process.compiler = threading.Thread(target=compile_now, daemon=True)
        _process.compiler.start()
    elif _claim(folder / _CLAIM):
        _process.claim = folder / _CLAIM
        root = str(Path(__file__).parents[3])
        path = os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))
        try:
            # It outlives a short command, so that the next one finds the kernel compiled.
            _process.compiler = subprocess.Popen(
                [sys.executable, "-P", "-m", __package__],
                env=os.environ | {"PYTHONPATH": path},
                cwd=root,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        except OSError as error:
            _note_failure(f"did not start ({error})")


def _claim(mark: Path) -> bool:
    """Whether this is the one process, of all that share the folder, to start a compiler."""
    try:
        if mark.exists() and time.time() - mark.stat().st_mtime > _COMPILE_SECONDS:
            mark.unlink()
            _log.info("An earlier compiler never finished the kernel, so another is started.")
        mark.touch(exist_ok=False)
    except OSError:
        return False
    return True
