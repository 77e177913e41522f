"""Numbers as people write them: 1,234.5 or 1 234,5 or 1'234, 60 %, € 3 and 4 days."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ..headers import duration_unit, is_unit, words_of
from ..options import DecimalMark
from ..reading.cells import Cell

_NO_VALUE = {"", "-", "–", "—", "na", "n/a", "n.a.", "nan", "null", "none"}
_LONGEST = 60
_SPELLED = re.compile(
    r"(?P<sign>[-+]?)[€$£¥]? ?(?P<inner>-?)(?P<digits>[\d.,' ]*\d\.?)(?P<exponent>e[-+]?\d{1,3})?"
    r"(?P<trailing>-?) ?(?P<unit>%|[€$£¥]|zł|[^\W\d]+(?: [^\W\d]+)?\.?)?",
    re.IGNORECASE,
)
_ASCII_MARKS = str.maketrans("−–’‘`", "--'''")


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of two come from India: 12,34,567.
    whole = rf"\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"({whole})(?:[{decimal}](\d*))?")


_GRAMMARS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _grammar(".", ","),
    "comma": _grammar(",", "."),
}


class Numeral(NamedTuple):
    """A value under each decimal mark that the spelling allows. 1,234 has two."""

    values: dict[DecimalMark, float]
    percent: bool = False
    time_unit: str | None = None

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def has_no_value(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _NO_VALUE


def is_number(cell: Cell) -> bool:
    return read_numeral(cell) is not None


def rough_sum(cells: Iterable[Cell], mark: DecimalMark = "point") -> float:
    """A sum for checks and totals. Text counts as 0, and `mark` settles what 1,234 means."""
    counted = ((read_numeral(cell), count) for cell, count in Counter(cells).items() if cell)
    return sum(
        count * numeral.values.get(mark, max(numeral.values.values()))
        for numeral, count in counted
        if numeral
    )


def read_numeral(cell: Cell) -> Numeral | None:
    if isinstance(cell, float):
        return Numeral({"point": cell, "comma": cell}) if math.isfinite(cell) else None
    if len(cell) > _LONGEST:
        return None
    if cell.isascii() and cell.isdecimal():
        return Numeral({"point": float(cell), "comma": float(cell)})
    # Only widths and kinds of space are evened out: NFKC would also turn 10² into 102.
    text = "".join(
        unicodedata.normalize("NFKC", char) if char.isspace() or char >= "！" else char
        for char in cell
    ).translate(_ASCII_MARKS)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    parts = _SPELLED.fullmatch(text.removeprefix("'"))
    if parts is None:
        return None
    unit = parts["unit"] or ""
    if words_of(unit) and unit != "zł" and not is_unit(unit):
        return None
    sign = "-" if "-" in (parts["sign"], parts["inner"], parts["trailing"]) else ""
    # Shifting the exponent gives exactly 0.07 for 7%, which dividing by 100 need not.
    exponent = int((parts["exponent"] or "e0")[1:]) - (2 if unit == "%" else 0)
    values = {}
    for mark, grammar in _GRAMMARS.items():
        if number := grammar.fullmatch(parts["digits"].strip()):
            whole = re.sub(r"\D", "", number[1])
            if not (parts["exponent"] and whole != number[1]):
                values[mark] = float(f"{sign}0{whole}.{number[2] or 0}e{exponent}")
    if not values or not all(map(math.isfinite, values.values())):
        return None
    return Numeral(values, unit == "%", duration_unit(unit) if unit else None)
