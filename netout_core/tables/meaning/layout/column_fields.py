"""Finds each column's field: from its header, and from its cells where the header leaves doubt."""

import re
from collections.abc import Iterable

from ....scenario.header_words import DEMAND
from ...headers import (
    has_word,
    match_fields,
    product_rank,
    squashed,
    totalled,
    without_caption,
)
from ...options import TableRole
from ...reading.cells import text_of
from ...vocabulary import ACTUALS, FIELDS, NOT_SALES, ORDERED, PERCENT
from ..dates import grain, looks_like_time
from ..numerals import has_no_value, is_number
from ..quantity_columns import prefer_count
from ..statuses import is_status_column
from ..stock_flags import FLAG_FIELDS, column_flags
from ..table import Table
from .lead_time_columns import find_time_unit, prefer_mean
from .node_columns import find_node_column
from .samples import (
    LABEL_COLUMNS,
    SAMPLED_ROWS,
    Fields,
    are_times,
    first_texts,
    holds_dates,
    used_columns,
)

_WORD_COLUMNS = 600
_AHEAD = re.compile(r"(?P<unit>[^\W\d_]*) ?\+ ?(?P<number>\d{1,3})\)?$")


def header_fields(table: Table, role: TableRole, header: list[str]) -> Fields:
    """The fields that the headers name. A header that may name a product gets no other field."""
    words = [without_caption(text) for text in header[:_WORD_COLUMNS]]
    ranks = {c: rank for c, text in enumerate(words) if (rank := product_rank(text))}
    for column in [c for c in ranks if squashed(words[c]) == "part"]:
        if all(map(is_number, first_texts(table, column))):
            del ranks[column]  # a share, in French
    fields = match_fields(["" if c in ranks else text for c, text in enumerate(words)], role)
    best = sorted(ranks, key=lambda c: (_holds_line_numbers(table, c, ranks), ranks[c]))
    return fields | dict.fromkeys(best[:1] if role != "ignore" else [], "product")


def network_fields(table: Table) -> Fields:
    """The columns' fields, for a table in any role but demand."""
    arriving = arriving_columns(table) if "arriving" in FIELDS[table.role] else {}
    words = ["" if column in arriving else text for column, text in enumerate(table.header)]
    fields = header_fields(table, table.role, words) | dict.fromkeys(arriving, "arriving")
    if "id" in FIELDS[table.role]:
        find_node_column(table, fields, "id", list(range(len(table.header))))
    if table.role == "stock":
        fields = _sites_across(table, fields)
    if "id" in FIELDS[table.role] and not table.state.verbatim:
        _correct_by_cells(table, fields)
    if "lead_time" in fields.values():
        prefer_mean(table, fields)
        find_time_unit(table, fields)
    return fields


def _sites_across(table: Table, fields: Fields) -> Fields:
    """Mark the sites' columns, in a count that has a row for each product."""
    sites = [
        column
        for column, text in enumerate(table.header[:_WORD_COLUMNS])
        if table.state.names.find_loosely(text)
        and all(is_number(cell) or has_no_value(cell) for cell in first_texts(table, column))
    ]
    is_list = any(name in ("id", "stock_now") and c not in sites for c, name in fields.items())
    return fields if is_list else fields | dict.fromkeys(sites, "at_site")


def arriving_columns(table: Table) -> dict[int, re.Match[str]]:
    """The columns such as "In transit W+1", each with its unit of time and its number."""
    found = (_AHEAD.search(text[:80]) for text in table.header[:_WORD_COLUMNS])
    return {
        column: ahead
        for column, ahead in enumerate(found)
        if ahead and not has_word(table.header[column], f"{DEMAND} forecast stock")
    }


def _correct_by_cells(table: Table, fields: Fields) -> None:
    """Correct the fields whose cells contradict their header, and find an unheaded due date."""
    for column, name in list(fields.items()):
        header, texts = table.header[column], first_texts(table, column)
        if name == "holding_cost" and "holding_rate" not in fields.values():
            of_value = has_word(header, "rate") and "value" in fields.values()
            if of_value or has_word(header, PERCENT) or any("%" in text for text in texts):
                fields[column] = "holding_rate"
        figure = name in ("value", "received", "waiting")
        # Beside a quantity, a bare "Value" is mostly that of all of it.
        total = squashed(header) == "value" and {"stock_now", "initial_stock"} & {*fields.values()}
        if figure and (total or (texts and not any(map(is_number, texts)))):
            del fields[column]
        if name == "open_orders" and not any("due" in text for text in texts):
            del fields[column]  # only a workbook's list is read from a node table
    if table.role == "open_orders" and "due" not in fields.values():
        free = (c for c in used_columns(table)[:LABEL_COLUMNS] if c not in fields)
        if len(dates := [c for c in free if holds_dates(table, c)]) == 1:
            fields[dates[0]] = "due"


