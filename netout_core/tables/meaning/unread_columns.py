"""Warns where a field that matters gets its default while a column of numbers goes unread."""

from ..findings import Choice
from ..headers import has_word, is_count, is_length, says_open, unit_fits
from ..vocabulary import BARE_STOCK, FIELDS, LEAST, LOTS, MOST, STOCK
from .layout.samples import holds_numbers
from .table import Table

_MOST_OFFERED = 3
# What in a header hints at each field of a site. Any length or bare number may be a lead time.
_HINTS = {
    "initial_stock": f"{STOCK} {BARE_STOCK} hand qty quantity",
    "current_rule.reorder_point": f"{LEAST} reorder",
    "current_rule.up_to": MOST,
    "quantity": "order ordered open transit",
    "min_order": f"{LEAST} moq",
    "order_multiple": "pack case carton multiple rounding",
    "review_period": "review cycle interval frequency",
    "holding_cost": "holding carrying",
    "value": "value cost price",
}
_LABELS = f"id code no nr number zip postcode year {LOTS}"


def doubt_unread(tables: list[Table], lacks_lead_time: bool) -> None:
    for table in tables:
        figures = [
            column
            for column in table.unread
            if table.header[column]
            and holds_numbers(table, column)
            and not has_word(table.header[column], "safety")
        ]
        if lacks_lead_time and "lead_time" in FIELDS[table.role]:
            likely = [c for c in figures if not has_word(table.header[c], _LABELS)]
            likely.sort(key=lambda column: not is_length(table.header[column]))
            _offer(table, "lead_time", likely, "Some edges got no lead time from their table")
        ordered = (not says_open(table.header[column]) for column in table.columns("quantity"))
        if table.role == "open_orders" and any(ordered):
            counts = [column for column in figures if is_count(table.header[column])]
            _offer(table, "received", counts, 'No column was read as "Received so far"')
        if table.role in ("edges", "open_orders"):
            continue
        # From a table of which nothing else is read, any figure may be what it was given for.
        idle = set(table.mapping) <= {None, "id", "product", "kind"} and not lacks_lead_time
        for name, hints in _HINTS.items():
            if _is_wanted(table, name):
                anything = idle and name == "initial_stock"
                hinted = [c for c in figures if anything or has_word(table.header[c], hints)]
                label = FIELDS[table.role][name].label
                offered = _offer(table, name, hinted, f'No column was read as "{label}"')
                figures = [column for column in figures if column not in offered]


def _is_wanted(table: Table, name: str) -> bool:
    instead = {
        "initial_stock": ["stock_now"],
        "holding_cost": ["holding_rate"],
        "current_rule.up_to": ["current_rule.quantity"],
    }
    if name == "value" and not (table.columns("holding_rate") or table.state.options.holding_rate):
        return False
    in_count = table.role == "stock" or not name.startswith("current_rule")
    return (
        name in FIELDS[table.role] and in_count and not table.columns(name, *instead.get(name, ()))
    )


def _offer(table: Table, name: str, columns: list[int], fallback: str) -> list[int]:
    columns = [c for c in columns if unit_fits(table.header[c], name, table.role)][:_MOST_OFFERED]
    if columns and name not in table.mapping:
        ignoring = [table.column_choice("", column, None) for column in columns]
        table.state.findings.doubt(
            f"{fallback}, while {', '.join(map(table.title, columns))} went unread",
            table.place(),
            choices=[
                *(table.column_choice(f"Read {table.title(c)}", c, name) for c in columns),
                Choice(
                    "Leave it so",
                    " ".join(choice.flag for choice in ignoring),
                    {"columns": {table.key: dict.fromkeys(columns)}},
                ),
            ],
        )
    return columns
