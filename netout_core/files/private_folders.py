"""Folders for what is later run or unpickled, which nobody else may have been able to write to."""

import os
import stat
from pathlib import Path

# None on Windows, where each user has a temporary folder of their own.
OWNER = os.getuid() if hasattr(os, "getuid") else None


def make_private(folder: Path) -> None:
    """Make the folder if it is missing. Raises OSError unless it is this user's alone."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    found = folder.lstat()
    if OWNER is not None:
        if found.st_uid != OWNER or not stat.S_ISDIR(found.st_mode):
            raise PermissionError(0, "it belongs to someone else, or is a link")
        if found.st_mode & 0o022:
            raise PermissionError(0, "others can write to it")
        folder.chmod(0o700)
