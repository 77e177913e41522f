"""Rows for the same node, product and period are summed. This checks that the sum is meant.

An ignored column in which they differ is a question if it may hold products, and a doubt if it
holds customers or channels. Document numbers, prices and times of day pass.
"""

from typing import Any, NamedTuple

import numpy as np

from ....arrays import Floats, Ints
from ....errors import quoted
from ...findings import Choice, listed, refusal
from ...headers import has_word
from ...vocabulary import ADDITIVE, DOCUMENTS, MEASURES
from ..dates import grain
from ..numerals import is_number
from ..table import ImportState, Table
from .records import Records

_SAMPLED = 50
_MOST_OFFERED = 4


class _Difference(NamedTuple):
    """A column in which repeated rows differ. It `separates` them if it alone makes them unique, as
    a product column would."""

    separates: bool
    column: int
    texts: list[str]


def check_repeats(parts: list[Records], slots: list[Ints]) -> None:
    """Report repeated rows. `slots` has one number for each record's node, product and period."""
    if len(parts) > 1:
        _refuse_overlap(parts, slots)
    for part, own in zip(parts, slots, strict=True):
        _, firsts, inverse = np.unique(own, return_index=True, return_inverse=True)
        repeats = np.flatnonzero(firsts[inverse] != np.arange(len(own)))
        if len(repeats):
            done = "summed with another of the same node and period"
            part.table.state.findings.note(
                "repeated row", done, part.place(repeats[0]), len(repeats)
            )
            _look_for_cause(part, inverse, repeats, firsts[inverse[repeats]])


def _refuse_overlap(parts: list[Records], slots: list[Ints]) -> None:
    """Two tables on the same days are seldom halves of the sales: one is a copy or a forecast."""
    owners = np.repeat(np.arange(len(parts)), list(map(len, slots)))
    starts = np.cumsum([0, *map(len, slots)])
    _, firsts, inverse = np.unique(np.concatenate(slots), return_index=True, return_inverse=True)

    def place(record: int) -> str:
        return parts[int(owners[record])].place(record - starts[owners[record]])

    for record in np.flatnonzero(owners != owners[firsts[inverse]])[:1]:
        message = f"This node and period are also in {place(firsts[inverse[record]])}."
        raise refusal(place(record), f"{message} Ignore one of the two tables (--sheet).")


def _look_for_cause(part: Records, groups: Ints, repeats: Ints, originals: Ints) -> None:
    table, rows = part.table, part.rows
    in_lines = "quantity" in table.mapping
    many = 4 * len(repeats) >= len(rows)
    differences, explained = [], False
    for column in table.columns(None, "status"):
        texts, _, codes = table.distinct(column)
        if (codes[rows[repeats]] == codes[rows[originals]]).all():
            continue
        recurs = 2 * len(texts) <= len(table.rows) or not in_lines
        separates = (
            many and recurs and len(np.unique(groups * len(texts) + codes[rows])) == len(rows)
        )
        if not _is_harmless(table, column, texts, separates):
            differences.append(_Difference(separates, column, texts))
        explained = True
    if differences:
        _ask(table, sorted(differences, key=lambda found: (not found.separates, len(found.texts))))
    elif not explained and 5 * len(repeats) >= 2 * len(rows):
        _doubt_unexplained(part, repeats[0], originals[0], in_lines)


def _is_harmless(table: Table, column: int, texts: list[str], separates: bool) -> bool:
    """Whether a column differs between any order lines: document numbers, prices or times."""
    header, sample = table.header[column], [text for text in texts[:_SAMPLED] if text]
    if column in table.chosen or table.mapping[column] == "status":
        return True
    figures = all(map(is_number, sample))
    if figures and (has_word(header, MEASURES) or not all(map(str.isdecimal, sample))):
        return True
    if "quantity" not in table.mapping:
        return False
    if has_word(header, DOCUMENTS) and all(any(map(str.isdigit, text)) for text in sample):
        return True
    own_in_each = len(texts) == len(table.rows) and (figures or len(texts) > _SAMPLED)
    return own_in_each or (not separates and all(grain(t) == "day" or ":" in t for t in sample))


def _ask(table: Table, differences: list[_Difference]) -> None:
    (separates, column, texts), *others = differences
    title = table.title(column)
    message = f"Rows for the same node and period differ in {title} ({listed(texts, 4)})"
    choices: list[Choice] = []
    if "product" not in table.mapping:
        choices.append(table.column_choice("They are products", column, "product"))
    if len(texts) <= _MOST_OFFERED:
        choices += [
            table.filter_choice(f"Keep only {quoted(text)}", column, [text]) for text in texts
        ]
    choices.append(table.column_choice("Add them up", column, None))
    if separates and not has_word(table.header[column], f"{ADDITIVE} {DOCUMENTS}"):
        table.refuse(None, column, f"{message}. What are they?", choices)
        return
    also = ", ".join(table.title(other.column) for other in others[:_MOST_OFFERED])
    advice = (
        f"They also differ in {also}. " * bool(others)
        + "If not all of them count, filter the rows (--where)."
    )
    table.state.findings.doubt(f"{message}, and were added up", table.place(), advice, choices)


def _doubt_unexplained(part: Records, repeat: int, original: int, in_lines: bool) -> None:
    table = part.table
    message = "Many figures are for the same node and period as another"
    first, second = part.place(original), part.place(repeat)
    if not in_lines and (part.rows[repeat] == part.rows[original] or "time" not in table.mapping):
        mend = "Give each its year or product, or save a pivot table in tabular form."
        raise refusal(second, f"{message}, as this one and {first}. {mend}")
    if not part.times.dated:
        advice = "If the periods start again each year, add a column of years."
        table.state.findings.doubt(f"{message}, and were added up", f"{first} and {second}", advice)


def doubt_subtotal_nodes(
    series: dict[str, Floats], edges: list[dict[str, Any]], state: ImportState
) -> None:
    """Warn if a depot's demand is the sum of its stores', since it would then count twice."""
    buyers: dict[str, list[str]] = {}
    for edge in edges:
        if edge["from"] in series and edge["to"] in series:
            buyers.setdefault(edge["from"], []).append(edge["to"])
    for name, below in buyers.items():
        own, parts = series[name], [series[buyer] for buyer in below]
        comparable = (
            len(parts) > 1 and own.any() and {len(values) for values in parts} == {len(own)}
        )
        if comparable and np.allclose(own, np.sum(parts, axis=0)):
            state.findings.doubt(
                f"The demand of {quoted(name)} is the sum of that of the nodes that it supplies",
                "",
                "If it is only their subtotal, leave it out (--where), or it counts twice.",
            )
