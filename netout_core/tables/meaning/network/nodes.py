"""Node tables: each node's stock, costs, demand and position."""

import itertools
from dataclasses import dataclass, field
from typing import Any

from ....errors import quoted
from ....scenario import columns
from ...headers import squashed
from ...reading.cells import Row, text_of
from ...vocabulary import SOURCE_KINDS
from ..field_cells import read_cell
from ..history.subjects import only_node
from ..numerals import has_no_value
from ..table import Table
from .durations import Durations

_TERMS = columns("node")
_TIMES = {
    path: (term.header.lower(), int(term.least or 0))
    for path, term in _TERMS.items()
    if term.kind == "whole" and term.about.unit == "periods"
} | {"lead_time": ("lead time", 1)}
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
    """A node's row. `fields` is flat, with names such as "demand.season.period".

    `rows` has all that were merged into this one.
    """

    table: Table
    row: Row
    fields: dict[str, Any] = field(default_factory=dict)
    rows: list[tuple[Table, Row]] = field(default_factory=list)


# By product, or None for all, and then by node.
Entries = dict[str | None, dict[str, Entry]]


def read_entries(tables: list[Table]) -> Entries:
    """The nodes without their lengths of time, which wait for the length of a period."""
    entries: Entries = {}
    for table in tables:
        column = table.column("id")
        only = only_node(table) if column is None else None
        for row in table.rows:
            product = table.product_of(row)
            distinct = table.reading.exact and product is None
            name = only if column is None else table.node_name(row, column, distinct=distinct)
            if name is None:
                continue
            entry = Entry(table, row, _fields(table, row, product), [(table, row)])
            first = entries.setdefault(product, {}).setdefault(name, entry)
            if first is entry:
                continue
            if any(first.fields.get(key, value) != value for key, value in entry.fields.items()):
                message = f"{quoted(name)} has other values in {first.table.place(first.row)}."
                choices = table.as_products([first.row, row]) if first.table is table else []
                table.refuse(row, column, f"{message} Keep one row, or rename a node.", choices)
            else:
                first.fields |= entry.fields
                first.rows += entry.rows
                table.note(row, column, "repeated node", "merged with its first row", quoted(name))
    for nodes in entries.values():
        for entry in nodes.values():
            _settle_demand_kind(entry)
    return entries


def add_times(entries: list[Entry], period_days: float | None) -> None:
    readers: dict[tuple[str, str], Durations] = {}
    for entry in entries:
        for (table, row), (path, (noun, least)) in itertools.product(entry.rows, _TIMES.items()):
            if (column := table.column(path)) is None or (
                path in entry.fields and entry.fields[path] is None
            ):
                continue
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


def _fields(table: Table, row: Row, product: str | None) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for column, (name, cell) in enumerate(zip(table.mapping, row.cells, strict=True)):
        if cell == "" or name is None or name in ("id", "product", "time_unit"):
            continue
        if cell == _CLEARED and table.reading.exact and product is not None:
            listed = name in _TERMS and _TERMS[name].kind == "numbers"
            fields[name.split(".")[0]] = [] if listed else None
            continue
        if name in _TIMES:
            continue
        value: Any
        if name == "kind":
            value = _node_kind(table, row, column)
        elif name == "demand.kind":
            value = _demand_kind(table, row, column)
        else:
            value = read_cell(_TERMS.get(name), table, row, column)
        if value is not None:
            fields[name] = value
    return fields


def _node_kind(table: Table, row: Row, column: int) -> str | None:
    """A role such as "retailer" or "supplier" does not say whether the node holds stock."""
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
        table.reading.findings.note(
            "demand",
            f"taken to be {kind}",
            table.place(entry.row, table.column("demand.mean")),
            advice='For another distribution, add a column "Demand kind".',
        )
