"""Order lines that were cancelled, came back, or are not like the others."""

from collections.abc import Collection
from typing import Literal

import numpy as np

from ...arrays import Floats, Ints
from ...errors import quoted
from ..findings import listed
from ..headers import has_word, is_unit, squashed, word_set, words_of
from ..reading.cells import Cell, text_of
from ..vocabulary import (
    CAME_BACK,
    CANCELLED,
    NEGATIONS,
    NO,
    NOT_SALES,
    REMARKS,
    RETURNS,
    STATUSES,
    UNIT_HEADERS,
    YES,
)
from .table import Table

# A line that is "undone" was a sale that does not count. A "return" takes another line back.
Status = Literal["undone", "return"]
_MOST_STATUSES = 40
_BESIDE_FLAG = ("is", "was", "flag", "ind", "indicator", "order", "line", "y", "n")
_LONGEST = 4  # words


def is_status_column(header: str, cells: Collection[Cell]) -> bool:
    """Whether a column marks lines as cancelled or returned. `cells` are its distinct ones."""
    if len(cells) > _MOST_STATUSES or has_word(header, REMARKS):
        return False
    texts = [text for text in map(text_of, cells) if text != header]
    if _meaning(header) and sum(word not in _BESIDE_FLAG for word in words_of(header)) == 1:
        # A title may stand above the header, and "Returns" of 0 or 1 are quantities.
        odd = sum(squashed(text) not in word_set(f"{YES} {NO}") for text in texts if text)
        counts = has_word(header, "returns") or any(map(_is_count, texts))
        return odd <= (len(texts) > 2) and not counts
    headed = has_word(header, STATUSES) or squashed(header).endswith(("status", "art", "type"))
    return any(_meaning(text) and (headed or len(words_of(text)) == 1) for text in texts)


def _is_count(text: str) -> bool:
    return text.isdecimal() and text not in ("0", "1")


def _meaning(text: str) -> Status | None:
    if len(words_of(text)) > _LONGEST or has_word(text, NEGATIONS):
        return None
    if has_word(text, f"{CANCELLED} {CAME_BACK}"):
        return "undone"
    return "return" if has_word(text, RETURNS) or squashed(text).endswith("creditmemo") else None


def apply_statuses(table: Table, quantities: Floats) -> np.ndarray:
    """Make the quantities of returns negative, in place, and return which rows are cancelled."""
    cancelled, positive = np.zeros(len(table.rows), bool), quantities > 0
    for column in table.columns("status"):
        texts, _, codes = table.distinct(column)
        codes = _of_whole_orders(table, texts, codes)
        flagged = _meaning(table.header[column])
        meanings = [
            flagged if squashed(text) in word_set(YES) else _meaning(text) for text in texts
        ]
        for code, meaning in enumerate(meanings):
            rows = np.flatnonzero(codes == code) if meaning else np.array([], np.intp)
            # Lines that only take others back are reversals, whatever they are called.
            if not positive[rows].any():
                continue
            if meaning == "undone":
                cancelled[rows] = True
                done, advice = "left out as cancelled or returned", "To count them"
            else:
                quantities[rows] = -np.abs(quantities[rows])
                done, advice = "taken off as a return", "To add them"
            example = f"{table.place(table.rows[rows[0]], column)}: {quoted(texts[code])}"
            advice += ", ignore that column (--column)."
            table.state.findings.note("line", done, example, len(rows), advice)
    return cancelled


def _of_whole_orders(table: Table, texts: list[str], codes: Ints) -> Ints:
    """Extend a status to all lines of its order, where an export gives it only on the first."""
    if "" not in texts or all(_meaning(text) for text in texts if text):
        return codes
    filled = codes != texts.index("")
    for column in table.columns(None, "node"):
        _, firsts, orders = table.distinct(column)
        if np.array_equal(firsts, np.flatnonzero(filled)):
            whole: Ints = codes[firsts[orders]]
            return whole
    return codes


def ask_about_other_lines(table: Table) -> None:
    """Ask which rows count, if a type column shows purchases or forecasts among the sales."""
    filtered = table.state.options.filters.get(table.key, {})
    for column in table.columns(None, "status"):
        if column in table.chosen or column in filtered:
            continue
        if not has_word(table.header[column], STATUSES):
            continue
        texts = table.distinct(column).texts
        others = [text for text in texts[:_MOST_STATUSES] if squashed(text) in word_set(NOT_SALES)]
        if others and len(others) < len(texts) <= _MOST_STATUSES:
            without = table.filter_choice(
                f"Leave out {listed(others, 3)}", column, others, keep=False
            )
            table.refuse(
                None,
                column,
                f"This column holds {listed(texts)}, and not all of these look like demand. "
                "Which rows count?",
                [without, table.column_choice("Count them all", column, None)],
            )


def doubt_mixed_units(table: Table) -> None:
    """Warn if one product's quantities are in several units, such as pieces and cases."""
    product = table.column("product")
    for column in table.columns(None):
        if column in table.chosen or not has_word(table.header[column], UNIT_HEADERS):
            continue
        texts, _, codes = table.distinct(column)
        units = [text for text in texts if text and is_unit(text)]
        owners = np.zeros_like(codes) if product is None else table.distinct(product).codes
        if len(units) > 1 and len(np.unique(owners * len(texts) + codes)) > len(np.unique(owners)):
            table.state.findings.doubt(
                f"Quantities in {listed(units, 4)} were read as being in one unit",
                table.place(None, column),
                "Convert them in the table, or filter the rows (--where).",
            )
