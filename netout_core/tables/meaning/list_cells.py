"""Outages, demand events, periods set aside and open orders, as the text of one cell.

Such as "from 10 for 4 x 1.5 known; from 30 x 0.5", "from 40 out_of_stock given", or
'900 due 2 shipped from "Mill"'.
"""

import re
from collections.abc import Iterable
from typing import Any

from ...errors import quoted
from ..reading.cells import Row, text_of
from .table import Table

# A span has one of these words where that field is true.
_FLAGS = ("known", "counted", "given")
_SPAN = re.compile(
    r"from +(?P<start>\d{1,9})(?: +for +(?P<periods>\d{1,9}))?"
    r"(?: *[x×*] *(?P<factor>\d+(?:[.,]\d+)?(?:e[-+]?\d+)?))?"
    r"(?: +(?P<reason>before_launch|out_of_stock|freak|stopped))?"
    + "".join(rf"(?: +(?P<{flag}>{flag}))?" for flag in _FLAGS),
    re.IGNORECASE,
)
_ORDER = re.compile(
    r"\s*(?P<quantity>\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) +due +(?P<due>-?\d{1,9})"
    r'(?: +(?P<state>shipped|unshipped))?(?: +from +"(?P<from>(?:[^"]|"")*)")?\s*(?:;\s*|$)'
)
_STATES = {None: "", True: " shipped", False: " unshipped"}


def write_spans(spans: Iterable[dict[str, Any]]) -> str:
    return "; ".join(
        f"from {span['start']}"
        + (f" for {span['periods']}" if "periods" in span else "")
        + (f" x {text_of(abs(float(span['factor'])))}" if "factor" in span else "")
        + (f" {span['reason']}" if "reason" in span else "")
        + "".join(f" {flag}" for flag in _FLAGS if span.get(flag))
        for span in spans
    )


def read_spans(table: Table, row: Row, column: int, example: str) -> list[dict[str, Any]]:
    spans = []
    for text in filter(None, map(str.strip, text_of(row.cells[column]).split(";"))):
        if span := _SPAN.fullmatch(text):
            spans.append(
                {name: _value(name, part) for name, part in span.groupdict().items() if part}
            )
        else:
            table.refuse(row, column, f'{quoted(text)} cannot be read. Write it as "{example}".')
    return spans


def write_orders(orders: Iterable[dict[str, Any]]) -> str:
    return "; ".join(
        f"{text_of(abs(float(order['quantity'])))} due {order['due']}"
        + _STATES[order.get("shipped")]
        + (' from "{}"'.format(order["from"].replace('"', '""')) if "from" in order else "")
        for order in orders
    )


def read_orders(table: Table, row: Row, column: int) -> list[dict[str, Any]]:
    text, at = text_of(row.cells[column]), 0
    orders = []
    while found := _ORDER.match(text, at):
        order = {name: _value(name, found[name]) for name in ("quantity", "due")}
        if found["state"]:
            order["shipped"] = found["state"] == "shipped"
        if found["from"]:
            order["from"] = found["from"].replace('""', '"')
        orders.append(order)
        at = found.end()
    if text[at:]:
        mend = 'Write it as: 900 due 2 shipped from "Mill"; 40 due 0'
        table.refuse(row, column, f"{quoted(text[at:])} cannot be read. {mend}.")
    return orders


def _value(name: str, text: str) -> bool | str | float:
    if name in _FLAGS:
        return True
    return text.lower() if name == "reason" else float(text.replace(",", "."))
