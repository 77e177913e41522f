"""A site's amounts as planners keep them: by lot, in days of cover, or as a minimum and maximum."""

from typing import Any

from ...headers import has_word, is_cover, is_length, time_unit
from ...options import DAYS
from ...reading.cells import Row
from ...vocabulary import LOTS
from ..table import Table

_STOCKS = ("stock_now", "initial_stock")
_POINT, _UP_TO, _QUANTITY = (f"current_rule.{n}" for n in ("reorder_point", "up_to", "quantity"))


class DaysOfCover(float):
    """An amount in days of the site's demand, which is known only once all tables are read."""

    table: Table
    row: Row
    column: int


def cover_columns(table: Table) -> dict[int, str]:
    """The columns that give an amount as a length of time, with its unit."""
    return {
        column: unit
        for column, name in enumerate(table.mapping)
        if name and is_cover(name, table.role) and is_length(table.header[column])
        if (unit := time_unit(table.header[column]))
    }


def read_cover(table: Table, row: Row, column: int, unit: str) -> DaysOfCover | None:
    if (length := table.number(row, column, unit)) is None:
        return None
    cover = DaysOfCover(length * DAYS[unit])
    cover.table, cover.row, cover.column = table, row, column
    return cover


def yearly_rate(table: Table, row: Row, column: int) -> float | None:
    """The yearly holding rate. 25, 25% and 0.25 are the same, and a header may say "per month"."""
    if (rate := table.number(row, column)) is None:
        return None
    bare = "%" not in str(row.cells[column])
    share = rate / 100 if bare and rate >= 1 else rate
    yearly = share * DAYS["year"] / DAYS[time_unit(table.header[column]) or "year"]
    if not 0 <= yearly <= 1:
        table.refuse(row, column, "A yearly holding rate must be from 0 to 100%, such as 25%.")
    return yearly or None


def add_lot(total: dict[str, Any], lot: dict[str, Any], table: Table, first: Row, row: Row) -> bool:
    """If a site's rows are lots or bins, add this one's stock to the first, and return True."""
    name = next((name for name in _STOCKS if name in table.mapping), None)
    if name is None or table.state.verbatim or isinstance(lot.get(name), DaysOfCover):
        return False
    differing = [c for c in table.columns(None) if first.cells[c] != row.cells[c]]
    by_lot = any(c in table.chosen or has_word(table.header[c], LOTS) for c in differing)
    by_product = bool(differing) and "product" in table.mapping
    if not (by_lot or by_product or table.role == "stock"):
        return False
    if not by_lot and not table.state.options.sum_products:
        apart = f"differ in {table.title(differing[0])}" if differing else "are repeated"
        meant = [table.column_choice("Add them up", column, None) for column in differing[:1]]
        table.state.findings.doubt(
            f"Rows for the same site and product {apart}, and their stock was added up",
            table.place(row),
            "If not all of them count, filter the rows (--where).",
            [*table.product_choices([first, row]), *meant],
        )
    if name in lot:
        total[name] = total.get(name, 0) + lot.pop(name)
    table.note(row, table.column(name), "lot", "added to the stock of the same site")
    return True


def settle_rule(fields: dict[str, Any], table: Table, row: Row) -> None:
    """Keep a complete current rule, (s, S) or (r, nQ), and drop any other. 0 means "not set"."""
    if table.state.verbatim:
        return
    point, up_to, quantity = (fields.pop(name, None) for name in (_POINT, _UP_TO, _QUANTITY))
    if point is not None and up_to and (up_to >= point or type(up_to) is not type(point)):
        fields |= {_POINT: point, _UP_TO: up_to}
    elif point is not None and quantity and quantity > 0:
        fields |= {_POINT: point, _QUANTITY: quantity}
    elif point:
        table.state.findings.doubt(
            "A reorder point was left out, as it has no higher maximum and no quantity",
            table.place(row, table.column(_POINT)),
        )
    elif up_to or quantity:
        column = table.column(_UP_TO if up_to else _QUANTITY)
        table.note(row, column, "rule", "left out for having no reorder point")
