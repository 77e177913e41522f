"""An import from start to end: a preview that never fails, or a scenario.

The docstring of `netout_core.tables` lists the stages in order.
"""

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
from .draft import Draft
from .history.appending import appending_for
from .history.recorded import RecordedPeriods
from .history.series import read_history
from .history.summary import HistoryPreview
from .layout.edge_layouts import as_list
from .layout.lookalike_roles import LOOKALIKE_ROLES
from .layout.recognition import lay_out
from .layout.roles import reconsider_roles
from .layout.tidying import tidy_table
from .names import Names
from .network.durations import convert_rates, stated_period
from .network.edges import Lane, add_lead_times, read_lanes, settle_shares, take_lead_times
from .network.lateness import add_lateness
from .network.nodes import Entry, add_times, read_entries
from .product_overrides import choose_products
from .product_sheets import read_all_settings, without_empty_lists
from .settings import is_exported
from .sites import Sites
from .suppliers import add_suppliers, keep_lead_times
from .table import ImportState, Table
from .today.counts import (
    doubt_packs,
    doubt_unknown_sites,
    keep_latest_counts,
    keep_products_with_sales,
    site_by_site,
)
from .today.open_orders import add_open_orders
from .uploads import tables_in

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
    state = ImportState(options or ImportOptions(), max_cells)
    tables: list[Table] = []
    scenario = history = appended = None
    with _collecting_problems(state):
        tables += tables_in(uploads, state, max_bytes, into)
        if into and into_unless_edges and any(table.role == "edges" for table in tables):
            into = None
            _start_afresh(tables, state)
        draft = _read_network(tables, state, into)
        _add_history(draft, tables, state)
        history = draft.history.preview if draft.history else None
        if history and RecordedPeriods.of(draft.into).length:
            appended = draft.appending is not None
        _add_today(draft, tables, state)
        scenario = _scenario(draft, state)
    return Preview(
        tables=tuple(map(_shown, tables)),
        notices=state.findings.notices,
        problems=tuple(state.findings.problems),
        scenario=scenario,
        history=history,
        merged=into is not None,
        nodes=tuple(state.names.all),
        products=tuple(state.products.all),
        appended=appended,
    )


def list_tables(
    uploads: Sequence[Upload], options: ImportOptions, into: Scenario | None
) -> tuple[TablePreview, ...]:
    """The tables of `preview_import`, without the work of reading a history."""
    state = ImportState(options, MAX_CELLS)
    tables = tables_in(uploads, state, limits.FILE_BYTES, into)
    if not tables:
        raise ScenarioError(state.findings.problems)
    with _collecting_problems(state):
        _read_network(tables, state, into)
    return tuple(map(_shown, tables))


def import_tables(
    uploads: Sequence[Upload], options: ImportOptions | None = None, into: Scenario | None = None
) -> tuple[Scenario, tuple[Notice, ...]]:
    """The scenario and the notices of `preview_import`. Raises ScenarioError on its problems."""
    preview = preview_import(uploads, options, into)
    if preview.scenario is None:
        raise ScenarioError(preview.problems)
    return preview.scenario, preview.notices


@contextmanager
def _collecting_problems(state: ImportState) -> Iterator[None]:
    try:
        yield
    except ScenarioError as error:
        known = state.findings.problems
        known += [problem for problem in error.problems if problem not in known]


def _start_afresh(tables: list[Table], state: ImportState) -> None:
    """Forget the names of the open scenario."""
    state.names, state.products, state.end_nodes = Names(), Names(), []
    tables[:] = [lay_out(table.key, table.grid, table.role, state) for table in tables]


def _readable(tables: list[Table], *roles: TableRole) -> list[Table]:
    return [table for table in tables if table.role in roles and tidy_table(table)]


def _read_network(tables: list[Table], state: ImportState, into: Scenario | None) -> Draft:
    """The settings, the edges and the nodes, whose times and rates are not yet in periods."""
    state.verbatim = any(table.role == "settings" and is_exported(table) for table in tables)
    draft = Draft(_name(tables, state), None if state.verbatim else into)
    draft.recorded = RecordedPeriods.of(draft.into)
    if state.verbatim and into:
        state.findings.say("This workbook holds a whole scenario, which replaces the open one")
    if state.verbatim:
        _start_afresh(tables, state)
    for table in _readable(tables, "settings"):
        read_all_settings(table, draft)
    # An exported workbook declares its nodes. Elsewhere the edges do, and the nodes must match.
    if state.verbatim:
        _add_entries(draft, _readable(tables, "nodes"))
    try:
        _add_lanes(draft, _readable(tables, "edges"), state)
    finally:
        reconsider_roles(tables, state, draft.recorded.length > 0)
    if not state.verbatim and state.names.all:
        _add_entries(draft, _readable(tables, "nodes", "suppliers"))
    return draft


def _add_entries(draft: Draft, tables: list[Table]) -> None:
    draft.tables += tables
    sites = Sites(draft)
    for product, entries in read_entries(tables, sites.of_row).items():
        for name, entry in entries.items():
            first = draft.inputs_for(product).entries.setdefault(name, entry)
            if first is not entry:
                first.fields |= entry.fields
                first.rows += entry.rows
    add_suppliers([table for table in tables if table.names_suppliers], draft, sites)


