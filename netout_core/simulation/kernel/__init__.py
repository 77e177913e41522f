"""The compiled engine. It gives what `stepping` gives, and nothing waits for it to be compiled."""

from .calls import run_paths, run_sums
from .loading import compile_now, is_compiled, is_loaded, is_ready_for, load_if_compiled, warm_up
from .records import LANES

__all__ = [
    "LANES",
    "compile_now",
    "is_compiled",
    "is_loaded",
    "is_ready_for",
    "load_if_compiled",
    "run_paths",
    "run_sums",
    "warm_up",
]
