"""Checks a table's shape, and sets aside the rows and columns that are not data."""

import re
from collections import Counter
from collections.abc import Iterable

from ....budget import checkpoint
from ....errors import quoted
from ...findings import Choice, listed, option, refusal
from ...headers import is_row_labels, is_total, squashed, totalled
from ...options import MAX_NETWORK_ROWS
from ...reading.cells import Cell, Row, cells_in, text_of
from ...vocabulary import ALL, FIELDS, TOTALS
from ..dates import looks_like_time
from ..numerals import is_number
from ..table import MANY, Table, means_all
from .filters import filter_rows
from .outlines import drop_group_rows, fill_labels, fill_merged
from .recognition import missing_fields

_REMARK = re.compile(r"```|\*|# |.*: |(\S+\s+){5}|\(?\d+ (rows|records)")
_MOST_NAMED = 8
_TOTAL_WORD = re.compile("|".join(f"{TOTALS} {ALL} ogółem".split()))
_GRADES = ("average", "mean")  # these may also rate a customer


def tidy_table(table: Table) -> bool:
    """Drop what is not data, in place. Return whether the table can be read, and record why not."""
    checkpoint()
    problems = len(table.state.findings.problems)
    _check_pivot(table)
    _check_mapping(table)
    if len(table.state.findings.problems) > problems:
        return False
    fill_merged(table)
    _drop_other_rows(table)
    fill_labels(table)
    if table.role == "demand":
        drop_group_rows(table)
    for row in table.subtotals[:1]:
        label = quoted(text_of(row.filled[0]))
        table.note(
            row, None, "row", "skipped as a heading or a subtotal", label, len(table.subtotals)
        )
    filter_rows(table)
    _check_row_lengths(table)
    _check_network_size(table)
    _note_ignored_columns(table)
    if not table.rows and not table.state.verbatim:
        table.state.findings.note("table", "ignored for having no rows", table.place())
        return False
    return len(table.state.findings.problems) == problems


def _check_pivot(table: Table) -> None:
    for column in table.columns(None) if table.role == "demand" else ():
        if is_row_labels(table.header[column]) and column not in table.chosen:
            raise refusal(
                table.place(table.header_row, column),
                "This is a pivot table in compact form, and its figures do not tell its levels. "
                "Save it in tabular form (Design, Report Layout), or set the column (--column).",
            )


def _check_mapping(table: Table) -> None:
    fields = FIELDS[table.role]
    if missing := missing_fields(table):
        wanted = " or ".join(quoted(fields[name].label) for name in missing)
        found = listed(filter(None, table.header))
        among = f"among the headers {found}" if found else "as there is no header row"
        mend = "Name the columns so, or set the column mapping (--column)."
        message = f"No column for {wanted} was found, {among}. {mend}"
        table.refuse(
            table.header_row,
            None,
            message,
            _figure_choices(table, missing[0]) if missing in (["quantity"], ["stock_now"]) else (),
        )
    for name, count in Counter(table.mapping).items():
        if name not in MANY and count > 1:
            message = f"{count} columns are mapped to {quoted(fields[name or ''].label)}."
            table.refuse(table.header_row, table.column(name or ""), f"{message} Keep one.")
    chosen = table.chosen
    taken = {
        squashed(table.header[column]): column
        for column, name in enumerate(table.mapping)
        if name not in MANY and column not in chosen
    }
    for column, name in enumerate(table.mapping):
        twin = None if name or column in chosen else taken.get(squashed(table.header[column]))
        if twin is None or not table.header[column]:
            continue
        if any(row.cells[column] not in ("", row.cells[twin]) for row in table.rows):
            message = f"Column {table.letter(twin)} has the same header and other values."
            mend = "Rename one, or choose in the column mapping (--column)."
            table.refuse(table.header_row, column, f"{message} {mend}")


def _figure_choices(table: Table, name: str) -> list[Choice]:
    free = table.columns(None)[:_MOST_NAMED]
    figures = [c for c in free if any(is_number(row.cells[c]) for row in table.rows[:_MOST_NAMED])]
    across = [option("Each column is a product", "products_across", True)]
    return across * (bool(figures) and table.role == "demand") + [
        table.column_choice(f"{table.title(c)} is the quantity", c, name) for c in figures[:3]
    ]


def _drop_other_rows(table: Table) -> None:
    if table.heading and (count := table.grid.rows.index(table.heading[0])):
        above = table.grid.rows[0]
        example = f"{table.place(above)}: {quoted(text_of(above.filled[0]))}"
        table.state.findings.note("row", "skipped above the header", example, count)
    if len(table.heading) > 1 and not table.levels:
        table.note(table.heading[-1], None, "row", "read as the header's units")
    totals = _total_labels(table) if table.role == "demand" and not table.state.verbatim else {}
    dropped = set()
    for index in _suspect_rows(table, totals):
        row = table.rows[index]
        if reason := _why_not_data(table, index, totals):
            table.note(row, None, "row", f"skipped as {reason}", quoted(text_of(row.filled[0])))
            dropped.add(index)
    if dropped:
        table.rows = [row for index, row in enumerate(table.rows) if index not in dropped]


