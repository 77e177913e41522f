"""Writes sheets as an .xlsx workbook, with every name as text and every digit kept."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple

import xlsxwriter


class Formatted(NamedTuple):
    """A figure with an Excel number format of its own."""

    value: float
    code: str


Value = str | float | date | Formatted | None

_FIRST_DATE = date(1900, 3, 1)  # that spreadsheet programs agree on
_PROSE_WIDTH = 80  # letters
_ESCAPE_LIKE = re.compile(r"_x[0-9A-Fa-f]{4}_")


@dataclass
class Sheet:
    """`formats` has Excel number formats, by column. "@" keeps what is typed there as text.

    The column `prose` holds sentences, which are wrapped.
    """

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]
    formats: dict[int, str] = field(default_factory=dict)
    choices: dict[int, Sequence[str]] = field(default_factory=dict)
    prose: int | None = None


class _AllDigits(float):
    """XlsxWriter formats numbers to 16 digits, and some floats need 17."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def write_sheets(sheets: Iterable[Sheet]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        # A fixed date makes the same scenario give the same bytes.
        book.set_properties({"created": datetime(2000, 1, 1), "comments": "Made by NetOUT"})
        for sheet in sheets:
            _write_sheet(book, sheet)
    return content.getvalue()


def _write_sheet(book: Any, sheet: Sheet) -> None:
    page = book.add_worksheet(sheet.name)
    heading = book.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1, "num_format": "@"})
    style = cache(lambda code: book.add_format({"num_format": code}))
    page.freeze_panes(1, 1 if len(sheet.header) > 1 else 0)
    for column, title in enumerate(sheet.header):
        texts = [title, *(row[column] for row in sheet.rows[:100])]
        width = max(len(text) if isinstance(text, str) else 10 for text in texts)
        if column == sheet.prose:
            wrapped = book.add_format({"text_wrap": True})
            page.set_column(column, column, min(width + 3, _PROSE_WIDTH), wrapped)
        else:
            code = sheet.formats.get(column)
            page.set_column(column, column, min(width + 3, 110), code and style(code))
        _write_text(page, 0, column, title, heading)
    for column, choices in sheet.choices.items():
        rule = {"validate": "list", "source": list(choices)}
        page.data_validation(1, column, len(sheet.rows) + 1000, column, rule)
    for number, row in enumerate(sheet.rows, start=1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                _write_text(page, number, column, value)
            elif isinstance(value, date) and value < _FIRST_DATE:
                _write_text(page, number, column, value.isoformat())
            elif isinstance(value, date):
                page.write_datetime(number, column, value, style(sheet.formats[column]))
            elif isinstance(value, Formatted):
                page.write_number(number, column, _AllDigits(value.value), style(value.code))
            elif value is not None and math.isfinite(value):
                page.write_number(number, column, _AllDigits(value))


def _write_text(page: Any, row: int, column: int, text: str, *style: Any) -> None:
    if _ESCAPE_LIKE.search(text):
        # Excel reads _x0041_ as "A", and XlsxWriter's guard misses two that overlap. Runs of
        # rich text are read one by one, so none of them holds a whole escape.
        page.write_rich_string(row, column, *text, *style)
    elif text:
        page.write_string(row, column, text, *style)
