"""A table with its header found and its columns mapped, and the reading of its cells."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...arrays import Ints
from ...budget import checkpoint
from ...errors import quoted
from ...scenario import NAME_LENGTH, clean_name
from ..findings import Choice, Findings, option, refusal, shell_quoted
from ..headers import duration_unit, has_word, is_header_word, match_fields, squashed, words_of
from ..options import DAYS, DateOrder, DecimalMark, ImportOptions, StockFlags, TableRole
from ..reading.cells import Cell, Grid, Row, cells_in, column_letter, text_of
from ..vocabulary import ALL
from .dates import looks_like_time
from .names import Names, tidy
from .numerals import Numeral, has_no_value, is_number, read_numeral, rough_sum

_PLAIN = re.compile(r"\d{1,15}(?:\.(?:\d\d?|\d{4,20}))?")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|UNCALCULATED|[¡¿]?[A-Z/0]+[!?])")
_SHORTENED_CODE = re.compile(r"\d[.,]\d+E\+\d\d")
# What several columns may be mapped to.
MANY = (None, "series", "matrix", "status", "arriving", "at_site")
_MOST_UNREAD = 200
_LABELS = {"from", "to", "id", "node", "product", "time", "year", "month"}
_TEXT_FIELDS = {None, *_LABELS, "kind", "demand.kind", "meaning", "status", "time_unit"}
_TEXT_FIELDS |= {"in_stock", "out_of_stock", "supplier", "due", "open_orders"}


class Distinct(NamedTuple):
    """A column, factorised: its distinct `texts`, the row where each first occurs, and each row's
    index into `texts`."""

    texts: list[str]
    firsts: Ints
    codes: Ints


@dataclass
class ImportState:
    """What all stages of one import share: the options, the findings and the names so far.

    `verbatim` marks a workbook that NetOUT wrote. Nothing in it is guessed or mended, since it may
    hold a half-drawn network, or names that differ only in case. `end_nodes` supply no other node,
    and are known once the edges are. `now` is the ordinal of the day after the history. It and the
    history's `date_order` settle ambiguous dates in the other tables.
    """

    options: ImportOptions
    max_cells: int
    findings: Findings = field(default_factory=Findings)
    names: Names = field(default_factory=Names)
    products: Names = field(default_factory=Names)
    end_nodes: list[str] = field(default_factory=list)
    verbatim: bool = False
    now: int | None = None
    date_order: DateOrder | None = None


@dataclass
class Table:
    """A grid with a role, a header and rows of data. `mapping` has each column's field, or None.

    `heading` has the rows that make up the header. If there are several, `levels` has each with its
    labels filled in for every column. `subtotals` and `filtered` have the rows that were dropped as
    subtotals, and by the user's filters. `origins` has each column's place in the file, where a
    compact pivot's one column became several. `read_elsewhere` has the columns that another table
    takes from the same grid. With `flags`, the table holds yes and no in place of sales, and
    `flags` is what a yes means.
    """

    key: str
    grid: Grid
    role: TableRole
    header: list[str]
    header_row: Row | None
    rows: list[Row]
    mapping: list[str | None]
    state: ImportState
    levels: list[list[str]] = field(default_factory=list)
    origins: list[int] | None = None
    subtotals: list[Row] = field(default_factory=list)
    filtered: list[Row] = field(default_factory=list)
    heading: list[Row] = field(default_factory=list)
    read_elsewhere: list[int] = field(default_factory=list)
    flags: StockFlags | Literal["unsaid"] | None = None

    @cached_property
    def label_columns(self) -> list[int]:
        """The columns that say what a row is about."""
        return self.columns(*_LABELS)

    @property
    def chosen(self) -> dict[int, str | None]:
        """The columns that the user mapped, or chose to ignore."""
        return self.state.options.columns.get(self.key, {})

    @cached_property
    def lists_sites(self) -> bool:
        """Whether an edge table is a list of sites with their origins, not a list of lanes."""
        header = [self.header[column] for column in self.columns("to")]
        return bool(match_fields(header, "nodes")) and not match_fields(header, "edges")

    @property
    def names_suppliers(self) -> bool:
        """Whether a table about sites or products gives them their edges."""
        listed = "supplier" in self.mapping and self.role != "open_orders"
        return listed or self.role == "suppliers"

    @property
    def unread(self) -> list[int]:
        """The columns that are left out, though the user did not say so."""
        spoken_for = {*self.chosen, *self.read_elsewhere}
        return [column for column in self.columns(None)[:_MOST_UNREAD] if column not in spoken_for]

    def columns(self, *names: str | None) -> list[int]:
        return [column for column, name in enumerate(self.mapping) if name in names]

    def distinct(self, column: int) -> Distinct:
        checkpoint()
        cells = list(cells_in(self.rows, column))
        numbers = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
        codes = np.fromiter(map(numbers.__getitem__, cells), np.intp, len(cells))
        firsts = np.full(len(numbers), len(cells))
        np.minimum.at(firsts, codes, np.arange(len(cells)))
        return Distinct(list(map(text_of, numbers)), firsts, codes)

    def rough_sum(self, rows: Iterable[Row]) -> float:
        """The sum of a history's figures in `rows`, for checking totals."""
        return self.sum_of(row.cells[column] for row in rows for column in self._figure_columns)

    def sum_of(self, cells: Iterable[Cell]) -> float:
        checkpoint()
        counted = Counter(cells)
        comma = bool(counted) and self._table_marks == {"comma"}
        mark = self.state.options.decimal_mark or ("comma" if comma else "point")
        return rough_sum(counted, mark)

    @cached_property
    def _figure_columns(self) -> list[int]:
        return self.columns("quantity") or self.columns("series")

    @cached_property
    def squashed_products(self) -> set[str]:
        cells = {cell for c in self.columns("product") for cell in cells_in(self.rows, c)}
        return {squashed(text_of(cell)) for cell in cells}

    def title(self, column: int) -> str:
        return (
            quoted(self.header[column]) if self.header[column] else f"column {self.letter(column)}"
        )

    def letter(self, column: int) -> str:
        return column_letter(self.origins[column] if self.origins else column)

    def column_choice(self, label: str, column: int, name: str | None) -> Choice:
        """The choice of reading a column as the field `name`, or of ignoring it."""
        flag = shell_quoted(f"{self._in_command(column)}={name or 'ignore'}")
        return Choice(label, f"--column {flag}", {"columns": {self.key: {column: name}}})

    def role_choice(self, label: str, role: str) -> Choice:
        """The choice of reading the whole table as something else."""
        flag = shell_quoted(f"{self.grid.label}={role}")
        return Choice(label, f"--sheet {flag}", {"roles": {self.key: role}})

    def filter_choice(
        self, label: str, column: int, values: list[str], keep: bool = True
    ) -> Choice:
        """The choice of keeping only the rows with one of `values`, or only the others."""
        test = f"{self._in_command(column)}{'=' if keep else '!='}"
        flags = " ".join(f"--where {shell_quoted(test + value)}" for value in values)
        rule = {"values": [value[:200] for value in values], "keep": keep}
        return Choice(label, flags, {"filters": {self.key: {column: rule}}})

    def distinguishing_column(self, rows: Sequence[Row]) -> int | None:
        """An ignored column of labels in which `rows` differ. It may be the product column."""
        for column in () if "product" in self.mapping else self.columns(None):
            cells = {row.cells[column] for row in rows}
            labels = not all(is_number(cell) or looks_like_time(text_of(cell)) for cell in cells)
            if len(cells) > 1 and labels and column not in self.chosen:
                return column
        return None

    def product_choices(self, rows: Sequence[Row]) -> list[Choice]:
        column = self.distinguishing_column(rows)
        return (
            []
            if column is None
            else [self.column_choice(f"{self.title(column)} holds products", column, "product")]
        )

    def _in_command(self, column: int) -> str:
        header = self.header[column]
        unique = header and header.isprintable() and self.header.count(header) == 1
        return header if unique else f"{self.role}:{column_letter(column)}"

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
            place += f", column {self.letter(column)}{title}"
        return place

    def refuse(
        self, row: Row | None, column: int | None, message: str, choices: Iterable[Choice] = ()
    ) -> None:
        self.state.findings.refuse(self.place(row, column), message, choices)

    def note(
        self,
        row: Row | None,
        column: int | None,
        noun: str,
        done: str,
        how: str = "",
        count: int = 1,
    ) -> None:
        findings = self.state.findings
        place = "" if findings.has_example(noun, done) else self.place(row, column)
        findings.note(noun, done, f"{place}: {how}" if how else place, count)

    def node_name(self, row: Row, column: int, *, distinct: bool = False) -> str | None:
        """The node that a cell names, which is added if new. With `distinct`, it is never taken for
        another spelling of a known node."""
        checkpoint()
        text, names = text_of(row.cells[column]), self.state.names
        if text in names.all:
            return text
        name = clean_name(text) if self.state.verbatim else tidy(text)
        if not name or (not self.state.verbatim and _SPREADSHEET_ERROR.fullmatch(name)):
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

    def product_of(self, row: Row) -> str | None:
        """The product that a row is about, which is added if new. None is for all products."""
        column = self.column("product")
        if column is None or self.state.options.sum_products:
            return None
        return self.product_name(text_of(row.cells[column]), row, column)

    def product_name(self, text: str, row: Row | None, column: int | None) -> str | None:
        products, verbatim = self.state.products, self.state.verbatim
        if text in products.all:
            return text
        name = clean_name(text) if verbatim else tidy(text)
        if not name or (not verbatim and (name == "*" or means_all(name))):
            return None
        if not verbatim and (_SPREADSHEET_ERROR.fullmatch(name) or len(name) > NAME_LENGTH):
            self.refuse(row, column, f"{quoted(name)} cannot name a product. Type its name.")
        if not verbatim and _SHORTENED_CODE.fullmatch(name):
            self.state.findings.doubt(
                "Product codes were shortened by a spreadsheet, so several may have become one",
                f"{self.place(row, column)}: {quoted(name)}",
                "Export them again as text.",
            )
        known = None if verbatim else products.find(name)
        if not (known or verbatim) and name.isdecimal() and column is not None:
            # One table may keep the zeros in front of a code, and another drop them.
            known = products.find_loosely(name)
            known = None if known and known in self.grid.distinct(column) else known
        if known not in (None, name):
            how = f"{quoted(name)} as {quoted(known)}"
            self.note(row, column, "name", "read as another spelling of a product", how)
        products.add(known or name)
        return known or name

    def number(
        self, row: Row, column: int | None, unit: str | None = None, count: int = 1
    ) -> float | None:
        """A cell's number, or None if it has none. A time such as "2 weeks" is converted to `unit`.

        `count` is how many cells of the column hold the same, for the notices.
        """
        checkpoint()
        cell = "" if column is None else row.cells[column]
        if column is None or cell == "":
            return None
        if isinstance(cell, str) and _PLAIN.fullmatch(cell):
            return float(cell)
        if has_no_value(cell):
            self.note(row, column, "cell", "read as empty", quoted(cell), count)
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
            self.note(
                row,
                column,
                "time",
                f"converted to {unit.replace('_', ' ')}s",
                f"{cell} to {converted:g}",
            )
            return converted
        return value

    def time_unit(self, column: int) -> str | None:
        """The unit in a column's header, or else the shortest in its cells."""
        cells = {row.cells[column] for row in self.rows}
        numerals = (read_numeral(cell) for cell in cells if str(cell)[-1:].isalpha())
        units = [numeral.time_unit for numeral in numerals if numeral and numeral.time_unit]
        return duration_unit(self.header[column]) or min(units, key=DAYS.__getitem__, default=None)

    def _settled(self, numeral: Numeral, row: Row, column: int) -> float:
        """The numeral's value. What 1,234 means is settled by its column, or else by the table."""
        if not numeral.ambiguous:
            return next(iter(numeral.values.values()))
        if mark := self.state.options.decimal_mark:
            return numeral.values[mark]
        marks = self._marks[column] or self._table_marks
        cell, values = text_of(row.cells[column]), numeral.values
        if len(marks) == 1:
            return values[next(iter(marks))]
        if not marks and self.mapping[column] == "fraction":
            return min(values.values())
        if not marks and self.grid.separator == ",":
            if "," in cell:
                self.state.findings.note(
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
            (option(f"{value:g}", "decimal_mark", mark) for mark, value in values.items()),
        )

    @cached_property
    def _marks(self) -> list[set[DecimalMark]]:
        """For each column, the decimal marks that its unambiguous numbers show."""

        def shown(column: int) -> set[DecimalMark]:
            cells = set(cells_in(self.rows, column))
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


def means_all(text: str) -> bool:
    """Whether a product cell means every product: "All items", but not "All Purpose Cleaner"."""
    first, *rest = words_of(text) or [""]
    return (
        has_word(first, ALL)
        and len(rest) < 2
        and all(map(is_header_word, (word.removesuffix("s") for word in rest)))
    )


def _not_a_number(cell: Cell) -> str:
    text = text_of(cell)
    if text == "#UNCALCULATED":
        return "This formula has no saved result. Open the workbook and save it again."
    if _SPREADSHEET_ERROR.fullmatch(text):
        return f"The cell holds the error {text}. Mend its formula, or type a number."
    return f"{quoted(text)} is not a number. Type a number, or empty the cell."
