"""The role of each table, which also depends on the others, and on the names of the nodes."""

from ...findings import listed
from ...headers import has_word, match_fields, role_in_title
from ...reading.cells import Grid, text_of
from ...vocabulary import FIELDS, VENDORS
from ..numerals import is_number
from ..table import ImportState, Table
from .edge_layouts import stated_cells
from .lookalike_roles import LOOKALIKE_ROLES, as_lookalike_role, as_stock_count, doubt_sales
from .recognition import lay_out, missing_fields, recognise
from .samples import SAMPLED_ROWS, are_times, first_texts


def assign_roles(keys: list[str], grids: list[Grid], state: ImportState) -> list[Table]:
    """A table for each grid of one file. A workbook's given role goes to the sheets that fit."""
    given, chosen = grids[0].role, state.options.roles
    tables = [
        lay_out(key, grid, chosen.get(key, "ignore"), state)
        if key in chosen or grid.hidden
        else lay_out(key, grid, given, state)
        if given and len(grids) == 1
        else _recognised(key, grid, state)
        for key, grid in zip(keys, grids, strict=True)
    ]
    if given is None:
        return tables
    free = [table for table in tables if table.key not in chosen and not table.grid.hidden]
    picked = [table.key for table in tables if table.role == given]
    if free and not picked:
        tried = (lay_out(table.key, table.grid, given, state) for table in free)
        picked = [min(tried, key=lambda table: len(missing_fields(table))).key]
    return [
        table
        if table.key in chosen or (table.role == given)
        else lay_out(table.key, table.grid, given if table.key in picked else "ignore", state)
        for table in tables
    ]


def _recognised(key: str, grid: Grid, state: ImportState) -> Table:
    return as_lookalike_role(recognise(key, grid, state))


def _role_is_given(table: Table) -> bool:
    return table.key in table.state.options.roles or table.grid.role is not None


def settle_edge_roles(tables: list[Table], state: ImportState) -> list[Table]:
    """Decide which tables give edges, now that all can be compared."""
    edges = [table for table in tables if table.role == "edges"]
    free = [table for table in tables if not _role_is_given(table) and not table.grid.hidden]
    anew: dict[str, Table] = {}
    if edges:
        # Order lines name a plant and a customer too.
        tried = (lay_out(t.key, t.grid, "demand", state) for t in free if t.role == "edges")
        anew = {table.key: table for table in tried if _has_dated_lines(table)}
        if len(anew) == len(edges):
            anew = {key: table for key, table in anew.items() if _is_to_append(table)}
        if (
            len(edges) == 1
            and not _role_is_given(edges[0])
            and _leaves_out_shops(edges[0])
            and not anew
        ):
            anew = {t.key: lay_out(t.key, t.grid, "suppliers", state) for t in edges}
        if any("matrix" not in table.mapping for table in edges):
            # Beside a list of edges, a sheet with a matrix is mostly one of distances or costs.
            sheets = (t for t in free if t.grid.sheet and "matrix" in t.mapping)
            aside = (table for table in sheets if "lead_times" not in stated_cells(table))
            anew |= {t.key: lay_out(t.key, t.grid, "ignore", state) for t in aside}
    else:
        roles = ("ignore", "nodes", *(() if state.names.all else ("suppliers",)))
        tried = (lay_out(t.key, t.grid, "edges", state) for t in free if t.role in roles)
        found = [table for table in tried if not missing_fields(table) and _fits_network(table)]
        anew = {table.key: table for table in found[:1]}
    settled = [anew.get(table.key, table) for table in tables]
    return settled + [nodes for table in settled if (nodes := _sites_as_nodes(table))]


def _has_dated_lines(table: Table) -> bool:
    time = table.column("time")
    dates = [] if time is None else [text_of(row.cells[time]) for row in table.rows[:SAMPLED_ROWS]]
    return "quantity" in table.mapping and bool(dates) and are_times(dates, may_count=False)


def _leaves_out_shops(table: Table) -> bool:
    """Whether this lists vendors for only some of the open scenario's sites, and so no network."""
    if (
        not {"from", "to", "product"}
        <= set(table.mapping)
        <= {None, "from", "to", *FIELDS["suppliers"]}
    ):
        return False
    sites = {
        table.state.names.find(text) for text in table.distinct(table.mapping.index("to")).texts
    }
    vendors = has_word(table.header[table.mapping.index("from")], VENDORS)
    return vendors and None not in sites and not sites.issuperset(table.state.end_nodes)


