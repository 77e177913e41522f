"""A workbook's sheets as grids: xlsx, xlsm, xlsb, xls and ods.

They are read in a separate process with capped memory, so a damaged one cannot stop a server.
"""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from ..findings import refusal
from ..options import MAX_CELLS, Upload
from .cells import Grid, Row

SETTINGS_SHEET = "Settings"
HELP_SHEET = "Read me"
SUMMARY_SHEET = "Results"
NODE_RESULTS_SHEET = "Results by node"
SERIES_SHEET = "Results by period"
TARGETS_SHEET = "Targets by product"

_SECONDS = 120
_MOST_SHEETS = 200
_MOST_PARTS = 5_000
_MOST_UNPACKED = 256 * 2**20
# Sheets of figures pack to about a tenth. Beyond a small size, a far higher ratio is a bomb.
_HARMLESS_UNPACKED = 16 * 2**20
_MOST_RATIO = 100
_DAMAGED = "This is not a workbook, or it is damaged. Open it and save it again as .xlsx or CSV."


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0"))


def read_workbook(upload: Upload, max_bytes: int, max_cells: int) -> list[Grid]:
    unpacked = _unpacked_size(upload)
    most = min(_MOST_UNPACKED, 20 * max_bytes)
    most = min(most, max(_HARMLESS_UNPACKED, _MOST_RATIO * len(upload.content)))
    if unpacked > most:
        raise refusal(
            upload.name,
            f"This workbook unpacks to {unpacked / 2**20:,.0f} MB, which is too large. "
            "Save only the sheets to import, or save them as CSV.",
        )
    sheets = json.loads(_read_in_subprocess(upload, unpacked, max_cells))
    if sheets == "locked":
        raise refusal(upload.name, "This workbook has a password. Save a copy without one.")
    if sheets == "large" or len(sheets) > _MOST_SHEETS:
        raise refusal(
            upload.name,
            f"This workbook is too large: the limit is {max_cells:,} cells, counting empty ones "
            f"up to the last value, in {_MOST_SHEETS} sheets. Delete stray cells far from the "
            "tables, or save only the sheets to import.",
        )
    grids = []
    for name, hidden, cells, merged in sheets:
        rows = [row for row in map(Row, range(1, len(cells) + 1), cells) if row.filled]
        grids.append(Grid(upload.name, rows, name, hidden, role=upload.role, merged=merged))
    return [grid for grid in grids if grid.rows]


def _unpacked_size(upload: Upload) -> int:
    if not upload.content.startswith(b"PK"):
        return len(upload.content)
    if upload.content.count(b"PK\x01\x02") > _MOST_PARTS:
        raise refusal(upload.name, _DAMAGED)
    try:
        with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
            return sum(entry.file_size for entry in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, OverflowError, ValueError):
        raise refusal(upload.name, _DAMAGED) from None


def _read_in_subprocess(upload: Upload, unpacked: int, max_cells: int) -> bytes:
    request = {
        "memory": 512 * 2**20 + 4 * unpacked + 150 * min(max_cells, unpacked),
        "cells": max_cells,
        # An exported workbook's results are not read, so they may pass a lower `max_cells`.
        "sheet_cells": max(max_cells, MAX_CELLS),
        "marker": SETTINGS_SHEET,
        "skipped": [HELP_SHEET, SUMMARY_SHEET, NODE_RESULTS_SHEET, SERIES_SHEET, TARGETS_SHEET],
    }
    script = Path(__file__).with_name("sheet_process.py")
    try:
        done = subprocess.run(
            [sys.executable, "-P", str(script), json.dumps(request)],
            input=upload.content,
            capture_output=True,
            timeout=_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        message = "This workbook takes too long to read. Save its tables as CSV."
        raise refusal(upload.name, message) from None
    if done.returncode == 0:
        return done.stdout
    if b"memory allocation" in done.stderr or b"MemoryError" in done.stderr:
        return b'"large"'
    raise refusal(upload.name, _DAMAGED)
