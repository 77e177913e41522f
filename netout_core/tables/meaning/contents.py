"""Tells columns by what they hold, where their headers alone do not."""

from collections import Counter
from itertools import pairwise

from ..headers import (
    duration_unit,
    has_word,
    is_total,
    is_unit,
    match_fields,
    product_rank,
    squashed,
    time_unit,
    totalled,
    without_caption,
    word_set,
)
from ..options import TableRole
from ..reading.cells import Row, text_of
from ..vocabulary import ACTUALS, LEAST, MEANS, MOST, NOT_SALES
from .dates import grain, looks_like_time
from .numerals import has_no_value, is_number
from .statuses import is_status_column
from .table import Table

Fields = dict[int, str]

SAMPLED_ROWS = 20
_WORD_COLUMNS = 600
_LABEL_COLUMNS = 200  # how far to the right the dates and the names are looked for
_SPREAD_ROWS = 200
_UNIT_HEADERS = "unit units uom einheit unite unidad unita unidade eenheid jednostka"


def header_fields(table: Table, role: TableRole, header: list[str]) -> Fields:
    """The fields that the headers name. No header of a product is read as anything else."""
    words = [without_caption(text) for text in header[:_WORD_COLUMNS]]
    ranks = {c: rank for c, text in enumerate(words) if (rank := product_rank(text))}
    for column in [c for c in ranks if squashed(words[c]) == "part"]:
        if all(map(is_number, _texts(table, column))):
            del ranks[column]  # a share, in French
    fields = match_fields(["" if c in ranks else text for c, text in enumerate(words)], role)
    # An "Item" of 10, 20, 30 beside a description is a line's number in its order.
    best = sorted(ranks, key=lambda c: (_are_line_numbers(_texts(table, c)), ranks[c]))
    return fields | dict.fromkeys(best[:1] if role != "ignore" else [], "product")


def network_fields(table: Table) -> Fields:
    """Those of an edge table, a node table or the settings."""
    fields = header_fields(table, table.role, table.header)
    if table.role == "nodes":
        follow_names(table, fields, "id", list(range(len(table.header))))
    if "lead_time" in fields.values():
        _prefer_mean(table, fields)
        _find_time_unit(table, fields)
    return fields


def demand_fields(table: Table, left: int | None) -> Fields:
    """A long history, or one with a column for each node, date or product.

    Under a header of several rows, the figures start at column `left`.
    """
    header, names, sample = table.header, table.reading.names, table.rows[:SAMPLED_ROWS]
    used = [c for c, text in enumerate(header) if text or any(r.cells[c] != "" for r in sample)]
    if left is not None:
        labels = [column for column in used if column < left]
        fields = _label_fields(table, labels, set())
        _find_time(table, fields, labels)
        fields = {c: name for c, name in fields.items() if name != "quantity"}
        return fields | dict.fromkeys(_stacked_figures(table), "series")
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
    leading = [column for column in used[:_LABEL_COLUMNS] if column not in nodes]
    _find_time(table, fields, leading)
    found = set(fields.values())
    if "quantity" in found and ("node" in found or not nodes):
        return fields
    if found & {"node", "product"} and not nodes:
        figures = [c for c in leading if c not in fields and any(map(is_number, _texts(table, c)))]
        if len(figures) == 1 and not table.reading.options.products_across:
            return fields | {figures[0]: "quantity"}
        if "node" in found and not table.reading.options.products_across:
            return fields
        return fields | dict.fromkeys(_figure_columns(table, used, fields), "series")
    fields = {c: n for c, n in fields.items() if n not in ("node", "quantity", "returns")}
    return fields | dict.fromkeys([*nodes, *_figure_columns(table, used, fields)], "series")


def follow_names(table: Table, fields: Fields, name: str, columns: list[int]) -> None:
    """Move the field `name` to the column that names the nodes best, unless its own names one."""
    names = table.reading.names
    own = next((column for column, field in fields.items() if field == name), None)
    if not names.all or (
        own is not None and any(map(names.find_loosely, _spread_texts(table, own)))
    ):
        return
    scores = {c: _naming(table, c) for c in columns[:_LABEL_COLUMNS] if c not in fields}
    products = [column for column, field in fields.items() if field == "product"]
    if not any(map(any, scores.values())) and not any(map(names.find, table.header)):
        # A network may have a node for each product, whose table then has no other names.
        named = [c for c in products if not any(map(is_number, _texts(table, c)))]
        scores = {column: score for column in named if (score := _naming(table, column))[0]}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is not None and any(scores[best]):
        fields.pop(best if own is None else own, None)
        fields[best] = name


