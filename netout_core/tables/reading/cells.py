"""A table's raw cells, before anything is known of what they mean."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from pathlib import PurePath
from typing import NamedTuple

from ..findings import refusal
from ..options import MAX_ROWS, Role

# A workbook's numbers stay numbers, and its dates come as ISO text. An empty cell is "".
Cell = str | float


class Row(NamedTuple):
    """`number` is the row's number in the file, as a spreadsheet shows it."""

    number: int
    cells: list[Cell]

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass
class Grid:
    """The rows of a text file or a sheet, without the empty ones.

    `merged` lists the figures that are merged down a column, as (first row, last row, column).
    """

    file: str
    rows: list[Row]
    sheet: str | None = None
    hidden: bool = False
    separator: str | None = None
    role: Role | None = None
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    _distinct: dict[int, list[Cell]] = field(default_factory=dict, repr=False)

    def distinct(self, column: int) -> list[Cell]:
        """A column's different cells, in the order in which they come."""
        if column not in self._distinct:
            self._distinct[column] = list(dict.fromkeys(cells_in(self.padded_rows, column)))
        return self._distinct[column]

    @property
    def label(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, {self.sheet}"

    @property
    def title(self) -> str:
        """The name of the sheet, or else of the file. It often tells what the table holds."""
        return self.sheet or PurePath(self.file).stem

    @cached_property
    def width(self) -> int:
        return max((len(row.cells) for row in self.rows), default=0)

    @cached_property
    def padded_rows(self) -> list[Row]:
        """The rows with a cell for each column, which a text file need not give."""
        return [
            Row(row.number, [*row.cells, *[""] * missing])
            if (missing := self.width - len(row.cells))
            else row
            for row in self.rows
        ]


def check_size(file: str, rows: int, cells: int, max_cells: int) -> None:
    if rows > MAX_ROWS or cells > max_cells:
        limit = f"{max_cells:,} cells" if cells > max_cells else f"{MAX_ROWS:,} rows"
        mend = "Leave out the columns or rows that are not needed."
        raise refusal(file, f"This table is too large: the limit is {limit}. {mend}")


def cells_in(rows: Iterable[Row], column: int) -> Iterator[Cell]:
    return map(itemgetter(column), map(itemgetter(1), rows))


def text_of(cell: Cell) -> str:
    """A cell as a spreadsheet shows it, so that the number 7 names the node "7"."""
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)


def column_letter(index: int) -> str:
    before = column_letter(index // 26 - 1) if index >= 26 else ""
    return before + chr(ord("A") + index % 26)
