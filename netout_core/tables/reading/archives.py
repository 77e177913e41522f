"""The files inside a zip, and a file packed with gzip, bzip2 or xz."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from ...errors import ScenarioError
from ..findings import Findings, refusal
from ..options import Upload

_PACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_TABLES = re.compile(r"\.(csv|tsv|tab|txt|xls[xmb]?|ods|html?)(\.gz)?$", re.IGNORECASE)
_NOTES = re.compile(r"read ?me|licen[cs]e", re.IGNORECASE)
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}
_MOST_ENTRIES = 5_000
_MOST_TABLES = 50
_DAMAGE = (
    *(OSError, EOFError, ValueError, OverflowError, NotImplementedError, MemoryError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile),
)


def unpacked(upload: Upload, max_bytes: int, findings: Findings) -> list[Upload]:
    """The upload itself, if it is not packed. Never more than `max_bytes` are unpacked."""
    try:
        upload = _decompressed(upload, max_bytes)
        return _members(upload, max_bytes, findings) or [upload]
    except ScenarioError:
        raise
    except _DAMAGE:
        message = "This archive is damaged. Unpack it, and import its tables."
        raise refusal(upload.name, message) from None


def _decompressed(upload: Upload, max_bytes: int) -> Upload:
    for start, opened in _PACKERS.items():
        if re.match(start, upload.content):
            with opened(io.BytesIO(upload.content)) as file:
                content = file.read(max_bytes + 1)
            _check_size(upload, len(content), max_bytes)
            return Upload(upload.name, content, upload.role)
    return upload


def _members(upload: Upload, max_bytes: int, findings: Findings) -> list[Upload]:
    """Empty for a workbook, which is a zip too, and for what is no sound zip."""
    content = upload.content
    if not content.startswith(b"PK") or content.count(b"PK\x01\x02") > _MOST_ENTRIES:
        return []
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _DAMAGE:
        return []
    if not _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
        return []
    files = [entry for entry in archive.infolist() if not _is_clutter(entry.filename)]
    tables = [e for e in files if _TABLES.search(e.filename) and not _NOTES.search(e.filename)]
    if len(tables) > _MOST_TABLES:
        message = f"This archive has {len(tables):,} tables, and the limit is {_MOST_TABLES}."
        raise refusal(upload.name, f"{message} Join them, or leave some out.")
    if any(entry.flag_bits & 1 for entry in tables):
        raise refusal(upload.name, "This archive has a password. Unpack it, and import its tables.")
    if any(entry.compress_type not in (0, zipfile.ZIP_DEFLATED) for entry in tables):
        # zipfile cannot stop the other methods at a size.
        raise refusal(upload.name, "This archive is packed in a rare way. Unpack it first.")
    if tables and (others := [entry.filename for entry in files if entry not in tables]):
        findings.note(
            "file", f"ignored in {upload.name} for being no table", others[0], len(others)
        )
    members, left = [], max_bytes
    for entry in tables:
        _check_size(upload, max_bytes - left + entry.file_size, max_bytes)
        with archive.open(entry) as file:
            inner = Upload(
                f"{upload.name}/{entry.filename}", file.read(entry.file_size), upload.role
            )
        members.append(_decompressed(inner, left))
        left -= len(members[-1].content)
    return members


def _is_clutter(name: str) -> bool:
    return name.endswith("/") or "__MACOSX" in name or PurePosixPath(name).name[:1] in ".~"


def _check_size(upload: Upload, size: int, max_bytes: int) -> None:
    if size > max_bytes:
        message = f"Unpacked, the files are larger than the limit of {max_bytes / 2**20:.3g} MB."
        raise refusal(upload.name, f"{message} Shorten or split this one.")
