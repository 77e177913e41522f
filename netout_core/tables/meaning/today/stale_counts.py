"""Drops the open scenario's stock count and open orders, once an import has outdated them."""

from typing import Any

from ....errors import quoted
from ....wording import counted
from ..draft import Draft
from ..history.recorded import RecordedPeriods
from ..table import ImportState
from .open_orders import ORDER_COLUMNS

Data = dict[str, Any]


def drop_stale_counts(
    nodes: list[Data], products: dict[str, Data], draft: Draft, state: ImportState
) -> None:
    """A new count or list replaces the old one whole. If only the history moves on, the old count
    is dropped, and so are the orders that have fallen due."""
    counts = [table for table in draft.tables if table.role == "stock"]
    recounted = any("stock_now" in table.mapping for table in counts)
    relisted = any(table.role == "open_orders" for table in draft.tables)
    relisted = relisted or any(table.columns(*ORDER_COLUMNS) for table in counts)
    findings, moved = (
        state.findings,
        _periods_passed(RecordedPeriods.of(draft.into), draft.recorded),
    )
    shared = [draft.shared.entries[name].fields for name in draft.shared.entries]
    if (
        products
        and (counts or relisted)
        and any({"stock_now", "open_orders"} & {*f} for f in shared)
    ):
        message = "Stock or orders that name no product were given to each product"
        findings.doubt(message, "", "If they are for one, name it (--product).")
    owners = {None: {node["id"]: node for node in nodes}} | {
        name: product.get("nodes", {}) for name, product in products.items()
    }
    for owner, changes in owners.items():
        inputs = draft.shared if owner is None else draft.products.get(owner)
        concerned = inputs is not None or not state.options.product
        for name, node in changes.items():
            entry = inputs.entries.get(name) if inputs else None
            place = quoted(name) if owner is None else f"{quoted(owner)} at {quoted(name)}"
            if (moved or (recounted and concerned)) and node.pop("stock_now", None) is not None:
                if not recounted:
                    message = "The history has moved on, so the old stock count was dropped"
                    findings.doubt(message, "", "For an order list, import today's (--stock).")
                elif not (entry and "stock_now" in entry.fields):
                    findings.note("old count", "dropped, as the new table lacks it", place)
            if relisted and concerned:
                node.pop("open_orders", None)
            elif moved and node.get("open_orders"):
                orders = (order | {"due": order["due"] - moved} for order in node["open_orders"])
                node["open_orders"] = [order for order in orders if order["due"] >= 0]
                findings.doubt(
                    f"The open orders are {counted(abs(moved), 'period')} old. Those due by now "
                    "were taken as delivered, and the orders placed since are missing",
                    "",
                    "Import today's list (--open-orders).",
                )


def _periods_passed(old: RecordedPeriods, new: RecordedPeriods) -> int:
    if old.end and new.end:
        return old.period_of(new.end) - old.length or int(old.period != new.period)
    return new.length - old.length if old.length else 0
