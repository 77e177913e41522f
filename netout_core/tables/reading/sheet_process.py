"""Reads a workbook from standard input, and writes its sheets as JSON.

calamine lays a sheet out as a dense block, and aborts the whole process when that does not fit.
So `workbooks` runs this file as a process of its own, under a cap on memory. To start quickly
it imports nothing from NetOUT.
"""

import contextlib
import datetime
import io
import json
import re
import sys
import zipfile
from typing import Any

import python_calamine as calamine

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
_ROW_OR_CELL = re.compile(rb"<table:table-(row|cell)\b([^<>]*)>")
_REPEATED = re.compile(rb'-repeated="(\d{1,18})"')
_OPEN_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*|/)?>")
_SPANNED = re.compile(rb'number-rows-spanned="(\d{1,9})"')
_ERROR_TYPE = re.compile(rb'(<(?:\w+:)?c [^<>]*?\bt=")e"')
_UNCALCULATED = re.compile(rb'<c (r="\w+")(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


# Cells merged down a column: the first row, the last row and the column, counted from 0.
Merge = tuple[int, int, int]


class TooLargeError(Exception):
    pass


def _cap_memory(most: int) -> None:
    if sys.platform != "win32":
        import resource

        for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, most)):
            with contextlib.suppress(ValueError, OSError):  # a lower cap is already in force
                resource.setrlimit(limit, (value, value))


def _area(sheet_xml: bytes) -> int:
    """The cells that a sheet spans, found without laying it out."""
    height, letters = 0, set()
    for cell in _FILLED_CELL.finditer(sheet_xml):
        letters.add(cell[1])
        height = max(height, int(cell[2]))
    last = max(letters, key=lambda name: (len(name), name), default=b"")
    return height * sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1]))


def _repeated_cells(open_document_xml: bytes) -> int:
    """The filled cells of an .ods file, where one tag may stand for any number of them."""
    cells, rows = 0, 1
    for tag in _ROW_OR_CELL.finditer(open_document_xml):
        repeated = _REPEATED.search(tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"row":
            rows = count
        elif b"value-type" in tag[2]:
            cells += rows * count
    return cells


def _open_document_merges(content: bytes) -> list[list[Merge]]:
    """The merged cells of each sheet of an .ods file, which calamine does not report."""
    if not content.startswith(b"PK"):
        return []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        xml = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    sheets: list[list[Merge]] = []
    row = next_row = column = 0
    for tag in _OPEN_TAG.finditer(xml if _SPANNED.search(xml) else b""):
        attributes = tag[2] or b""
        count = int(repeated[1]) if (repeated := _REPEATED.search(attributes)) else 1
        if tag[1] == b"table":
            sheets.append([])
            next_row = 0
        elif tag[1] == b"table-row":
            row, next_row, column = next_row, next_row + count, 0
        else:
            wide = re.search(rb'columns-spanned="(?!1")', attributes)
            if sheets and not wide and (spanned := _SPANNED.search(attributes)):
                sheets[-1].append((row, row + int(spanned[1]) - 1, column))
            column += count
    return sheets


def _prepared(content: bytes, most_cells: int) -> bytes:
    """Turn errors and formulas without a result into text: calamine would read both as empty."""
    if not content.startswith(b"PK"):
        return content
    prepared = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(prepared, "w") as new:
        for entry in old.infolist():
            with old.open(entry) as file:
                part = file.read(entry.file_size)  # never more than the size that was checked
            if entry.filename == "content.xml" and _repeated_cells(part) > most_cells:
                raise TooLargeError
            if "worksheets/" in entry.filename and entry.filename.endswith(".xml"):
                if _area(part) > most_cells:
                    raise TooLargeError
                if b't="e"' in part:
                    part = _ERROR_TYPE.sub(rb'\1str"', part)
                if b"<f>" in part:
                    part = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED</v></c>', part)
            new.writestr(entry.filename, part)
    return prepared.getvalue()


def _plain(value: object) -> str | float:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(hours=1)} hours"
    return str(value)


def _cells(sheet: calamine.CalamineSheet, merges: list[Merge]) -> list[Any]:
    """The rows, with merged names filled down, and where the merged figures are. A figure may be
    its rows' sum, so it is left to `fill_merged`."""
    rows = [[_plain(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    ranges = sheet.merged_cell_ranges or ()
    merges = merges + [(top, end, left) for (top, left), (end, right) in ranges if left == right]
    figures = []
    for top, bottom, column in merges:
        if top >= len(rows) or column >= len(rows[top]):
            continue
        if isinstance(rows[top][column], str):
            for row in rows[top + 1 : bottom + 1]:
                row[column] = rows[top][column]
        else:
            figures.append((top + 1, bottom + 1, column))
    return [rows, figures]


def _sheets(content: bytes, cells_left: int, marker: str, skipped: list[str]) -> list[Any]:
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    skipped = skipped if marker in book.sheet_names else []
    sheets, merges = [], dict(enumerate(_open_document_merges(content)))
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != calamine.SheetTypeEnum.WorkSheet or about.name in skipped:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is not None:
            cells_left -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
            if cells_left < 0:
                raise TooLargeError
            hidden = about.visible != calamine.SheetVisibleEnum.Visible
            sheets.append([about.name, hidden, *_cells(sheet, merges.get(index, []))])
    return sheets


def main() -> None:
    request = json.loads(sys.argv[1])
    _cap_memory(request["memory"])
    try:
        content = _prepared(sys.stdin.buffer.read(), request["sheet_cells"])
        sheets = _sheets(content, request["cells"], request["marker"], request["skipped"])
        answer = json.dumps(sheets)
    except (TooLargeError, MemoryError):
        answer = '"large"'
    except calamine.PasswordError:
        answer = '"locked"'
    sys.stdout.write(answer)


if __name__ == "__main__":
    main()
