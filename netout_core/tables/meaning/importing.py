"""An import from start to end: a preview that never fails, or a scenario."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import PurePath

from ...errors import Problem, ScenarioError
from ...scenario import Scenario, limits
from ..findings import Notice
from ..options import DAYS, MAX_CELLS, ImportOptions, StockFlags, TableRole, Upload
from ..reading.cells import cells_in, text_of
from ..vocabulary import FIELDS
from .assembly import assemble
from .history.appending import joining_for
from .history.recorded import Recorded
from .history.series import read_history
from .history.summary import HistoryPreview
from .layers import Parts, choose_products
from .layout.lane_forms import as_list
from .layout.other_roles import OTHER_ROLES
from .layout.recognition import lay_out
from .layout.roles import look_again
from .layout.tidying import tidy_table
from .names import Names
from .network.durations import convert_rates, stated_period
from .network.edges import Lane, add_lead_times, read_lanes, settle_shares, take_lead_times
from .network.lateness import add_lateness
from .network.nodes import Entry, add_times, read_entries
from .product_sheets import read_all_settings, without_empty_lists
from .settings import is_exported
from .sites import Sites
from .suppliers import add_suppliers, keep_lead_times
from .table import Reading, Table
from .today.counts import (
    doubt_packs,
    doubt_strange_sites,
    keep_latest_counts,
    keep_products_with_sales,
    site_by_site,
)
from .today.open_orders import add_open_orders
from .uploads import read_tables

_TODAY_ROLES = ("stock", "open_orders")
_SHOWN_VALUES = 50
_SHOWN_COLUMNS = 60
_SHOWN_ROWS = 6
_SHOWN_LETTERS = 200


@dataclass(frozen=True)
class TablePreview:
    """`mapping` has each column's field or None, and `fields` the possible ones with labels.

    `values` has the first different cells of each of the first columns, to filter by.
    """

    key: str
    label: str
    role: TableRole | StockFlags
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    row_count: int
    mapping: tuple[str | None, ...]
    fields: dict[str, str]
    values: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Preview:
    """`scenario` is None if there are `problems`. It may be one that cannot run yet.

    Doubts come first among the `notices`. `merged` tells that the tables went into a scenario.
    `nodes` and `products` have the names that were met, which the options may choose from.
    `appended` tells whether the history was added to the scenario's, and is None unless both exist.
    """

    tables: tuple[TablePreview, ...]
    notices: tuple[Notice, ...]
    problems: tuple[Problem, ...]
    scenario: Scenario | None
    history: HistoryPreview | None = None
    merged: bool = False
    nodes: tuple[str, ...] = ()
    products: tuple[str, ...] = ()
    appended: bool | None = None


def preview_import(
    uploads: Sequence[Upload],
    options: ImportOptions | None = None,
    into: Scenario | None = None,
    max_bytes: int = limits.FILE_BYTES,
    max_cells: int = MAX_CELLS,
    *,
    into_unless_edges: bool = False,
) -> Preview:
    """What importing `uploads` would give. Bad input is listed in `problems`, never raised.

    With `into`, a history or a node table changes that scenario's nodes, and an edge table
    replaces its edges, or with `into_unless_edges` starts a new scenario. The limits hold for all
    uploads together.
    """
    reading = Reading(options or ImportOptions(), max_cells)
    tables: list[Table] = []
    scenario = history = appended = None
    with _recording(reading):
        tables += read_tables(uploads, reading, max_bytes, into)
        if into and into_unless_edges and any(table.role == "edges" for table in tables):
            into = None
            _start_afresh(tables, reading)
        parts = _network(tables, reading, into)
        _add_history(parts, tables, reading)
        history = parts.history.preview if parts.history else None
        if history and Recorded.of(parts.into).length:
            appended = parts.joining is not None
        _add_today(parts, tables, reading)
        scenario = _scenario(parts, reading)
    return Preview(
        tables=tuple(map(_shown, tables)),
        notices=reading.findings.notices,
        problems=tuple(reading.findings.problems),
        scenario=scenario,
        history=history,
        merged=into is not None,
        nodes=tuple(reading.names.all),
        products=tuple(reading.products.all),
        appended=appended,
    )


def list_tables(
    uploads: Sequence[Upload], options: ImportOptions, into: Scenario | None
) -> tuple[TablePreview, ...]:
    """The tables of `preview_import`, without the work of reading a history."""
    reading = Reading(options, MAX_CELLS)
    tables = read_tables(uploads, reading, limits.FILE_BYTES, into)
    if not tables:
        raise ScenarioError(reading.findings.problems)
    with _recording(reading):
        _network(tables, reading, into)
    return tuple(map(_shown, tables))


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


@contextmanager
def _recording(reading: Reading) -> Iterator[None]:
    try:
        yield
    except ScenarioError as error:
        known = reading.findings.problems
        known += [problem for problem in error.problems if problem not in known]


def _start_afresh(tables: list[Table], reading: Reading) -> None:
    """Forget the names of the open scenario."""
    reading.names, reading.products, reading.ends = Names(), Names(), []
    tables[:] = [lay_out(table.key, table.grid, table.role, reading) for table in tables]


def _readable(tables: list[Table], *roles: TableRole) -> list[Table]:
    return [table for table in tables if table.role in roles and tidy_table(table)]


def _network(tables: list[Table], reading: Reading, into: Scenario | None) -> Parts:
    """The settings, the edges and the nodes, whose times and rates are not yet in periods."""
    reading.exact = any(table.role == "settings" and is_exported(table) for table in tables)
    parts = Parts(_name(tables, reading), None if reading.exact else into)
    parts.recorded = Recorded.of(parts.into)
    if reading.exact and into:
        reading.findings.say("This workbook holds a whole scenario, which replaces the open one")
    if reading.exact:
        _start_afresh(tables, reading)
    for table in _readable(tables, "settings"):
        read_all_settings(table, parts)
    # An exported workbook declares its nodes. Elsewhere the edges do, and the nodes must match.
    if reading.exact:
        _add_entries(parts, _readable(tables, "nodes"))
    try:
        _add_lanes(parts, _readable(tables, "edges"), reading)
    finally:
        look_again(tables, reading, parts.recorded.length > 0)
    if not reading.exact and reading.names.all:
        _add_entries(parts, _readable(tables, "nodes", "suppliers"))
    return parts


def _add_entries(parts: Parts, tables: list[Table]) -> None:
    parts.tables += tables
    sites = Sites(parts)
    for product, entries in read_entries(tables, sites.of_row).items():
        for name, entry in entries.items():
            first = parts.layer(product).entries.setdefault(name, entry)
            if first is not entry:
                first.fields |= entry.fields
                first.rows += entry.rows
    add_suppliers([table for table in tables if table.names_suppliers], parts, sites)


def _add_lanes(parts: Parts, tables: list[Table], reading: Reading) -> None:
    matrices = [table for table in tables if "matrix" in table.mapping]
    lists = [without_empty_lists(table, parts) for table in tables if "matrix" not in table.mapping]
    for matrix in matrices:
        table = as_list(matrix, alone=len(matrices) == 1)
        only_times = "lead_time" in table.mapping and len(tables) > 1
        (parts.time_matrices if only_times else lists).append(table)
    if not lists:
        lists, parts.time_matrices = parts.time_matrices, []
    lanes = [lane for table in lists for lane in read_lanes(table)]
    parts.tables = [*lists, *parts.time_matrices, *parts.tables]
    if lists and (reading.exact or not lanes):
        parts.shared.lanes = []
    for lane in lanes:
        layer = parts.layer(lane.product)
        layer.lanes = layer.lanes or []
        layer.lanes.append(lane)
    if lanes:
        suppliers = {lane.supplier for lane in lanes}
        buyers = [*(reading.ends if parts.shared.lanes is None else ()), *(e.buyer for e in lanes)]
        reading.ends = [name for name in dict.fromkeys(buyers) if name not in suppliers]


def _add_history(parts: Parts, tables: list[Table], reading: Reading) -> None:
    problems = reading.findings.problems
    if all(layer.lanes is None for layer in parts.layers) and parts.into is None and not problems:
        raise ScenarioError(
            "No edges were found. Give an edge table, with the columns from and to and a row for "
            "each edge, or import into a scenario (--into)."
        )
    histories = _readable(tables, "demand")
    if not (problems or parts.tables or histories or any(t.role in _TODAY_ROLES for t in tables)):
        raise ScenarioError("There is nothing to import: no table has both a role and rows.")
    reading.now = parts.recorded.end if reading.options.append else None
    if reading.options.append is True and not (parts.into or reading.exact):
        raise ScenarioError("There is no scenario to append to. Name it (--into).")
    if reading.names.all:
        calendar = parts.into.calendar if parts.into else None
        parts.history = read_history(histories, reading, calendar.period if calendar else None)
    if history := parts.history:
        for product, series in history.series.items():
            layer = parts.layer(product)
            layer.series, layer.out_of_stock = series, history.out_of_stock.get(product, {})
            layer.with_rows = history.with_rows[product]
        parts.joining = joining_for(history, parts.recorded, reading)
        parts.recorded = parts.joining.recorded if parts.joining else Recorded.new(history)
    parts.adds_lanes = parts.joining is not None


def _add_today(parts: Parts, tables: list[Table], reading: Reading) -> None:
    """Counts and open orders, which are dated against the history and name no new product."""
    for table in (t for t in tables if reading.exact and t.role in OTHER_ROLES):
        message = "A saved workbook is read as it stands, so this table was left out"
        reading.findings.doubt(message, table.place(), "Import it afterwards (--into).")
    if not reading.names.all or reading.findings.problems or reading.exact:
        return
    reading.now, known = parts.recorded.end, set(reading.products.all)
    counts = [part for table in _readable(tables, "stock") for part in site_by_site(table)]
    lists = _readable(tables, "open_orders")
    for table in (*counts, *lists):
        doubt_strange_sites(table)
    for table in counts:
        doubt_packs(table)
        keep_latest_counts(table, parts.recorded)
    _add_entries(parts, counts)
    # A list without rows says that nothing is on order.
    parts.tables += [table for table in tables if table.role == "open_orders"]
    add_open_orders(lists, counts, parts)
    keep_products_with_sales(parts, known, reading)


def _scenario(parts: Parts, reading: Reading) -> Scenario:
    _to_periods(parts, reading)
    for layer in parts.layers:
        layer.lanes = layer.lanes and settle_shares(layer.lanes)
    if reading.findings.problems:
        raise ScenarioError(())
    choose_products(parts, reading)
    return assemble(parts, reading)


def _to_periods(parts: Parts, reading: Reading) -> None:
    calendar = parts.into.calendar if parts.into else None
    setting = parts.shared.settings.get("calendar.period")
    stated = setting.fields["calendar.period"] if setting else calendar and calendar.period
    days = parts.history.timeline.days if parts.history and not parts.joining else None
    days = DAYS[parts.recorded.period] if parts.joining and parts.recorded.period else days
    days = days or DAYS.get(reading.options.period or stated or "") or stated_period(parts.tables)
    parts.period_days = days
    lanes = [lane for layer in parts.layers for lane in layer.lanes or ()]
    timed = [lane for table in parts.time_matrices for lane in read_lanes(table)]
    add_lateness(lanes, days)
    add_lead_times(lanes + timed, days)
    take_lead_times(lanes, timed)
    keep_lead_times(lanes, parts)
    entries = [entry for layer in parts.layers for entry in layer.entries.values()]
    add_times(entries, days)
    origins: list[Lane | Entry] = [*lanes, *entries]
    for table in parts.tables:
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
        role="in_stock" if table.flags == "unsaid" else table.flags or table.role,
        header=tuple(text[:_SHOWN_LETTERS] for text in table.header),
        rows=tuple(
            tuple(text_of(cell)[:_SHOWN_LETTERS] for cell in row.cells)
            for row in table.rows[:_SHOWN_ROWS]
        ),
        row_count=len(table.rows),
        mapping=tuple(table.mapping),
        fields={name: field.label for name, field in FIELDS[table.role].items()},
        values=tuple(_values(table, c) for c in range(min(len(table.header), _SHOWN_COLUMNS))),
    )


def _values(table: Table, column: int) -> tuple[str, ...]:
    rows = chain(table.rows[:: len(table.rows) // 5_000 + 1], table.filtered[:5_000])
    cells = islice(dict.fromkeys(cells_in(rows, column)), _SHOWN_VALUES)
    return tuple(text_of(cell)[:_SHOWN_LETTERS] for cell in cells)
