"""Where the compiled kernel is kept, and whether it is whole. None of this imports numba."""

import hashlib
import logging
import os
import sys
import tempfile
import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from ...arrays import NEGLIGIBLE
from ...files.private_folders import OWNER, make_private
from ..forecasts import SKIPPED
from ..outlook import NOT_ASIDE
from ..paths import SUMS
from ..rules import TOLERANCE

_HERE = Path(__file__).parent
_COMPLETE = "complete"
_X86_64_V3 = {"+avx2", "+bmi", "+bmi2", "+f16c", "+fma", "+lzcnt", "+movbe"}


def compiled_folder() -> Path | None:
    """A folder with the whole kernel for this code, Python and processor. It may be read-only."""
    return next(filter(_is_whole, _folders()), None)


def writable_folder() -> Path | None:
    for folder in _folders():
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def put_in_place(built: Path, folder: Path) -> None:
    """Moves a new kernel over whatever `folder` holds, with its checksums last."""
    files = sorted(built.iterdir())
    lines = (f"{zlib.crc32(file.read_bytes())} {file.name}\n" for file in files)
    (built / _COMPLETE).write_text("".join(lines), encoding="utf-8")
    for file in (*files, built / _COMPLETE):
        file.replace(folder / file.name)


def _is_whole(folder: Path) -> bool:
    """It is machine code, so one damaged block would end the process. Checking takes 3 ms."""
    try:
        listing = (folder / _COMPLETE).read_bytes()
    except OSError:
        return False
    try:
        entries = [line.split(" ", 1) for line in listing.decode().splitlines()]
        found = {file.name: str(zlib.crc32(file.read_bytes())) for file in folder.glob("*.nb[ci]")}
        if entries and found == {name: checksum for checksum, name in entries}:
            return True
    except (OSError, ValueError):
        pass
    _report_damage(folder)
    return False


@cache
def _report_damage(folder: Path) -> None:
    logging.getLogger("netout").info(
        "The compiled kernel in %s is damaged, and is not used.", folder
    )


def _folders() -> Iterator[Path]:
    """Beside the code, in the user's cache, or among the temporary files."""
    name = f"kernel-{fingerprint()}"
    yield _HERE / "__pycache__" / name
    caches = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    home = Path(caches or os.path.expanduser("~/.cache"))  # noqa: PTH111, which never raises
    if home.is_absolute():
        yield home / "netout" / name
    if private := _private_temporary_folder():
        yield private / name


def _private_temporary_folder() -> Path | None:
    """Compiled code is run, so nobody else may have been able to put it there."""
    try:
        folder = Path(tempfile.gettempdir()) / f"netout-kernel-{OWNER}"
        make_private(folder)
    except OSError:
        return None
    return folder


@cache
def fingerprint() -> str:
    """numba's own check sees only the file of the outermost function."""
    from importlib.metadata import version

    from llvmlite import binding

    sources = ("forecasts", "jit", "lanes", "moves", "orders", "periods", "records")
    parts = [(_HERE / f"{name}.py").read_text(encoding="utf-8") for name in sources]
    parts += [repr((NEGLIGIBLE, NOT_ASIDE, SKIPPED, TOLERANCE, SUMS))]
    parts += [str(sys.version_info), version("numba"), binding.get_process_triple()]
    features = binding.get_host_cpu_features().flatten()
    if os.environ.get("NETOUT_PORTABLE_KERNEL"):
        # An image's kernel must also serve other processors than the one that built it.
        level = "x86-64-v3" if _X86_64_V3.issubset(features.split(",")) else "generic"
        os.environ.update(NUMBA_CPU_NAME=level, NUMBA_CPU_FEATURES="")
    else:
        parts += [binding.get_host_cpu_name(), features]
    parts += [os.environ.get(name, "") for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")]
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]
