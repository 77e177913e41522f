"""Lead times and processing times, in whole periods."""

import math

from .cells import Row
from .options import DAYS
from .table import Table


class Durations:
    """Reads one column. `period_days` is a period's length, where the history or the user told."""

    def __init__(self, table: Table, column: int, noun: str, period_days: float | None) -> None:
        self._table, self._column, self._noun = table, column, noun
        options, findings = table.reading.options, table.reading.findings
        self._unit = options.lead_time_unit or table.time_unit(column)
        self._scale = DAYS[self._unit] / period_days if self._unit and period_days else 1.0
        place = table.place(None, column)
        if all(row.cells[column] == "" for row in table.rows):
            return
        if not self._unit and period_days not in (None, 1):
            findings.say(
                f"The {noun}s name no unit, and were read as periods of {period_days:.3g} days",
                place,
                "If they are not, set the lead time unit (--lead-time-unit).",
            )
        elif self._unit not in (None, "day") and not period_days:
            findings.say(f"One period is one {self._unit}, as the {noun}s are", place)

    def read(self, row: Row, least: int) -> int | None:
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
        whole = max(math.ceil(periods), least)
        if whole != periods:
            done = f"raised to {least}" if periods == 0 else "rounded up to whole periods"
            table.note(row, column, self._noun, done, f"{periods:.6g} to {whole}")
        return whole
