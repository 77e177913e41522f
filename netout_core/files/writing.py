"""Writing a file whole or not at all."""

import contextlib
import errno
import os
import secrets
import stat
from collections.abc import Iterable
from pathlib import Path

from ..errors import ScenarioError

# The file can be written but not replaced: its folder is closed to us, or it is mounted alone.
_NOT_REPLACEABLE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    given = Path(path)
    try:
        target = Path(os.path.realpath(given))
        if target.is_file():
            _write_over(target, content)
        elif given.exists():  # a pipe or a device
            given.write_bytes(content)
        else:
            _replace(target, content, None)
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        mend = "Make room, or write elsewhere." if full else "Check the path."
        raise ScenarioError(f"Cannot write {path}: {error.strerror}. {mend}") from None


def refuse_to_overwrite(output: Path | None, sources: Iterable[Path | None]) -> None:
    """Refuse an output that is one of the inputs, for commands that write another kind of file."""
    for source in sources:
        with contextlib.suppress(OSError):
            if output and source and output.is_file() and output.samefile(source):
                raise ScenarioError(
                    f"{output} is being read, and writing there would destroy it. "
                    "Give -o another name."
                )


def _write_over(target: Path, content: bytes) -> None:
    target.open("r+b").close()  # a rename would pass over its being read-only
    old = target.stat()
    try:
        _replace(target, content, old)
    except OSError as error:
        if error.errno not in _NOT_REPLACEABLE:
            raise
        _write_in_place(target, content, old.st_size)


def _replace(target: Path, content: bytes, old: os.stat_result | None) -> None:
    draft = target.with_name(f".netout-{secrets.token_hex(6)}")
    try:
        with draft.open("xb") as file:
            if old:
                with contextlib.suppress(AttributeError, OSError):
                    os.chown(draft, old.st_uid, old.st_gid)
                with contextlib.suppress(OSError):  # some file systems have no modes
                    draft.chmod(stat.S_IMODE(old.st_mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _write_in_place(target: Path, content: bytes, old_size: int) -> None:
    """The part past the old end goes first, so that a full disk shows before anything is lost."""
    try:
        with target.open("ab") as file:
            file.write(content[old_size:])
    except OSError:
        os.truncate(target, old_size)
        raise
    with target.open("r+b") as file:
        file.write(content)
        file.truncate()
