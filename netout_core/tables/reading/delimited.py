"""CSV, TSV and pasted cells as a grid."""

import csv
import io
import re
from itertools import chain

from ...budget import checkpoint
from ..findings import refusal
from ..headers import is_header_word
from ..options import Upload
from .cells import Cell, Grid, Row, check_size

# A comma comes last, as it also stands inside the numbers of files that use the others.
_SEPARATORS = "\t;|,"
_SEPARATOR_LINE = re.compile(r'"?sep=([^\w"\r\n])"?[ ,;\t]*(?=[\r\n])', re.IGNORECASE)
_EXCEL_TEXT = re.compile(r'="([^"]*)"')
_END = "\x00"
_MOST_SHARED = 200_000


class _Cells(dict[str, str]):
    """Cleaned cells by their raw text. A long table repeats a few, which then share a string."""

    def __missing__(self, text: str) -> str:
        cell = _unwrapped(text.strip())
        if len(self) < _MOST_SHARED:
            self[text] = cell
        return cell


def read_delimited(upload: Upload, text: str, max_cells: int) -> Grid:
    declared = _SEPARATOR_LINE.match(text)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else _separator(text[: 2**16])
    lines = max(text.count("\n"), text.count("\r"))
    check_size(upload.name, lines, text.count(separator) + lines, max_cells)
    rows = _rows(upload.name, text, separator)
    if separator == "," and len(rows) > 1 and all(_is_whole_line(row) for row in rows):
        rows = _rows(upload.name, "\n".join(str(row.cells[0]) for row in rows), separator)
    grid = Grid(upload.name, rows, separator=separator, role=upload.role)
    check_size(upload.name, len(rows), len(rows) * grid.width, max_cells)
    return grid


def _separator(sample: str) -> str:
    """Of the separators that split most lines, the one that yields the most known headers."""
    lines = [line for line in sample.splitlines()[:60] if line.strip()]

    def evidence(separator: str) -> tuple[int, int]:
        rows = [row for row in csv.reader(lines, delimiter=separator) if len(row) > 1]
        known = max((sum(map(is_header_word, row[:30])) for row in rows[:20]), default=0)
        return known, len(rows)

    found = {separator: evidence(separator) for separator in _SEPARATORS}
    most = max(split for _, split in found.values())
    usual = [separator for separator, (_, split) in found.items() if split >= 0.5 * most > 0]
    return max(usual, key=lambda separator: found[separator][0], default=",")


def _rows(file: str, text: str, separator: str) -> list[Row]:
    # A quote that is never closed swallows the rest of the file, this last line included.
    lines = chain(io.StringIO(text, newline=None), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows, number, closed, cell_of = [], 0, False, _Cells().__getitem__
    try:
        for number, texts in enumerate(reader, start=1):
            cells: list[Cell] = list(map(cell_of, texts))
            if closed := cells == [_END]:
                break
            if not number % 2**14:
                checkpoint()
            if any(cells):
                rows.append(Row(number, cells))
    except csv.Error:
        number += 1
    if not closed:
        message = 'A quotation mark (") opens here and is not closed, or a cell is far too long.'
        raise refusal(f"{file}, row {number}", f"{message} Close the quote, or remove it.")
    return rows


def _is_whole_line(row: Row) -> bool:
    """Whether a CSV line was saved as one quoted cell, as by an Excel that expects semicolons."""
    return len(row.cells) == 1 and "," in str(row.cells[0])


def _unwrapped(cell: str) -> str:
    """007 for ="007", which exports write to keep Excel from dropping the zeros."""
    wrapped = cell.startswith('="') and _EXCEL_TEXT.fullmatch(cell)
    return wrapped[1] if wrapped else cell
