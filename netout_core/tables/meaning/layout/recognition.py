"""Works out what a grid holds: its role, its header row and the field of each column."""

from collections.abc import Sequence

from ...headers import (
    is_caption_row,
    is_row_labels,
    is_total,
    is_unit,
    match_fields,
    product_rank,
    role_in_title,
    time_unit,
)
from ...options import StockFlags, TableRole
from ...reading.cells import Cell, Grid, Row, text_of
from ...vocabulary import FIELDS
from ..dates import grain, looks_like_time
from ..names import Names
from ..numerals import is_number
from ..stock_flags import settle_flags
from ..table import MANY, ImportState, Table
from .column_fields import demand_fields, network_fields
from .compact_pivots import unpack_levels
from .edge_layouts import has_corner, matrix_fields, site_fields
from .multirow_headers import find_multirow_header
from .samples import SAMPLED_ROWS, Fields, are_times, first_texts, sampled_texts

_HEADER_ROWS = 30  # how far down a header is looked for
_SAMPLED_COLUMNS = 60


def recognise(key: str, grid: Grid, state: ImportState) -> Table:
    """The table in the role that its name and headers suggest, or else as one to ignore."""
    titled = role_in_title(grid.title)
    roles: list[TableRole] = ["settings", "edges", "demand", "nodes"]
    tables = (lay_out(key, grid, role, state) for role in roles)
    convincing = [table for table in tables if _is_convincing(table, table.role == titled)]
    if convincing:
        # In the wrong role a row of data may pass for the header, so the longest table wins.
        return min(convincing, key=lambda table: (table.role != titled, -len(table.rows)))
    return lay_out(key, grid, titled if titled and titled != "settings" else "ignore", state)


def lay_out(key: str, grid: Grid, role: TableRole | StockFlags, state: ImportState) -> Table:
    """The grid as a table in the given role, with its header found and its columns mapped."""
    if role == "demand":
        role = state.options.roles.get(key, role)
    flags = None
    if role == "in_stock" or role == "out_of_stock":
        flags, role = role, "demand"
    rows = grid.padded_rows
    start = _header_index(grid.rows[:_HEADER_ROWS], role, state.names)
    if start is None and role == "edges" and has_corner(rows[0]):
        start = 0  # a matrix of numbered nodes
    blank = [""] * grid.width
    table = Table(key, grid, role, blank, None, rows[:], [None] * grid.width, state, flags=flags)
    left = None if start is None else _take_header(table, start)
    if role == "demand":
        left = _unpack_pivot(table, left)
        fields = demand_fields(table, left)
    else:
        fields = network_fields(table)
    if role == "edges":
        fields = matrix_fields(table, fields) or site_fields(table, fields)
    fields = _with_choices(table, fields)
    table.mapping = [fields.get(column) for column in range(len(table.header))]
    if role == "demand":
        settle_flags(table)
    return table


def _take_header(table: Table, start: int) -> int | None:
    """Split off the header. If it has several rows, return the column where the figures start."""
    grid, names = table.grid, table.state.names
    may_be_multirow = table.role == "demand" and not table.state.verbatim
    multirow = find_multirow_header(grid.padded_rows, start, names) if may_be_multirow else None
    if multirow:
        table.header, table.levels, top, bottom = (
            multirow.header,
            multirow.levels,
            multirow.top,
            multirow.bottom,
        )
        table.header_row = grid.rows[bottom]
    else:
        table.header, top, bottom = list(map(text_of, grid.padded_rows[start].cells)), start, start
        table.header_row = grid.rows[start]
        if start + 2 < len(grid.rows) and _holds_units(units := grid.padded_rows[start + 1]):
            bottom += 1
            table.header = [
                f"{text} ({str(unit).strip('()[]')})" if _adds_to(text, unit, names) else text
                for text, unit in zip(table.header, units.cells, strict=True)
            ]
    table.heading, table.rows = grid.rows[top : bottom + 1], grid.padded_rows[bottom + 1 :]
    return multirow.left if multirow else None


