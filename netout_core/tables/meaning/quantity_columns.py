"""Which of a history's columns counts the goods, where money or other counts stand beside it."""

import re

from ...scenario.header_words import DEMAND
from ..headers import has_currency, has_word, is_count, words_of
from ..vocabulary import MAY_BE_MONEY, MONEY, REVENUE, STOCK, THOUSANDS
from .layout.samples import LABEL_COLUMNS, Fields, first_texts
from .numerals import is_number
from .table import Table

_CENTS = re.compile(r"\d[.,](\d?[1-9]|[1-9]0)\b|[$€£]")


def prefer_count(table: Table, fields: Fields) -> None:
    """Move the quantity to a column of units, if the one that was matched looks like money.

    "Sales" is money beside "Units sold". Beside "Order quantity", it is money if it has cents.
    """
    column = next(column for column, name in fields.items() if name == "quantity")
    header = table.header[column]
    inward = words_of(header)[-1:] == ["in"]
    if not inward and (is_count(header) or not has_word(header, MAY_BE_MONEY)):
        return
    counts = _counts(table, [c for c in range(len(table.header)) if c not in fields])
    sold = [c for c in counts if has_word(table.header[c], f"{DEMAND} out")]
    money = has_word(header, MONEY) or has_currency(header)
    money = money or any(map(_CENTS.search, first_texts(table, column)))
    for better in (sold or (counts if money else []))[:1]:
        fields[better] = fields.pop(column)


def doubt_quantity(table: Table) -> None:
    column, findings = table.column("quantity"), table.state.findings
    if column is None or column in table.chosen:
        return
    header, title = table.header[column], table.title(column)
    if others := _counts(table, [c for c in table.columns(None) if c not in table.chosen]):
        findings.doubt(
            f"The demand was read from {title}, though {table.title(others[0])} also counts goods",
            table.place(),
            choices=[
                table.column_choice(f"Read {table.title(c)}", c, "quantity") for c in others[:3]
            ],
        )
    priced = any(map(has_currency, first_texts(table, column)))
    if priced or has_currency(header) or has_word(header, REVENUE):
        message = f"{title} looks like money, so stock and targets will be in money too"
        findings.doubt(message, table.place(), "For units, give a column of quantities.")
    elif has_word(header, STOCK):
        findings.doubt(f"{title} looks like stock, but was read as demand", table.place())
    elif has_word(header, THOUSANDS):
        message = f"{title} was read as it stands, so a unit of stock is a thousand"
        findings.doubt(message, table.place(), "Give stock, packs and costs in that unit too.")


def _counts(table: Table, columns: list[int]) -> list[int]:
    return [
        column
        for column in columns[:LABEL_COLUMNS]
        if is_count(table.header[column]) and any(map(is_number, first_texts(table, column)))
    ]
