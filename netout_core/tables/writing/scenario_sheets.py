"""A scenario as the sheets that an import reads back."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from ...errors import ScenarioError
from ...scenario import Owner, Scenario, Term, columns
from ..meaning.field_cells import write_cell
from ..meaning.settings import VERSION_LABEL
from ..options import MAX_CELLS
from ..reading.workbooks import SETTINGS_SHEET
from .sheets import Sheet, Value

_EXCEL_COLUMNS = 16_384
_EXCEL_CELL_LETTERS = 32_767


def scenario_sheets(scenario: Scenario) -> list[Sheet]:
    data = scenario.to_dict()
    nodes: list[dict[str, Any]] = [{"kind": "stock"} | _flat(node) for node in data["nodes"]]
    series = {node["id"]: node["demand.values"] for node in nodes if "demand.values" in node}
    settings = _flat(scenario.model_dump(mode="json", exclude={"nodes", "edges"}))
    sheets = [
        settings_sheet(settings),
        node_sheet(nodes),
        edge_sheet(data["edges"]),
        *_demand_sheets(series),
    ]
    cells = sum(len(sheet.header) * (len(sheet.rows) + 1) for sheet in sheets)
    if cells > MAX_CELLS:
        raise _too_large(cells)
    return sheets


def settings_sheet(values: dict[str, Any]) -> Sheet:
    """A workbook of an earlier version has only the rows that its release knows."""
    version = values.get("version")
    rows: list[list[Value]] = [
        [term.header, write_cell(term, values.get(path)), _meaning(term)]
        for path, term in columns("setting").items()
        if version is None or term.about.since <= version
    ]
    if version:
        rows.append([VERSION_LABEL, version, "The format of this workbook. Leave it as it is."])
    return Sheet(SETTINGS_SHEET, ["Setting", "Value", "Meaning"], rows)


def node_sheet(nodes: Sequence[dict[str, Any]]) -> Sheet:
    return _sheet("Nodes", "node", nodes)


def edge_sheet(edges: Sequence[dict[str, Any]]) -> Sheet:
    return _sheet("Edges", "edge", edges)


def _meaning(term: Term) -> str:
    answers = ("yes", "no") if term.kind == "flag" else term.about.choices
    return term.about.help + (f" One of: {', '.join(answers)}." if answers else "")


def _sheet(title: str, owner: Owner, items: Sequence[dict[str, Any]]) -> Sheet:
    used = {path for item in items for path in item}
    terms = [term for term in columns(owner).values() if term.about.always or term.path in used]
    texts = ("text", "spans", "numbers")
    return Sheet(
        title,
        [term.header for term in terms],
        [[_cell(term, item.get(term.path)) for term in terms] for item in items],
        {column: "@" for column, term in enumerate(terms) if term.kind in texts},
        {column: [*term.about.choices] for column, term in enumerate(terms) if term.about.choices},
    )


def _cell(term: Term, value: Any) -> Value:
    cell = write_cell(term, value)
    if isinstance(cell, str) and len(cell) > _EXCEL_CELL_LETTERS:
        message = f"A list of {len(value):,} {term.header.lower()} does not fit in a cell."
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