def are_times(texts: list[str], may_count: bool) -> bool:
    """Whether these are dates, or with `may_count`, numbers that count periods off."""
    if all(text.isdecimal() and len(text) < 10 for text in texts):
        steps = {int(two) - int(one) for one, two in pairwise(texts)}
        return may_count and steps in ({1}, {7})
    dates = [text for text in texts if looks_like_time(text) and not is_number(text)]
    return len(dates) > len(texts) / 2


def named_nodes(table: Table, column: int) -> set[str]:
    """Any figure may happen to equal a numbered node, so numbers count only if all are nodes."""
    texts = _spread_texts(table, column)
    found = {text: table.reading.names.find(text) for text in texts}
    figures = [name for text, name in found.items() if is_number(text)]
    numbered = all(figures) and len(found) > 1 and min(texts.values()) > 1
    return {name for text, name in found.items() if name and (numbered or not is_number(text))}


def _naming(table: Table, column: int) -> tuple[bool, int, int]:
    nodes, texts = named_nodes(table, column), _spread_texts(table, column)
    if all(map(is_number, nodes)) and _is_last_figure(table, column):
        return False, 0, 0
    mostly = (
        2 * sum(texts[text] for text in texts if table.reading.names.find(text)) > texts.total()
    )
    return bool(nodes) and mostly, len(nodes.intersection(table.reading.ends)), len(nodes)


def _is_last_figure(table: Table, column: int) -> bool:
    """Numbers name nodes only in front of the figures, and not in a column for each node."""
    later = range(column + 1, min(len(table.header), column + SAMPLED_ROWS))
    wide = any(map(table.reading.names.find, table.header[:_LABEL_COLUMNS]))
    return (
        wide
        or bool(grain(table.header[column]))
        or not any(any(map(is_number, _texts(table, c))) for c in later)
    )


def _label_fields(table: Table, columns: list[int], nodes: set[int]) -> Fields:
    """Nodes may be called Period or Store, so such a header is a word only in the first column."""
    first = next(iter(columns), 0)
    # In an exported workbook the products come first, and then the periods.
    lead = {first, first + 1} if table.reading.exact and _starts_with_product(table) else {first}
    wanted = set(columns) - (nodes - lead)
    words = [text if column in wanted else "" for column, text in enumerate(table.header)]
    fields = header_fields(table, "demand", words)
    holds_demand = first in nodes and all(map(is_number, _texts(table, first)))
    if holds_demand and fields.get(first) != "time" and len(lead) == 1:
        fields.pop(first, None)
    if fields.get(first) in ("time", "year", "month") and _names_nodes(table, first):
        del fields[first]  # the corner names what stands across
    free = [column for column in columns if column not in nodes]
    follow_names(table, fields, "node", free)
    for column in free[:_LABEL_COLUMNS]:
        if fields.get(column) in (None, "returns") and _is_status(table, column):
            fields[column] = "status"
        elif column not in fields and "year" not in fields.values() and _is_year(table, column):
            fields[column] = "year"
    net = any(name == "quantity" and has_word(words[c], "net netto") for c, name in fields.items())
    return {column: name for column, name in fields.items() if not (net and name == "returns")}


def _names_nodes(table: Table, column: int) -> bool:
    texts = _texts(table, column)
    return not any(map(grain, texts)) and any(map(table.reading.names.find, texts))


def _starts_with_product(table: Table) -> bool:
    return table.header[:2] == ["Product", "Period"]


def _is_status(table: Table, column: int) -> bool:
    texts = _texts(table, column)
    if len(set(texts)) > SAMPLED_ROWS / 2 or grain(table.header[column]):
        return False
    return is_status_column(
        table.header[column], table.grid.distinct(column) if not table.origins else texts
    )


def _is_year(table: Table, column: int) -> bool:
    texts = _texts(table, column)
    few = 0 < len(set(texts)) <= max(len(texts) / 2, 2) and not grain(table.header[column])
    later = column + 1 < len(table.header)
    return few and later and all(grain(text) == "year" for text in texts)


def _dates_across(table: Table, fields: Fields, used: list[int], nodes: set[int]) -> list[int]:
    header, found = table.header, set(fields.values())
    dated = [c for c in used if c not in fields and looks_like_time(header[c])]
    if len(dated) < 2 or not nodes.issubset(dated) or table.reading.exact:
        return []
    texts = [header[column] for column in dated[:3]]
    if "time" in found or any(are_times(_texts(table, c), False) for c in used[:1]):
        years = all(grain(text) == "year" for text in texts) and not nodes
        written = len(dated) > 2 and {grain(text) for text in texts} <= {"day", "week", "month"}
        return (
            dated
            if "quantity" not in found and (years or (written and not any(map(is_number, texts))))
            else []
        )
    return (
        dated
        if "node" in found or (not nodes and (are_times(texts, True) or "product" in found))
        else []
    )


