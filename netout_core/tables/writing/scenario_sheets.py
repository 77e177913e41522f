"""A scenario as the sheets that an import reads back."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, get_args

from ...errors import ScenarioError
from ...scenario import Scenario
from ..meaning.settings import SETTINGS
from ..meaning.spans import write_spans
from ..options import MAX_CELLS, Distribution
from ..reading.workbooks import SETTINGS_SHEET
from ..vocabulary import EDGE_FIELDS, NODE_FIELDS, Field
from .sheets import Sheet, Value

_EXCEL_COLUMNS = 16_384
_EXCEL_CELL_LETTERS = 32_767
_TEXT_FIELDS = ("id", "from", "to", "outages", "demand.events")
_CHOICES = {"kind": ("stock", "source"), "demand.kind": (*get_args(Distribution), "series")}
# Columns that are there to be filled in even if no node uses them yet.
_USUAL_NODE_FIELDS = (
    *("id", "kind", "target", "local_target", "initial_stock", "processing_time"),
    *("holding_cost", "shortage_cost", "demand.kind", "demand.mean", "demand.sd"),
)


def scenario_sheets(scenario: Scenario) -> list[Sheet]:
    data = scenario.to_dict()
    nodes: list[dict[str, Any]] = [{"kind": "stock"} | _flat(node) for node in data["nodes"]]
    series = {node["id"]: node["demand.values"] for node in nodes if "demand.values" in node}
    settings = _flat(scenario.model_dump(mode="json", exclude={"nodes", "edges"}))
    sheets = [
        settings_sheet(settings | {"negative_orders": "yes" if scenario.negative_orders else "no"}),
        node_sheet(nodes),
        edge_sheet(data["edges"]),
        *_demand_sheets(series),
    ]
    cells = sum(len(sheet.header) * (len(sheet.rows) + 1) for sheet in sheets)
    if cells > MAX_CELLS:
        raise _too_large(cells)
    return sheets


def settings_sheet(values: dict[str, Any]) -> Sheet:
    rows = [
        [label, values.get(name), meaning]
        for name, (label, meaning) in SETTINGS.items()
        if name != "version" or name in values
    ]
    return Sheet(SETTINGS_SHEET, ["Setting", "Value", "Meaning"], rows)


def node_sheet(nodes: Sequence[dict[str, Any]]) -> Sheet:
    used = {name for node in nodes for name in node}.union(_USUAL_NODE_FIELDS)
    return _sheet("Nodes", {name: f for name, f in NODE_FIELDS.items() if name in used}, nodes)


def edge_sheet(edges: Sequence[dict[str, Any]]) -> Sheet:
    return _sheet("Edges", {name: f for name, f in EDGE_FIELDS.items() if name != "volume"}, edges)


def _sheet(title: str, fields: dict[str, Field], items: Sequence[dict[str, Any]]) -> Sheet:
    return Sheet(
        title,
        [field.label for field in fields.values()],
        [[_cell(item.get(name)) for name in fields] for item in items],
        {column: "@" for column, name in enumerate(fields) if name in _TEXT_FIELDS},
        {column: _CHOICES[name] for column, name in enumerate(fields) if name in _CHOICES},
    )


def _cell(value: Any) -> Value:
    cell: Value = write_spans(value) if isinstance(value, list) else value
    if isinstance(cell, str) and len(cell) > _EXCEL_CELL_LETTERS:
        message = f"A demand's {len(value):,} events do not fit in a workbook's cell."
        raise ScenarioError(f"{message} Save the scenario as JSON.")
    return cell


def _demand_sheets(series: dict[str, list[float]]) -> list[Sheet]:
    names, sheets = list(series), list[Sheet]()
    if (cells := len(names) * max(map(len, series.values()), default=0)) > MAX_CELLS:
        raise _too_large(cells)
    for start in range(0, len(names), _EXCEL_COLUMNS - 1):
        part = names[start : start + _EXCEL_COLUMNS - 1]
        rows = [
            (period, *row) for period, row in enumerate(zip_longest(*(series[n] for n in part)))
        ]
        title = f"Demand {len(sheets) + 1}" if sheets else "Demand"
        sheets.append(Sheet(title, ["Period", *part], rows))
    return sheets


def _too_large(cells: int) -> ScenarioError:
    message = f"This scenario needs {cells:,} cells, and a workbook is read up to {MAX_CELLS:,}."
    return ScenarioError(f"{message} Save it as JSON.")


def _flat(tree: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in tree.items():
        path = prefix + name
        fields |= _flat(value, f"{path}.") if isinstance(value, dict) else {path: value}
    return fields
