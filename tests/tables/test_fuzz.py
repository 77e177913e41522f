import os
import subprocess
import sys

import pytest

from tests.support import ROOT


@pytest.mark.slow
def test_mutated_files_give_a_scenario_or_a_clear_refusal():
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-m", "tests.tables.fuzz", "1", "1200"],
        capture_output=True,
        text=True,
        cwd=ROOT,
        # Each BLAS thread reserves address space, which counts against the cap on memory.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    imported, refused, unexplained = map(int, done.stdout.split())
    assert (imported > 200, refused > 200, unexplained) == (True, True, 0)
