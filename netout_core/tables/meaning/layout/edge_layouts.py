"""Edges in other forms than a list: a from-to matrix, and sites beside their origins."""

from dataclasses import dataclass

from ...findings import option, refusal
from ...headers import duration_unit, has_word, is_total, match_fields, words_of
from ...options import MatrixCells
from ...reading.cells import Cell, Row, text_of
from ...vocabulary import BUYERS, EDGE_FIELDS, LEAD_TIMES, SUPPLIERS
from ..numerals import has_no_value, is_number, rough_sum
from ..table import Table
from .samples import SAMPLED_ROWS, Fields, are_times, first_texts, used_columns

_MARKS = ("x", "✓", "✔", "yes", "y")
_VOLUMES = (
    " ".join(EDGE_FIELDS[name].words for name in ("volume", "fraction")) + " flows volumes shares"
)
_SAMPLED_COLUMNS = 60


def has_corner(row: Row, written: bool = False) -> bool:
    """Whether a row starts as a matrix's header does: with "From", "To", both, or nothing."""
    corner = text_of(row.filled[0] if written else row.cells[0])
    return not corner or _ends_in(corner) != [] or has_word(corner, "lead leadtime transit")


def _ends_in(corner: str) -> list[str]:
    """The words for "from" and "to" in a corner cell. "De" is one in "De / Vers", but not in
    "Etiquetas de fila"."""
    words = words_of(corner)
    ends = [word for word in words if has_word(word, f"{SUPPLIERS} {BUYERS}")]
    return ends if len(ends) > 1 or ends == words[:1] else []


def matrix_fields(table: Table, fields: Fields) -> Fields:
    """The fields of a from-to matrix, or nothing if the table is not one."""
    sample, header = table.rows[:SAMPLED_ROWS], table.header
    used = [column for column in used_columns(table) if fields.get(column) != "product"]
    if table.state.verbatim or table.header_row is None or len(used) < 2 or not sample:
        return {}
    first, *others = used
    others = [column for column in others if header[column] and not is_total(header[column])]
    if (
        len(others) > 2
        and others[-1] not in fields
        and not all(map(_fits_matrix, first_texts(table, others[-1])))
    ):
        others.pop()  # remarks
    texts = [header[column] for column in others[:_SAMPLED_COLUMNS]]
    cells = (row.cells[column] for row in sample for column in others[:_SAMPLED_COLUMNS])
    labels = [text_of(row.cells[first]) for row in sample]
    if not texts or not all(map(_fits_matrix, cells)):
        return {}
    # Numbers that count off are periods, unless the other end has numbers too.
    numbered = all(map(is_number, [*labels, *texts]))
    if are_times(labels, not numbered) or are_times(texts[:3], not numbered):
        return {}
    if _names_fields(table, fields, others, labels):
        return {}
    ends = _ends_in(header[first])
    end = "to" if ends and has_word(ends[0], BUYERS) else "from"
    product = {column: name for column, name in fields.items() if name == "product"}
    return product | {first: end} | dict.fromkeys(others, "matrix")


def _fits_matrix(cell: Cell) -> bool:
    return has_no_value(cell) or is_number(cell) or text_of(cell).lower() in _MARKS


def _names_fields(table: Table, fields: Fields, others: list[int], labels: list[str]) -> bool:
    """Whether the headers are fields, not nodes. Depot, Store and A (French "to") can be either."""
    header, sample = table.header, table.rows[:SAMPLED_ROWS]
    if any(fields.get(column) not in (None, "from", "to") for column in others):
        return True
    if any(has_word(header[column], f"{SUPPLIERS} {BUYERS}") for column in others):
        return True
    worded = [
        c for c in others[:_SAMPLED_COLUMNS] if len(header[c]) > 2 and header[c] not in labels
    ]
    if set(match_fields([header[column] for column in worded], "nodes").values()) - {"id"}:
        return True
    ends = [column for column in worded if column in fields]
    numbered = (text_of(row.cells[column]).isdecimal() for row in sample for column in ends)
    named_alike = sum(bool(match_fields([header[column]], "edges")) for column in worded) > 1
    return bool(ends) and all(numbered) and not named_alike


def site_fields(table: Table, fields: Fields) -> Fields:
    """Read a site column as the missing end of the edges: "Location" beside "Origin" is "to"."""
    missing = {"from", "to"} - set(fields.values())
    words = ["" if column in fields else text for column, text in enumerate(table.header)]
    sites = [
        c for c, name in match_fields(words[:_SAMPLED_COLUMNS], "nodes").items() if name == "id"
    ]
    if not sites or len(missing) != 1 or _gives_stock_targets(table, fields, sites[0]):
        return fields
    return fields | {sites[0]: missing.pop()}


