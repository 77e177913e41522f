"""Yes and no for being in stock: a column of a history, or a table that is shaped like one."""

from collections.abc import Collection

import numpy as np

from ...arrays import Floats
from ...errors import quoted
from ..headers import squashed, word_set, words_of
from ..options import StockFlags
from ..reading.cells import Cell, cells_in, text_of
from ..vocabulary import IN_STOCK, NO, OUT_OF_STOCK, STOCK_STATES, YES
from .layout.samples import LABEL_COLUMNS, first_texts
from .numerals import has_no_value, is_number
from .table import Table

FLAG_FIELDS: tuple[StockFlags, ...] = ("in_stock", "out_of_stock")
_LONGEST_PHRASE = 3  # words
_MOST_SPELLINGS = 12


def named_flags(text: str) -> StockFlags | None:
    """What a yes means under this header or title, if it says so."""
    words = words_of(text)
    phrases = {
        "".join(words[at : at + size])
        for at in range(len(words))
        for size in range(1, _LONGEST_PHRASE + 1)
    }
    # "Not in stock" has both.
    if phrases & word_set(OUT_OF_STOCK):
        return "out_of_stock"
    return "in_stock" if phrases & word_set(IN_STOCK) else None


def column_flags(header: str, cells: Collection[Cell]) -> StockFlags | None:
    """What a yes means in this column, or None if it holds no flags. `cells` are its distinct ones.
    Under "In stock", figures other than 0 and 1 are a stock count."""
    texts = [text for text in map(text_of, cells) if text] if len(cells) < _MOST_SPELLINGS else []
    texts = [text for text in texts if text != header]
    if any(is_number(text) and _answer(text) is None for text in texts):
        return None
    named = named_flags(header)
    if named and any(_is_out(text, named) is not None for text in texts):
        return named
    spelled_out = squashed(header) in word_set(STOCK_STATES) and any(map(named_flags, texts))
    return "in_stock" if spelled_out else None


def settle_flags(table: Table) -> None:
    """Mark a history whose figures are all yes or no as a table of flags."""
    own = table.columns(*FLAG_FIELDS)
    if own and not table.columns("quantity", "series"):
        table.flags = table.flags or _flags_of(table, own[0])
        table.mapping[own[0]] = "quantity"
    if table.flags or table.state.verbatim or table.state.options.roles.get(table.key):
        return
    columns = table.columns("quantity", "series")[:LABEL_COLUMNS]
    titles = [table.grid.title, table.header[0]]
    named = next(filter(None, map(named_flags, titles)), None)
    texts = {text for column in columns for text in first_texts(table, column)}
    texts = {text for text in texts if not has_no_value(text)}
    if not texts or any(_is_out(text, "in_stock") is None for text in texts):
        return
    # A slow mover's sales are 0 and 1 too, so figures count only under a title that says so.
    if not any(map(is_number, texts)):
        table.flags = named or ("in_stock" if any(map(named_flags, texts)) else "unsaid")
    elif named and all(_answer(text_of(c)) is not None for c in _filled(table, columns)):
        table.flags = named


def out_of_stock_in(table: Table, columns: list[int]) -> Floats:
    """By (row, column): 1 where it was out of stock, 0 where it was not, and else NaN."""
    found = np.empty((len(table.rows), len(columns)))
    for at, column in enumerate(columns):
        texts, firsts, codes = table.distinct(column)
        meanings = [_is_out(text, _flags_of(table, column)) for text in texts]
        for code, text in enumerate(texts):
            if text and meanings[code] is None:
                done, count = "ignored for being neither yes nor no", int((codes == code).sum())
                table.note(table.rows[firsts[code]], column, "cell", done, quoted(text), count)
        found[:, at] = np.array(meanings, float)[codes]
    return found


def _flags_of(table: Table, column: int) -> StockFlags:
    """What a yes means. Unless the table says, it is "in stock" until the sales show otherwise."""
    return "out_of_stock" if "out_of_stock" in (table.flags, table.mapping[column]) else "in_stock"


def _filled(table: Table, columns: list[int]) -> set[Cell]:
    return {cell for column in columns for cell in cells_in(table.rows, column)} - {""}


def _answer(text: str) -> bool | None:
    """A cell as yes or no, or None. Some programs write true as 1.0 or as -1."""
    word = {"1.0": "1", "-1": "1", "0.0": "0"}.get(text) or (
        text if is_number(text) else squashed(text)
    )
    return True if word in word_set(YES) else False if word in word_set(NO) else None


def _is_out(text: str, yes_means: StockFlags) -> bool | None:
    if spelled_out := named_flags(text):
        return spelled_out == "out_of_stock"
    answer = _answer(text)
    return None if answer is None else answer == (yes_means == "out_of_stock")
