"""Times and rates, from the units in their headers to the scenario's periods."""

import math
from typing import Any, get_args

from ....errors import quoted
from ....scenario import columns
from ...findings import option, refusal
from ...headers import (
    duration_unit,
    has_word,
    match_fields,
    time_unit,
    unknown_unit,
    word_set,
    words_of,
)
from ...options import DAYS, LeadTimeUnit
from ...reading.cells import Cell, Row, cells_in, text_of
from ...vocabulary import LEAST, MOST, PERIODS, WORKING
from ..layout.samples import LABEL_COLUMNS
from ..table import Table

# How each rate grows with a period's length.
_RATE_POWERS = {
    path: term.about.rate
    for path, term in (columns("edge") | columns("node")).items()
    if term.about.rate
} | {"demand.poisson_mean": 1}
_LONGEST_LIKELY_DAYS = 183
_FEW_PERIODS = 4  # as likely to be quarters as days
_OTHER_TIMES = columns("node")  # a column of units is for the lead times


def stated_period(tables: list[Table]) -> float | None:
    """A period's length in days, from the lead times' unit. For when nothing else sets it."""
    for table in tables:
        if (column := table.column("lead_time")) is None:
            continue
        unit = _column_unit(table, column)
        if by_row := {found for found in _row_units(table, column).values() if found in DAYS}:
            unit = min(by_row, key=DAYS.__getitem__)
        if unit in DAYS:
            # Nobody orders by the minute, nor by the hour where other lead times take weeks.
            too_short = DAYS[unit] < (1 if len(by_row) > 1 else DAYS["hour"])
            unit, why = ("day", "") if too_short else (unit, ", the unit of the lead times")
            table.state.findings.say(
                f"A period is one {_spoken(unit)}{why}",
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
            table.state.findings.say(f"Values per {unit} were read as per period", place, advice)
        elif unit == "day" and period_days == DAYS["working_day"]:
            continue  # those are the days on which anything happens
        elif unit and period_days and period_days != DAYS[unit]:
            factor = (period_days / DAYS[unit]) ** _RATE_POWERS[name]
            for fields in given:
                how = f"{fields[key]:g} to {fields[key] * factor:.4g}"
                done = f"converted from a {_spoken(unit)} to a period"
                table.note(None, table.column(name), "rate", done, how)
                fields[key] *= factor


def length_name(days: float) -> str:
    units = (f"one {_spoken(unit)}" for unit in DAYS if DAYS[unit] == days)
    return next(units, f"{days:.0f} days")


def _spoken(unit: str) -> str:
    return unit.replace("_", " ")


def _column_unit(table: Table, column: int) -> str | None:
    """The unit of a column of times, which may be "period". None if it names none."""
    header = table.header[column]
    if told := table.state.options.lead_time_unit:
        return told
    if has_word(header, PERIODS):
        return table.time_unit(column) or "period"
    unit = table.time_unit(column)
    if unit == "minute" and _extremes(table, column):
        return None  # a minimum
    if unit == "minute" and header.lower().endswith("min"):
        _ask_unit(table, None, column, "min")
    if unit == "hour" and has_word(header, WORKING):
        _ask_unit(table, None, column, "working hours")
    if not unit and not _row_units(table, column) and (unknown := unknown_unit(header)):
        _ask_unit(table, None, column, unknown)
    return unit


def _row_units(table: Table, column: int) -> dict[Cell, str | None]:
    """What each cell of the column of units means, or None if it is not understood."""
    units = table.column("time_unit")
    if units is None or table.mapping[column] in _OTHER_TIMES:
        return {}
    cells = set(cells_in(table.rows, units)) - {""}
    return {
        cell: "period" if has_word(str(cell), PERIODS) else duration_unit(text_of(cell))
        for cell in cells
    }


def _ask_unit(table: Table, row: Row | None, column: int, unit: str) -> None:
    raise refusal(
        table.place(row, column),
        f"The unit {quoted(unit)} is not understood. Convert the times, or say what it stands for "
        "(--lead-time-unit).",
        (
            option(f"{_spoken(u).capitalize()}s", "lead_time_unit", u)
            for u in get_args(LeadTimeUnit)
        ),
    )


def _extremes(table: Table, column: int) -> list[int]:
    """The columns with the other end of the range, if this one has a minimum or a maximum."""
    header = table.header[column]
    other = MOST if has_word(header, LEAST) else LEAST if has_word(header, MOST) else None
    rest = set(words_of(header)) - word_set(f"{LEAST} {MOST}")
    return [
        at
        for at, text in enumerate(table.header)
        if other and has_word(text, other) and set(words_of(text)) - word_set(other) <= rest
    ]


class Durations:
    """Reads one column of times as periods, which are `period_days` long if that is known.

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
        self._table, self._column, self._noun, self._period_days = table, column, noun, period_days
        self._ask_about_range()
        self._doubt_other_times()
        self._unit, self._units = _column_unit(table, column), _row_units(table, column)
        if self._unit is None and like is not None:
            self._unit = _column_unit(table, like)

    def _ask_about_range(self) -> None:
        table, column = self._table, self._column
        if table.mapping[column] != "lead_time" or column in table.chosen:
            return
        if others := _extremes(table, column):
            choices = [
                table.column_choice(table.title(c), c, "lead_time") for c in (column, *others)
            ]
            message = "The lead times have a minimum and a maximum, but no mean. Which counts?"
            raise refusal(table.place(None, column), message, choices)

    def _doubt_other_times(self) -> None:
        """Warn of a second time that goes unread, such as transit beside production."""
        table, column = self._table, self._column
        if table.mapping[column] != "lead_time" or column in table.chosen:
            return
        for other in table.columns(None)[:LABEL_COLUMNS]:
            header = table.header[other]
            timed = "lead_time" in match_fields([header], table.role).values()
            if timed and other not in table.chosen and not has_word(header, f"{LEAST} {MOST}"):
                table.state.findings.doubt(
                    f"The lead times are those in {table.title(column)}, "
                    f"without {table.title(other)}",
                    table.place(),
                    "If an order waits for both, give their sum.",
                    [table.column_choice(f"Read {table.title(other)}", other, "lead_time")],
                )

    def periods(self, row: Row) -> float | None:
        """A cell's time in periods, not rounded."""
        table, column, unit = self._table, self._column, self._unit_of(row)
        given = table.number(row, column, unit if unit in DAYS else None)
        if given is None:
            return None
        if given < 0:
            table.refuse(row, column, f"A {self._noun} of {given:g} is negative. Mend it.")
            return None
        if unit is None and self._period_days and not table.state.verbatim:
            table.state.findings.say(
                f"The {self._noun}s name no unit, and were read as periods of "
                f"{length_name(self._period_days)}",
                table.place(None, column),
                "If they are in another, set the lead time unit (--lead-time-unit).",
            )
            if given * self._period_days > _LONGEST_LIKELY_DAYS > given > _FEW_PERIODS:
                table.state.findings.doubt(
                    f"Read as periods, a {self._noun} is over half a year",
                    table.place(row, column),
                    choices=[option("They are days", "lead_time_unit", "day")],
                )
        if unit is None or unit == "period" or self._period_days in (None, DAYS[unit]):
            return round(min(given, 1e15), 9)
        periods = round(min(given * DAYS[unit] / (self._period_days or 1), 1e15), 9)
        done = f"converted from {_spoken(unit)}s to periods"
        table.note(row, column, self._noun, done, f"{given:g} to {periods:.4g}")
        return periods

    def read(self, row: Row, least: int) -> int | None:
        if (periods := self.periods(row)) is None:
            return None
        whole = max(math.ceil(periods), least)
        if whole != periods:
            done = f"raised to {least}" if periods == 0 else "rounded up to whole periods"
            self._table.note(row, self._column, self._noun, done, f"{periods:.6g} to {whole}")
        return whole

    def _unit_of(self, row: Row) -> str | None:
        table, units = self._table, self._table.column("time_unit")
        if units is None or not self._units or row.cells[self._column] == "":
            return self._unit
        cell = row.cells[units]
        unit = self._units.get(cell) or (table.state.options.lead_time_unit if cell else self._unit)
        if unit is None:
            _ask_unit(table, row, units, text_of(cell))
        return unit