def _gives_stock_targets(table: Table, fields: Fields, site: int) -> bool:
    """Whether "Target" beside "Node" is a base-stock level, and not the end of an edge."""
    end = next(column for column, name in fields.items() if name in ("from", "to"))
    told = table.grid.role or table.key in table.state.options.roles or table.chosen
    if told or match_fields([table.header[end]], "nodes") != {0: "target"}:
        return False
    labels = [site, *(column for column, name in fields.items() if name == "product")]
    once = len({tuple(row.cells[c] for c in labels) for row in table.rows}) == len(table.rows)
    sites, ends = ({text_of(row.cells[c]) for row in table.rows} - {""} for c in (site, end))
    return (
        once
        and "lead_time" not in fields.values()
        and all(map(is_number, ends))
        and not sites & ends
    )


@dataclass
class _Cells(Table):
    """A matrix as a list, whose rows end with the column that they came from."""

    matrix: Table | None = None

    def place(self, row: Row | None = None, column: int | None = None) -> str:
        at = None if row is None or column is None else int(row.cells[-1])
        return Table.place(self.matrix or self, row, at)


def as_list(matrix: Table, alone: bool) -> Table:
    """A row for each cell with a figure above 0. `alone` tells that there is no other matrix."""
    end = "from" if "from" in matrix.mapping else "to"
    own, product = matrix.mapping.index(end), matrix.column("product")
    rows = [
        Row(
            row.number,
            [
                row.cells[own],
                other,
                cell,
                "" if product is None else row.cells[product],
                float(column),
            ],
        )
        for row in matrix.rows
        for column in matrix.columns("matrix")
        if _is_edge(cell := row.cells[column])
        and (other := matrix.header[column]) != text_of(row.cells[own])
    ]
    marked = all(text_of(row.cells[2]).lower() in _MARKS for row in rows)
    cells = None if marked else _meaning(matrix, alone)
    unit = next((text for text in _captions(matrix) if duration_unit(text)), "")
    field = {"volumes": "volume", "lead_times": "lead_time", None: None}[cells]
    if not _ends_in(matrix.header[own]) and own not in matrix.chosen:
        matrix.state.findings.doubt(
            "The matrix does not say which way goods flow, and its rows were read as suppliers",
            matrix.place(),
            choices=[matrix.column_choice("The rows are the buyers", own, "to")],
        )
    mapping = [
        end,
        "to" if end == "from" else "from",
        field,
        None if product is None else "product",
        None,
    ]
    header = ["", "", unit, "", ""]
    return _Cells(
        matrix.key, matrix.grid, "edges", header, None, rows, mapping, matrix.state, matrix=matrix
    )


def _is_edge(cell: Cell) -> bool:
    return not has_no_value(cell) and not (is_number(cell) and rough_sum([cell]) == 0)


def _captions(matrix: Table) -> list[str]:
    """What may tell what the cells are: the corner, a title above it, and the table's name."""
    grid = matrix.grid
    above = grid.rows[: grid.rows.index(matrix.heading[0])] if matrix.heading else []
    titles = [text_of(cell) for row in above for cell in row.filled[:2]]
    corners = [matrix.header[column] for column in matrix.columns("from", "to")]
    return [*corners, *titles, grid.title]


def stated_cells(matrix: Table) -> list[MatrixCells]:
    words: dict[MatrixCells, str] = {"lead_times": LEAD_TIMES, "volumes": _VOLUMES}
    return [cells for cells in words if any(has_word(t, words[cells]) for t in _captions(matrix))]


def _meaning(matrix: Table, alone: bool) -> MatrixCells:
    told, stated = matrix.state.options.matrix, stated_cells(matrix)
    if len(stated) == 1 and not (told and alone):
        done = f"The matrix was read as {stated[0].replace('_', ' ')}, as its title says"
        matrix.state.findings.say(
            done, matrix.place(), "For the other reading, set the matrix (--matrix)."
        )
        return stated[0]
    if told:
        return told
    raise refusal(
        matrix.place(),
        "This is a from-to matrix. Are its cells volumes or lead times?",
        [option("Volumes", "matrix", "volumes"), option("Lead times", "matrix", "lead_times")],
    )
