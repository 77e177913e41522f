"""The settings sheet of an exported workbook or of the template."""

from typing import Any

from ...errors import quoted
from ...scenario import columns, suggestion
from ..headers import squashed, words_of
from ..reading.cells import text_of
from .field_cells import read_flag
from .network.nodes import Entry
from .table import Table

VERSION_LABEL = "Version"
_TERMS = columns("setting")
_LABELS = {path: term.header for path, term in _TERMS.items()} | {"version": VERSION_LABEL}
_BY_LABEL = {squashed(label): name for name, label in _LABELS.items()}


def is_exported(table: Table) -> bool:
    """Whether NetOUT wrote this workbook. Only those state their version."""
    column = table.column("setting")
    return column is not None and any(row.cells[column] == VERSION_LABEL for row in table.rows)


def read_settings(table: Table) -> dict[str, Entry]:
    """Each setting that has a value, with the row that gave it."""
    labels, values = table.mapping.index("setting"), table.mapping.index("value")
    settings = {}
    for row in table.rows:
        label, text = text_of(row.cells[labels]), text_of(row.cells[values])
        name = _BY_LABEL.get(squashed(label))
        value: Any
        if name is None:
            hint = suggestion(label, _LABELS.values()).strip()
            example = f"{table.place(row)}: {quoted(label)}"
            table.state.findings.note("unknown setting", "ignored", example, advice=hint)
            continue
        kind = _TERMS[name].kind if name in _TERMS else "whole"
        if kind in ("text", "date"):
            value = text
        elif kind == "flag":
            value = read_flag(text)
        elif kind == "choice":
            value = "_".join(words_of(text))
        else:
            value = table.number(row, values)
        if value not in (None, "") and (kind, value) != ("choice", "none"):
            settings[name] = Entry(table, row, {name: value})
    return settings
