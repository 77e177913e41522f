"""An import from start to end: a preview that never fails, or a scenario."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

from ...errors import Problem, ScenarioError
from ...scenario import Scenario, limits
from ..findings import Notice
from ..options import DAYS, MAX_CELLS, ImportOptions, TableRole, Upload
from ..reading.cells import text_of
from ..vocabulary import FIELDS
from .assembly import Parts, assemble
from .durations import convert_rates, stated_period
from .edges import Lane, add_lead_times, read_lanes, settle_shares
from .history import read_history
from .lateness import add_lateness
from .names import Names
from .nodes import Entry, add_times, read_entries
from .recognition import lay_out
from .settings import is_exported, read_settings
from .table import Reading, Table
from .tidying import tidy_table
from .uploads import look_again, read_tables

_SHOWN_ROWS = 6
_SHOWN_LETTERS = 200


@dataclass(frozen=True)
class TablePreview:
    """`mapping` has each column's field or None, and `fields` the possible ones with labels."""

    key: str
    label: str
    role: TableRole
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    row_count: int
    mapping: tuple[str | None, ...]
    fields: dict[str, str]


@dataclass(frozen=True)
class Preview:
    """`scenario` is None if there are `problems`. It may be one that cannot run yet."""

    tables: tuple[TablePreview, ...]
    notices: tuple[Notice, ...]
    problems: tuple[Problem, ...]
    scenario: Scenario | None


def preview_import(
    uploads: Sequence[Upload],
    options: ImportOptions | None = None,
    into: Scenario | None = None,
    max_bytes: int = limits.FILE_BYTES,
    max_cells: int = MAX_CELLS,
) -> Preview:
    """What importing `uploads` would give. Bad input is listed in `problems`, never raised.

    With `into`, a history or a node table changes that scenario's nodes, and an edge table
    replaces its edges. The limits hold for all uploads together.
    """
    reading = Reading(options or ImportOptions(), max_cells)
    reading.names = Names(node.id for node in (into.nodes if into else ()))
    tables: list[Table] = []
    scenario = None
    try:
        tables += read_tables(uploads, reading, max_bytes)
        scenario = _scenario(tables, reading, into)
    except ScenarioError as error:
        reading.findings.problems += error.problems
    findings = reading.findings
    return Preview(tuple(map(_shown, tables)), findings.notices, tuple(findings.problems), scenario)


def import_tables(
    uploads: Sequence[Upload],
    options: ImportOptions | None = None,
    into: Scenario | None = None,
    max_bytes: int = limits.FILE_BYTES,
    max_cells: int = MAX_CELLS,
) -> tuple[Scenario, tuple[Notice, ...]]:
    """The scenario and the notices of `preview_import`. Raises ScenarioError on its problems."""
    preview = preview_import(uploads, options, into, max_bytes, max_cells)
    if preview.scenario is None:
        raise ScenarioError(preview.problems)
    return preview.scenario, preview.notices


def _scenario(tables: list[Table], reading: Reading, into: Scenario | None) -> Scenario:
    def readable(role: TableRole) -> list[Table]:
        return [table for table in tables if table.role == role and tidy_table(table)]

    reading.exact = any(table.role == "settings" and is_exported(table) for table in tables)
    parts = Parts(_name(tables, reading), None if reading.exact else into)
    if reading.exact and into:
        reading.findings.say("This workbook holds a whole scenario, which replaces the open one")
        reading.names = Names()
        tables[:] = [lay_out(table.key, table.grid, table.role, reading) for table in tables]
    for table in readable("settings"):
        parts.settings |= read_settings(table)
    # An exported workbook declares its nodes. Elsewhere the edges do, and the nodes must match.
    if reading.exact:
        parts.entries = read_entries(node_tables := readable("nodes"))
    if edge_tables := readable("edges"):
        parts.lanes = [lane for table in edge_tables for lane in read_lanes(table)]
    look_again(tables, reading)
    if not reading.exact:
        parts.entries = read_entries(node_tables := readable("nodes"))
    if parts.lanes is None and parts.into is None and not reading.findings.problems:
        raise ScenarioError(
            "No edges were found. Give an edge table, with the columns from and to and a row for "
            "each edge, or import into a scenario (--into)."
        )
    histories = readable("demand")
    if not (reading.findings.problems or edge_tables or node_tables or histories):
        raise ScenarioError("There is nothing to import: no table has both a role and rows.")
    if reading.names.all:
        parts.history = read_history(histories, reading)
    _to_periods(parts, edge_tables, node_tables, reading)
    if parts.lanes:
        parts.lanes = settle_shares(parts.lanes)
    if reading.findings.problems:
        raise ScenarioError(())
    return assemble(parts, reading)


def _to_periods(
    parts: Parts, edge_tables: list[Table], node_tables: list[Table], reading: Reading
) -> None:
    period = reading.options.period
    days = parts.history.period_days if parts.history else None
    days = days or (DAYS[period] if period else stated_period(edge_tables))
    add_lateness(parts.lanes or [], days)
    add_lead_times(parts.lanes or [], days)
    add_times(node_tables, parts.entries, days)
    origins: list[Lane | Entry] = [*(parts.lanes or ()), *parts.entries.values()]
    for table in edge_tables + node_tables:
        convert_rates(table, [origin.fields for origin in origins if origin.table is table], days)


def _name(tables: list[Table], reading: Reading) -> str:
    """A workbook's name is the network's. A text file's is mostly just "edges"."""
    books = [table.grid for table in tables if table.role == "edges" and table.grid.sheet]
    stem = PurePath(books[0].file).stem.strip() if books and not reading.exact else ""
    return stem or "Untitled"


def _shown(table: Table) -> TablePreview:
    return TablePreview(
        key=table.key,
        label=table.grid.label,
        role=table.role,
        header=tuple(text[:_SHOWN_LETTERS] for text in table.header),
        rows=tuple(
            tuple(text_of(cell)[:_SHOWN_LETTERS] for cell in row.cells)
            for row in table.rows[:_SHOWN_ROWS]
        ),
        row_count=len(table.rows),
        mapping=tuple(table.mapping),
        fields={name: field.label for name, field in FIELDS[table.role].items()},
    )