def _total_labels(table: Table) -> dict[int, set[Cell]]:
    """For each column of a history, the cells that may mark a total."""
    totals: dict[int, set[Cell]] = {}
    first_figure = min(table.columns("quantity", "series"))
    for column in [*table.label_columns, *(c for c in table.columns(None) if c < first_figure)]:
        cells = set(cells_in(table.rows, column))
        # A quick test for a million cells, before the exact one.
        marked = [c for c in cells if isinstance(c, str) and _TOTAL_WORD.search(c.lower())]
        if table.mapping[column] is None:
            known = {"", *(squashed(text_of(cell)) for cell in cells if marked)}
            marked = [
                text for text in marked if totalled(text) in known and text.lower() not in _GRADES
            ]
        else:
            marked = [text for text in marked if is_total(text) or means_all(text)]
        totals[column] = {
            text for text in marked if len(cells) > 1 and not table.state.names.find(text)
        }
    return totals


def _suspect_rows(table: Table, totals: dict[int, set[Cell]]) -> Iterable[int]:
    """The rows that may not be data. In a long history they are few, and found by their labels."""
    if table.role != "demand" or len(table.label_columns) < 2:
        return range(len(table.rows))
    odd: set[int] = set()
    # A remark has one cell, and a subtotal lacks the last label.
    lacking = {table.label_columns[-1], *table.columns("quantity", "series")[-1:]}
    for column in {*table.label_columns, *totals, *lacking}:
        marks = totals.get(column, set()) | ({""} if column in lacking else set())
        if column in table.label_columns:
            marks |= {table.header[column]} - {""}
        if not marks.isdisjoint(cells_in(table.rows, column)):
            odd.update(i for i, cell in enumerate(cells_in(table.rows, column)) if cell in marks)
    return sorted(odd)


def _why_not_data(table: Table, index: int, totals: dict[int, set[Cell]]) -> str | None:
    row = table.rows[index]
    filled = row.filled
    first = text_of(filled[0])
    if any(filled == head.filled for head in table.heading) and not first.isdecimal():
        return "a repeat of the header"
    product = table.column("product")
    if table.state.verbatim and product is not None and row.cells[product] != "":
        return None  # even alone: that is how a product without edges is written
    labels = [
        row.cells[column]
        for column in table.label_columns
        if table.mapping[column] != "product" or table.role == "demand"
    ]
    if table.role == "edges" and "" not in labels and len(labels) > 1:
        # An edge may start at a node called Total, but leads to another node.
        nowhere = labels[1] in ("-", labels[0]) and not table.state.verbatim
        return "a total" if nowhere and is_total(first) else None
    if row is table.rows[-1] and len(table.rows) > 2 and set(labels) == {""}:
        return "a total"
    if any(
        row.cells[column] in marks and _is_total(table, row, column)
        for column, marks in totals.items()
    ):
        return "a total"
    if product is not None and row.cells[product] == filled[0] and len(filled) > 1:
        return "a total" if table.role != "demand" and "" in labels and is_total(first) else None
    if first[0].isdigit() and len(filled) > 1:
        return None
    if table.state.names.find(first) or (table.role == "nodes" and _has_kind(table, row)):
        return None
    if is_total(first) and not (len(filled) == 1 and _heads_group(table, index)):
        return "a total"
    if len(filled) == 1 and _REMARK.match(first[:200]) and not looks_like_time(first):
        return None if _heads_group(table, index) else "a remark"
    return None


def _is_total(table: Table, row: Row, column: int) -> bool:
    """Whether a row is a total. "Colgate Total" is a product, unless the row lacks its other labels
    and there is a "Colgate"."""
    if table.mapping[column] != "product" or not totalled(text_of(row.cells[column])):
        return True
    inner = [row.cells[label] for label in table.label_columns if label > column]
    return set(inner) == {""} and totalled(text_of(row.cells[column])) in table.squashed_products


def _heads_group(table: Table, index: int) -> bool:
    """Whether the row is an outline's heading: a label alone, above the rows that it stands for."""
    row, below = table.rows[index], table.rows[index + 1 : index + 2]
    column = row.cells.index(row.filled[0])
    outer = column in table.label_columns[:-1]
    return outer and any(other.cells[column] in ("", row.cells[column]) for other in below)


def _has_kind(table: Table, row: Row) -> bool:
    column = table.column("kind")
    return column is not None and row.cells[column] != ""


def _check_network_size(table: Table) -> None:
    filled = (
        cell for c in table.columns("matrix") for cell in cells_in(table.rows, c) if cell != ""
    )
    size = max(len(table.rows), sum(cell not in ("0", 0) for cell in filled))
    noun = table.role if table.role in ("edges", "nodes") else "rows"
    if table.role != "demand" and size > MAX_NETWORK_ROWS:
        message = f"This table has {size:,} {noun}, and the limit is {MAX_NETWORK_ROWS:,}."
        raise refusal(table.place(), f"{message} Shorten it, or filter its rows (--where).")


def _check_row_lengths(table: Table) -> None:
    """Refuse rows longer than the header. An unquoted 1,200 shifts the rest of its row."""
    if table.header_row is None or table.grid.separator is None or table.origins:
        return
    width = max(len(row.cells) for row in table.heading)
    for row in table.rows if width < len(table.header) else ():
        if any(row.cells[width:]):
            separator = quoted(table.grid.separator.replace("\t", "tab"))
            message = f"This row has more cells than the header. Put values that hold a {separator}"
            table.refuse(row, width, f"{message} in quotes, or give the column a header.")


def _note_ignored_columns(table: Table) -> None:
    ignored = [
        table.title(column)
        for column, name in enumerate(table.mapping)
        if name is None
        and column not in table.read_elsewhere
        and any(cell != "" for cell in cells_in(table.rows, column))
    ]
    example = ", ".join(ignored[:_MOST_NAMED])
    table.state.findings.note("column", f"ignored in {table.place()}", example, len(ignored))
