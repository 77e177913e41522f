"""A table with its header found and its columns mapped, and the reading of its cells."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from ...errors import quoted
from ...scenario import clean_name
from ..findings import Findings, refusal
from ..headers import time_unit
from ..options import DAYS, DecimalMark, ImportOptions, TableRole
from ..reading.cells import Cell, Grid, Row, column_letter, text_of
from .names import Names, tidy
from .numerals import Numeral, has_no_value, read_numeral

_PLAIN = re.compile(r"\d{1,15}(?:\.(?:\d\d?|\d{4,20}))?")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|UNCALCULATED|[¡¿]?[A-Z/0]+[!?])")
_TEXT_FIELDS = {None, "from", "to", "id", "node", "time", "kind", "demand.kind", "meaning"}


@dataclass
class Reading:
    """What the readers of one import share.

    `exact` marks a workbook that NetOUT wrote, which is taken at its word: it may hold a
    half-drawn network, or names that differ only in case, and nothing there is to be mended.
    """

    options: ImportOptions
    max_cells: int
    findings: Findings = field(default_factory=Findings)
    names: Names = field(default_factory=Names)
    exact: bool = False


@dataclass
class Table:
    """`mapping` has each column's field, or None. Rows have a cell for each column."""

    key: str
    grid: Grid
    role: TableRole
    header: list[str]
    header_row: Row | None
    rows: list[Row]
    mapping: list[str | None]
    reading: Reading

    @cached_property
    def label_columns(self) -> list[int]:
        """The columns that say what a row is about."""
        labels = ("from", "to", "id", "time", "node")
        return [column for column, name in enumerate(self.mapping) if name in labels]

    def column(self, name: str) -> int | None:
        return self.mapping.index(name) if name in self.mapping else None

    def place(self, row: Row | None = None, column: int | None = None) -> str:
        place = self.grid.file
        if self.grid.sheet is not None:
            place += f", sheet {quoted(self.grid.sheet)}"
        if row is not None:
            place += f", row {row.number}"
        if column is not None:
            title = f" {quoted(self.header[column])}" if self.header[column] else ""
            place += f", column {column_letter(column)}{title}"
        return place

    def refuse(self, row: Row | None, column: int | None, message: str) -> None:
        self.reading.findings.refuse(self.place(row, column), message)

    def note(
        self, row: Row | None, column: int | None, noun: str, done: str, how: str = ""
    ) -> None:
        findings = self.reading.findings
        place = "" if findings.has_example(noun, done) else self.place(row, column)
        findings.note(noun, done, f"{place}: {how}" if how else place)

    def node_name(self, row: Row, column: int, *, distinct: bool = False) -> str | None:
        """The node that a cell names, which is added if new. A `distinct` one always is."""
        text, names = text_of(row.cells[column]), self.reading.names
        if text in names.all:
            return text
        name = clean_name(text) if self.reading.exact else tidy(text)
        if not name or (not self.reading.exact and _SPREADSHEET_ERROR.fullmatch(name)):
            fault = f"The cell holds the error {name}" if name else "The name is missing"
            self.refuse(row, column, f"{fault}. Type the node's name, or delete the row.")
            return None
        known = None if distinct else names.find(name)
        if known not in (None, name):
            how = f"{quoted(name)} as {quoted(known)}"
            self.note(row, column, "name", "read as another spelling of a node", how)
        elif "\n" in text:
            self.note(row, column, "name", "put on one line", quoted(name))
        names.add(known or name)
        return known or name

    def number(self, row: Row, column: int | None, unit: str | None = None) -> float | None:
        """A cell's number, or None if it has none. "2 weeks" is given in `unit`s."""
        cell = "" if column is None else row.cells[column]
        if column is None or cell == "":
            return None
        if isinstance(cell, str) and _PLAIN.fullmatch(cell):
            return float(cell)
        if has_no_value(cell):
            self.note(row, column, "cell", "read as empty", quoted(cell))
            return None
        numeral = read_numeral(cell)
        if numeral is None:
            self.refuse(row, column, _not_a_number(cell))
            return None
        if numeral.percent and self.mapping[column] in ("lead_time", "quantity", "series"):
            self.refuse(row, column, f"{quoted(cell)} is a percentage. Type a plain number.")
            return None
        value = self._settled(numeral, row, column)
        if unit and numeral.time_unit not in (None, unit):
            converted = value * DAYS[numeral.time_unit or unit] / DAYS[unit]
            self.note(row, column, "time", f"converted to {unit}s", f"{cell} to {converted:g}")
            return converted
        return value

    def time_unit(self, column: int) -> str | None:
        """The unit in a column's header, or else the shortest in its cells."""
        cells = {row.cells[column] for row in self.rows}
        numerals = (read_numeral(cell) for cell in cells if str(cell)[-1:].isalpha())
        units = [numeral.time_unit for numeral in numerals if numeral and numeral.time_unit]
        return time_unit(self.header[column]) or min(units, key=DAYS.__getitem__, default=None)

    def _settled(self, numeral: Numeral, row: Row, column: int) -> float:
        if not numeral.ambiguous:
            return next(iter(numeral.values.values()))
        if mark := self.reading.options.decimal_mark:
            return numeral.values[mark]
        marks = self._marks[column] or self._table_marks
        cell, values = text_of(row.cells[column]), numeral.values
        if len(marks) == 1:
            return values[next(iter(marks))]
        if not marks and self.mapping[column] == "fraction":
            return min(values.values())
        if not marks and self.grid.separator == ",":
            if "," in cell:
                self.reading.findings.note(
                    "comma",
                    "read as a thousands separator",
                    f"{self.place(row, column)}: {quoted(cell)} as {values['point']:g}",
                    advice="If it marks decimals, set the decimal mark (--decimal-mark) to comma.",
                )
            return values["point"]
        raise refusal(
            self.place(row, column),
            f"{quoted(cell)} is ambiguous: it is {values['point']:g} with a decimal point, and "
            f"{values['comma']:g} with a decimal comma. Set the decimal mark (--decimal-mark) "
            "to point or comma.",
        )

    @cached_property
    def _marks(self) -> list[set[DecimalMark]]:
        """For each column, the decimal marks that its unambiguous numbers show."""

        def shown(column: int) -> set[DecimalMark]:
            cells = {row.cells[column] for row in self.rows}
            marked = (cell for cell in cells if isinstance(cell, str) and not cell.isdecimal())
            numerals = filter(None, map(read_numeral, marked))
            return {next(iter(numeral.values)) for numeral in numerals if len(numeral.values) == 1}

        return [
            set() if name in _TEXT_FIELDS else shown(column)
            for column, name in enumerate(self.mapping)
        ]

    @cached_property
    def _table_marks(self) -> set[DecimalMark]:
        return {mark for marks in self._marks for mark in marks}


def _not_a_number(cell: Cell) -> str:
    text = text_of(cell)
    if text == "#UNCALCULATED":
        return "This formula has no saved result. Open the workbook and save it again."
    if _SPREADSHEET_ERROR.fullmatch(text):
        return f"The cell holds the error {text}. Mend its formula, or type a number."
    return f"{quoted(text)} is not a number. Type a number, or empty the cell."
