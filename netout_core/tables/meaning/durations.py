"""Times and rates, from the units in their headers to the scenario's periods."""

import math
from typing import Any

from ...scenario import columns
from ..headers import time_unit
from ..options import DAYS
from ..reading.cells import Row
from .table import Table

# How each rate grows with a period's length.
_RATE_POWERS = {
    path: term.about.rate
    for path, term in (columns("edge") | columns("node")).items()
    if term.about.rate
} | {"demand.poisson_mean": 1}


def stated_period(edge_tables: list[Table]) -> float | None:
    """Where nothing else sets a period's length in days, it is the lead times' unit."""
    for table in edge_tables:
        if (column := table.column("lead_time")) is not None and (unit := _unit(table, column)):
            table.reading.findings.say(
                f"A period is one {unit}, the unit of the lead times",
                table.place(None, column),
                "For another length, set the period (--period).",
            )
            return DAYS[unit]
    return None


def convert_rates(table: Table, rows: list[dict[str, Any]], period_days: float | None) -> None:
    """Bring what a header gives per week or per year, in the fields of `rows`, to one period."""
    units = {
        name: time_unit(table.header[column])
        for column, name in enumerate(table.mapping)
        if name in _RATE_POWERS
    }
    if "demand.sd" in units:
        units["demand.sd"] = units["demand.sd"] or units.get("demand.mean")
    for name, unit in units.items():
        place, key = table.place(None, table.column(name)), name.replace("poisson_", "")
        given = [fields for fields in rows if key in fields]
        if unit and given and period_days is None:
            advice = "To convert them, set the period (--period)."
            table.reading.findings.say(f"Values per {unit} were read as per period", place, advice)
        elif unit and period_days and period_days != DAYS[unit]:
            factor = (period_days / DAYS[unit]) ** _RATE_POWERS[name]
            for fields in given:
                how = f"{fields[key]:g} to {fields[key] * factor:.4g}"
                done = f"converted from a {unit} to a period"
                table.note(None, table.column(name), "rate", done, how)
                fields[key] *= factor


def _length(days: float) -> str:
    return next((f"one {unit}" for unit in DAYS if DAYS[unit] == days), f"{days:.0f} days")


def _unit(table: Table, column: int) -> str | None:
    return table.reading.options.lead_time_unit or table.time_unit(column)


class Durations:
    """Reads one column. `period_days` is a period's length, where the history or the user told.

    A column that names no unit has that of the column `like`.
    """

    def __init__(
        self,
        table: Table,
        column: int,
        noun: str,
        period_days: float | None,
        like: int | None = None,
    ) -> None:
        self._table, self._column, self._noun = table, column, noun
        self._unit = _unit(table, column) or (None if like is None else _unit(table, like))
        self._scale = DAYS[self._unit] / period_days if self._unit and period_days else 1.0
        if not self._unit and period_days and any(row.cells[column] != "" for row in table.rows):
            table.reading.findings.say(
                f"The {noun}s name no unit, and were read as periods of {_length(period_days)}",
                table.place(None, column),
                "If they are in another, set the lead time unit (--lead-time-unit).",
            )

    def periods(self, row: Row) -> float | None:
        table, column = self._table, self._column
        given = table.number(row, column, self._unit)
        if given is None:
            return None
        if given < 0:
            table.refuse(row, column, f"A {self._noun} of {given:g} is negative. Mend it.")
            return None
        periods = round(min(given * self._scale, 1e15), 9)
        if self._scale != 1:
            done = f"converted from {self._unit}s to periods"
            table.note(row, column, self._noun, done, f"{given:g} to {periods:.4g}")
        return periods

    def read(self, row: Row, least: int) -> int | None:
        table, column = self._table, self._column
        if (periods := self.periods(row)) is None:
            return None
        whole = max(math.ceil(periods), least)
        if whole != periods:
            done = f"raised to {least}" if periods == 0 else "rounded up to whole periods"
            table.note(row, column, self._noun, done, f"{periods:.6g} to {whole}")
        return whole
