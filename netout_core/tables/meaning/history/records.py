"""A demand table, in any layout, as records of a time, a node, a product and a quantity."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ....arrays import Floats, Ints
from ....scenario import QUANTITY
from ...findings import refusal
from ...reading.cells import cells_in
from ..quantity_columns import doubt_quantity
from ..statuses import apply_statuses, ask_about_other_lines, doubt_mixed_units
from ..stock_flags import FLAG_FIELDS, out_of_stock_in
from ..table import Table
from .nodes_and_products import NONE, nodes_of, products_of, read_column_labels
from .summary import Tally
from .times import SUBTOTAL, Times, read_times
from .year_rollover import past_new_year


@dataclass
class Records:
    """A history's figures in flat arrays, with an entry for each cell. An empty cell is NaN.

    `cells` has each one's place in the table, counted row by row over the `columns` of figures.
    `nodes` and `products` index the names in `ImportState`. `out_of_stock` is 1, 0 or NaN.
    """

    table: Table
    columns: list[int]
    times: Times
    cells: Ints
    ticks: Ints
    nodes: Ints
    products: Ints
    quantities: Floats
    out_of_stock: Floats | None = None

    @property
    def rows(self) -> Ints:
        return self.cells // len(self.columns)

    def place(self, index: int) -> str:
        row, column = divmod(int(self.cells[index]), len(self.columns))
        return self.table.place(self.table.rows[row], self.columns[column])


def read_records(table: Table, tally: Tally) -> Records | None:
    """None if the table has problems, which are then recorded."""
    problems = table.state.findings.problems
    known = len(problems)
    columns = table.columns("quantity") or table.columns("series")
    if "quantity" in table.mapping and "time" not in table.mapping:
        message = "No column holds the date or period. Set the column mapping (--column)."
        raise refusal(table.place(table.header_row), message)
    shape = (len(table.rows), len(columns))
    across = read_column_labels(table, columns)
    nodes = nodes_of(table, columns, across)
    products = products_of(table, columns, across)
    times = read_times(table, columns, across.times)
    ask_about_other_lines(table)
    doubt_mixed_units(table)
    wanted = np.broadcast_to(nodes != NONE, shape)
    flagged = columns if table.flags else table.columns(*FLAG_FIELDS)[:1]
    out = np.broadcast_to(out_of_stock_in(table, flagged), shape) if flagged else None
    if table.flags:
        quantities = np.zeros(shape)
    else:
        doubt_quantity(table)
        quantities = _figures(table, columns, wanted, tally)
    if len(problems) > known or times is None:
        return None
    series = np.broadcast_to(
        (products[:, :1] + 1) * (nodes.max() + 2) + nodes[:, :1], (shape[0], 1)
    )
    times.ticks = past_new_year(table, times, series[:, 0])
    ticks, nodes, products = (np.broadcast_to(a, shape) for a in (times.ticks, nodes, products))
    quantities[ticks == SUBTOTAL] = np.nan
    tally.given += float(np.nansum(quantities))
    cancelled = _net(table, quantities, wanted, tally)
    kept = wanted & (ticks != SUBTOTAL) & ~cancelled[:, None]
    filled = ticks[kept & ~np.isnan(quantities)]
    if times.crossed and len(filled):
        # A grid of years and months has cells for the months that are yet to come.
        kept &= (ticks >= filled.min()) & (ticks <= filled.max())
    if (products != NONE).any() and not (table.state.verbatim or table.state.options.sum_products):
        kept &= ~_without_product(table, kept & (products == NONE), quantities, tally)
    arrays = (
        array[kept] for array in (ticks, nodes, products, quantities, out) if array is not None
    )
    return Records(table, columns, times, np.flatnonzero(kept), *arrays)


def _without_product(
    table: Table, lacking: np.ndarray, quantities: Floats, tally: Tally
) -> np.ndarray:
    """Warn of rows that have no product, such as an order's freight, and return them to drop."""
    if len(rows := np.flatnonzero(lacking.any(axis=1))):
        table.state.findings.doubt(
            f"Rows without a product were left out, {len(rows):,} in all",
            table.place(table.rows[rows[0]], table.column("product")),
            "If they are demand, type their product.",
        )
        tally.change("without a product", -np.nansum(quantities[lacking]))
    return lacking


def _figures(table: Table, columns: list[int], wanted: np.ndarray, tally: Tally) -> Floats:
    """NaN where a cell is empty or not `wanted`."""
    quantities = np.column_stack([_column(table, c, wanted[:, at]) for at, c in enumerate(columns)])
    for row, at in np.argwhere(quantities > QUANTITY)[:5]:
        message = f"A demand must be at most {QUANTITY:,.0f}. Use a larger unit."
        table.refuse(table.rows[row], columns[at], message)
    unwanted = (table.rows[row].cells[columns[at]] for row, at in np.argwhere(~wanted).tolist())
    for reason, left_out in (
        ("for names that are no nodes", table.sum_of(unwanted)),
        ("left out by filters", table.rough_sum(table.filtered)),
    ):
        tally.given += left_out
        tally.change(reason, -left_out)
    return quantities


def _column(table: Table, column: int, wanted: np.ndarray) -> Floats:
    """A column's numbers. Each distinct cell is parsed once, as a long table has few."""
    rows = table.rows if wanted.all() else [table.rows[at] for at in np.flatnonzero(wanted)]
    cells = list(cells_in(rows, column))
    firsts = dict(zip(reversed(cells), reversed(rows), strict=True))
    numbers = {
        cell: np.nan
        if (number := table.number(firsts[cell], column, count=count)) is None
        else number
        for cell, count in Counter(cells).items()
    }
    figures = np.full(len(table.rows), np.nan)
    figures[wanted] = list(map(numbers.__getitem__, cells))
    return figures


def _net(table: Table, quantities: Floats, wanted: np.ndarray, tally: Tally) -> np.ndarray:
    """Net the returns against the quantities, in place, and return which rows are cancelled."""
    given = np.nansum(quantities, axis=1)
    cancelled = apply_statuses(table, quantities)
    tally.change("cancelled", -given[cancelled].sum())
    if (column := table.column("returns")) is not None and "quantity" in table.mapping:
        returned = np.abs(np.nan_to_num(_column(table, column, wanted[:, 0])))
        rows = np.flatnonzero(returned)
        quantities[rows, 0] = np.nan_to_num(quantities[rows, 0]) - returned[rows]
        for row in rows[:1]:
            table.note(table.rows[row], column, "return", "taken off the quantity", count=len(rows))
    tally.change("for returns", (np.nansum(quantities, axis=1) - given)[~cancelled].sum())
    return cancelled