def demand_fields(table: Table, left: int | None) -> Fields:
    """The fields of a history: a long list, or one with a column for each node, date or product.

    Under a header of several rows, the figures start at column `left`.
    """
    header, names, used = table.header, table.state.names, used_columns(table)
    if left is not None:
        labels = [column for column in used if column < left]
        fields = _label_fields(table, labels, set())
        _find_time(table, fields, labels)
        fields = {c: name for c, name in fields.items() if name != "quantity"}
        return fields | dict.fromkeys(_multirow_figure_columns(table), "series")
    nodes = {column for column in used if names.find_loosely(header[column])}
    fields = _label_fields(table, used, nodes)
    nodes -= set(fields)
    if dated := _dates_across(table, fields, used, nodes):
        years_across = all(grain(header[column]) == "year" for column in dated)
        kept = ("node", "product", "year", "status", *(("time", "month") if years_across else ()))
        before = {
            c: name
            for c, name in fields.items()
            if name in kept and (c < dated[0] or name in kept[:2])
        }
        return before | dict.fromkeys(dated, "series")
    leading = [column for column in used[:LABEL_COLUMNS] if column not in nodes]
    _find_time(table, fields, leading)
    found = set(fields.values())
    if "quantity" in found and ("node" in found or not nodes):
        prefer_count(table, fields)
        return fields
    if found & {"node", "product"} and not nodes:
        figures = [
            c for c in leading if c not in fields and any(map(is_number, first_texts(table, c)))
        ]
        if len(figures) == 1 and not table.state.options.products_across:
            return fields | {figures[0]: "quantity"}
        if "node" in found and not table.state.options.products_across:
            return fields
        return fields | dict.fromkeys(_figure_columns(table, used, fields), "series")
    fields = {c: n for c, n in fields.items() if n not in ("node", "quantity", "returns")}
    return fields | dict.fromkeys([*nodes, *_figure_columns(table, used, fields)], "series")


def _label_fields(table: Table, columns: list[int], nodes: set[int]) -> Fields:
    """The fields of a history's label columns. A header that is also a node's name, such as Store,
    means a field only in the first column."""
    first = next(iter(columns), 0)
    # In an exported workbook the products come first, and then the periods.
    lead = {first, first + 1} if table.state.verbatim and _starts_with_product(table) else {first}
    wanted = set(columns) - (nodes - lead)
    words = [text if column in wanted else "" for column, text in enumerate(table.header)]
    fields = header_fields(table, "demand", words)
    holds_demand = first in nodes and all(map(is_number, first_texts(table, first)))
    if holds_demand and fields.get(first) != "time" and len(lead) == 1:
        fields.pop(first, None)
    if fields.get(first) in ("time", "year", "month") and _names_nodes(table, first):
        del fields[first]  # the corner names what stands across
    free = [column for column in columns if column not in nodes]
    find_node_column(table, fields, "node", free)
    for column in free[:LABEL_COLUMNS]:
        if column not in fields and (flags := _stock_flags(table, column, fields)):
            fields[column] = flags
        elif fields.get(column) in (None, "returns") and _is_status(table, column):
            fields[column] = "status"
        elif column not in fields and "year" not in fields.values() and _is_year(table, column):
            fields[column] = "year"
    net = any(name == "quantity" and has_word(words[c], "net netto") for c, name in fields.items())
    return {column: name for column, name in fields.items() if not (net and name == "returns")}


def _names_nodes(table: Table, column: int) -> bool:
    texts = first_texts(table, column)
    return not any(map(grain, texts)) and any(map(table.state.names.find, texts))


def _starts_with_product(table: Table) -> bool:
    return table.header[:2] == ["Product", "Period"]


def _is_status(table: Table, column: int) -> bool:
    texts = first_texts(table, column)
    if len(set(texts)) > SAMPLED_ROWS / 2 or grain(table.header[column]):
        return False
    cells = texts if table.origins else table.grid.distinct(column)
    return is_status_column(table.header[column], cells)


def _stock_flags(table: Table, column: int, fields: Fields) -> str | None:
    header = table.header[column]
    if table.state.verbatim or table.origins or set(FLAG_FIELDS) & set(fields.values()):
        return None
    # Its first cells spare most columns the look at all of them.
    if len(set(first_texts(table, column))) > SAMPLED_ROWS / 2 or grain(header):
        return None
    return column_flags(header, table.grid.distinct(column))


