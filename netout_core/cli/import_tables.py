"""`netout import`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import ScenarioError
from ..files import dumps, load, read_bytes, refuse_to_overwrite, save
from ..library.import_options import ROLES, import_options
from ..tables import (
    Role,
    Upload,
    preview_import,
)
from ..tables.options import (
    DateOrder,
    DecimalMark,
    Distribution,
    LeadTimeUnit,
    MatrixCells,
    TimeUnit,
)
from .console import print_notices

_UNPLANNED = (
    "The policies share default targets. For a fair comparison, give each its own with netout plan."
)


def _option(help_text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=help_text, metavar=metavar, show_default=False)


def import_files(
    books: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[BOOK]...", help="Workbooks or tables, recognised by their headers."
        ),
    ] = None,
    edges: Annotated[
        list[Path] | None, _option("An edge table: from, to, lead time.", "FILE")
    ] = None,
    nodes: Annotated[list[Path] | None, _option("A node table.", "FILE")] = None,
    demand: Annotated[list[Path] | None, _option("A demand history, wide or long.", "FILE")] = None,
    stock: Annotated[
        list[Path] | None, _option("Today's stock, with any current rules.", "FILE")
    ] = None,
    open_orders: Annotated[list[Path] | None, _option("Orders under way.", "FILE")] = None,
    suppliers: Annotated[list[Path] | None, _option("Each product's suppliers.", "FILE")] = None,
    append: Annotated[
        bool, _option("Add the history to that of the scenario, by date.", None, "--append")
    ] = False,
    holding_rate: Annotated[
        float | None, _option("A year's holding cost, as a share of the value: 0.25.", "RATE")
    ] = None,
    into: Annotated[Path | None, _option("A scenario to put the tables into.", "SCENARIO")] = None,
    output: Annotated[
        Path | None, _option("Write here, not to standard output.", "OUT.json", "-o", "--output")
    ] = None,
    period: Annotated[TimeUnit | None, _option("Sum the history by this period.")] = None,
    fit: Annotated[Distribution | None, _option("Fit the history, do not replay it.")] = None,
    lead_time_unit: Annotated[LeadTimeUnit | None, _option("The unit of the lead times.")] = None,
    date_order: Annotated[DateOrder | None, _option("How to read 01/02/2024.")] = None,
    decimal_mark: Annotated[DecimalMark | None, _option("How to read 1,234.")] = None,
    encoding: Annotated[
        str | None, _option("The code page of files that are not Unicode.", "NAME")
    ] = None,
    sheet: Annotated[
        list[str] | None,
        _option(f"Set the role of a sheet or a file: {', '.join(ROLES)}.", "NAME=ROLE"),
    ] = None,
    column: Annotated[
        list[str] | None, _option("Read a column as a field, or ignore it.", "[ROLE:]HEADER=FIELD")
    ] = None,
    where: Annotated[
        list[str] | None,
        _option("Keep the rows with this value, or with != the others.", "[ROLE:]HEADER=VALUE"),
    ] = None,
    product: Annotated[str | None, _option("Read only this product.", "ID")] = None,
    sum_products: Annotated[bool, _option("Add the products up.", None, "--sum-products")] = False,
    products_across: Annotated[
        bool, _option("The history has a column for each product.", None, "--products-across")
    ] = False,
    node: Annotated[str | None, _option("The node of a table that names none.", "NAME")] = None,
    matrix: Annotated[MatrixCells | None, _option("What a from-to matrix holds.")] = None,
) -> None:
    """Make a scenario from spreadsheets. Doubts and notices go to standard error.

    Repeat a table's flag if it comes in several files.
    """
    by_role: dict[Role | None, list[Path] | None]
    by_role = {None: books, "edges": edges, "nodes": nodes, "demand": demand}
    by_role |= {"stock": stock, "open_orders": open_orders, "suppliers": suppliers}
    files = [(role, path) for role, paths in by_role.items() for path in paths or ()]
    refuse_to_overwrite(output, (path for _, path in files))
    uploads = [Upload(path.name, read_bytes(path), role) for role, path in files]
    if not uploads:
        raise ScenarioError("Give a workbook, or a table with --edges, --nodes or --demand.")
    base = load(into) if into else None
    settings = {
        "period": period,
        "fit": fit,
        "lead_time_unit": lead_time_unit,
        "date_order": date_order,
        "decimal_mark": decimal_mark,
        "encoding": encoding,
        "matrix": matrix,
        "node": node,
        "product": product,
        "products_across": products_across,
        "sum_products": sum_products,
        "append": append,
        "holding_rate": holding_rate,
    }
    options = import_options(uploads, base, settings, sheet or (), column or (), where or ())
    preview = preview_import(uploads, options, base)
    scenario, notices = preview.scenario, preview.notices
    if scenario is None:
        raise ScenarioError(preview.problems)
    for doubt in (notice for notice in notices if notice.doubt):
        print(f"Check: {doubt}", *doubt.choices, sep="\n  ", file=sys.stderr)
    if books:
        roles_read = "; ".join(f"{table.label} as {table.role}" for table in preview.tables)
        print_notices([f"Read {roles_read}. For another role, use --sheet NAME=ROLE."])
    print_notices(notice for notice in notices if not notice.doubt)
    own = (node.get("target") for one in scenario.products for node in one.nodes.values())
    if all(target is None for target in (*(node.target for node in scenario.stock_nodes), *own)):
        print_notices([_UNPLANNED])
    elif preview.appended:
        print_notices(["The targets are as they were. Bring them up to date with netout plan."])
    if output:
        save(scenario, output)
    else:
        print(dumps(scenario), end="")
