"""A look at some of a column's cells, to tell what it holds."""

from collections import Counter
from itertools import pairwise

from ...headers import is_total
from ...reading.cells import Row, text_of
from ..dates import looks_like_time
from ..numerals import has_no_value, is_number
from ..table import Table

# The field of each column that has one.
Fields = dict[int, str]

SAMPLED_ROWS = 20
LABEL_COLUMNS = 200  # how far to the right the dates and the names are looked for
_SPREAD_ROWS = 200


def first_texts(table: Table, column: int) -> list[str]:
    return _texts(table.rows[:SAMPLED_ROWS], column)


def sampled_texts(table: Table, column: int) -> Counter[str]:
    """Cells from all over the column, since the table may be sorted by it."""
    step = len(table.rows) // _SPREAD_ROWS + 1
    return Counter(_texts(table.rows[:SAMPLED_ROWS] + table.rows[SAMPLED_ROWS::step], column))


def holds_numbers(table: Table, column: int) -> bool:
    texts = [text for text in sampled_texts(table, column) if not has_no_value(text)]
    return 2 * sum(map(is_number, texts)) > len(texts)


def holds_dates(table: Table, column: int) -> bool:
    texts = first_texts(table, column)
    return bool(texts) and are_times(texts, may_count=False)


def used_columns(table: Table) -> list[int]:
    return [c for c, text in enumerate(table.header) if text or first_texts(table, c)]


def are_times(texts: list[str], may_count: bool) -> bool:
    """Whether these are dates, or with `may_count`, consecutive period numbers."""
    if all(text.isdecimal() and len(text) < 10 for text in texts):
        steps = {int(two) - int(one) for one, two in pairwise(texts)}
        return may_count and steps in ({1}, {7})
    dates = [text for text in texts if looks_like_time(text) and not is_number(text)]
    return len(dates) > len(texts) / 2


def _texts(rows: list[Row], column: int) -> list[str]:
    found = (text_of(row.cells[column]) for row in rows)
    return [text for text in found if text.isdecimal() or (text and not is_total(text))]
