"""From uploads to tables, each in the role that it was given or seems to have."""

from collections.abc import Sequence

from ...errors import ScenarioError, quoted
from ..findings import refusal
from ..headers import role_in_title
from ..options import Upload
from ..reading.archives import unpacked
from ..reading.cells import Grid, text_of
from ..reading.files import read_grids
from .names import tidy
from .recognition import lay_out, missing_fields, recognise
from .table import Reading, Table

_MOST_UPLOADS = 20


def read_tables(uploads: Sequence[Upload], reading: Reading, max_bytes: int) -> list[Table]:
    """Every table that can be listed. A file that cannot be read is recorded as a problem."""
    if not 0 < len(uploads) <= _MOST_UPLOADS:
        raise ScenarioError(f"Give from 1 to {_MOST_UPLOADS} tables or workbooks to import.")
    if sum(len(upload.content) for upload in uploads) > max_bytes:
        largest = max(uploads, key=lambda upload: len(upload.content))
        message = f"The files are larger than the limit of {max_bytes / 2**20:.3g} MB."
        raise refusal(_file_name(largest), f"{message} Shorten or split this one.")
    tables: dict[str, Table] = {}
    bytes_left, cells_left = max_bytes, reading.max_cells
    for upload in uploads:
        grids = []
        try:
            named = Upload(_file_name(upload), upload.content, upload.role)
            for file in unpacked(named, bytes_left, reading.findings):
                bytes_left -= len(file.content)
                grids += (found := _grids(file, reading, max_bytes, cells_left))
                cells_left -= sum(len(grid.rows) * grid.width for grid in found)
        except ScenarioError as error:
            reading.findings.problems += error.problems
            continue
        keys = []
        for grid in grids:
            key = grid.label
            while key in tables or key in keys:
                key += "+"
            keys.append(key)
        tables |= {table.key: table for table in _in_roles(keys, grids, reading)}
    return list(tables.values())


def look_again(tables: list[Table], reading: Reading) -> None:
    """The nodes' names help to lay a table out, so that is done again once they are known."""
    for index, table in enumerate(tables):
        key, grid = table.key, table.grid
        told = key in reading.options.roles or grid.role is not None
        if (told and table.role == "demand") or (table.role == "nodes" and not reading.exact):
            tables[index] = lay_out(key, grid, table.role, reading)
        elif not told and table.role in ("demand", "ignore"):
            again = table if grid.hidden else recognise(key, grid, reading)
            if again.role == "demand" and not _is_aside(again):
                tables[index] = again
            else:
                tables[index] = lay_out(key, grid, "ignore", reading)
                _report_unknown(tables[index])


def _is_aside(table: Table) -> bool:
    """Whether a sheet of dated figures, such as exchange rates, is about something else."""
    if table.grid.sheet is None or role_in_title(table.grid.sheet) == "demand":
        return False
    column = table.column("node")
    texts = table.header if column is None else {text_of(row.cells[column]) for row in table.rows}
    return not any(map(table.reading.names.find_loosely, texts))


def _report_unknown(table: Table) -> None:
    if table.grid.sheet is None:
        found = ", ".join(quoted(text) for text in table.header[:8] if text)
        message = f"The headers {found} do not tell what this table holds."
        mend = "Set its role to edges, nodes or demand (--edges, --nodes, --demand)."
        table.refuse(table.header_row, None, f"{message} {mend}")
    else:
        why = "being hidden" if table.grid.hidden else "holding no edges, nodes or demand"
        advice = "To read it, set its role (--sheet)."
        table.reading.findings.note("sheet", f"ignored for {why}", table.place(), advice=advice)


def _file_name(upload: Upload) -> str:
    return tidy(upload.name[:200].encode(errors="replace").decode()) or "The table"


def _grids(upload: Upload, reading: Reading, max_bytes: int, max_cells: int) -> list[Grid]:
    upload = Upload(_file_name(upload), upload.content, upload.role)
    grids = read_grids(upload, reading.options.encoding, max_bytes, max_cells, reading.findings)
    if not any(grid.rows for grid in grids):
        raise refusal(upload.name, "The file is empty. Choose one that holds a table.")
    return grids


def _in_roles(keys: list[str], grids: list[Grid], reading: Reading) -> list[Table]:
    """A role given to a whole workbook picks the sheets that suit it."""
    given, chosen = grids[0].role, reading.options.roles
    tables = [
        lay_out(key, grid, chosen.get(key, "ignore"), reading)
        if key in chosen or grid.hidden
        else lay_out(key, grid, given, reading)
        if given and len(grids) == 1
        else recognise(key, grid, reading)
        for key, grid in zip(keys, grids, strict=True)
    ]
    if given is None:
        return tables
    free = [table for table in tables if table.key not in chosen and not table.grid.hidden]
    picked = [table.key for table in tables if table.role == given]
    if free and not picked:
        tried = (lay_out(table.key, table.grid, given, reading) for table in free)
        picked = [min(tried, key=lambda table: len(missing_fields(table))).key]
    return [
        table
        if table.key in chosen or (table.role == given)
        else lay_out(table.key, table.grid, given if table.key in picked else "ignore", reading)
        for table in tables
    ]
