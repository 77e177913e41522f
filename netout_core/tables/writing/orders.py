"""An order list as one flat table that another system can load."""

from ...ordering import OrderList
from .exporting import as_text, csv_bytes
from .sheets import Sheet, Value, write_sheets

_DATE = "yyyy-mm-dd"
# By field of a line. The CSV has the fields' names, as the JSON has.
_COLUMNS = {
    "product": ("Product", "@"),
    "node": ("Site", "@"),
    "supplier": ("Supplier", "@"),
    "quantity": ("Quantity", "General"),
    "unit": ("Unit", "@"),
    "due": ("Due in periods", "0"),
    "order_date": ("Order date", _DATE),
    "arrival_date": ("Arrival date", _DATE),
}
_ALWAYS = ("node", "supplier", "quantity", "due")


def orders_csv(found: OrderList) -> bytes:
    """A name that a spreadsheet would run as a formula gets an apostrophe."""
    rows = ([_csv_cell(getattr(line, name)) for name in _COLUMNS] for line in found.lines)
    return csv_bytes(_COLUMNS, rows)


def _csv_cell(value: Value) -> Value:
    if isinstance(value, float):
        return f"{value:.9f}".rstrip("0").rstrip(".")
    return as_text(value) if isinstance(value, str) else value


def orders_xlsx(found: OrderList) -> bytes:
    """Without the columns that no line uses, and with a sheet for what needs attention."""
    used = [
        name
        for name in _COLUMNS
        if name in _ALWAYS or any(getattr(line, name) is not None for line in found.lines)
    ]
    lines = Sheet(
        "Orders",
        [_COLUMNS[name][0] for name in used],
        [[getattr(line, name) for name in used] for line in found.lines],
        {column: _COLUMNS[name][1] for column, name in enumerate(used)},
    )
    remarks: list[list[str | None]] = [
        *([name, None, f"It has no orders. {why[0]}"] for name, why in found.faults.items()),
        *([None, None, notice] for notice in found.notices),
        *([entry.product, entry.node, entry.message] for entry in found.attention),
    ]
    first = 0 if found.products else 1
    header = ["Product", "Site", "What needs attention"][first:]
    attention = Sheet("Attention", header, [row[first:] for row in remarks], prose=2 - first)
    return write_sheets([lines, attention] if remarks else [lines])
