"""Finds the column that names the nodes, whatever its header."""

from ....scenario.header_words import NODE
from ...headers import has_word
from ...vocabulary import MEASURES
from ..dates import grain
from ..numerals import is_number
from ..table import Table
from .samples import (
    LABEL_COLUMNS,
    SAMPLED_ROWS,
    Fields,
    first_texts,
    sampled_texts,
)


def find_node_column(table: Table, fields: Fields, name: str, columns: list[int]) -> None:
    """Move the field `name` to the column that best names the nodes, unless its own names one."""
    names = table.state.names
    own = next((column for column, field in fields.items() if field == name), None)
    if not names.all or (
        own is not None and any(map(names.find_loosely, sampled_texts(table, own)))
    ):
        return
    scores = {c: _node_name_score(table, c) for c in columns[:LABEL_COLUMNS] if c not in fields}
    products = [column for column, field in fields.items() if field == "product"]
    if not any(map(any, scores.values())) and not any(map(names.find, table.header)):
        # A network may have a node for each product, whose table then has no other names.
        named = [c for c in products if not any(map(is_number, first_texts(table, c)))]
        scores = {
            column: score for column in named if (score := _node_name_score(table, column))[0]
        }
    best = max(scores, key=scores.__getitem__, default=None)
    if best is not None and any(scores[best]):
        fields.pop(best if own is None else own, None)
        fields[best] = name


def named_nodes(table: Table, column: int) -> set[str]:
    """The nodes that a column names.

    Any figure may happen to equal a node's number. So numbers count only if all of them are nodes,
    or under a header such as "Storage location".
    """
    texts = sampled_texts(table, column)
    found = {text: table.state.names.find(text) for text in texts}
    figures = [name for text, name in found.items() if is_number(text)]
    numbered = all(figures) and len(found) > 1 and min(texts.values()) > 1
    header = table.header[column]
    numbered = numbered or (
        has_word(header, f"{NODE} plant werk") and not has_word(header, MEASURES)
    )
    return {name for text, name in found.items() if name and (numbered or not is_number(text))}


def _node_name_score(table: Table, column: int) -> tuple[bool, int, int]:
    """A sort key: whether most cells name nodes, how many shops, and how many nodes in all."""
    nodes, texts = named_nodes(table, column), sampled_texts(table, column)
    if all(map(is_number, nodes)) and _is_last_figure(table, column):
        return False, 0, 0
    mostly = 2 * sum(texts[text] for text in texts if table.state.names.find(text)) > texts.total()
    return bool(nodes) and mostly, len(nodes.intersection(table.state.end_nodes)), len(nodes)


def _is_last_figure(table: Table, column: int) -> bool:
    """Whether a column of numbers must be figures: node numbers stand before those, in a list."""
    later = range(column + 1, min(len(table.header), column + SAMPLED_ROWS))
    wide = any(map(table.state.names.find, table.header[:LABEL_COLUMNS]))
    return (
        wide
        or bool(grain(table.header[column]))
        or not any(any(map(is_number, first_texts(table, c))) for c in later)
    )
