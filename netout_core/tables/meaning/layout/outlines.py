"""Outline forms: labels that are written once for several rows, and unlabelled subtotals."""

import math
from collections import defaultdict
from itertools import groupby, pairwise

from ....errors import quoted
from ...reading.cells import Cell, Row, cells_in, text_of
from ..table import Table

# A figure that is merged over rows is their sum in these columns, and does not stand for each.
_SUMS = ("quantity", "series", "returns", "volume", "fraction", "matrix")


def fill_merged(table: Table) -> None:
    merged = [] if table.origins else table.grid.merged
    places = {row.number: index for index, row in enumerate(table.rows)} if merged else {}
    for top, bottom, column in merged:
        if top in places and table.mapping[column] not in _SUMS:
            index = places[top]
            cell = table.rows[index].cells[column]
            for below, row in enumerate(table.rows[index : index + bottom - top + 1], index):
                if row.number <= bottom:
                    table.rows[below] = _with(row, column, cell)


def fill_labels(table: Table) -> None:
    """Fill empty labels from the one above, in columns that are written that way throughout."""
    labels = table.label_columns
    if table.state.verbatim or not any("" in cells_in(table.rows, c) for c in labels[:-1]):
        return
    parents: list[int] = []
    for column in range(labels[-1]):
        if table.mapping[column] is not None and column not in labels:
            continue
        if "" in cells_in(table.rows, column):
            # A column of running numbers in front is no group that the labels belong to.
            own = [parent for parent in parents if parent in labels]
            rows = _filled(table, column, parents) or _filled(table, column, own)
            if rows and not _empty_has_meaning(table, column):
                _note_filled(table, column, rows)
                table.rows = rows
            elif column not in labels:
                continue
        parents.append(column)


def _filled(table: Table, column: int, parents: list[int]) -> list[Row] | None:
    """The rows with the column filled down. None if it is no outline: a label then repeats within
    its group, or comes after an empty cell."""
    inner = range(column + 1, table.label_columns[-1] + 1)
    rows, seen = [], set[Cell]()
    group: list[Cell] | None = None
    carried: Cell = ""
    for row in table.rows:
        cell, own = row.cells[column], [row.cells[parent] for parent in parents]
        if own != group:
            group, seen, carried = own, set(), ""
        if cell != "":
            if cell in seen:
                return None
            seen.add(carried := cell)
        elif any(row.cells[label] != "" for label in inner):
            if carried == "":
                return None
            row = _with(row, column, carried)
        rows.append(row)
    return rows


def _empty_has_meaning(table: Table, column: int) -> bool:
    """Whether empty cells mean "all products" (in the last rows) or "no origin", not "as above"."""
    if table.mapping[column] == "from":
        return table.lists_sites
    if table.role == "demand" or table.mapping[column] != "product":
        return False
    cells = cells_in(table.rows, column)
    return not any(one == "" != two for one, two in pairwise(cells))


def _note_filled(table: Table, column: int, rows: list[Row]) -> None:
    filled = [new for old, new in zip(table.rows, rows, strict=True) if old is not new]
    if not filled or table.mapping[column] is None:
        return
    label = quoted(text_of(filled[0].cells[column]))
    if table.role == "demand":
        table.note(filled[0], column, "empty label", "read as the one above", label, len(filled))
    else:
        table.state.findings.doubt(
            f"Empty cells in {table.title(column)} were read as the name above them",
            f"{table.place(filled[0], column)}: {label}",
            "If they mean something else, fill them in.",
        )


def drop_group_rows(table: Table) -> None:
    """Drop headings and subtotals: rows that lack a label, and are empty or sum their group."""
    labels = table.label_columns
    if table.state.verbatim or not any("" in cells_in(table.rows, c) for c in labels):
        return

    whole, others = list[Row](), list[Row]()
    for row in table.rows:
        (whole if all(row.cells[column] != "" for column in labels) else others).append(row)
    dropped: set[int] = set()
    # A column that is ignored, such as the quarter, may have groups of its own.
    for columns in (labels, range(labels[-1] + 1)) if whole else ():
        patterns: dict[tuple[int, ...], list[Row]] = defaultdict(list)
        for row in others:
            patterns[tuple(column for column in columns if row.cells[column] != "")].append(row)
        for pattern, rows in patterns.items():
            if _are_sums(table, rows, whole, pattern):
                dropped.update(row.number for row in rows)
        others = [row for row in others if row.number not in dropped]
    table.subtotals += [row for row in table.rows if row.number in dropped]
    table.rows = [row for row in table.rows if row.number not in dropped]


def _are_sums(table: Table, rows: list[Row], whole: list[Row], pattern: tuple[int, ...]) -> bool:
    def key(row: Row) -> tuple[Cell, ...]:
        return tuple(row.cells[column] for column in pattern)

    groups: dict[tuple[Cell, ...], list[Row]] = defaultdict(list)
    for row in whole:
        groups[key(row)].append(row)
    figures = table.columns("quantity", "series")
    runs = {} if pattern else _runs_above(table, rows)

    def is_sum(row: Row, group: list[Row]) -> bool:
        own, summed = table.rough_sum([row]), table.rough_sum(group)
        return math.isclose(own, summed, rel_tol=0.002, abs_tol=0.01 * len(group))

    return all(
        all(row.cells[column] == "" for column in figures)
        or is_sum(row, runs.get(row.number, []))
        or is_sum(row, groups[key(row)])
        for row in rows
    )


def _runs_above(table: Table, rows: list[Row]) -> dict[int, list[Row]]:
    """For each of `rows`, the rows between it and the previous one."""
    numbers = {row.number for row in rows}
    runs = [list(run) for _, run in groupby(table.rows, key=lambda row: row.number in numbers)]
    return {two[0].number: one for one, two in pairwise(runs) if two[0].number in numbers}


def _with(row: Row, column: int, cell: Cell) -> Row:
    """A copy of the row with one cell changed. The grid's own may be laid out again."""
    return Row(row.number, [*row.cells[:column], cell, *row.cells[column + 1 :]])
