"""The settings sheet of an exported workbook or of the template."""

from typing import Any

from ...errors import quoted
from ...scenario import suggestion
from ..headers import squashed, words_of
from ..reading.cells import text_of
from .nodes import Entry
from .table import Table

# Each setting's label and meaning.
SETTINGS = {
    "name": ("Name", "The scenario's name."),
    "periods": ("Periods", "The run's length. If empty, it follows the history."),
    "warmup": ("Warm-up", "Periods at the start that are not measured."),
    "seed": ("Seed", "Picks the random draw of demand."),
    "shortage": ("Shortage", "linear, backorder or lost_sales."),
    "negative_orders": ("Negative orders", "yes or no."),
    "forecast.kind": ("Forecast", "Empty, moving_average or exponential."),
    "forecast.window": ("Forecast window", "The periods in a moving average."),
    "forecast.alpha": ("Forecast alpha", "The weight of the latest period in exponential."),
    "gain": ("Gain", "Damps orders: above 0, and at most 1."),
    "version": ("Version", "The format of this workbook. Leave it as it is."),
}
_BY_LABEL = {squashed(label): name for name, (label, _) in SETTINGS.items()}
_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def is_exported(table: Table) -> bool:
    """Only a workbook that NetOUT wrote states its version."""
    column = table.column("setting")
    return column is not None and any(row.cells[column] == "Version" for row in table.rows)


def read_settings(table: Table) -> dict[str, Entry]:
    """Each setting that has a value, with the row that gave it."""
    labels, values = table.mapping.index("setting"), table.mapping.index("value")
    settings = {}
    for row in table.rows:
        label, text = text_of(row.cells[labels]), text_of(row.cells[values])
        name = _BY_LABEL.get(squashed(label))
        value: Any
        if name is None:
            hint = suggestion(label, (known for known, _ in SETTINGS.values())).strip()
            example = f"{table.place(row)}: {quoted(label)}"
            table.reading.findings.note("unknown setting", "ignored", example, advice=hint)
            continue
        if name == "name":
            value = text
        elif name == "negative_orders":
            value = _ANSWERS.get(text.lower(), text)
        elif name in ("shortage", "forecast.kind"):
            value = "_".join(words_of(text))
        else:
            value = table.number(row, values)
        if value not in (None, "") and (name, value) != ("forecast.kind", "none"):
            settings[name] = Entry(table, row, {name: value})
    return settings