def _unpack_pivot(table: Table, left: int | None) -> int | None:
    pivot = None if table.state.verbatim else unpack_levels(table.header, table.rows, table.state)
    if pivot is None:
        return left
    at, count = pivot.column, len(pivot.levels)
    table.origins = [*range(at), *[at] * count, *range(at + 1, len(table.header))]
    table.levels = [[level[origin] for origin in table.origins] for level in table.levels]
    table.header[at : at + 1] = pivot.levels
    table.rows, table.subtotals = pivot.rows, pivot.subtotals
    return None if left is None else left + count - 1


def _with_choices(table: Table, fields: Fields) -> Fields:
    chosen = table.chosen
    for column, name in chosen.items():
        if name is None:
            fields.pop(column, None)
        elif name in FIELDS[table.role] and 0 <= column < len(table.header):
            # The user's choice takes the field from the column that was recognised as it.
            if name not in MANY:
                fields = {c: f for c, f in fields.items() if f != name or chosen.get(c) == name}
            fields[column] = name
    if "to" in chosen.values() and "from" in fields.values():
        return {c: name for c, name in fields.items() if name != "matrix" or c in chosen}
    return fields


def missing_fields(table: Table) -> list[str]:
    """The fields without which the table cannot be read. A history's node may be asked for."""
    needed = {
        "edges": ["from", "to"],
        "nodes": ["id"],
        "stock": [] if table.columns("current_rule.reorder_point", "at_site") else ["stock_now"],
        "open_orders": [] if "arriving" in table.mapping else ["quantity"],
        "suppliers": ["product"],
        "settings": ["setting", "value"],
    }
    if table.role == "demand" and "series" not in table.mapping:
        needed["demand"] = ["time", "quantity"]
    if "matrix" in table.mapping:
        needed["edges"] = [] if "to" in table.mapping else ["from"]
    if "product" in table.mapping:
        needed["nodes"] = []
    return [name for name in needed.get(table.role, []) if name not in table.mapping]


def _is_convincing(table: Table, titled: bool) -> bool:
    fields = set(table.mapping) - {None, "product"}
    if table.role == "demand" and any(map(is_row_labels, table.header[:2])):
        return True
    if titled and "time" in fields and not _is_stage_table(table):
        return True  # the other headers are nodes' names, which may not be known yet
    if {"time", "node"} <= fields and _may_have_products_across(table):
        return True
    if missing_fields(table) or _is_stage_table(table):
        return False
    if table.role == "settings":
        return titled
    if table.role == "edges":
        return titled or _is_surely_edges(table)
    if table.role == "nodes" and "id" not in fields:
        return titled or "value" in fields
    if table.role == "demand" and not titled and not fields & {"time", "node"}:
        named = any(
            table.state.names.find(text) for row in (table.header, *table.levels) for text in row
        )
        return named or "product" in table.mapping
    return titled or len(fields) > 1


def _may_have_products_across(table: Table) -> bool:
    """Whether a table has several rows for each node, and several columns of figures."""
    nodes = sampled_texts(table, table.mapping.index("node"))
    free = table.columns(None)[:_SAMPLED_COLUMNS]
    figures = [column for column in free if any(map(is_number, first_texts(table, column)))]
    return len(figures) > 1 and len(nodes) < nodes.total()


def _is_surely_edges(table: Table) -> bool:
    """Whether the headers leave no doubt. Less clear tables are tried if no other gives edges."""
    if "matrix" in table.mapping:
        return table.header_row is not None and has_corner(table.header_row, written=True)
    named = match_fields(table.header[: _SAMPLED_COLUMNS * 10], "edges").values()
    return {"from", "to"} <= {*named, *table.chosen.values()} and not _may_be_history(table)


def _is_stage_table(table: Table) -> bool:
    """Whether a "Time" column holds stage times, not periods: each node then has just one row."""
    time, node = table.column("time"), table.column("node")
    if time is None or node is None or table.chosen or "series" in table.mapping:
        return False
    sample = table.rows[: 10 * SAMPLED_ROWS]
    times = {text_of(row.cells[time]) for row in sample} - {""}
    lengths = all(is_number(text) and grain(text) in (None, "period") for text in times)
    once = len({row.cells[node] for row in sample}) == len(sample)
    timed = "lead_time" in match_fields([table.header[time]], "edges").values()
    return (
        lengths
        and once
        and timed
        and len(match_fields(table.header[:_SAMPLED_COLUMNS], "nodes")) > 1
    )


