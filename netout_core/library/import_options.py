"""An import's options as the command and `read_tables` take them: by sheets' names and headers."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from pydantic import ValidationError

from ..errors import ScenarioError, quoted
from ..scenario import Scenario
from ..tables import ImportOptions, RowFilter, TablePreview, TableRole, Upload, list_tables
from ..tables.options import StockFlags
from ..tables.reading.cells import column_letter

ROLES = (*get_args(TableRole), *get_args(StockFlags))


def import_options(
    uploads: Sequence[Upload],
    into: Scenario | None,
    settings: Mapping[str, Any],
    sheet: Sequence[str],
    column: Sequence[str],
    where: Sequence[str],
) -> ImportOptions:
    """`settings` are the plain options. The others name what only a look at the tables can find."""
    try:
        options = ImportOptions(**settings)
        if sheet:
            roles = _roles(sheet, list_tables(uploads, options, into))
            options = options.model_copy(update={"roles": roles})
        if column or where:
            tables = list_tables(uploads, options, into)
            chosen = {"columns": _columns(column, tables), "filters": _filters(where, tables)}
            options = options.model_copy(update=chosen)
    except ValidationError as failure:
        raise _refused(failure) from None
    return options


def _refused(failure: ValidationError) -> ScenarioError:
    fault = failure.errors()[0]
    name = str(fault["loc"][0])
    if name == "holding_rate":
        return ScenarioError("--holding-rate must be above 0 and at most 1, such as 0.25 for 25%.")
    if fault["type"].endswith("too_long"):
        return ScenarioError(f"An option's {name} is too long. {fault['msg']}.")
    given = quoted(fault["input"])
    return ScenarioError(f"--{name.replace('_', '-')} cannot be {given}. {fault['msg']}.")


def _roles(choices: Sequence[str], tables: Sequence[TablePreview]) -> dict[str, str]:
    roles: dict[str, str] = {}
    for choice in choices:
        name, _, role = choice.casefold().rpartition("=")
        keys = [t.key for t in tables if f", {t.label.casefold()}".endswith(f", {name}")]
        if not keys or role not in ROLES:
            raise ScenarioError(
                f"--sheet {quoted(choice)} must be NAME=ROLE, with one of {', '.join(ROLES)} "
                f"for the role. The tables are {'; '.join(table.label for table in tables)}."
            )
        roles |= dict.fromkeys(keys, role)
    return roles


def _columns(
    choices: Sequence[str], tables: Sequence[TablePreview]
) -> dict[str, dict[int, str | None]]:
    columns: dict[str, dict[int, str | None]] = {}
    for choice in choices:
        header, _, field = choice.casefold().rpartition("=")
        found = _named(header, [t for t in tables if field in t.fields or field == "ignore"])
        if not found:
            fields = ", ".join(dict.fromkeys(name for table in tables for name in table.fields))
            raise ScenarioError(
                f"--column {quoted(choice)} must be HEADER=FIELD, with a column's header or "
                f"letter, and a field of its table: {fields}, or ignore."
            )
        for key, index in found:
            columns.setdefault(key, {})[index] = None if field == "ignore" else field
    return columns


def _filters(
    choices: Sequence[str], tables: Sequence[TablePreview]
) -> dict[str, dict[int, RowFilter]]:
    filters: dict[str, dict[int, RowFilter]] = {}
    for choice in choices:
        header, equals, value = choice.partition("=")
        keep = not header.endswith("!")
        found = _named(
            header.removesuffix("!").casefold(), [t for t in tables if t.role != "ignore"]
        )
        if not (equals and found):
            headers = ", ".join(
                dict.fromkeys(text for t in tables for text in t.header[:20] if text)
            )
            raise ScenarioError(
                f"--where {quoted(choice)} must be HEADER=VALUE or HEADER!=VALUE, with a column's "
                f"header or letter. The headers are {headers}."
            )
        for key, index in found:
            before = filters.setdefault(key, {}).get(index, RowFilter(values=(), keep=keep))
            if before.keep != keep:
                raise ScenarioError(f"--where has both = and != for {quoted(header)}. Use one.")
            filters[key][index] = RowFilter(values=(*before.values, value), keep=keep)
    return filters


def _named(name: str, tables: list[TablePreview]) -> list[tuple[str, int]]:
    """The columns of this header or letter, which may follow a role and a colon."""
    role, _, rest = name.partition(":")
    within = [table for table in tables if rest and table.role == role]
    name, tables = (rest.strip(), within) if within else (name.strip(), tables)
    return _find(tables, name, by_letter=False) or _find(tables, name, by_letter=True)


def _find(tables: list[TablePreview], name: str, *, by_letter: bool) -> list[tuple[str, int]]:
    return [
        (table.key, index)
        for table in tables
        for index, header in enumerate(table.header)
        if (column_letter(index) if by_letter else header).casefold() == name
    ]
