"""Tells columns by what they hold, where their headers alone do not."""

from itertools import pairwise

from ..headers import is_total, match_fields
from ..reading.cells import Row, text_of
from .dates import looks_like_time
from .names import Names
from .numerals import is_number

_LABEL_COLUMNS = 12  # how far to the right the dates and the names are looked for
_WORD_COLUMNS = 60


def demand_fields(header: list[str], sample: list[Row], names: Names) -> dict[int, str]:
    """A long history, a wide one with a column per node, or one with a column per date."""
    used = [c for c, text in enumerate(header) if text or any(r.cells[c] != "" for r in sample)]
    nodes = {column for column in used if names.find_loosely(header[column])}
    fields = _fields_by_header(header, sample, nodes, used[0])
    nodes -= set(fields)
    leading = [column for column in used[:_LABEL_COLUMNS] if column not in nodes]
    follow_names(fields, "node", leading, sample, names)
    free = [column for column in used if column not in fields]
    dated = [column for column in free if looks_like_time(header[column])]
    has_names, has_times = "node" in fields.values(), "time" in fields.values()
    if has_names and not has_times and len(dated) > 1 and nodes.issubset(dated):
        node = {column: name for column, name in fields.items() if name == "node"}
        return node | dict.fromkeys(dated, "series")
    if not has_times:
        times = [c for c in leading if c in free and are_times(_texts(sample, c), c == used[0])]
        fields |= dict.fromkeys(times[:1], "time")
    if has_names and "quantity" in fields.values():
        return fields
    if has_names and not nodes:
        figures = [c for c in leading if c not in fields and any(map(is_number, _texts(sample, c)))]
        return fields | dict.fromkeys(figures if len(figures) == 1 else [], "quantity")
    fields = {c: name for c, name in fields.items() if name not in ("node", "quantity")}
    others = (c for c in used if c not in fields and header[c] and not is_total(header[c]))
    return fields | dict.fromkeys([*nodes, *others], "series")


def follow_names(
    fields: dict[int, str], name: str, columns: list[int], sample: list[Row], names: Names
) -> None:
    """Move the field `name` to a column of known nodes, unless its own column names one."""
    own = next((column for column, field in fields.items() if field == name), None)
    if own is not None and any(map(names.find_loosely, _texts(sample, own))):
        return
    for column in columns[:_LABEL_COLUMNS]:
        texts = [] if column in fields else _texts(sample, column)
        # Any figure may happen to equal a numbered node.
        if 2 * sum(bool(names.find(text)) and not is_number(text) for text in texts) > len(texts):
            fields.pop(column if own is None else own, None)
            fields[column] = name
            return


def are_times(texts: list[str], may_count: bool) -> bool:
    """Whether these are dates, or with `may_count`, numbers that count periods off."""
    if all(text.isdecimal() and len(text) < 10 for text in texts):
        steps = {int(two) - int(one) for one, two in pairwise(texts)}
        return may_count and steps in ({1}, {7})
    dates = [text for text in texts if looks_like_time(text) and not is_number(text)]
    return len(dates) > len(texts) / 2


def _fields_by_header(
    header: list[str], sample: list[Row], nodes: set[int], first: int
) -> dict[int, str]:
    """Nodes may be called Period or Store, so such a header is a word only in the first column."""
    words = [
        "" if column in nodes and column != first else text
        for column, text in enumerate(header[:_WORD_COLUMNS])
    ]
    fields = match_fields(words, "demand")
    holds_demand = first in nodes and all(map(is_number, _texts(sample, first)))
    if holds_demand and fields.get(first) != "time":
        fields.pop(first, None)
    return fields


def _texts(sample: list[Row], column: int) -> list[str]:
    found = (text_of(row.cells[column]) for row in sample)
    return [text for text in found if text and not is_total(text)]
