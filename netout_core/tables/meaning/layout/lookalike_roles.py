"""Stock counts, open orders and suppliers, whose tables look much like sales, nodes or edges."""

from ....scenario.header_words import CUSTOMERS, DEMAND
from ...headers import has_word, role_in_title, says_stock, squashed
from ...options import TableRole
from ...vocabulary import (
    AWAITED,
    BARE_STOCK,
    DUE,
    FIELDS,
    LOTS,
    PURCHASES,
    STOCK,
    UNDER_WAY,
    VENDORS,
)
from ..dates import grain, looks_like_time
from ..stock_flags import named_flags
from ..table import Table
from .recognition import lay_out, missing_fields
from .samples import LABEL_COLUMNS, holds_dates, holds_numbers

LOOKALIKE_ROLES: dict[TableRole, str] = {
    "stock": "today's stock",
    "open_orders": "open orders",
    "suppliers": "suppliers",
}
_STOCK_TITLES = f"{STOCK} {BARE_STOCK} stocks hand soh count counts stocktake inventur bestande"
_ORDERS = "order orders pos deliveries transit bestellungen commandes pedidos ordini zamowienia"
_OPENING = "initial opening starting start anfangsbestand inicial poczatkowy"
_OF_TODAY = ("quantity", "in_transit", "arriving", "current_rule.reorder_point")


def as_lookalike_role(table: Table) -> Table:
    """The table as stock, open orders or suppliers if its name or headers say so."""
    titled = role_in_title(table.grid.title)
    dates_across = sum(grain(text) in ("day", "week", "month") for text in table.header[:20]) > 1
    if table.role == "settings" or table.flags or dates_across or titled in ("edges", "nodes"):
        return table
    if has_word(table.grid.title, f"{DEMAND} history"):
        return table
    tests = {
        "stock": _is_stock_count,
        "open_orders": _is_order_list,
        "suppliers": _is_supplier_list,
    }
    for role in LOOKALIKE_ROLES:
        other = lay_out(table.key, table.grid, role, table.state)
        about = {"id", "product"} & set(other.mapping)
        if about and not missing_fields(other) and tests[role](other, table):
            return other
    return table


def as_stock_count(nodes: Table) -> Table:
    """Reread a node table's stock on hand as today's count, as befits one beside a history."""
    column = nodes.column("initial_stock")
    if (
        column is None
        or role_in_title(nodes.grid.title)
        or has_word(nodes.header[column], _OPENING)
    ):
        return nodes
    bare = squashed(nodes.header[column]) in BARE_STOCK.split() and "product" not in nodes.mapping
    own = set(nodes.mapping) - {None, "initial_stock", "kind", *FIELDS["stock"]}
    return nodes if bare or own else lay_out(nodes.key, nodes.grid, "stock", nodes.state)


def _is_stock_count(stock: Table, usual: Table) -> bool:
    column = stock.column("stock_now")
    if "at_site" in stock.mapping:
        return _is_titled_stock(stock) and not _has_several_dates(_as_sales(usual))
    if column is None:
        return usual.role == "ignore" and "current_rule.up_to" in stock.mapping  # only Min and Max
    if not holds_numbers(stock, column) or _is_surely_edges(usual):
        return False
    sales = _as_sales(usual)
    header, dated = stock.header[column], "time" in sales.mapping or "time" in stock.mapping
    sold = [c for c in sales.columns("quantity", "series") if stock.mapping[c : c + 1] == [None]]
    plain = any(
        squashed(sales.header[c]) in FIELDS["demand"]["quantity"].words.split() for c in sold
    )
    if dated and sold and (plain or _says(sales, sold, DEMAND) or _has_several_dates(sales)):
        return False  # sales, with the stock beside them
    titled = _is_titled_stock(stock)
    by_lot = _says(stock, stock.unread, LOTS)
    if not says_stock(header):
        in_bins = _says(stock, stock.unread, "bin shelf rack") and not dated
        return titled or in_bins or "current_rule.reorder_point" in stock.mapping
    of_today = dated or by_lot or bool(stock.columns(*_OF_TODAY)) or usual.role == "ignore"
    return (titled or of_today) and not has_word(header, _OPENING)


def _is_titled_stock(table: Table) -> bool:
    return has_word(table.grid.title, _STOCK_TITLES) and not named_flags(table.grid.title)


def _is_order_list(orders: Table, usual: Table) -> bool:
    return (
        _looks_ordered(orders) and not _is_surely_edges(usual) and not _has_word(orders, CUSTOMERS)
    )


