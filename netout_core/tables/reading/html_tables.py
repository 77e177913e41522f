"""The tables of a web page, which many systems export under the name of a workbook."""

import re
from collections.abc import Iterator
from html import unescape

from ...budget import checkpoint
from ..findings import refusal
from ..options import Upload
from .cells import Cell, Grid, Row, check_size

# One pass over the tags: html.parser takes several times as long, and longer on broken pages.
_TAG = re.compile(r"<(/?)(table|tr|t[dh])\b([^<>]*)>", re.I)
_UNSEEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1|\Z)", re.I | re.S)
_BREAK = re.compile(r"<(?:br|/p|/div)\b[^<>]*>", re.I)
_MARKUP = re.compile(r"<[^<>]*>")
_MOST_TABLES = 200


def read_html(upload: Upload, text: str, max_cells: int) -> list[Grid]:
    """A grid for each table. A cell that spans columns fills the first, and a name that spans rows
    fills each."""
    tables = list(_tables(upload.name, _UNSEEN.sub("", text), max_cells))
    # A title or a logo often has a table of its own.
    tables = [rows for rows in tables if len(rows) > 1 and any(len(r.cells) > 1 for r in rows)]
    if not 0 < len(tables) <= _MOST_TABLES:
        count = f"{len(tables):,} tables" if tables else "no table"
        raise refusal(upload.name, f"This is a web page with {count}. Save it as .xlsx or CSV.")
    grids = [
        Grid(upload.name, rows, f"Table {number}" if len(tables) > 1 else None, role=upload.role)
        for number, rows in enumerate(tables, start=1)
    ]
    check_size(upload.name, 0, sum(len(grid.rows) * grid.width for grid in grids), max_cells)
    return grids


def _tables(file: str, text: str, max_cells: int) -> Iterator[list[Row]]:
    rows: list[Row] = []
    spanning: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
    opened, count = None, 0
    for tag in _TAG.finditer(f"{text}</table>"):
        if opened and rows:
            content = _text(text[opened.end() : tag.start()])
            count += _add(rows[-1], content, opened[3], spanning)
        opened, name = None, tag[2].lower()
        if name == "table":
            yield [row for row in rows if row.filled]
            rows, spanning = [], {}
        elif name == "tr" and not tag[1]:
            rows.append(Row(len(rows) + 1, []))
        elif name in ("td", "th") and not tag[1]:
            opened = tag
        checkpoint()
        check_size(file, len(rows), count, max_cells)


def _add(row: Row, content: str, attributes: str, spanning: dict[int, tuple[int, str]]) -> int:
    """Append a cell to the row, around cells that span down into it. Return how many it gained."""
    before = len(row.cells)

    def fill_from_above() -> None:
        while (above := spanning.get(len(row.cells))) and above[0] >= row.number:
            row.cells.append(above[1])

    fill_from_above()
    across, down = (_span(name, attributes) for name in ("colspan", "rowspan"))
    cells: list[Cell] = [content, *[""] * (across - 1)]
    for offset in range(across if down > 1 else 0):
        repeats = across == 1 and not re.fullmatch(r"[-\d.,% ]*", content)
        spanning[len(row.cells) + offset] = (row.number + down - 1, content if repeats else "")
    row.cells.extend(cells)
    fill_from_above()
    return len(row.cells) - before


def _span(name: str, attributes: str) -> int:
    given = re.search(rf"{name} ?= ?[\"']?(\d{{1,4}})", attributes, re.I) if attributes else None
    return max(int(given[1]), 1) if given else 1


def _text(html: str) -> str:
    return " ".join(unescape(_MARKUP.sub("", _BREAK.sub(" ", html))).split())
