"""The rows of an exported workbook that declare its products, and what each one clears."""

from dataclasses import replace

from ...scenario import columns
from ..reading.cells import Row, text_of
from .draft import Draft
from .network.nodes import Entry
from .settings import read_settings
from .table import Table

_DECLARED = "Product"
UNCONNECTED_LABEL = "Unconnected node"
_FIELDS = {term.header: path.split(".")[0] for path, term in columns("setting").items()}


def read_all_settings(table: Table, draft: Draft) -> None:
    """Read the shared settings and each product's. A product's empty one clears the shared."""
    by_product: dict[str | None, list[Row]] = {}
    for row in table.rows:
        by_product.setdefault(table.product_of(row), []).append(row)
    for product, rows in by_product.items():
        labels = [text_of(row.cells[table.mapping.index("setting")]) for row in rows]
        labelled = dict(zip(labels, rows, strict=True))
        own = () if product is None else (_DECLARED, UNCONNECTED_LABEL)
        settings = [row for label, row in zip(labels, rows, strict=True) if label not in own]
        given = read_settings(replace(table, rows=settings))
        if own and UNCONNECTED_LABEL in labelled:
            nodes = [
                text_of(row.cells[table.mapping.index("value")])
                for label, row in zip(labels, rows, strict=True)
                if label == UNCONNECTED_LABEL
            ]
            given["unconnected"] = Entry(table, labelled[UNCONNECTED_LABEL], {"unconnected": nodes})
        filled = {path.split(".")[0] for path in given}
        for label, row in labelled.items() if product is not None else ():
            if label in _FIELDS and (name := _FIELDS[label]) not in filled:
                given[name] = Entry(table, row, {name: None})
        draft.inputs_for(product).settings |= given


def without_empty_lists(table: Table, draft: Draft) -> Table:
    """Take out the rows that hold only a product, which say that it has no edges."""
    if table.state.verbatim and "product" in table.mapping:
        for row in table.rows:
            if len(row.filled) == 1 and (product := table.product_of(row)) is not None:
                draft.inputs_for(product).lanes = []
        table.rows = [row for row in table.rows if len(row.filled) > 1 or not table.product_of(row)]
    return table
