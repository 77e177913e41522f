"""Which node and which product each figure of a history is about."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....arrays import Ints
from ....errors import quoted
from ....scenario import suggestion
from ...findings import Choice, listed, option, refusal
from ...headers import is_row_labels, squashed
from ...reading.cells import Row
from ..dates import Grain, grain
from ..layout.node_columns import named_nodes
from ..layout.samples import sampled_texts
from ..table import Table

NONE = -1  # in place of a node's or a product's number
_MOST_OFFERED = 6
# A text, and the cell that holds it.
Label = tuple[str, Row | None, int | None]


@dataclass
class ColumnLabels:
    """The labels that the header gives each column of figures."""

    times: list[list[str]]
    nodes: list[str] | None = None
    products: list[str] | None = None


def read_column_labels(table: Table, columns: list[int]) -> ColumnLabels:
    across = ColumnLabels([])
    if "quantity" in table.mapping:
        return across
    names, options = table.state.names, table.state.options
    levels = [
        [level[c] or table.header[c] for c in columns] for level in table.levels or [table.header]
    ]
    has_nodes, has_times = "node" in table.mapping, "time" in table.mapping
    others = []
    for level, timed in zip(levels, _are_times(levels, has_times), strict=True):
        named = not has_nodes and across.nodes is None and any(map(names.find_loosely, level))
        if named:
            across.nodes = level
        elif timed or (has_nodes and not has_times and len(levels) == 1):
            across.times.append(level)
        elif len(levels) == 1 or len(set(level)) > 1:
            others.append(level)
    told = options.node or options.products_across or has_nodes or across.nodes
    if others and not told and not _titled_node(table):
        across.nodes = others.pop()
    if others and "product" not in table.mapping and not _groups(others[-1], across.nodes):
        across.products = others[-1]
    return across


def _are_times(levels: list[list[str]], has_times: bool) -> list[bool]:
    """Which header rows hold times. Codes such as P1 or 12 do only if no other row has dates."""
    grains = [Counter(map(grain, level[:50])) for level in levels]
    written = {found.most_common(1)[0][0] for found in grains}

    def is_time(level: list[str], found: Counter[Grain | None]) -> bool:
        if has_times or 2 * found[None] >= found.total():
            return set(found) == {"year"}
        if not found["period"] or len(levels) == 1:
            return True
        days = all(text.isdecimal() and len(text) < 3 for text in level)
        coded = all(len(text) < 5 for text in level) and not found[None]
        return not written & {"day", "week"} and (days if "month" in written else coded)

    return list(map(is_time, levels, grains))


def _groups(labels: list[str], nodes: list[str] | None) -> bool:
    """Whether each node is under only one of the labels, as with regions but not products."""
    return nodes is not None and len(set(zip(labels, nodes, strict=True))) == len(set(nodes))


def nodes_of(table: Table, columns: list[int], across: ColumnLabels) -> Ints:
    column, names = table.column("node"), table.state.names
    if across.nodes is not None:
        heads = [(text, table.header_row, c) for text, c in zip(across.nodes, columns, strict=True)]
        return _node_numbers(table, heads)[None, :]
    if column is not None:
        texts, firsts, codes = table.distinct(column)
        if not table.state.options.node or any(map(names.find_loosely, texts)):
            labels = [
                (text, table.rows[at], column) for text, at in zip(texts, firsts, strict=True)
            ]
            numbers = _node_numbers(table, labels)
            _doubt_node_column(table, column, {names.find_loosely(text) for text in texts})
            return numbers[codes, None]
    return np.array([[list(names.all).index(only_node(table))]])


def only_node(table: Table) -> str:
    """The node of a table that names none."""
    state = table.state
    if told := state.options.node:
        if name := state.names.find_loosely(told):
            return name
        hint = suggestion(told, state.names.all) or f" It has {listed(state.names.all)}."
        raise refusal(table.place(), f"The network has no node {quoted(told)} (--node).{hint}")
    if name := _titled_node(table) or (state.end_nodes[0] if len(state.end_nodes) == 1 else None):
        state.findings.say(
            f"The table names no node, and was read for {quoted(name)}", table.place()
        )
        _doubt_unread_names(table, name)
        return name
    column = table.column("product")
    choices = _node_choices(table, "It is for {}")
    if column is not None and any(map(state.names.find, table.distinct(column).texts)):
        field = _node_field(table)
        choices.append(table.column_choice(f"{table.title(column)} holds the nodes", column, field))
    raise refusal(
        table.place(table.header_row),
        "No column of this table names a node of the network. Which node is it for (--node)?",
        choices,
    )


def _doubt_unread_names(table: Table, name: str) -> None:
    """Warn if an unread column has this node's name in only some rows: it may list the sites."""
    for column in table.unread:
        texts = sampled_texts(table, column)
        if len(name) > 1 and name in texts and 1 < len(texts) <= texts.total() / 2:
            table.state.findings.doubt(
                f"All rows were read for {quoted(name)}, though only some have it in "
                f"{table.title(column)}",
                table.place(),
                choices=[
                    table.column_choice("That column holds the nodes", column, _node_field(table)),
                    table.column_choice("They are all for it", column, None),
                ],
            )


