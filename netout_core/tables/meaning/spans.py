"""Outages and demand events as the text of one cell: "from 10 for 4 x 1.5; from 30 x 0.5"."""

import re
from collections.abc import Iterable
from typing import Any

from ...errors import quoted
from ..reading.cells import Row, text_of
from .table import Table

_SPAN = re.compile(
    r"from +(?P<start>\d{1,9})(?: +for +(?P<periods>\d{1,9}))?"
    r"(?: *[x×*] *(?P<factor>\d+(?:[.,]\d+)?(?:e[-+]?\d+)?))?",
    re.IGNORECASE,
)


def write_spans(spans: Iterable[dict[str, Any]]) -> str:
    return "; ".join(
        f"from {span['start']}"
        + (f" for {span['periods']}" if "periods" in span else "")
        + (f" x {text_of(abs(float(span['factor'])))}" if "factor" in span else "")
        for span in spans
    )


def read_spans(table: Table, row: Row, column: int, example: str) -> list[dict[str, float]]:
    spans = []
    for text in filter(None, map(str.strip, text_of(row.cells[column]).split(";"))):
        if span := _SPAN.fullmatch(text):
            parts = span.groupdict().items()
            spans.append({name: float(part.replace(",", ".")) for name, part in parts if part})
        else:
            table.refuse(row, column, f'{quoted(text)} cannot be read. Write it as "{example}".')
    return spans
