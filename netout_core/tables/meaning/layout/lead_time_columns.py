"""Finds the columns that go with a lead time: its mean, and its unit."""

from ...headers import duration_unit, has_word, is_unit, squashed, time_unit, word_set
from ...vocabulary import LEAST, MEANS, MOST, UNIT_HEADERS
from ..numerals import is_number
from ..table import Table
from .samples import (
    LABEL_COLUMNS,
    Fields,
    first_texts,
)


def prefer_mean(table: Table, fields: Fields) -> None:
    """Take the lead time from a column "Mean" that stands near "Lead time min" or "max"."""
    column = next(column for column, name in fields.items() if name == "lead_time")
    near = range(max(column - 2, 0), min(column + 3, len(table.header)))
    means = [c for c in near if c not in fields and squashed(table.header[c]) in word_set(MEANS)]
    if means and has_word(table.header[column], f"{LEAST} {MOST}"):
        fields[means[0]] = fields.pop(column)
        if unit := time_unit(table.header[column]):
            table.header[means[0]] += f" ({unit.replace('_', ' ')}s)"


def find_time_unit(table: Table, fields: Fields) -> None:
    """Find the column with each lead time's unit by its cells, whatever its header."""
    if "time_unit" in fields.values():
        return
    lead_time = next(column for column, name in fields.items() if name == "lead_time")
    free = [c for c in range(min(len(table.header), LABEL_COLUMNS)) if c not in fields]
    for column in sorted(free, key=lambda c: (c < lead_time, abs(c - lead_time))):
        texts = first_texts(table, column)
        units = [text for text in texts if text.replace(" ", "").isalpha() and duration_unit(text)]
        headed = has_word(table.header[column], UNIT_HEADERS)
        spelled = all(squashed(text).endswith("s") and text in units for text in texts)
        goods = any(is_unit(text) and not duration_unit(text) for text in texts)
        beside = column == lead_time + 1 and bool(texts) and not any(map(is_number, texts))
        bare = squashed(table.header[column]) in word_set(UNIT_HEADERS)
        if (headed and units) or (bare and beside and not goods) or (beside and spelled):
            fields[column] = "time_unit"
            return
