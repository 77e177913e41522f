"""Works out what a grid holds: its role, its header row and the field of each column."""

from collections.abc import Sequence
from pathlib import PurePath

from ..headers import is_unit, match_fields, role_in_title, time_unit
from ..options import TableRole
from ..reading.cells import Cell, Grid, Row, text_of
from ..vocabulary import FIELDS
from .contents import are_times, demand_fields, follow_names
from .dates import looks_like_time
from .names import Names
from .numerals import is_number
from .table import Reading, Table

_HEADER_ROWS = 30  # how far down a header is looked for
_SAMPLED_COLUMNS = 60
_SAMPLED_ROWS = 20


def recognise(key: str, grid: Grid, reading: Reading) -> Table:
    """The table in the role that its name and headers suggest, or else as one to ignore."""
    titled = role_in_title(grid.sheet or PurePath(grid.file).stem)
    roles: list[TableRole] = ["settings", "edges", "demand", "nodes"]
    tables = (lay_out(key, grid, role, reading) for role in roles)
    convincing = [table for table in tables if _is_convincing(table, table.role == titled)]
    if convincing:
        # In the wrong role a row of data may pass for the header, so the longest table wins.
        return min(convincing, key=lambda table: (table.role != titled, -len(table.rows)))
    return lay_out(key, grid, titled if titled and titled != "settings" else "ignore", reading)


def lay_out(key: str, grid: Grid, role: TableRole, reading: Reading) -> Table:
    width, start = grid.width, _header_index(grid.rows[:_HEADER_ROWS], role, reading.names)
    header_row = None if start is None else grid.rows[start]
    header = [""] * width if start is None else list(map(text_of, grid.padded_rows[start].cells))
    rows = grid.padded_rows[0 if start is None else start + 1 :]
    if header_row and len(rows) > 1 and _holds_units(rows[0]):
        units = rows.pop(0).cells
        header = [
            f"{text} ({str(unit).strip('()[]')})" if _adds_to(text, unit, reading.names) else text
            for text, unit in zip(header, units, strict=True)
        ]
    if role == "demand":
        fields = demand_fields(header, rows[:_SAMPLED_ROWS], reading.names)
    else:
        fields = match_fields(header[: 10 * _SAMPLED_COLUMNS], role)
    if role == "nodes":
        follow_names(fields, "id", list(range(width)), rows[:_SAMPLED_ROWS], reading.names)
    for column, name in reading.options.columns.get(key, {}).items():
        if name is None:
            fields.pop(column, None)
        elif name in FIELDS[role] and 0 <= column < width:
            # The user's choice takes the field from the column that was recognised as it.
            chosen = reading.options.columns[key]
            if name != "series":
                fields = {c: f for c, f in fields.items() if f != name or chosen.get(c) == name}
            fields[column] = name
    mapping = [fields.get(column) for column in range(width)]
    return Table(key, grid, role, header, header_row, rows, mapping, reading)


def missing_fields(table: Table) -> list[str]:
    """The fields without which the table cannot be read."""
    needed = {"edges": ["from", "to"], "nodes": ["id"], "settings": ["setting", "value"]}
    if table.role == "demand" and "series" not in table.mapping:
        needed["demand"] = ["time", "node", "quantity"]
    return [name for name in needed.get(table.role, []) if name not in table.mapping]


def _is_convincing(table: Table, titled: bool) -> bool:
    fields = set(table.mapping) - {None}
    if titled and "time" in fields:
        return True  # the other headers are nodes' names, which may not be known yet
    if missing_fields(table):
        return False
    if table.role == "settings":
        return titled
    if table.role == "edges":
        return titled or not _may_be_history(table)
    if table.role == "demand" and not titled and not fields & {"time", "node"}:
        return any(map(table.reading.names.find, table.header))
    return titled or len(fields) > 1


def _may_be_history(table: Table) -> bool:
    """A history of the nodes Plant and Shop has the headers of an edge table."""
    ends = [table.mapping.index(end) for end in ("from", "to")]
    first = [text for text in table.header if text][:1]
    timed = "time" in match_fields(first, "demand").values()
    named = all(table.reading.names.find(table.header[end]) for end in ends)
    cells = (row.cells[end] for row in table.rows[:_SAMPLED_ROWS] for end in ends)
    return (timed or named) and all(cell == "" or is_number(cell) for cell in cells)


def _header_index(rows: Sequence[Row], role: TableRole, names: Names) -> int | None:
    """The row with the most known headers, or else the first that spans the table."""
    filled = [row.filled for row in rows]
    widest = max(map(len, filled))
    scores = [_known_headers(cells[:_SAMPLED_COLUMNS], role, names) for cells in filled]
    if max(scores) >= min(2, widest):
        return scores.index(max(scores))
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


def _known_headers(cells: list[Cell], role: TableRole, names: Names) -> int:
    texts = [text_of(cell) for cell in cells]
    if role != "demand":
        has_figures = any(map(is_number, cells))
        matched = len(match_fields(texts, role))
        return 0 if has_figures and matched < 3 else matched
    fields = match_fields(texts, role)
    others = [text for column, text in enumerate(texts) if column not in fields]
    # Figures in a row of data may happen to be nodes' names, so they count only beside a header.
    known = {text for text in others if names.find(text) and (fields or not is_number(text))}
    across = fields.get(0) == "node" and are_times(others[:3], may_count=True)
    return len(fields) + max(len(known), len(others[:3]) if across else 0)


def _holds_units(row: Row) -> bool:
    # A row of data starts with a node, which may well be called D or W.
    label = text_of(row.cells[0])
    short_name = label.isalpha() and len(label) < 3
    return not short_name and all(isinstance(cell, str) and is_unit(cell) for cell in row.filled)


def _adds_to(header: str, unit: Cell, names: Names) -> bool:
    return not names.find(header) and bool(time_unit(str(unit)) or "%" in str(unit))
