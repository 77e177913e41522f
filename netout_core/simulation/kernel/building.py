"""Gets the kernel from numba: out of a folder if it is there, and otherwise by compiling it."""

from pathlib import Path
from typing import Any

import numba
from numba.core import caching

from . import jit, periods, records


class FolderLocator(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """numba's own locators pass over a folder that cannot be written, such as an image's."""

    folder: Path

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "FolderLocator":
        return cls(py_func, py_file)

    def get_cache_path(self) -> str:
        return str(self.folder)


def build(folder: Path | None) -> Any:
    """`periods.advance`, for one lane and for many. Without a folder nothing is kept."""
    advance = numba.njit(**jit.OPTIONS)(periods.advance)
    if folder:
        FolderLocator.folder, usual = folder, numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{FolderLocator.__name__}"
        try:
            advance.enable_caching()
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = usual
    for lanes in (1, records.LANES):
        advance.compile(tuple(map(numba.typeof, records.empty_arguments(lanes))))
    advance.disable_compile()
    return advance
