"""CSV, TSV and pasted cells as a grid."""

import csv
import io
import re
from itertools import chain

from ...errors import ScenarioError, quoted
from ...files import decode_or_guess
from ..findings import Findings, refusal
from ..headers import is_header_word
from ..options import Upload
from .cells import Cell, Grid, Row

# A comma comes last, as it also stands inside the numbers of files that use the others.
_SEPARATORS = "\t;|,"
_SEPARATOR_LINE = re.compile(r'"?sep=([^\w"\r\n])"?[ ,;\t]*(?=[\r\n])', re.IGNORECASE)
_ACCENTED_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")
_EXCEL_TEXT = re.compile(r'="([^"]*)"')
_END = "\x00"


def read_text(upload: Upload, encoding: str | None, max_cells: int, findings: Findings) -> Grid:
    try:
        text, guess = decode_or_guess(upload.content, encoding)
    except ScenarioError as error:
        raise refusal(upload.name, str(error)) from None
    text = text.replace("\x00", "").replace("\ufeff", "").rstrip("\x1a")
    if re.match(r'\s*(\{\s*"|\[\s*\{|<\?xml|<!doctype|<html|<table|%PDF)', text[:999], re.I):
        message = "This is not a table. Save it as CSV or .xlsx, or open it if it is a scenario."
        raise refusal(upload.name, message)
    if guess:
        word = _ACCENTED_WORD.search(text[: 2**18])
        findings.say(
            f"{upload.name} is not UTF-8, and was read as {guess}",
            quoted(word[0]) if word else "",
            "If names look wrong, set the encoding (--encoding), or save the file as UTF-8.",
        )
    declared = _SEPARATOR_LINE.match(text)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else _separator(text[: 2**16])
    too_large = refusal(
        upload.name, f"This table is too large: the limit is {max_cells:,} cells. Shorten it."
    )
    if text.count(separator) + max(text.count("\n"), text.count("\r")) > max_cells:
        raise too_large
    rows = _rows(upload.name, text, separator)
    if separator == "," and len(rows) > 1 and all(_is_whole_line(row) for row in rows):
        rows = _rows(upload.name, "\n".join(str(row.cells[0]) for row in rows), separator)
    grid = Grid(upload.name, rows, separator=separator, role=upload.role)
    if len(rows) * grid.width > max_cells:
        raise too_large
    return grid


def _separator(sample: str) -> str:
    """The one that sets known headers apart, or else the first that splits most lines."""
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
    rows, number, closed = [], 0, False
    try:
        for number, texts in enumerate(reader, start=1):
            cells: list[Cell] = [_unwrapped(cell.strip()) for cell in texts]
            if closed := cells == [_END]:
                break
            if any(cells):
                rows.append(Row(number, cells))
    except csv.Error:
        number += 1
    if not closed:
        message = 'A quotation mark (") opens here and is not closed, or a cell is far too long.'
        raise refusal(f"{file}, row {number}", f"{message} Close the quote, or remove it.")
    return rows


def _is_whole_line(row: Row) -> bool:
    """An Excel that expects semicolons keeps each line in one cell, and saves that in quotes."""
    return len(row.cells) == 1 and "," in str(row.cells[0])


def _unwrapped(cell: str) -> str:
    """Exports write ="007" to keep Excel from dropping the zeros."""
    wrapped = cell.startswith('="') and _EXCEL_TEXT.fullmatch(cell)
    return wrapped[1] if wrapped else cell