def _find_time(table: Table, fields: Fields, columns: list[int]) -> None:
    if "time" in fields.values():
        return
    free = [column for column in columns if column not in fields]
    times = [c for c in free if are_times(_texts(table, c), c == columns[0])]
    # Codes such as P1 are periods only if nothing else is.
    times.sort(key=lambda c: not all(grain(t) not in (None, "period") for t in _texts(table, c)))
    fields |= dict.fromkeys(times[:1], "time")


def _figure_columns(table: Table, used: list[int], fields: Fields) -> list[int]:
    def holds_text(column: int) -> bool:
        texts = [text for text in _texts(table, column) if not has_no_value(text)]
        return bool(texts) and not any(map(is_number, texts))

    headed = (c for c in used if c not in fields and table.header[c])
    summed = {"", *map(squashed, table.header)}
    return [c for c in headed if totalled(table.header[c]) not in summed and not holds_text(c)]


def _stacked_figures(table: Table) -> list[int]:
    """Where a level names measures, as in quantity and revenue, only the quantity is read."""
    columns = [column for column, text in enumerate(table.levels[0]) if text]
    for level in table.levels:
        labels = list(dict.fromkeys(level[column] for column in columns))[:SAMPLED_ROWS]
        if any(map(table.reading.names.find, labels)):
            continue
        matched = match_fields([without_caption(text) for text in labels], "demand")
        wanted = [labels[at] for at, name in matched.items() if name == "quantity"]
        if any(has_word(text, NOT_SALES) for text in labels):
            wanted += [text for text in labels if has_word(text, ACTUALS)]
        columns = [column for column in columns if level[column] in (wanted[:1] or [level[column]])]
    return columns


def _prefer_mean(table: Table, fields: Fields) -> None:
    """Between "Lead time min" and "Max", the mean may be headed by that word alone."""
    column = next(column for column, name in fields.items() if name == "lead_time")
    near = range(max(column - 2, 0), min(column + 3, len(table.header)))
    means = [c for c in near if c not in fields and squashed(table.header[c]) in word_set(MEANS)]
    if means and has_word(table.header[column], f"{LEAST} {MOST}"):
        fields[means[0]] = fields.pop(column)
        if unit := time_unit(table.header[column]):
            table.header[means[0]] += f" ({unit.replace('_', ' ')}s)"


def _find_time_unit(table: Table, fields: Fields) -> None:
    """A column of units needs no telling header."""
    if "time_unit" in fields.values():
        return
    lead_time = next(column for column, name in fields.items() if name == "lead_time")
    free = [c for c in range(min(len(table.header), _LABEL_COLUMNS)) if c not in fields]
    for column in sorted(free, key=lambda c: (c < lead_time, abs(c - lead_time))):
        texts = _texts(table, column)
        units = [text for text in texts if text.replace(" ", "").isalpha() and duration_unit(text)]
        headed = has_word(table.header[column], _UNIT_HEADERS)
        spelled = all(squashed(text).endswith("s") and text in units for text in texts)
        goods = any(is_unit(text) and not duration_unit(text) for text in texts)
        beside = column == lead_time + 1 and bool(texts) and not any(map(is_number, texts))
        bare = squashed(table.header[column]) in word_set(f"{_UNIT_HEADERS} unitofmeasure")
        if (headed and units) or (bare and beside and not goods) or (beside and spelled):
            fields[column] = "time_unit"
            return


def _are_line_numbers(texts: list[str]) -> bool:
    return all(text.isdecimal() and len(text) < 7 and int(text) % 10 == 0 for text in texts)


def _texts(table: Table, column: int) -> list[str]:
    return _texts_in(table.rows[:SAMPLED_ROWS], column)


def _spread_texts(table: Table, column: int) -> Counter[str]:
    """From all over the table, which may be sorted by this column."""
    step = len(table.rows) // _SPREAD_ROWS + 1
    return Counter(_texts_in(table.rows[:SAMPLED_ROWS] + table.rows[SAMPLED_ROWS::step], column))


def _texts_in(rows: list[Row], column: int) -> list[str]:
    found = (text_of(row.cells[column]) for row in rows)
    return [
        text
        for text in found
        if text and ((text[0].isdigit() and text[-1].isdigit()) or not is_total(text))
    ]
