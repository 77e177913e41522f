"""The import of `netout import`, for paths and DataFrames."""

import os
import re
import shlex
import sys
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, get_args

from ..errors import Problem, ScenarioError, quoted
from ..files import load, read_bytes
from ..scenario import Scenario, require_scenario, suggestion
from ..tables import Choice, ImportOptions, Question, Role, Upload, import_tables
from .frame_cells import frame_cells, has_row_numbers
from .import_options import import_options

if TYPE_CHECKING:
    import pandas

Table: TypeAlias = "str | os.PathLike[str] | pandas.DataFrame | pandas.Series"
Tables: TypeAlias = "Table | Sequence[Table] | None"

_BY_NAME = ("sheet", "column", "where")
_SETTINGS = [
    name for name in ImportOptions.model_fields if name not in ("roles", "columns", "filters")
]
_KEYWORDS = (*get_args(Role), "into", *_BY_NAME, *_SETTINGS)
_FLAG = re.compile(rf"--({'|'.join(_KEYWORDS).replace('_', '-')})(?![\w-])")
_UNNAMED_INDEX = (
    'An index of whole numbers is read only if it has a name, as after rename_axis("node").'
)


def read_tables(
    *books: Table,
    edges: Tables = None,
    nodes: Tables = None,
    demand: Tables = None,
    stock: Tables = None,
    open_orders: Tables = None,
    suppliers: Tables = None,
    into: Scenario | str | os.PathLike[str] | None = None,
    verbose: bool = False,
    **options: Any,
) -> Scenario:
    """A scenario from spreadsheets or DataFrames, read as `netout import` reads them.

    Each table is a path, a DataFrame or a Series, or a list of them. An index counts as the first
    columns, unless it is of whole numbers and has no name: `rename_axis("node")` gives it one.
    NaN is an empty cell, which in sales means 0. A week's date is its first day, unless it is
    headed "week ending". Messages count rows as a spreadsheet does, with the header as row 1.

    Each sign that a table was misread gives a warning.

    Parameters
    ----------
    *books
        Workbooks or tables, whose roles are told by their headers.
    edges
        `from` and `to`, and perhaps `lead_time`, `fraction`, `capacity` and `unit_cost`.
    nodes
        A row for each node, with fields such as `holding_cost`.
    demand
        Sales: a list of date, node and quantity, or a column for each node.
    stock, open_orders, suppliers
        Today's stock, the orders under way, and each product's suppliers.
    into : Scenario or path, optional
        A scenario to put the tables into, such as a network from `from_networkx`.
    verbose : bool
        Also print the routine notices of what was changed or assumed.
    **options
        The command's other flags: `append`, `period`, `fit`, `lead_time_unit`, `date_order`,
        `decimal_mark`, `encoding`, `matrix`, `node`, `product`, `products_across`, `sum_products`
        and `holding_rate`. `sheet`, `column` and `where` take the command's text, or a list of
        such, as in `column="Menge=quantity"` or `where=["Channel!=Web", "Status=open"]`.

    Returns
    -------
    Scenario

    Raises
    ------
    ScenarioError
        It names each cell that cannot be read, and each question that an option must settle.

    Examples
    --------
    >>> import pandas as pd
    >>> lanes = pd.DataFrame({"from": ["Mill"], "to": ["Shop"], "lead time (days)": [14]})
    >>> weeks = pd.date_range("2025-01-06", periods=4, freq="7D")
    >>> sales = pd.DataFrame({"Shop": [12, 9, 14, 11]}, index=weeks)
    >>> scenario = netout.read_tables(edges=lanes, demand=sales)
    >>> scenario.calendar.period, scenario.periods, scenario.edges[0].lead_time
    ('week', 4, 2)
    """
    for name in options:
        if name not in _KEYWORDS:
            hint = suggestion(name, _KEYWORDS) or f" It takes {', '.join(_KEYWORDS)}."
            raise TypeError(f"read_tables() has no option {quoted(name)}.{hint}")
    by_role: dict[Role | None, Tables]
    by_role = {None: books, "edges": edges, "nodes": nodes, "demand": demand}
    by_role |= {"stock": stock, "open_orders": open_orders, "suppliers": suppliers}
    uploads = [upload for role, tables in by_role.items() for upload in _uploads(tables, role)]
    if not uploads:
        raise ScenarioError("Give a workbook, or a table as edges=, nodes= or demand=.")
    base = load(into) if isinstance(into, str | os.PathLike) else into
    if base is not None:
        require_scenario(base)
    by_name = [_texts(options.pop(name, None)) for name in _BY_NAME]
    settings = {name: value for name, value in options.items() if value is not None}
    try:
        scenario, notices = import_tables(
            uploads, import_options(uploads, base, settings, *by_name), base
        )
    except ScenarioError as error:
        problems = list(map(_for_python, error.problems))
        if any(map(_lost_index, _flat([*by_role.values()]))):
            problems.append(Problem(_UNNAMED_INDEX))
        raise ScenarioError(problems) from None
    for notice in notices:
        said = "\n  ".join([_with_keywords(str(notice)), *map(_as_argument, notice.choices)])
        if notice.doubt:
            warnings.warn(said, stacklevel=2)
        elif verbose:
            print(said)
    return scenario


def _uploads(given: Tables, role: Role | None) -> Iterator[Upload]:
    tables = [] if given is None else _flat(given)
    for number, table in enumerate(tables, start=1):
        name = (role or "table") + (f" {number}" if len(tables) > 1 else "")
        if isinstance(table, str | os.PathLike):
            yield Upload(Path(table).name, read_bytes(table), role)
        elif _is_frame(table):
            yield Upload(name, b"", role, frame_cells(table, name, role))
        else:
            mend = "Give a path or a pandas DataFrame."
            if hasattr(table, "is_directed"):
                mend = "Give a graph as into=netout.from_networkx(graph)."
            raise ScenarioError([Problem(f"This {type(table).__name__} is no table. {mend}", name)])


def _is_frame(table: object) -> TypeGuard["pandas.DataFrame | pandas.Series"]:
    pandas = sys.modules.get("pandas")  # a caller who has not imported it has none of its tables
    return pandas is not None and isinstance(table, pandas.DataFrame | pandas.Series)


def _lost_index(table: object) -> bool:
    """Whether an index was left out that does not simply count from 0."""
    return _is_frame(table) and has_row_numbers(table) and [*table.index] != [*range(len(table))]


def _flat(given: Any) -> list[Any]:
    """Also takes what `Path.glob` gives."""
    several = isinstance(given, list | tuple | Iterator) and not hasattr(given, "read")
    return [table for entry in given for table in _flat(entry)] if several else [given]


def _texts(given: Any) -> list[str]:
    if isinstance(given, dict):
        return [f"{name}={value}" for name, value in given.items()]
    return [] if given is None else list(map(str, _flat(given)))


def _for_python(problem: Problem) -> Problem:
    """The importer's messages name the command's flags."""
    message = _with_keywords(problem.message)
    if isinstance(problem, Question):
        return Problem("\n  ".join([message, *map(_as_argument, problem.choices)]), problem.place)
    return replace(problem, message=message)


def _with_keywords(text: str) -> str:
    return _FLAG.sub(lambda flag: f"{flag[1].replace('-', '_')}=", text)


def _as_argument(choice: Choice) -> str:
    """From "--where A --where B" to where=['A', 'B']."""
    flag, *rest = shlex.split(choice.flag)
    values = rest[::2]
    value = values if len(values) > 1 else values[0] if values else True
    return f"{choice.label}: {_with_keywords(flag)}{value!r}"