def _looks_ordered(table: Table) -> bool:
    """Whether a table lists purchases. Sales may name a vendor or a due date, but seldom both."""
    title = table.grid.title
    pending = has_word(title, UNDER_WAY) and (
        has_word(title, _ORDERS) or has_word(squashed(title), UNDER_WAY)
    )
    if pending or has_word(title, PURCHASES) or "arriving" in table.mapping:
        return True
    if _says(table, table.columns("due", "time"), AWAITED):
        return True
    due = _says(table, table.columns("due", "time"), DUE)
    bought = _has_word(table, f"{VENDORS} {PURCHASES}")
    return _says(table, table.columns("quantity"), UNDER_WAY) or (due and bought)


def _is_supplier_list(suppliers: Table, usual: Table) -> bool:
    named = _says(suppliers, suppliers.columns("supplier"), VENDORS)
    timed = "lead_time" in suppliers.mapping
    if not (named or (timed and "id" not in suppliers.mapping)) or _is_surely_edges(usual):
        return False
    if usual.role == "edges":
        usual = _as_sales(usual)
    if usual.role == "demand":
        sold = (suppliers.mapping[c : c + 1] == [None] for c in usual.columns("quantity", "series"))
        return not any(sold) or (
            timed and not any(holds_dates(usual, c) for c in usual.columns("time"))
        )
    return usual.role != "nodes" or set(usual.mapping) <= {None, "kind", *FIELDS["suppliers"]}


def _is_surely_edges(table: Table) -> bool:
    """Whether this is an edge table, not purchases, which also have dates or an open quantity."""
    if table.role != "edges" or _says(table, table.unread, f"{UNDER_WAY} hand"):
        return False
    return "lead_time" in table.mapping or not any(holds_dates(table, c) for c in table.unread)


def _as_sales(table: Table) -> Table:
    """The table laid out as sales. Lines that name a vendor and a store first pass for edges."""
    return (
        table if table.role == "demand" else lay_out(table.key, table.grid, "demand", table.state)
    )


def _has_several_dates(table: Table) -> bool:
    return any(len(table.distinct(column).texts) > 1 for column in table.columns("time"))


def _says(table: Table, columns: list[int], words: str) -> bool:
    return any(has_word(table.header[column], words) for column in columns[:LABEL_COLUMNS])


def _has_word(table: Table, words: str) -> bool:
    """Whether one of `words` is in a header that is not a node's name."""
    texts = table.header[:LABEL_COLUMNS]
    return any(has_word(text, words) and not table.state.names.find(text) for text in texts)


def doubt_sales(histories: list[Table]) -> None:
    """Warn of each table that was read as sales, but may be stock, open orders or suppliers."""

    def says_sales(table: Table) -> bool:
        named = has_word(table.grid.title, f"{DEMAND} history")
        return named or _says(table, table.columns("quantity"), DEMAND)

    main = max(histories, key=lambda table: (says_sales(table), len(table.rows)), default=None)
    for table in histories:
        if main is None or table.key in table.state.options.roles:
            continue
        sure = says_sales(table) or table.grid.role is not None
        alike = {*map(squashed, table.header)} == {*map(squashed, main.header)}
        # A second table with other headers than the sales' is seldom more of them.
        odd = not sure and not alike and "quantity" in table.mapping
        counted = has_word(table.grid.title, _STOCK_TITLES)
        counted = counted or (not sure and _says(table, table.unread, "bin"))
        due = not sure and _says(table, table.columns("time"), DUE)
        # Products with one date across, or with none, are a count's shape too.
        dates = sum(looks_like_time(table.header[c]) for c in table.columns("series")[:20])
        timed = dates > 1 or bool(table.levels or table.columns("time"))
        counted = counted or (not sure and not timed and "product" in table.mapping)
        signs = {
            "stock": odd or (counted and not says_sales(table)),
            "open_orders": odd or due or _looks_ordered(table),
            "suppliers": "time" not in table.mapping and _has_word(table, VENDORS),
        }
        if roles := {role: name for role, name in LOOKALIKE_ROLES.items() if signs[role]}:
            table.state.findings.doubt(
                f"{table.place()} was read as sales, but may be {' or '.join(roles.values())}",
                "",
                choices=[
                    table.role_choice(f"It is {name}", role)
                    for role, name in (roles | {"demand": "sales"}).items()
                ],
            )
