"""A demand table, wide or long, as records of a time, a node and a quantity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...errors import quoted
from ...scenario import QUANTITY, suggestion
from ..findings import refusal
from ..headers import time_unit
from ..reading.cells import Row, text_of
from .dates import AmbiguousDatesError, Moment, read_moments
from .table import Table

_MOST_NAMED = 8
# A text, and the cell that holds it.
Label = tuple[str, Row | None, int | None]


@dataclass
class Records:
    """Arrays by (row, column of figures). An empty cell is NaN, and no node is -1."""

    table: Table
    columns: list[int]
    ticks: Ints
    nodes: Ints
    quantities: Floats
    dated: bool
    unit: str | None

    def place(self, index: int) -> str:
        row, column = divmod(int(index), len(self.columns))
        return self.table.place(self.table.rows[row], self.columns[column])


def read_records(table: Table, node_numbers: dict[str, int]) -> Records | None:
    """None if the table has problems, which are then recorded."""
    problems = len(table.reading.findings.problems)
    node_column = table.column("node")
    long = node_column is not None and "quantity" in table.mapping
    figures = "quantity" if long else "series"
    columns = [column for column, name in enumerate(table.mapping) if name == figures]
    headers: list[Label] = [(table.header[column], table.header_row, column) for column in columns]
    if long and "time" not in table.mapping:
        message = "No column holds the date or period. Set the column mapping (--column)."
        raise refusal(table.place(table.header_row), message)
    dates_across = node_column is not None and not long
    if node_column is None:
        nodes = _node_numbers(table, headers, node_numbers)[None, :]
    else:
        names = [(text_of(row.cells[node_column]), row, node_column) for row in table.rows]
        nodes = _node_numbers(table, names, node_numbers)[:, None]
    moments = _moments(table, headers, None) if dates_across else _row_moments(table)
    nodes = np.broadcast_to(nodes, (len(table.rows), len(columns)))
    quantities = np.array(
        [
            [table.number(row, c) if ok else None for c, ok in zip(columns, known, strict=True)]
            for row, known in zip(table.rows, (nodes >= 0).tolist(), strict=True)
        ],
        float,
    ).reshape(nodes.shape)
    for row, column in np.argwhere(quantities > QUANTITY)[:5]:
        message = f"A demand must be at most {QUANTITY:,.0f}. Use a larger unit."
        table.refuse(table.rows[row], columns[column], message)
    if len(table.reading.findings.problems) > problems or not moments:
        return None
    ticks = np.array([moment.tick for moment in moments], np.intp)
    ticks = np.broadcast_to(ticks[None, :] if dates_across else ticks[:, None], nodes.shape)
    units = {moment.unit for moment in moments}
    unit = units.pop() if len(units) == 1 else None
    return Records(table, columns, ticks, nodes, quantities, moments[0].dated, unit)


def _node_numbers(table: Table, labels: Sequence[Label], numbers: dict[str, int]) -> Ints:
    names, found, unknown = table.reading.names, {}, []
    for text, row, column in labels:
        if not text:
            table.refuse(row, column, "The node's name is missing. Type it, or delete this.")
        if text not in found:
            name = names.find_loosely(text)
            found[text] = -1 if name is None else numbers[name]
            if name is None:
                unknown.append(text)
            elif name != text:
                how = f"{quoted(text)} as {quoted(name)}"
                table.note(row, column, "name", "read as another spelling of a node", how)
    if unknown:
        listed = ", ".join(map(quoted, unknown[:_MOST_NAMED]))
        hint = suggestion(unknown[0], names.all).strip()
        if len(unknown) == len(found):
            nodes = ", ".join(map(quoted, list(names.all)[:_MOST_NAMED]))
            raise refusal(
                table.place(table.header_row),
                f"No name in this history matches a node. It has {listed}, and the network has "
                f"{nodes or 'no nodes'}. Rename them, or set the column mapping (--column).",
            )
        done = f"ignored in {table.place()} for matching no node"
        table.reading.findings.note("name", done, listed, len(unknown), hint)
    return np.array([found[text] for text, _, _ in labels], np.intp)


def _row_moments(table: Table) -> list[Moment]:
    column = table.column("time")
    if column is None:
        table.reading.findings.say(
            "The history has no dates, so its rows were read as periods, in order", table.place()
        )
        return [Moment(period, False) for period in range(len(table.rows))]
    unit = time_unit(table.header[column])
    larger = ["year", "month"] if unit == "day" else ["year"]
    parts = [table.mapping.index(name) for name in larger if name in table.mapping]

    def text(row: Row) -> str:
        own = text_of(row.cells[column])
        if len(parts) < len(larger) or not own or sum(map(str.isdigit, own)) > 2:
            return own
        return " ".join([*(text_of(row.cells[part]) for part in parts), own])

    return _moments(table, [(text(row), row, column) for row in table.rows], unit)


def _moments(table: Table, labels: Sequence[Label], unit: str | None) -> list[Moment]:
    firsts: dict[str, Label] = {}
    for label in labels:
        firsts.setdefault(label[0], label)
    texts = list(firsts)
    try:
        moments = read_moments(texts, table.reading.options.date_order, unit)
    except AmbiguousDatesError as doubt:
        text, row, column = firsts[texts[doubt.index]]
        readings = " or ".join(f"{day.day} {day:%B %Y}" for day in doubt.readings)
        raise refusal(
            table.place(row, column),
            f"The date {quoted(text)} is ambiguous: it may be {readings}. Set the date order "
            "(--date-order) to day first (dmy), month first (mdy) or year first (ymd).",
        ) from None
    dated = 2 * sum(moment.dated for moment in moments if moment) >= len(moments)
    found = {}
    for (text, row, column), moment in zip(firsts.values(), moments, strict=True):
        if moment and moment.dated == dated:
            found[text] = moment
        else:
            fault = f"{quoted(text)} is not a date or a period like the others"
            mend = "Write it as 2024-01-31, 2024-W05, 2024-01 or a period's number."
            table.refuse(row, column, f"{fault if text else 'The date is missing'}. {mend}")
    return [found[text] for text, _, _ in labels if text in found]