def _node_field(table: Table) -> str:
    return "node" if table.role == "demand" else "id"


def _titled_node(table: Table) -> str | None:
    """The node that the sheet or the file is named after, if any."""
    return table.state.names.find(table.grid.title)


def _node_choices(table: Table, label: str) -> list[Choice]:
    ends = table.state.end_nodes[:_MOST_OFFERED]
    return [option(label.format(quoted(name)), "node", name) for name in ends]


def _node_numbers(table: Table, labels: Sequence[Label]) -> Ints:
    names, found, unknown = table.state.names, {}, []
    numbers = {name: number for number, name in enumerate(names.all)}
    for text, row, column in labels:
        if not text:
            by_row = column is not None and table.mapping[column] == "node"
            choices = [
                table.filter_choice("Leave such rows out", column or 0, [""], keep=False)
            ] * by_row
            table.refuse(
                row, column, "The node's name is missing. Type it, or delete this.", choices
            )
        if text not in found:
            name = names.find_loosely(text)
            found[text] = NONE if name is None else numbers[name]
            if name is None:
                unknown.append(text)
            elif name != text:
                how = f"{quoted(text)} as {quoted(name)}"
                table.note(row, column, "name", "read as another spelling of a node", how)
    if unknown:
        if len(unknown) == len(found):
            label = "It is all for {}" if "node" in table.mapping else "They are products at {}"
            raise refusal(
                table.place(table.header_row),
                f"No name in this history matches a node. It has {listed(unknown)}, and the "
                f"network has {listed(names.all) or 'no nodes'}. Rename them, set the column "
                "mapping (--column), or name the node (--node).",
                _node_choices(table, label),
            )
        named = set(found.values())
        _doubt_unknown(
            table, unknown, [n for n in table.state.end_nodes if numbers[n] not in named]
        )
        done = f"ignored in {table.place()} for matching no node"
        hint = suggestion(unknown[0], names.all).strip()
        table.state.findings.note("name", done, listed(unknown), len(unknown), hint)
    return np.array([found[text] for text, _, _ in labels], np.intp)


def _doubt_unknown(table: Table, unknown: list[str], lacking: list[str]) -> None:
    """Warn of unknown names that look like typing slips, or like levels of a pivot table.

    Most unknown names are just other stores. `lacking` has the shops that the table does not name.
    """
    findings, nodes = (
        table.state.findings,
        {squashed(name): name for name in table.state.names.all},
    )
    if table.state.now:
        message = f"The sales of {listed(unknown, 4)} were left out, as no edge leads there"
        findings.doubt(message, table.place(), "A new site joins with an edge table that names it.")
    for text in [text for text in unknown if squashed(text) in nodes][:1]:
        message = (
            f"{quoted(text)} was left out, though it is much like {quoted(nodes[squashed(text)])}"
        )
        findings.doubt(message, table.place(), "If they are one node, spell them alike.")
    for text in unknown[:_MOST_OFFERED]:
        if squashed(text) not in nodes and (hint := suggestion(text, lacking)):
            message = f"{quoted(text)} was left out, and a shop with a name like it has no figures"
            findings.doubt(message, table.place(), f"{hint.strip()} Then spell them alike.")
            break
    if any(is_row_labels(table.header[column]) for column in table.columns("node")):
        findings.doubt(
            f"The pivot table's rows {listed(unknown, 4)} were left out, as they are no nodes",
            table.place(),
            "If they are products or dates, save it in tabular form.",
        )


def _doubt_node_column(table: Table, column: int, named: set[str | None]) -> None:
    """Warn if another column names more shops: a line may name the shipping depot as well."""
    ends = set(table.state.end_nodes)
    for other in table.columns(None) if column not in table.chosen else ():
        if len(named_nodes(table, other) & ends) > len(named & ends):
            table.state.findings.doubt(
                f"The demand was put at the nodes in {table.title(column)}, though "
                f"{table.title(other)} also names nodes",
                table.place(),
                choices=[
                    table.column_choice(f"Put it at those in {table.title(other)}", other, "node")
                ],
            )


def products_of(table: Table, columns: list[int], across: ColumnLabels) -> Ints:
    labels: list[Label]
    if (column := table.column("product")) is not None:
        texts, firsts, codes = table.distinct(column)
        labels = [(text, table.rows[at], column) for text, at in zip(texts, firsts, strict=True)]
    elif across.products is not None:
        labels = [
            (text, table.header_row, c) for text, c in zip(across.products, columns, strict=True)
        ]
    else:
        return np.array([[NONE]])
    names = [table.product_name(*label) for label in labels]
    numbers = {name: number for number, name in enumerate(table.state.products.all)}
    found = np.array([NONE if name is None else numbers[name] for name in names], np.intp)
    return found[None, :] if column is None else found[codes, None]