def _is_to_append(table: Table) -> bool:
    """Whether these are sales to append, which come without an edge table."""
    nodes = (text for column in table.columns("node") for text in first_texts(table, column))
    return bool(table.state.options.append) and any(map(table.state.names.find, nodes))


def _fits_network(table: Table) -> bool:
    """Whether a doubtful table may be edges. If it names known nodes, it is likely about those."""
    if "lead_time" in table.mapping:
        return True
    column = table.label_columns[-1]
    labels = [text_of(row.cells[column]) for row in table.rows]
    numbered = "matrix" in table.mapping and any(map(is_number, labels))
    return not numbered and not any(map(table.state.names.find, [*labels, *table.header]))


def _sites_as_nodes(table: Table) -> Table | None:
    """A list of sites with their origins, read again as a node table if it has stock or demand."""
    if table.role != "edges" or not table.lists_sites:
        return None
    key = f"{table.key} (nodes)"
    nodes = lay_out(key, table.grid, table.state.options.roles.get(key, "nodes"), table.state)
    own = [c for c, name in enumerate(nodes.mapping) if name and table.mapping[c] is None]
    if not own and nodes.role == "nodes":
        return None
    table.read_elsewhere = own
    return nodes


def reconsider_roles(tables: list[Table], state: ImportState, recorded: bool) -> None:
    """Lay the tables out again, in place, now that the edges have given the nodes' names.

    `recorded` tells that the scenario imported into has a history.
    """
    for index, table in enumerate(tables):
        key, grid = table.key, table.grid
        told = _role_is_given(table)
        if not told and table.role == "open_orders" and any(map(state.names.find, table.header)):
            # Until its sites were known, a count with them across showed only what is on order.
            again = _recognised(key, grid, state)
            table = again if again.role == "stock" else table
        if (told and table.role == "demand") or ("id" in FIELDS[table.role] and not state.verbatim):
            tables[index] = lay_out(key, grid, table.role, state)
            for edges in [t for t in tables if t.read_elsewhere and f"{t.key} (nodes)" == key]:
                _leave_to_edges(tables[index], edges)
        elif not told and table.role in ("demand", "ignore"):
            again = table if grid.hidden else _recognised(key, grid, state)
            if table.role == "demand" and again.role == "edges":
                again = lay_out(key, grid, "demand", state)
            if again.role in LOOKALIKE_ROLES or (
                again.role == "demand" and not _is_unrelated(again, tables)
            ):
                tables[index] = again
            else:
                tables[index] = lay_out(key, grid, "ignore", state)
                _report_unknown(tables[index])
    if state.verbatim:
        return
    histories = [table for table in tables if table.role == "demand" and not table.flags]
    doubt_sales(histories)
    for index, table in enumerate(tables if histories or recorded else ()):
        if table.role == "nodes" and not _role_is_given(table) and not table.read_elsewhere:
            tables[index] = as_stock_count(table)


def _leave_to_edges(nodes: Table, edges: Table) -> None:
    nodes.read_elsewhere = [column for column, name in enumerate(edges.mapping) if name]
    for column in nodes.read_elsewhere:
        if nodes.mapping[column] not in ("id", "product"):
            nodes.mapping[column] = None


def _is_unrelated(table: Table, tables: list[Table]) -> bool:
    """Whether a sheet of dated figures, such as exchange rates, is about something else."""
    if table.grid.sheet is None or role_in_title(table.grid.sheet) == "demand":
        return False
    column = table.column("node")
    texts = {text for row in (table.header, *table.levels, [table.grid.sheet]) for text in row}
    texts = texts if column is None else set(table.distinct(column).texts)
    only = [other.key for other in tables if other.role == "demand"] in ([], [table.key])
    if missing_fields(table) and not only:
        return True
    sales = "product" in table.mapping and (
        "series" in table.mapping
        or match_fields([table.header[c] for c in table.columns("quantity")], "demand")
    )
    return not (any(map(table.state.names.find_loosely, texts)) or (only and sales))


def _report_unknown(table: Table) -> None:
    if table.grid.sheet is None:
        found = listed(filter(None, table.header))
        message = f"The headers {found} do not tell what this table holds."
        mend = "Set its role (--edges, --nodes, --demand, --stock, --open-orders, --suppliers)."
        table.refuse(table.header_row, None, f"{message} {mend}")
    else:
        why = "being hidden" if table.grid.hidden else "holding no edges, nodes or demand"
        advice = "To read it, set its role (--sheet)."
        table.state.findings.note("sheet", f"ignored for {why}", table.place(), advice=advice)
