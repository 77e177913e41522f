"""Weeks or months that have no year, and start again at 1."""

from collections.abc import Sequence

import numpy as np

from ....arrays import Ints
from ..table import Table
from .times import SUBTOTAL, Times


def past_new_year(table: Table, times: Times, series: Ints) -> Ints:
    """Renumber weeks or months without a year, so that 51, 52, 1, 2 becomes 51, 52, 53, 54.

    `series` tells for each row which node and product it is about.
    """
    by_row = times.ticks.shape[1] == 1
    if times.dated or table.state.verbatim or not (by_row or times.ticks.shape[0] == 1):
        return times.ticks
    result = times.ticks.flatten()
    kept = np.flatnonzero(result != SUBTOTAL)
    ticks, keys = result[kept], series[kept] if by_row else np.zeros(len(kept), np.intp)
    top = int(ticks.max())
    usual = {"week": 52, "month": 12}.get(
        times.unit or "", {12: 12, 13: 13, 52: 52, 53: 52}.get(top)
    )
    if not usual or top > usual + 1 or ticks.min() < 0 or times.unit == "day":
        return times.ticks
    once_each = len(np.unique(keys * (top + 1) + ticks)) == len(ticks)
    if times.unit is None and once_each and len(np.unique(ticks)) > top - ticks.min():
        return times.ticks
    years = _years(ticks, keys, usual)
    if (
        years is None
        or not years.any()
        or (by_row and _split_by_other_column(table, kept, keys, years))
    ):
        return times.ticks
    # In a table that is sorted by time, a node may start in a later year than the others.
    overall = _years(ticks, np.zeros_like(keys), usual)
    if overall is not None and overall.max() == years.max():
        years = overall
    elif len(np.unique(keys[years == years.max()])) < len(np.unique(keys)):
        table.state.findings.doubt(
            "The periods have no year, and not all nodes have as many years",
            table.place(),
            "Each was read from the first year on. If one starts later, add a column of years.",
        )
    lengths = np.full(int(years.max()) + 1, usual)
    np.maximum.at(lengths, years, ticks)
    message = f"The periods start again at 1, and were read as {len(lengths)} years in a row"
    table.state.findings.say(message, table.place())
    result[kept] = ticks + (np.cumsum(lengths) - lengths)[years]
    return result.reshape(times.ticks.shape)


def _years(ticks: Ints, keys: Ints, length: int) -> Ints | None:
    """For each row, how often its series has restarted at 1. None if a series is out of order."""
    order = np.argsort(keys, kind="stable")
    same = np.diff(keys[order]) == 0
    steps = np.diff(ticks[order]) * same
    again = steps <= -0.8 * length
    if ((steps < 0) & ~again).any() or (steps > 0.7 * length).any():
        return None
    counted = np.concatenate([[0], np.cumsum(again)])
    years = np.empty_like(ticks)
    years[order] = counted - np.maximum.accumulate(counted * np.concatenate([[True], ~same]))
    return years


def _split_by_other_column(table: Table, rows: Ints, keys: Ints, years: Ints) -> bool:
    """Whether an ignored column, such as a channel, changes just where the periods start again."""
    blocks = keys * (int(years.max()) + 1) + years

    def count(groups: Ints, codes: Ints) -> int:
        return len(np.unique(groups * (int(codes.max()) + 1) + codes))

    columns: Sequence[Ints] = [table.distinct(column).codes[rows] for column in table.columns(None)]
    return any(
        count(keys, codes) == count(blocks, codes) == len(np.unique(blocks)) for codes in columns
    )