def _add_lanes(draft: Draft, tables: list[Table], state: ImportState) -> None:
    matrices = [table for table in tables if "matrix" in table.mapping]
    lists = [without_empty_lists(table, draft) for table in tables if "matrix" not in table.mapping]
    for matrix in matrices:
        table = as_list(matrix, alone=len(matrices) == 1)
        only_times = "lead_time" in table.mapping and len(tables) > 1
        (draft.time_matrices if only_times else lists).append(table)
    if not lists:
        lists, draft.time_matrices = draft.time_matrices, []
    lanes = [lane for table in lists for lane in read_lanes(table)]
    draft.tables = [*lists, *draft.time_matrices, *draft.tables]
    if lists and (state.verbatim or not lanes):
        draft.shared.lanes = []
    for lane in lanes:
        inputs = draft.inputs_for(lane.product)
        inputs.lanes = inputs.lanes or []
        inputs.lanes.append(lane)
    if lanes:
        suppliers = {lane.supplier for lane in lanes}
        buyers = [
            *(state.end_nodes if draft.shared.lanes is None else ()),
            *(e.buyer for e in lanes),
        ]
        state.end_nodes = [name for name in dict.fromkeys(buyers) if name not in suppliers]


def _add_history(draft: Draft, tables: list[Table], state: ImportState) -> None:
    problems = state.findings.problems
    if (
        all(inputs.lanes is None for inputs in draft.all_inputs)
        and draft.into is None
        and not problems
    ):
        raise ScenarioError(
            "No edges were found. Give an edge table, with the columns from and to and a row for "
            "each edge, or import into a scenario (--into)."
        )
    histories = _readable(tables, "demand")
    if not (problems or draft.tables or histories or any(t.role in _TODAY_ROLES for t in tables)):
        raise ScenarioError("There is nothing to import: no table has both a role and rows.")
    state.now = draft.recorded.end if state.options.append else None
    if state.options.append is True and not (draft.into or state.verbatim):
        raise ScenarioError("There is no scenario to append to. Name it (--into).")
    if state.names.all:
        calendar = draft.into.calendar if draft.into else None
        draft.history = read_history(histories, state, calendar.period if calendar else None)
    if history := draft.history:
        for product, series in history.series.items():
            inputs = draft.inputs_for(product)
            inputs.series, inputs.out_of_stock = series, history.out_of_stock.get(product, {})
            inputs.with_rows = history.with_rows[product]
        draft.appending = appending_for(history, draft.recorded, state)
        draft.recorded = (
            draft.appending.recorded if draft.appending else RecordedPeriods.new(history)
        )
    draft.adds_lanes = draft.appending is not None


def _add_today(draft: Draft, tables: list[Table], state: ImportState) -> None:
    """Counts and open orders, which are dated against the history and name no new product."""
    for table in (t for t in tables if state.verbatim and t.role in LOOKALIKE_ROLES):
        message = "A saved workbook is read as it stands, so this table was left out"
        state.findings.doubt(message, table.place(), "Import it afterwards (--into).")
    if not state.names.all or state.findings.problems or state.verbatim:
        return
    state.now, known = draft.recorded.end, set(state.products.all)
    counts = [part for table in _readable(tables, "stock") for part in site_by_site(table)]
    lists = _readable(tables, "open_orders")
    for table in (*counts, *lists):
        doubt_unknown_sites(table)
    for table in counts:
        doubt_packs(table)
        keep_latest_counts(table, draft.recorded)
    _add_entries(draft, counts)
    # A list without rows says that nothing is on order.
    draft.tables += [table for table in tables if table.role == "open_orders"]
    add_open_orders(lists, counts, draft)
    keep_products_with_sales(draft, known, state)


def _scenario(draft: Draft, state: ImportState) -> Scenario:
    _to_periods(draft, state)
    for inputs in draft.all_inputs:
        inputs.lanes = inputs.lanes and settle_shares(inputs.lanes)
    if state.findings.problems:
        raise ScenarioError(())
    choose_products(draft, state)
    return assemble(draft, state)


def _to_periods(draft: Draft, state: ImportState) -> None:
    calendar = draft.into.calendar if draft.into else None
    setting = draft.shared.settings.get("calendar.period")
    stated = setting.fields["calendar.period"] if setting else calendar and calendar.period
    days = draft.history.timeline.days if draft.history and not draft.appending else None
    days = DAYS[draft.recorded.period] if draft.appending and draft.recorded.period else days
    days = days or DAYS.get(state.options.period or stated or "") or stated_period(draft.tables)
    draft.period_days = days
    lanes = [lane for inputs in draft.all_inputs for lane in inputs.lanes or ()]
    timed = [lane for table in draft.time_matrices for lane in read_lanes(table)]
    add_lateness(lanes, days)
    add_lead_times(lanes + timed, days)
    take_lead_times(lanes, timed)
    keep_lead_times(lanes, draft)
    entries = [entry for inputs in draft.all_inputs for entry in inputs.entries.values()]
    add_times(entries, days)
    origins: list[Lane | Entry] = [*lanes, *entries]
    for table in draft.tables:
        convert_rates(table, [origin.fields for origin in origins if origin.table is table], days)


def _name(tables: list[Table], state: ImportState) -> str:
    """A workbook's name is the network's. A text file's is mostly just "edges"."""
    books = [table.grid for table in tables if table.role == "edges" and table.grid.sheet]
    stem = PurePath(books[0].file).stem.strip() if books and not state.verbatim else ""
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
