"""Node tables: each node's stock, costs, demand and position."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ....errors import quoted
from ....scenario import columns
from ...headers import squashed
from ...reading.cells import Row, text_of
from ...vocabulary import SOURCE_KINDS
from ..field_cells import read_cell
from ..numerals import has_no_value
from ..table import Table
from .amounts import add_lot, cover_columns, read_cover, settle_rule, yearly_rate
from .durations import Durations

_TERMS = columns("node")
_TIMES = {
    path: (term.header.lower(), int(term.least or 0))
    for path, term in _TERMS.items()
    if term.kind == "whole" and term.about.unit == "periods"
} | {"lead_time": ("lead time", 1)}
_READ = {*_TERMS, "demand.poisson_mean", "holding_rate", "waiting"} - {"id"}
# In an exported workbook, a product's row says so where it clears what the products share.
_CLEARED = "none"
_DEMAND_KINDS = {
    **{kind: kind for kind in ("constant", "poisson", "normal", "ar1", "uniform", "series")},
    "negativebinomial": "negative_binomial",
    "gaussian": "normal",
    "fixed": "constant",
    "recorded": "series",
    "history": "series",
    "none": None,
}


@dataclass
class Entry:
    """The fields that rows give a node or a setting, by flat names such as "demand.season.period".

    `row` is the first of them, and `rows` has all that were merged into this entry.
    """

    table: Table
    row: Row
    fields: dict[str, Any] = field(default_factory=dict)
    rows: list[tuple[Table, Row]] = field(default_factory=list)


# By product, or None for all, and then by node.
Entries = dict[str | None, dict[str, Entry]]


def read_entries(tables: list[Table], sites: Callable[[Table, Row], list[str]]) -> Entries:
    """The nodes' fields. Their times are left to `add_times`, as the period is not yet known.

    `sites` tells which nodes a row is about.
    """
    entries: Entries = {}
    for table in tables:
        covers = cover_columns(table)
        for row in table.rows:
            product = table.product_of(row)
            for name in sites(table, row):
                entry = Entry(table, row, _fields(table, row, product, covers), [(table, row)])
                first = entries.setdefault(product, {}).setdefault(name, entry)
                if first is not entry:
                    _merge(name, first, entry)
    for nodes in entries.values():
        for entry in nodes.values():
            _settle_demand_kind(entry)
            settle_rule(entry.fields, entry.table, entry.row)
    return entries


def _merge(name: str, first: Entry, entry: Entry) -> None:
    table, row, column = entry.table, entry.row, entry.table.column("id")
    summed = first.table is table and add_lot(first.fields, entry.fields, table, first.row, row)
    others = [key for key, value in entry.fields.items() if first.fields.get(key, value) != value]
    if "stock_now" in others and first.table.key != table.key:
        message = f"This count and {first.table.place()} give the same sites different stock."
        table.refuse(None, None, f"{message} Import only the newer one.")
        return
    if others and not summed and not table.names_suppliers:
        message = f"{quoted(name)} has other values in {first.table.place(first.row)}."
        choices = table.product_choices([first.row, row]) if first.table is table else []
        table.refuse(row, column, f"{message} Keep one row, or rename a node.", choices)
        return
    for at in table.columns(*others):
        message = f"Rows for one site and product differ in {table.title(at)}, and the first stands"
        table.state.findings.doubt(message, table.place(row))
    first.fields = entry.fields | first.fields
    first.rows += entry.rows
    if not summed and not table.names_suppliers:
        table.note(row, column, "repeated node", "merged with its first row", quoted(name))


def add_times(entries: list[Entry], period_days: float | None) -> None:
    readers: dict[tuple[str, str], Durations] = {}
    for entry in entries:
        for (table, row), (path, (noun, least)) in itertools.product(entry.rows, _TIMES.items()):
            if (column := table.column(path)) is None or (
                path in entry.fields and entry.fields[path] is None
            ):
                continue
            if path == "lead_time" and table.names_suppliers:
                continue  # it is that of the row's edge
            if (table.key, path) not in readers:
                readers[table.key, path] = Durations(table, column, noun, period_days)
            if (periods := readers[table.key, path].read(row, least)) is not None:
                entry.fields[path] = periods


def nested(fields: dict[str, Any]) -> dict[str, Any]:
    """From {"demand.mean": 5} to {"demand": {"mean": 5}}."""
    tree: dict[str, Any] = {}
    for name, value in fields.items():
        *path, last = name.split(".")
        branch = tree
        for step in path:
            branch = branch.setdefault(step, {})
        branch[last] = value
    return tree


def _fields(table: Table, row: Row, product: str | None, covers: dict[int, str]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for column, (name, cell) in enumerate(zip(table.mapping, row.cells, strict=True)):
        if cell == "" or name is None or name not in _READ:
            continue
        if cell == _CLEARED and table.state.verbatim and product is not None:
            listed = name in _TERMS and _TERMS[name].kind in ("numbers", "spans")
            fields[name.split(".")[0]] = [] if listed else None
            continue
        if name in _TIMES:
            continue
        value: Any
        if name == "kind":
            value = _node_kind(table, row, column)
        elif name == "demand.kind":
            value = _demand_kind(table, row, column)
        elif name == "holding_rate":
            value = yearly_rate(table, row, column)
        elif column in covers:
            value = read_cover(table, row, column, covers[column])
        else:
            value = read_cell(_TERMS.get(name), table, row, column)
        if value is not None:
            fields[name] = value
    if (waiting := fields.pop("waiting", 0)) and "stock_now" in fields:
        fields["stock_now"] -= abs(waiting)
    return fields


def _node_kind(table: Table, row: Row, column: int) -> str | None:
    """Either "stock", "source" or None: a word such as "retailer" does not say which."""
    word = squashed(text_of(row.cells[column]))
    if word in SOURCE_KINDS.split():
        return "source"
    if word != "stock":
        done = 'ignored for being neither "stock" nor "source"'
        table.note(row, column, "kind", done, quoted(text_of(row.cells[column])))
    return "stock" if word == "stock" else None


def _demand_kind(table: Table, row: Row, column: int) -> str | None:
    text = text_of(row.cells[column])
    if squashed(text) not in _DEMAND_KINDS and not has_no_value(text):
        kinds = "constant, poisson, normal, negative_binomial, ar1, uniform or series"
        table.refuse(row, column, f"{quoted(text)} is no kind of demand. Use {kinds}.")
    return _DEMAND_KINDS.get(squashed(text))


def _settle_demand_kind(entry: Entry) -> None:
    fields, table = entry.fields, entry.table
    if "demand.poisson_mean" in fields:
        fields["demand.mean"] = fields.pop("demand.poisson_mean")
        fields.setdefault("demand.kind", "poisson")
    given = [name for name in fields if name.startswith("demand.")]
    if "demand.kind" in fields:
        return
    if not any(fields[name] for name in given):
        # A table that has no empty cells gives 0 for the nodes without demand.
        for name in given:
            del fields[name]
    elif "demand.mean" not in fields:
        fields["demand.kind"] = "uniform" if "demand.high" in fields else "series"
    else:
        spread = "ar1" if "demand.correlation" in fields else "normal"
        fields["demand.kind"] = kind = spread if "demand.sd" in fields else "poisson"
        table.state.findings.note(
            "demand",
            f"taken to be {kind}",
            table.place(entry.row, table.column("demand.mean")),
            advice='For another distribution, add a column "Demand kind".',
        )
