"""A scenario as the sheets that an import reads back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from ...errors import ScenarioError
from ...scenario import Owner, Scenario, Term, columns
from ...scenario.format import PRODUCT_SETTINGS
from ..meaning.field_cells import write_cell
from ..meaning.product_sheets import UNCONNECTED_LABEL
from ..meaning.settings import VERSION_LABEL
from ..options import MAX_CELLS
from ..reading.workbooks import SETTINGS_SHEET
from .sheets import Sheet, Value

_EXCEL_COLUMNS = 16_384
_EXCEL_CELL_LETTERS = 32_767
_OWNER = "product"
_CLEARED = "none"
PRODUCT_LABEL = "Product"


def scenario_sheets(scenario: Scenario) -> list[Sheet]:
    """With products, each sheet starts with their column, which is empty in the shared rows."""
    data = scenario.to_dict()
    products: list[dict[str, Any]] = data.get("products", [])
    nodes: list[dict[str, Any]] = [{"kind": "stock"} | _flat(node) for node in data["nodes"]]
    nodes += [
        {_OWNER: product["id"], "id": name} | _flat(_spelled_out(changes))
        for product in products
        for name, changes in product.get("nodes", {}).items()
    ]
    # A row without an edge stands for a product's list that is empty.
    edges = data["edges"] + [
        {_OWNER: product["id"]} | edge
        for product in products
        if "edges" in product
        for edge in product["edges"] or [{}]
    ]
    shared = scenario.model_dump(mode="json", exclude={"nodes", "edges", "products"})
    sheets = [settings_sheet(_flat(shared)), node_sheet(nodes), edge_sheet(edges)]
    if products:
        own = [(product["id"], row) for product in products for row in _own_settings(product)]
        owners = [None] * len(sheets[0].rows) + [owner for owner, _ in own]
        sheets = [
            _by_product(replace(sheets[0], rows=[*sheets[0].rows, *(r for _, r in own)]), owners),
            _by_product(sheets[1], [node.get(_OWNER) for node in nodes]),
            _by_product(sheets[2], [edge.get(_OWNER) for edge in edges]),
        ]
    sheets += _demand_sheets(nodes, by_product=bool(products))
    cells = sum(len(sheet.header) * (len(sheet.rows) + 1) for sheet in sheets)
    if cells > MAX_CELLS:
        raise _too_large(cells)
    return sheets


def _spelled_out(changes: dict[str, Any]) -> dict[str, Any]:
    """Write "none" where a product clears a field, as an empty cell keeps the shared value."""
    kept = {name: value for name, value in changes.items() if value not in (None, [])}
    return kept | {_first_column("node", name): _CLEARED for name in changes if name not in kept}


def _own_settings(product: dict[str, Any]) -> Iterator[list[Value]]:
    """The row that declares the product, and one for each setting that it replaces or clears."""
    yield [PRODUCT_LABEL, None, None]
    terms = columns("setting")
    own = {name: value for name, value in product.items() if name in PRODUCT_SETTINGS}
    for path, value in _flat(own).items():
        term = terms[_first_column("setting", path)]
        yield [term.header, write_cell(term, value), None]
    for node in product.get("unconnected", ()):
        yield [UNCONNECTED_LABEL, node, None]


def _first_column(owner: Owner, field: str) -> str:
    return next(path for path in columns(owner) if f"{path}.".startswith(f"{field}."))


def _by_product(sheet: Sheet, owners: Sequence[str | None]) -> Sheet:
    return Sheet(
        sheet.name,
        [PRODUCT_LABEL, *sheet.header],
        [[owner, *row] for owner, row in zip(owners, sheet.rows, strict=True)],
        {0: "@"} | {column + 1: code for column, code in sheet.formats.items()},
        {column + 1: choices for column, choices in sheet.choices.items()},
    )


def settings_sheet(values: dict[str, Any]) -> Sheet:
    """A row for each setting that the scenario's format version has."""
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
    cell = value if value == _CLEARED else write_cell(term, value)
    if isinstance(cell, str) and len(cell) > _EXCEL_CELL_LETTERS:
        message = f"A list of {len(value):,} {term.header.lower()} does not fit in a cell."
        raise ScenarioError(f"{message} Save the scenario as JSON.")
    return cell


def _demand_sheets(nodes: Sequence[dict[str, Any]], by_product: bool) -> list[Sheet]:
    """A column for each node, and a block of rows for each product."""
    blocks: dict[str | None, dict[str, list[float]]] = {}
    for node in nodes:
        if "demand.values" in node:
            blocks.setdefault(node.get(_OWNER), {})[node["id"]] = node["demand.values"]
    names = list(dict.fromkeys(name for series in blocks.values() for name in series))
    if (cells := len(names) * sum(max(map(len, s.values())) for s in blocks.values())) > MAX_CELLS:
        raise _too_large(cells)
    sheets, width = list[Sheet](), _EXCEL_COLUMNS - 1 - by_product
    for start in range(0, len(names), width):
        part = names[start : start + width]
        owned = [
            (owner, (period, *row))
            for owner, series in blocks.items()
            for period, row in enumerate(zip_longest(*(series.get(name, ()) for name in part)))
        ]
        title = f"Demand {len(sheets) + 1}" if sheets else "Demand"
        sheet = Sheet(title, ["Period", *part], [row for _, row in owned])
        sheets.append(_by_product(sheet, [owner for owner, _ in owned]) if by_product else sheet)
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
