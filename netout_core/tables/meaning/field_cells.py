"""A field's value as one cell, and back."""

import re
from typing import Any

from ...scenario import Term
from ..reading.cells import Row, text_of
from .list_cells import read_orders, read_spans, write_orders, write_spans
from .table import Table

_AS_WRITTEN = re.compile(r"\d+(?:\.\d+)?(?:e[-+]\d+)?")
# A spreadsheet program keeps 15 digits of a number, and a seed needs all of its own.
_MOST_EXACT = 10**15 - 1
_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_EXAMPLE_ENDINGS = {"demand.events": " x 1.5", "demand.set_aside": " out_of_stock"}


def write_cell(term: Term, value: Any) -> str | float | None:
    if value is None:
        return None
    if term.path == "open_orders":
        return write_orders(value)
    if term.kind == "spans":
        return write_spans(value)
    if term.kind == "numbers":
        return "; ".join(text_of(abs(float(entry))) for entry in value)
    if term.kind == "flag":
        return "yes" if value else "no"
    cell: str | float = str(value) if term.kind == "whole" and value > _MOST_EXACT else value
    return cell


def read_cell(term: Term | None, table: Table, row: Row, column: int) -> Any:
    """None for an empty cell. A column that is no field holds numbers."""
    if term and term.path == "open_orders":
        return read_orders(table, row, column) or None
    if term and term.kind == "spans":
        example = "from 10 for 4" + _EXAMPLE_ENDINGS.get(term.path, "")
        return read_spans(table, row, column, example) or None
    if term and term.kind == "numbers":
        return _numbers(table, row, column) or None
    if term and term.kind == "flag":
        return read_flag(text_of(row.cells[column]))
    return table.number(row, column)


def read_flag(text: str) -> bool | str:
    """Any other text is left for the scenario's check to refuse."""
    return _ANSWERS.get(text.lower(), text)


def _numbers(table: Table, row: Row, column: int) -> list[float]:
    cell = row.cells[column]
    entries = [entry.strip() for entry in cell.split(";")] if isinstance(cell, str) else [cell]
    numbers: list[float | None] = []
    for entry in entries:
        if table.state.verbatim and _AS_WRITTEN.fullmatch(str(entry)):
            numbers.append(float(entry))
        else:
            alone = Row(row.number, [*row.cells[:column], entry])
            # An entry's place is its period, so an empty one counts as nothing.
            numbers.append(table.number(alone, column))
    while numbers and numbers[-1] is None:
        numbers.pop()
    return [number or 0 for number in numbers]
