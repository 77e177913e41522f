"""Checks a table's shape, and sets aside the rows and columns that are not data."""

import re
from collections import Counter

from ...errors import quoted
from ..headers import is_total, squashed
from ..reading.cells import Row, column_letter, text_of
from ..vocabulary import FIELDS
from .dates import looks_like_time
from .recognition import missing_fields
from .table import Table

_REMARK = re.compile(r"```|\*|# |.*: |(\S+\s+){5}|\(?\d+ (rows|records)")
_MOST_NAMED = 8


def tidy_table(table: Table) -> bool:
    """Whether the table can be read. If not, its problems are recorded."""
    problems = len(table.reading.findings.problems)
    _check_mapping(table)
    if len(table.reading.findings.problems) > problems:
        return False
    _drop_other_rows(table)
    _check_row_lengths(table)
    _note_ignored_columns(table)
    if not table.rows and not table.reading.exact:
        table.reading.findings.note("table", "ignored for having no rows", table.place())
        return False
    return len(table.reading.findings.problems) == problems


def _check_mapping(table: Table) -> None:
    fields = FIELDS[table.role]
    if missing := missing_fields(table):
        wanted = " or ".join(quoted(fields[name].label) for name in missing)
        found = ", ".join(quoted(text) for text in table.header[:_MOST_NAMED] if text)
        among = f"among the headers {found}" if found else "as there is no header row"
        mend = "Name the columns so, or set the column mapping (--column)."
        table.refuse(table.header_row, None, f"No column for {wanted} was found, {among}. {mend}")
    for name, count in Counter(table.mapping).items():
        if name not in (None, "series") and count > 1:
            message = f"{count} columns are mapped to {quoted(fields[name or ''].label)}."
            table.refuse(table.header_row, table.column(name or ""), f"{message} Keep one.")
    chosen = table.reading.options.columns.get(table.key, {})
    taken = {
        squashed(table.header[column]): column
        for column, name in enumerate(table.mapping)
        if name not in (None, "series") and column not in chosen
    }
    for column, name in enumerate(table.mapping):
        twin = None if name or column in chosen else taken.get(squashed(table.header[column]))
        if twin is None or not table.header[column]:
            continue
        if any(row.cells[column] not in ("", row.cells[twin]) for row in table.rows):
            message = f"Column {column_letter(twin)} has the same header and other values."
            mend = "Rename one, or choose in the column mapping (--column)."
            table.refuse(table.header_row, column, f"{message} {mend}")


def _drop_other_rows(table: Table) -> None:
    if table.header_row and (above := table.grid.rows[0]).number < table.header_row.number:
        count = table.grid.rows.index(table.header_row)
        example = f"{table.place(above)}: {quoted(text_of(above.filled[0]))}"
        table.reading.findings.note("row", "skipped above the header", example, count)
    below = len(table.grid.rows) - len(table.rows) - 1
    if table.header_row and table.grid.rows[below] is not table.header_row:
        table.note(table.grid.rows[below], None, "row", "read as the header's units")
    kept = []
    for row in table.rows:
        if reason := _why_not_data(table, row):
            table.note(row, None, "row", f"skipped as {reason}", quoted(text_of(row.filled[0])))
        else:
            kept.append(row)
    table.rows = kept


def _why_not_data(table: Table, row: Row) -> str | None:
    filled = row.filled
    first = text_of(filled[0])
    if table.header_row and filled == table.header_row.filled and not first.isdecimal():
        return "a repeat of the header"
    labels = [row.cells[column] for column in table.label_columns]
    if table.role == "edges" and "" not in labels:
        # An edge may start at a node called Total, but leads to another node.
        nowhere = labels[1] in ("-", labels[0]) and not table.reading.exact
        return "a total" if nowhere and is_total(first) else None
    if row is table.rows[-1] and len(table.rows) > 2 and set(labels) == {""}:
        return "a total"
    if first[0].isdigit() and len(filled) > 1:
        return None
    if table.reading.names.find(first) or (table.role == "nodes" and _has_kind(table, row)):
        return None
    if is_total(first):
        return "a total"
    if len(filled) == 1 and _REMARK.match(first[:200]) and not looks_like_time(first):
        return "a remark"
    return None


def _has_kind(table: Table, row: Row) -> bool:
    column = table.column("kind")
    return column is not None and row.cells[column] != ""


def _check_row_lengths(table: Table) -> None:
    """A separator inside a value, as in an unquoted 1,200, shifts the rest of its row."""
    if table.header_row is None or table.grid.separator is None:
        return
    width = len(table.header_row.cells)
    for row in table.rows if width < len(table.header) else ():
        if any(row.cells[width:]):
            separator = quoted(table.grid.separator.replace("\t", "tab"))
            message = f"This row has more cells than the header. Put values that hold a {separator}"
            table.refuse(row, width, f"{message} in quotes, or give the column a header.")


def _note_ignored_columns(table: Table) -> None:
    ignored = [
        quoted(table.header[column]) if table.header[column] else f"column {column_letter(column)}"
        for column, name in enumerate(table.mapping)
        if name is None and any(row.cells[column] != "" for row in table.rows)
    ]
    example = ", ".join(ignored[:_MOST_NAMED])
    table.reading.findings.note("column", f"ignored in {table.place()}", example, len(ignored))
