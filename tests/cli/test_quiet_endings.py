"""However a command ends, it prints no traceback."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import CASES, ROOT

pytestmark = pytest.mark.slow

INTERRUPT_AT_NUMPY = """
import os, runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        os.kill(os.getpid(), signal.SIGINT)
sys.addaudithook(interrupt)
runpy.run_module(sys.argv.pop(), run_name="__main__")
"""


@pytest.mark.parametrize("program", ["netout_core", "app"])
def test_ctrl_c_during_start_up(program):
    arguments = [sys.executable, "-c", INTERRUPT_AT_NUMPY, program]
    ended = subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (-signal.SIGINT, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no /dev/full")
@pytest.mark.parametrize("flags", [[], ["--json"]], ids=["within a buffer", "past a buffer"])
def test_a_full_output_device(flags):
    arguments = [sys.executable, "-m", "netout_core", "run", CASES / "backorder.json", *flags]
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run(arguments, cwd=ROOT, stdout=full, stderr=subprocess.PIPE, text=True)
    assert ended.returncode == 1
    assert ended.stderr.endswith("Cannot finish the output: No space left on device.\n")
    assert "Traceback" not in ended.stderr
