"""Where this machine's jobs leave their results. Systems clear temporary folders at any time."""

import tempfile
import threading
from pathlib import Path
from typing import Any

import diskcache

from netout_core.files.private_folders import OWNER, make_private

from .settings import Settings


def job_folder(settings: Settings) -> Path:
    return settings.job_dir or Path(tempfile.gettempdir()) / f"netout-jobs-{OWNER}"


class _SharedCache(diskcache.Cache):  # type: ignore[misc]
    def drop_tag_index(self) -> None:
        """There is none to drop. Opening a cache calls this, and it is the one step there that
        fails, instead of waiting, while another process has the database locked."""


class LastingCache:
    """Stands for a `diskcache.Cache`, and makes it again once it has been removed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._lock = threading.Lock()
        self._cache: diskcache.Cache = None
        self._inode: int | None = None

    def current(self) -> diskcache.Cache:
        database = self.folder / diskcache.core.DBNAME
        with self._lock:
            if not database.exists() or database.stat().st_ino != self._inode:
                make_private(self.folder)
                # A write-ahead log would be two more files, which could be removed on their own.
                self._cache = _SharedCache(
                    self.folder, sqlite_journal_mode="delete", sqlite_synchronous=0
                )
                self._inode = database.stat().st_ino
            return self._cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self.current(), name)

    def __reduce__(self) -> tuple[Any, ...]:
        return LastingCache, (self.folder,)
