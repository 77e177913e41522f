"""Works out what a grid holds: its role, its header row and the field of each column."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import PurePath

from .cells import Cell, Grid, Row, text_of
from .dates import looks_like_time
from .headers import is_total, is_unit, match_fields, role_in_title, time_unit
from .names import Names
from .numerals import read_numeral
from .options import TableRole
from .table import Reading, Table
from .vocabulary import FIELDS

_HEADER_ROWS = 30  # how far down a header is looked for
_SAMPLED_COLUMNS = 60
_SAMPLED_ROWS = 20


def recognise(key: str, grid: Grid, reading: Reading) -> Table:
    """The table in the role that its name and headers suggest, or else as one to ignore."""
    titled = role_in_title(grid.sheet or PurePath(grid.file).stem)
    roles: list[TableRole] = ["settings", "edges", "demand", "nodes"]
    for role in sorted(roles, key=lambda role: role != titled):
        table = lay_out(key, grid, role, reading)
        if _is_convincing(table, role == titled):
            return table
    return lay_out(key, grid, titled if titled and titled != "settings" else "ignore", reading)


def lay_out(key: str, grid: Grid, role: TableRole, reading: Reading) -> Table:
    width, start = grid.width, _header_index(grid.rows[:_HEADER_ROWS], role, reading.names)
    header_row = None if start is None else grid.rows[start]
    header = [text_of(cell) for cell in _padded(header_row or Row(0, []), width).cells]
    rows = [_padded(row, width) for row in grid.rows[0 if start is None else start + 1 :]]
    if header_row and len(rows) > 1 and _holds_units(rows[0], header):
        units = rows.pop(0).cells
        header = [
            f"{text} ({str(unit).strip('()[]')})" if _adds_to(text, unit, reading.names) else text
            for text, unit in zip(header, units, strict=True)
        ]
    if role == "demand":
        fields = _demand_fields(header, rows[:_SAMPLED_ROWS], reading.names)
    else:
        fields = match_fields(header[: 10 * _SAMPLED_COLUMNS], role)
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
    if missing_fields(table):
        return False
    if table.role == "settings":
        return titled
    if table.role == "demand" and not titled and not fields & {"time", "node"}:
        return any(map(table.reading.names.find, table.header))
    return titled or len(fields) > 1


def _padded(row: Row, width: int) -> Row:
    missing = width - len(row.cells)
    return Row(row.number, [*row.cells, *[""] * missing]) if missing else row


def _is_number(cell: Cell) -> bool:
    return read_numeral(cell) is not None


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
    has_figures = any(map(_is_number, filled[first][:_SAMPLED_COLUMNS]))
    return None if has_figures and role in ("edges", "nodes") else first


def _known_headers(cells: list[Cell], role: TableRole, names: Names) -> int:
    texts = [text_of(cell) for cell in cells]
    if role != "demand":
        has_figures = any(map(_is_number, cells))
        matched = len(match_fields(texts, role))
        return 0 if has_figures and matched < 3 else matched
    fields = match_fields(texts, role)
    others = [text for column, text in enumerate(texts) if column not in fields]
    # Figures in a row of data may happen to be nodes' names, so they count only beside a header.
    known = {text for text in others if names.find(text) and (fields or not _is_number(text))}
    dates = sum(looks_like_time(text) for text in others[:3]) if "node" in fields.values() else 0
    return len(fields) + max(len(known), dates if dates > 1 else 0)


def _holds_units(row: Row, header: list[str]) -> bool:
    cells = row.filled
    if not all(isinstance(cell, str) and is_unit(cell) for cell in cells):
        return False
    # Nodes may be called D and W, so short words count only where the row has gaps.
    return len(cells) < sum(map(bool, header)) or any(len(str(cell)) > 2 for cell in cells)


def _adds_to(header: str, unit: Cell, names: Names) -> bool:
    return not names.find(header) and bool(time_unit(str(unit)) or "%" in str(unit))


def _demand_fields(header: list[str], sample: list[Row], names: Names) -> dict[int, str]:
    """A long history, a wide one with a column per node, or one with a column per date."""
    used = [c for c, text in enumerate(header) if text or any(r.cells[c] != "" for r in sample)]
    nodes = {column for column in used if names.find_loosely(header[column])}
    words = [
        "" if column in nodes and column != used[0] else text
        for column, text in enumerate(header[:_SAMPLED_COLUMNS])
    ]
    fields = match_fields(words, "demand")
    nodes -= set(fields)

    def texts(column: int) -> list[str]:
        found = (text_of(row.cells[column]) for row in sample)
        return [text for text in found if text and not is_total(text)]

    def claim(name: str, columns: list[int]) -> None:
        free = [column for column in columns if column not in fields]
        if free and name not in fields.values():
            fields[free[0]] = name

    leading = [column for column in used[:5] if column not in nodes]
    claim("node", [column for column in leading if _are_names(texts(column), names)])
    dated = [column for column in used if column not in fields and looks_like_time(header[column])]
    if "node" in fields.values() and "time" not in fields.values() and len(dated) > 1:
        node = {column: name for column, name in fields.items() if name == "node"}
        return node | dict.fromkeys(dated, "series")
    claim("time", [column for column in leading if _are_times(texts(column), column == used[0])])
    if "node" in fields.values() and not nodes:
        figures = [c for c in leading if c not in fields and any(map(_is_number, texts(c)))]
        claim("quantity", figures if len(figures) == 1 else [])
        return fields
    if {"node", "quantity"} <= set(fields.values()):
        return fields
    fields = {c: name for c, name in fields.items() if name not in ("node", "quantity")}
    others = (c for c in used if c not in fields and header[c] and not is_total(header[c]))
    return fields | dict.fromkeys([*nodes, *others], "series")


def _are_names(texts: list[str], names: Names) -> bool:
    known = [text for text in texts if names.find(text) and not _is_number(text)]
    return len(known) > len(texts) / 2


def _are_times(texts: list[str], first_column: bool) -> bool:
    if all(text.isdecimal() and len(text) < 10 for text in texts):
        steps = {int(two) - int(one) for one, two in pairwise(texts)}
        return first_column and steps in ({1}, {7})
    dates = [text for text in texts if looks_like_time(text) and not _is_number(text)]
    return len(dates) > len(texts) / 2