def _may_be_history(table: Table) -> bool:
    """Whether "Plant" and "Shop" head the sales of two nodes, not the ends of edges."""
    ends = [table.mapping.index(end) for end in ("from", "to")]
    first = [text for text in table.header if text][:1]
    timed = "time" in match_fields(first, "demand").values()
    named = all(table.state.names.find(table.header[end]) for end in ends)
    cells = (row.cells[end] for row in table.rows[:SAMPLED_ROWS] for end in ends)
    return (timed or named) and all(cell == "" or is_number(cell) for cell in cells)


def _header_index(rows: Sequence[Row], role: TableRole, names: Names) -> int | None:
    """The row with the most known headers, or else the first that spans the table."""
    filled = [row.filled for row in rows]
    captions = [at for at, cells in enumerate(filled[:-2]) if is_caption_row(map(text_of, cells))]
    if role == "demand" and captions and not any(map(is_number, filled[captions[0]])):
        return captions[0] + 1
    widest = max(map(len, filled))
    scores = [_known_headers(cells[:_SAMPLED_COLUMNS], role, names) for cells in filled]
    if max(scores) >= min(2, widest):
        best = scores.index(max(scores))
        return _above_data(filled, best, names) if role == "demand" else best
    below = filled[len(filled) // 2 :]
    usual = min(max(map(len, below)), widest)
    spanning = [index for index, cells in enumerate(filled) if len(cells) >= usual]
    first = spanning[0]
    # A history's corner cell is often empty, and then its header is one cell short.
    if first and len(filled[first - 1]) == usual - 1 and rows[first - 1].cells[0] == "":
        return first - 1
    cells = filled[first][:_SAMPLED_COLUMNS]
    if role == "demand":
        # Nodes' names may be numbers, so only a lone date tells a row of data from a header.
        dates = [cell for cell in cells if not is_number(cell) and looks_like_time(str(cell))]
        return None if len(dates) == 1 and any(map(is_number, cells)) else first
    return None if role != "ignore" and any(map(is_number, cells)) else first


def _above_data(filled: list[list[Cell]], best: int, names: Names) -> int:
    """The header row: `best`, or one above it if `best` is data that scored like a header."""
    cells = filled[best][:_SAMPLED_COLUMNS]
    figures = [cell for cell in cells if is_number(cell) and not names.find(text_of(cell))]
    labels = [text_of(cell) for cell in cells[1:]]
    if not figures or are_times(labels[:3], True) or 2 * len(figures) > len(cells) > 4:
        return best
    words = (
        index
        for index in range(best)
        if len(filled[index]) >= len(filled[best]) > 2 and not any(map(is_number, filled[index]))
    )
    return max(words, key=lambda index: len(filled[index]), default=best)


def _known_headers(cells: list[Cell], role: TableRole, names: Names) -> int:
    texts = [text_of(cell) for cell in cells]
    if role != "demand":
        has_figures = any(map(is_number, cells))
        matched = len(match_fields(texts, role)) + (
            role != "ignore" and any(map(product_rank, texts))
        )
        return 0 if has_figures and matched < 3 else matched
    fields = match_fields(texts, role)
    fields |= {
        c: "product"
        for c, text in enumerate(texts[:4])
        if product_rank(text) or is_row_labels(text)
    }
    others = [text for column, text in enumerate(texts) if column not in fields]
    # Figures in a row of data may happen to be nodes' names, so they count only beside a header.
    known = {text for text in others if names.find(text) and (fields or not is_number(text))}
    labelled = fields.get(0) in ("node", "product")
    times = [text for text in others if not is_total(text)]
    written = len(times) > 1 and not any(map(is_number, times)) and are_times(times, False)
    across = written or (labelled and are_times(others[:3], may_count=True))
    corner = 2 * any(map(is_row_labels, texts[:2]))
    return len(fields) + corner + max(len(known), len(others[:3]) if across else 0)


def _holds_units(row: Row) -> bool:
    # A row of data starts with a node, which may well be called D or W.
    label = text_of(row.cells[0])
    short_name = label.isalpha() and len(label) < 3
    return not short_name and all(isinstance(cell, str) and is_unit(cell) for cell in row.filled)


def _adds_to(header: str, unit: Cell, names: Names) -> bool:
    return not names.find(header) and bool(time_unit(str(unit)) or "%" in str(unit))
