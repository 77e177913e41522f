"""`netout import`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from ..errors import ScenarioError, quoted
from ..files import dumps, load, read_bytes, save
from ..tables import (
    ImportOptions,
    Role,
    TablePreview,
    TableRole,
    Upload,
    import_tables,
    preview_import,
)
from ..tables.options import DateOrder, DecimalMark, Distribution, TimeUnit
from ..tables.reading.cells import column_letter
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
    edges: Annotated[Path | None, _option("An edge table: from, to, lead time.", "FILE")] = None,
    nodes: Annotated[Path | None, _option("A node table.", "FILE")] = None,
    demand: Annotated[Path | None, _option("A demand history, wide or long.", "FILE")] = None,
    into: Annotated[Path | None, _option("A scenario to put the tables into.", "SCENARIO")] = None,
    output: Annotated[
        Path | None, _option("Write here, not to standard output.", "OUT.json", "-o", "--output")
    ] = None,
    period: Annotated[TimeUnit | None, _option("Sum the history by this period.")] = None,
    fit: Annotated[Distribution | None, _option("Fit the history, do not replay it.")] = None,
    lead_time_unit: Annotated[TimeUnit | None, _option("The unit of the lead times.")] = None,
    date_order: Annotated[DateOrder | None, _option("How to read 01/02/2024.")] = None,
    decimal_mark: Annotated[DecimalMark | None, _option("How to read 1,234.")] = None,
    encoding: Annotated[
        str | None, _option("The code page of files that are not Unicode.", "NAME")
    ] = None,
    sheet: Annotated[
        list[str] | None,
        _option("Read a sheet as edges, nodes or demand, or ignore it.", "NAME=ROLE"),
    ] = None,
    column: Annotated[
        list[str] | None, _option("Read a column as a field, or ignore it.", "[ROLE:]HEADER=FIELD")
    ] = None,
) -> None:
    """Make a scenario from spreadsheets. Notices go to standard error."""
    files: list[tuple[Role | None, Path | None]] = [(None, book) for book in books or ()]
    files += [("edges", edges), ("nodes", nodes), ("demand", demand)]
    uploads = [Upload(path.name, read_bytes(path), role) for role, path in files if path]
    if not uploads:
        raise ScenarioError("Give a workbook, or a table with --edges, --nodes or --demand.")
    base = load(into) if into else None
    options = ImportOptions(
        period=period,
        fit=fit,
        lead_time_unit=lead_time_unit,
        date_order=date_order,
        decimal_mark=decimal_mark,
        encoding=encoding,
    )
    # The flags name sheets and headers, which only a look at the files can turn into keys.
    for name, choices, resolve in (("roles", sheet, _roles), ("columns", column, _columns)):
        if choices:
            preview = preview_import(uploads, options, base)
            if not preview.tables:
                raise ScenarioError(preview.problems)
            options = options.model_copy(update={name: resolve(choices, preview.tables)})
    scenario, notices = import_tables(uploads, options, base)
    print_notices(notices)
    if all(node.target is None for node in scenario.stock_nodes):
        print_notices([_UNPLANNED])
    if output:
        save(scenario, output)
    else:
        print(dumps(scenario), end="")


def _roles(choices: list[str], tables: Sequence[TablePreview]) -> dict[str, str]:
    roles: dict[str, str] = {}
    for choice in choices:
        name, _, role = choice.casefold().rpartition("=")
        keys = [t.key for t in tables if f", {t.label.casefold()}".endswith(f", {name}")]
        if not keys or role not in get_args(TableRole):
            raise ScenarioError(
                f"--sheet {quoted(choice)} must be NAME=ROLE, with edges, nodes, demand or ignore "
                f"for the role. The tables are {'; '.join(table.label for table in tables)}."
            )
        roles |= dict.fromkeys(keys, role)
    return roles


def _columns(
    choices: list[str], tables: Sequence[TablePreview]
) -> dict[str, dict[int, str | None]]:
    columns: dict[str, dict[int, str | None]] = {}
    for choice in choices:
        header, _, field = choice.casefold().rpartition("=")
        role, _, rest = header.partition(":")
        within = [table for table in tables if rest and table.role == role]
        header = (rest if within else header).strip()
        able = [t for t in within or tables if field in t.fields or field == "ignore"]
        found = _find(able, header, by_letter=False) or _find(able, header, by_letter=True)
        if not found:
            fields = ", ".join(dict.fromkeys(name for table in tables for name in table.fields))
            raise ScenarioError(
                f"--column {quoted(choice)} must be HEADER=FIELD, with a column's header or "
                f"letter, and a field of its table: {fields}, or ignore."
            )
        for key, index in found:
            columns.setdefault(key, {})[index] = None if field == "ignore" else field
    return columns


def _find(tables: list[TablePreview], name: str, *, by_letter: bool) -> list[tuple[str, int]]:
    return [
        (table.key, index)
        for table in tables
        for index, header in enumerate(table.header)
        if (column_letter(index) if by_letter else header).casefold() == name
    ]
