"""A DataFrame as the rows of cells that a sheet with the same table would have."""

import datetime
import numbers
from typing import TYPE_CHECKING, Any

import numpy as np

from ..tables import MAX_CELLS, Role
from ..tables.reading.cells import Cell, check_size

if TYPE_CHECKING:
    import pandas

# What the unnamed levels of an index hold, by the table's role. A history's are told by content.
_INDEX_HEADERS: dict[Role | None, tuple[str, ...]] = {"edges": ("from", "to")}
_LARGEST_EXACT = 2**53


def frame_cells(
    table: "pandas.DataFrame | pandas.Series", name: str, role: Role | None
) -> list[list[Cell]]:
    """The header, and then a row for each of the table's. An index that says something leads."""
    import pandas

    if isinstance(table, pandas.Series):
        table = table.to_frame("quantity" if table.name is None else table.name)
    check_size(name, len(table), table.size, MAX_CELLS)
    table = _with_one_header(table)
    columns = [*_index_columns(table, role), *table.items()]
    header = [_cell(title) for title, _ in columns]
    return [header, *map(list, zip(*(_cells(values) for _, values in columns), strict=True))]


def _with_one_header(table: "pandas.DataFrame") -> "pandas.DataFrame":
    """A pivot table with several levels of columns becomes the list that it was made from."""
    while table.columns.nlevels > 1:
        names = table.columns.names
        # pivot_table puts the figures' own names, such as "quantity", in a level without a name.
        levels = [level for level, name in enumerate(names) if name is not None]
        if not levels or len(levels) == len(names):
            levels = list(range(len(names)))
        stacked = table.stack(levels, future_stack=True).dropna(how="all")
        table = stacked if stacked.ndim == 2 else stacked.to_frame("quantity")
    return table


def has_row_numbers(table: "pandas.DataFrame | pandas.Series") -> bool:
    """Whether the index is taken to only number the rows, as it does after a filter or a sort."""
    index = table.index
    is_matrix = table.ndim == 2 and index.equals(table.columns)  # from-to, of numbered nodes
    return index.names == [None] and index.dtype.kind in "iu" and not is_matrix


def _index_columns(table: "pandas.DataFrame", role: Role | None) -> list[tuple[Any, Any]]:
    index = table.index
    if has_row_numbers(table):
        return []
    usual = _INDEX_HEADERS.get(role, ()) if index.nlevels == 2 else ()
    return [
        (name if name is not None else usual[level] if usual else "", index.get_level_values(level))
        for level, name in enumerate(index.names)
        if name not in table.columns  # set_index(drop=False) leaves it in both
    ]


def _cells(values: "pandas.Series | pandas.Index") -> list[Cell]:
    """A long table repeats a few values, so each is converted once."""
    import pandas

    try:
        codes, distinct = pandas.factorize(values)
    except TypeError:  # cells that hold lists
        codes, distinct = pandas.factorize(values.map(_listed))
    known = [*map(_cell, distinct.array), ""]  # a missing value has the code -1
    return [known[code] for code in codes.tolist()]


def _listed(value: object) -> object:
    if isinstance(value, list | tuple | np.ndarray):
        return "; ".join(map(str, value))
    return str(value) if isinstance(value, dict | set) else value


def _cell(value: Any) -> Cell:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(days=1)} days"
    if isinstance(value, numbers.Integral):
        return float(value) if abs(int(value)) <= _LARGEST_EXACT else str(value)
    if isinstance(value, numbers.Real):
        # By way of its text, so that 0.1 in single precision stays 0.1.
        return float(str(value)) if np.isfinite(float(value)) else str(value)
    moment = getattr(value, "start_time", value)  # of a Period
    if isinstance(moment, datetime.datetime):
        return str(moment.replace(tzinfo=None, microsecond=0)).removesuffix(" 00:00:00")
    return str(_listed(value)).strip()