def _is_year(table: Table, column: int) -> bool:
    texts = first_texts(table, column)
    few = 0 < len(set(texts)) <= max(len(texts) / 2, 2) and not grain(table.header[column])
    later = column + 1 < len(table.header)
    return few and later and all(grain(text) == "year" for text in texts)


def _dates_across(table: Table, fields: Fields, used: list[int], nodes: set[int]) -> list[int]:
    header, found = table.header, set(fields.values())
    dated = [c for c in used if c not in fields and looks_like_time(header[c])]
    # Next week's export of a history with its dates across has only one of them.
    lone = table.state.options.append and found.isdisjoint(("time", "quantity"))
    least = 1 if lone and not any(is_number(header[column]) for column in dated) else 2
    if len(dated) < least or not nodes.issubset(dated) or table.state.verbatim:
        return []
    texts = [header[column] for column in dated[:3]]
    if "time" in found or are_times(first_texts(table, used[0]), False):
        # Months may run down and years across, or a column of dates may be about something else.
        years = all(grain(text) == "year" for text in texts) and not nodes
        written = len(dated) > 2 and all(grain(t) != "period" and not is_number(t) for t in texts)
        across = "quantity" not in found and (years or written)
    else:
        across = "node" in found or (not nodes and ("product" in found or are_times(texts, True)))
    return dated if across else []


def _find_time(table: Table, fields: Fields, columns: list[int]) -> None:
    if "time" in fields.values():
        return
    free = [column for column in columns if column not in fields]
    times = [c for c in free if are_times(first_texts(table, c), c == columns[0])]
    # Codes such as P1 are periods only if nothing else is.
    times.sort(
        key=lambda c: (
            not all(grain(t) not in (None, "period") for t in first_texts(table, c)),
            not has_word(table.header[c], ORDERED),
        )
    )
    fields |= dict.fromkeys(times[:1] or [c for c in free if _are_coded_days(table, c)][:1], "time")


def _are_coded_days(table: Table, column: int) -> bool:
    """Whether a column before the quantities has days such as 20240131, or Excel's 45322."""
    texts = first_texts(table, column)
    coded = all(
        re.fullmatch(r"20\d{6}|4\d{4}(\.\d+)?", text) and grain(text) == "day" for text in texts
    )
    later = table.header[column + 1 : column + SAMPLED_ROWS]
    return coded and bool(texts) and "quantity" in match_fields(later, "demand").values()


def _figure_columns(table: Table, used: list[int], fields: Fields) -> list[int]:
    def holds_text(column: int) -> bool:
        texts = [text for text in first_texts(table, column) if not has_no_value(text)]
        return bool(texts) and not any(map(is_number, texts))

    headed = (c for c in used if c not in fields and table.header[c])
    summed = {"", *map(squashed, table.header)}
    return [c for c in headed if totalled(table.header[c]) not in summed and not holds_text(c)]


def _multirow_figure_columns(table: Table) -> list[int]:
    """The columns of figures under a header of several rows. Of several measures, such as quantity
    and revenue, only the quantity is read."""
    columns = [column for column, text in enumerate(table.levels[0]) if text]
    timed = [column for column in columns if grain(table.levels[-1][column])]
    if len(timed) > 0.8 * len(columns) and not any(map(table.state.names.find, table.levels[-1])):
        # A column of remarks or of a change in percent may follow the last year's months.
        columns = [column for column in columns if column <= timed[-1]]
    for level in table.levels:
        labels = list(dict.fromkeys(level[column] for column in columns))[:SAMPLED_ROWS]
        if any(map(table.state.names.find, labels)):
            continue
        matched = match_fields([without_caption(text) for text in labels], "demand")
        wanted = [labels[at] for at, name in matched.items() if name == "quantity"]
        if any(has_word(text, NOT_SALES) for text in labels):
            wanted += [text for text in labels if has_word(text, ACTUALS)]
        columns = [column for column in columns if level[column] in (wanted[:1] or [level[column]])]
    return columns


def _holds_line_numbers(table: Table, column: int, others: Iterable[int]) -> bool:
    """Whether an "Item" column holds line numbers within orders (10, 20, 30), not products."""
    rows = table.rows[: 10 * SAMPLED_ROWS]
    numbers = {text_of(row.cells[column]) for row in rows}
    short = all(text.isdecimal() and len(text) < 7 for text in numbers)
    if not short or has_word(table.header[column], "sku material matnr"):
        return False
    pairs = max(len({(row.cells[column], row.cells[c]) for row in rows}) for c in others)
    return pairs >= 1.5 * len(numbers) or all(
        text.endswith("0") and int(text) < 999 for text in numbers
    )
