"""From uploads to tables, each in the role that it was given or seems to have."""

from collections.abc import Sequence
from dataclasses import replace

from ...errors import ScenarioError
from ...scenario import Scenario
from ..findings import refusal
from ..options import Upload
from ..reading.archives import unpacked
from ..reading.cells import Grid
from ..reading.files import read_grids
from .layout.roles import assign_roles, settle_edge_roles
from .names import Names, tidy
from .table import ImportState, Table

_MOST_UPLOADS = 20


def tables_in(
    uploads: Sequence[Upload], state: ImportState, max_bytes: int, into: Scenario | None
) -> list[Table]:
    """Every table that can be listed. A file that cannot be read is recorded as a problem."""
    if into:
        suppliers = {edge.supplier for edge in into.edges}
        state.names = Names(node.id for node in into.nodes)
        state.products = Names(product.id for product in into.products)
        state.end_nodes = [node.id for node in into.stock_nodes if node.id not in suppliers]
    if not 0 < len(uploads) <= _MOST_UPLOADS:
        raise ScenarioError(f"Give from 1 to {_MOST_UPLOADS} tables or workbooks to import.")
    if sum(len(upload.content) for upload in uploads) > max_bytes:
        largest = max(uploads, key=lambda upload: len(upload.content))
        message = f"The files are larger than the limit of {max_bytes / 2**20:.3g} MB."
        raise refusal(_file_name(largest), f"{message} Shorten or split this one.")
    tables: dict[str, Table] = {}
    bytes_left, cells_left = max_bytes, state.max_cells
    for upload in uploads:
        grids = []
        try:
            named = replace(upload, name=_file_name(upload))
            for file in unpacked(named, bytes_left, state.findings):
                bytes_left -= len(file.content)
                grids += (found := _grids(file, state, max_bytes, cells_left))
                cells_left -= sum(len(grid.rows) * grid.width for grid in found)
        except ScenarioError as error:
            state.findings.problems += error.problems
            continue
        keys = []
        for grid in grids:
            key = grid.label
            while key in tables or key in keys:
                key += "+"
            keys.append(key)
        tables |= {table.key: table for table in assign_roles(keys, grids, state)}
    return settle_edge_roles(list(tables.values()), state)


def _file_name(upload: Upload) -> str:
    return tidy(upload.name[:200].encode(errors="replace").decode()) or "The table"


def _grids(upload: Upload, state: ImportState, max_bytes: int, max_cells: int) -> list[Grid]:
    upload = replace(upload, name=_file_name(upload))
    grids = read_grids(upload, state.options.encoding, max_bytes, max_cells, state.findings)
    if not any(grid.rows for grid in grids):
        raise refusal(upload.name, "The file is empty. Choose one that holds a table.")
    return grids
