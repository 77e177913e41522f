"""Orders under way: a list with dates, columns such as "In transit W+1", or a plain "On order"."""

import math
from collections.abc import Iterator
from datetime import date
from typing import Any

from ...findings import refusal
from ...headers import has_word, is_length, says_open, time_unit
from ...options import DAYS
from ...reading.cells import Cell, Row, text_of
from ...vocabulary import CANCELLED, CLOSED, NEGATIONS, SHIPPED
from ..dates import Moment
from ..draft import Draft
from ..history.recorded import RecordedPeriods
from ..layout.column_fields import arriving_columns
from ..layout.samples import holds_dates
from ..network.nodes import Entry
from ..sites import Sites, supplier_in
from ..table import Table
from .counts import moments_in

# As in a scenario. One without "due" may have "placed", likewise in periods from now.
Order = dict[str, Any]
ORDER_COLUMNS = ("quantity", "in_transit", "arriving")


def add_open_orders(lists: list[Table], counts: list[Table], draft: Draft) -> None:
    """Add the orders of `lists`, or without any, those in the stock tables' columns."""
    beside = [table for table in counts if table.columns(*ORDER_COLUMNS)]
    for table in beside if lists else ():
        column = table.columns(*ORDER_COLUMNS)[0]
        table.note(None, column, "column", "ignored, as the open orders have a list of their own")
    _doubt_repeated_rows(lists)
    sites = Sites(draft)
    for table in lists or beside:
        seen: dict[tuple[str | None, str], list[Order]] = {}
        for row, orders in _rows(table, draft.recorded):
            product = table.product_of(row)
            for site in sites.of_row(table, row):
                first = seen.setdefault((product, site), orders)
                if not lists and first is not orders and first == orders:
                    message = "What is on order is the same for several lots, and counts once"
                    table.state.findings.doubt(message, table.place(row))
                    continue
                entry = draft.inputs_for(product).entries.setdefault(site, Entry(table, row))
                entry.fields.setdefault("open_orders", []).extend(orders)


def _doubt_repeated_rows(lists: list[Table]) -> None:
    """Last week's list beside this week's would count twice what is still open."""
    firsts: dict[tuple[Cell, ...], Table] = {}
    for table in lists:
        for row in table.rows:
            if (first := firsts.setdefault(tuple(row.cells), table)) is not table:
                message = f"Orders in {first.place()} are also in another list, and count twice"
                table.state.findings.doubt(message, table.place(row), "Import only today's list.")


def _rows(table: Table, recorded: RecordedPeriods) -> Iterator[tuple[Row, list[Order]]]:
    listed = table.role == "open_orders"
    times = {
        name: (column, _periods_from_now(table, column, recorded))
        for name, field in (("due", "due"), ("placed", "time"))
        if listed and (column := table.column(field)) is not None
    }
    if (
        listed
        and "due" not in times
        and (dates := [c for c in table.unread if holds_dates(table, c)])
    ):
        choices = [table.column_choice(f"Due on {table.title(c)}", c, "due") for c in dates[:3]]
        table.state.findings.doubt("No due dates were read", table.place(), choices=choices)
    ahead = _ahead(table, recorded)
    for row in table.rows:
        status = " ".join(text_of(row.cells[column]) for column in table.columns("status"))
        status = "" if has_word(status, NEGATIONS) else status
        if has_word(status, f"{CANCELLED} {CLOSED}"):
            table.note(row, table.column("status"), "order", "left out as closed or cancelled")
            continue
        known: Order = {"from": name} if (name := supplier_in(table, row)) else {}
        known |= {n: at[row.cells[c]] for n, (c, at) in times.items() if row.cells[c] in at}
        known |= {"shipped": True} if has_word(status, SHIPPED) else {}
        quantities = {c: _open_quantity(table, row, c) for c in table.columns(*ORDER_COLUMNS)}
        if ahead and (whole := table.column("quantity")) is not None:
            # "On order" beside its weeks is their sum, and perhaps more that has no week yet.
            quantities[whole] -= sum(quantities[column] for column in ahead)
        orders = [
            known | {"quantity": quantity} | _said_by_header(table, column, ahead)
            for column, quantity in quantities.items()
            if quantity > 0
        ]
        if orders:
            yield row, orders


def _said_by_header(table: Table, column: int, ahead: dict[int, int]) -> Order:
    due: Order = {"due": ahead[column]} if column in ahead else {}
    return due | ({"shipped": True} if has_word(table.header[column], SHIPPED) else {})


def _open_quantity(table: Table, row: Row, column: int) -> float:
    quantity = table.number(row, column) or 0
    if quantity < 0:
        table.note(row, column, "negative order", "left out")
    if table.mapping[column] != "quantity" or says_open(table.header[column]):
        return quantity
    return quantity - (table.number(row, table.column("received")) or 0)


def _ahead(table: Table, recorded: RecordedPeriods) -> dict[int, int]:
    """When each column's goods are due. W+1 is the coming week, unless there is a W+0."""
    found = arriving_columns(table)
    for column in (c for c in table.columns("arriving") if c not in found):
        message = 'This header does not say when the goods arrive. End it as in "In transit W+1".'
        raise refusal(table.place(None, column), message)
    first = min([1, *(int(ahead["number"]) for ahead in found.values())])
    return {
        column: _in_periods(int(ahead["number"]) - first, time_unit(ahead["unit"]), recorded)
        for column, ahead in found.items()
        if table.mapping[column] == "arriving"
    }


def _in_periods(length: float, unit: str | None, recorded: RecordedPeriods) -> int:
    return math.floor(length * DAYS[unit] / recorded.days if unit and recorded.period else length)


def _periods_from_now(table: Table, column: int, recorded: RecordedPeriods) -> dict[Cell, int]:
    header = table.header[column]
    if is_length(header) or has_word(header, "in periods"):
        rows = {row.cells[column]: row for row in table.rows}
        lengths = {cell: table.number(row, column) for cell, row in rows.items()}
        unit = time_unit(header)
        return {c: _in_periods(n, unit, recorded) for c, n in lengths.items() if n is not None}
    moments = moments_in(table, column)
    return {cell: _period(table, column, at, recorded) for cell, at in moments.items()}


def _period(table: Table, column: int, moment: Moment, recorded: RecordedPeriods) -> int:
    now = recorded.end
    if now and moment.dated:
        return recorded.period_of(moment.tick) - recorded.length
    if now and moment.unit == "week" and 1 <= moment.tick <= 53:
        year = date.fromordinal(now).isocalendar().year
        firsts = (date.fromisocalendar(y, 1, 1).toordinal() for y in (year - 1, year, year + 1))
        day = min((first + 7 * (moment.tick - 1) for first in firsts), key=lambda d: abs(d - now))
        return recorded.period_of(now if day <= now < day + 7 else day) - recorded.length
    if not moment.dated and recorded.first_number is not None:
        return moment.tick - recorded.first_number - recorded.length
    raise refusal(
        table.place(None, column),
        "These times cannot be set against the history. Give both dates, or head this column "
        '"Due in periods", with 0 for the coming one.',
        [
            table.column_choice("Go by the lead times", column, None),
            table.role_choice("They are sales", "demand"),
        ],
    )
