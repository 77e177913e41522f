"""`python -m netout_core.simulation.kernel` compiles the kernel ahead of its first use."""

import contextlib
import os
import sys

from .loading import compile_now

with contextlib.suppress(AttributeError, OSError):
    os.nice(5)
sys.exit(0 if compile_now() else "The kernel cannot be compiled here, so numpy will do its work.")
