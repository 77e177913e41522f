"""A pivot table in compact form, where one column holds stores, products and dates in turn.

Saving it loses the indents. A row's level is found again from the figures: a heading has either
none, or the sum of the rows below it.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product, takewhile
from typing import NamedTuple, get_args

from ....budget import checkpoint
from ...headers import is_row_labels, squashed, totalled
from ...options import DecimalMark
from ...reading.cells import Cell, Row, text_of
from ..dates import grain
from ..numerals import has_no_value, is_number, rough_sum
from ..table import ImportState

_MOST_LEVELS = 6
_SAMPLED_ROWS = 40
_ROUNDING = 0.5  # how far a figure that is saved as it was shown may be off
_TIME_HEADERS = {
    "year": "Year", "quarter": "Quarter", "month": "Month", "week": "Week", "day": "Date",
    "period": "Period",
}  # fmt: skip


class UnpackedPivot(NamedTuple):
    """The table with a column for each level, whose headers are `levels`, in place of `column`."""

    column: int
    levels: list[str]
    rows: list[Row]
    subtotals: list[Row]


class _Line(NamedTuple):
    row: Row
    label: str
    kind: str
    total: float | None


@dataclass
class _Heading:
    """A heading that is still open. It is `complete` once the rows `below` sum to its total."""

    line: _Line
    slack: float
    below: float = 0
    leaves: int = 0

    @property
    def complete(self) -> bool:
        total = self.below if self.line.total is None else self.line.total
        allowed = min(self.slack * (self.leaves + 1), 0.01 * abs(total))
        return self.leaves > 0 and math.isclose(total, self.below, abs_tol=allowed + 1e-6)


def unpack_levels(header: list[str], rows: list[Row], state: ImportState) -> UnpackedPivot | None:
    """Give each level a column. None for any other table, and until the nodes are known."""
    sample = rows[:_SAMPLED_ROWS] if state.names.all else []
    column = next((at for at in range(len(header)) if any(r.cells[at] != "" for r in sample)), 0)
    figures = (cell for row in sample[:8] for cell in row.cells[column + 1 : column + 30])
    if len(sample) < 2:
        return None
    if not (is_row_labels(header[column]) or all(is_number(c) or has_no_value(c) for c in figures)):
        return None
    across = sum(grain(text) is not None for text in header[column + 1 : column + 4]) > 1
    across = across and not any(map(state.names.find, header))
    kinds = _Kinds(state, across)
    labels = (text_of(row.cells[column]) for row in sample)
    mixed = len({kinds[label] for label in labels if label and totalled(label) is None}) > 1
    if not (mixed or is_row_labels(header[column])):
        return None
    for mark in get_args(DecimalMark):
        lines = _lines(rows, column, kinds, mark)
        # Two levels often add up by chance where there are four, but not the other way round.
        for slack, depth in product((0, _ROUNDING), range(_MOST_LEVELS, 1, -1)):
            checkpoint()
            paths = _paths(lines, depth, slack)
            # A list of stores, of which only some are nodes, may have equal figures in pairs.
            grouped = paths and (
                is_row_labels(header[column]) or 2 * len(paths) > len(lines) or depth > 2
            )
            if paths and grouped and (levels := _level_headers(paths, state)):
                spread = [_unpacked_row(path, column) for path in paths]
                kept = {row.number for row in spread}
                return UnpackedPivot(
                    column, levels, spread, [r for r in rows if r.number not in kept]
                )
    return None


class _Kinds(dict[str, str]):
    """Each label's kind: "node", a stretch of time, or "other"."""

    def __init__(self, state: ImportState, dates_across: bool) -> None:
        self._names, self._dates_across = state.names, dates_across

    def __missing__(self, label: str) -> str:
        time = grain(label)
        # Products have codes such as P1 and 4711.
        coded = time == "period" and not (label.isdecimal() and int(label) <= 53)
        serial = time not in ("year", "period") and label.isdecimal()
        timed = time and not coded and not serial and (time == "year" or not self._dates_across)
        self[label] = "node" if self._names.find(label) else str(time) if timed else "other"
        return self[label]


def _lines(rows: list[Row], column: int, kinds: _Kinds, mark: DecimalMark) -> list[_Line]:
    labels = {text_of(row.cells[column]) for row in rows} - {""}
    known = {"", *map(squashed, labels)}
    labels = {text for text in labels if kinds[text] == "node" or totalled(text) not in known}
    value_of = cache(lambda cell: rough_sum([cell], mark))
    lines = []
    for row in rows:
        if (label := text_of(row.cells[column])) in labels:
            figures = [value_of(cell) for cell in row.cells[column + 1 :] if cell != ""]
            lines.append(_Line(row, label, kinds[label], sum(figures) if figures else None))
    return lines


def _paths(lines: list[_Line], depth: int, slack: float) -> list[list[_Line]] | None:
    """Each data row with the headings above it. None unless the sums fit `depth` levels."""
    headings: list[_Heading] = []
    paths, levels = [], dict[str, int]()
    for index, line in enumerate(lines):
        key = line.kind if line.kind in _TIME_HEADERS else f"{line.kind} {line.label}"
        level = levels.get(key)
        if level is None and lines[0].total is None:
            blank = takewhile(lambda below: below.total is None, lines[index : index + depth - 1])
            level = depth - 1 - len(list(blank))
        elif level is None:
            level = len(headings)
            is_heading = (
                line.total or level < depth - 1 or (line.kind == "node" != lines[index - 1].kind)
            )
            while is_heading and level and headings[level - 1].complete:
                level -= 1
        levels[key] = level
        if level > len(headings) or not all(heading.complete for heading in headings[level:]):
            return None
        del headings[level:]
        if level < depth - 1:
            headings.append(_Heading(line, slack))
            continue
        paths.append([*(heading.line for heading in headings), line])
        for heading in headings:
            heading.below += line.total or 0
            heading.leaves += 1
    return paths if all(heading.complete for heading in headings) else None


def _level_headers(paths: list[list[_Line]], state: ImportState) -> list[str] | None:
    """A header for each level. None if a level mixes kinds, as the sums then fit by chance."""
    levels = list(zip(*paths, strict=True))
    kinds = [{line.kind for line in level} for level in levels]
    if any(len(kind) > 1 and kind != {"node", "other"} for kind in kinds):
        return None
    headers = [_TIME_HEADERS.get(min(kind), "Group") for kind in kinds]
    with_nodes = [at for at, kind in enumerate(kinds) if "node" in kind]
    if any(line.label in state.end_nodes for at in with_nodes[:-1] for line in levels[at]):
        return None
    if any(one == two != "Group" for one, two in pairwise(headers)):
        return None
    for at in with_nodes[-1:]:
        headers[at] = "Node"
    for at in [at for at, kind in enumerate(kinds) if kind == {"other"}][-1:]:
        above_nodes = bool(with_nodes) and at < with_nodes[-1]
        pairs = {(path[at].label, path[with_nodes[-1]].label) for path in paths if above_nodes}
        # Regions share the stores out among them, and products do not.
        if not above_nodes or len(pairs) > len({node for _, node in pairs}):
            headers[at] = "Product"
    return headers


def _unpacked_row(path: list[_Line], column: int) -> Row:
    number, cells = path[-1].row
    labels: list[Cell] = [line.label for line in path]
    return Row(number, [*cells[:column], *labels, *cells[column + 1 :]])
