"""How the kernel's functions are compiled. Only they import numba, which is slow to import."""

from collections.abc import Callable
from typing import Any

import numba

# Without fast maths, every processor gives the same digits. The kernel allocates nothing, and
# counting references to its arrays would take longer than a small network's period.
OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


def compiled(function: Callable[..., Any]) -> Any:
    """Inlined, since a call would copy every array's description."""
    inner = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return numba.njit(**inner, **OPTIONS)(function)
