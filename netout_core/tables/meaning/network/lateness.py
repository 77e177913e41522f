"""An edge's lateness from the columns that planners keep: the share on time and how late the rest
is, or the lead time's standard deviation."""

from ....errors import ScenarioError
from ....scenario import late_from_share, late_from_spread
from ....wording import percent
from ...reading.cells import Row, text_of
from ..table import Table
from .durations import Durations
from .edges import Lane

_MOST_SHOWN = 6


def add_lateness(lanes: list[Lane], period_days: float | None) -> None:
    """Set the lanes' chances of being late. With an sd, also set the lead time from its mean."""
    readers: dict[str, _Lateness] = {}
    for lane in lanes:
        if {"on_time", "late_by", "lead_time_sd"}.isdisjoint(lane.table.mapping):
            continue
        if lane.table.key not in readers:
            readers[lane.table.key] = _Lateness(lane.table, period_days)
        if "late" not in lane.fields:
            readers[lane.table.key].add_to(lane)


class _Lateness:
    def __init__(self, table: Table, period_days: float | None) -> None:
        self._table, self._on_time = table, table.column("on_time")
        nouns = {"lead_time": "lead time", "lead_time_sd": "lead time spread", "late_by": "delay"}
        self._times = {
            name: Durations(table, column, noun, period_days, like=table.column("lead_time"))
            for name, noun in nouns.items()
            if (column := table.column(name)) is not None
        }
        # One cell of 95 shows that a 1 beside it is a percentage too.
        self._in_percent = any((self._share_as_typed(row) or 0) > 1 for row in table.rows)

    def add_to(self, lane: Lane) -> None:
        table, row = self._table, lane.row
        sd = self._periods("lead_time_sd", row)
        mean = self._periods("lead_time", row) if sd else None
        if sd and mean is not None:
            try:
                lane.fields["lead_time"], late = late_from_spread(mean, sd)
            except ScenarioError:
                done = "ignored for being too wide for whole periods of this length"
                how = f"{sd:.4g} periods about a mean of {mean:.4g}"
                table.note(row, table.column("lead_time_sd"), "lead time spread", done, how)
            else:
                how = f"from {lane.fields['lead_time']} periods on"
                self._set(lane, late, "lead_time_sd", "lead time spread", how)
                return
        if (on_time := self._share(row)) is not None:
            self._add_share(lane, on_time)
        elif self._periods("late_by", row):
            done = "ignored, as no share on time is given"
            table.note(row, table.column("late_by"), "delay", done)

    def _add_share(self, lane: Lane, on_time: float) -> None:
        table, row = self._table, lane.row
        late_by = self._periods("late_by", row)
        if on_time < 1 and (late_by or 0) < 1:
            noun = "missing delay" if late_by is None else "delay under one period"
            table.note(row, table.column("late_by"), noun, "taken to be one period")
        try:
            late = late_from_share(on_time, late_by or 1)
        except ScenarioError as error:
            table.refuse(row, self._on_time, str(error))
        else:
            self._set(lane, late, "on_time", "on-time share", "from on time onwards")

    def _set(self, lane: Lane, late: list[float], name: str, noun: str, how: str) -> None:
        if late:
            lane.fields["late"] = late
            chances = [1 - sum(late), *late]
            shown = ", ".join(map(percent, chances[:_MOST_SHOWN]))
            how = f"{shown}{', …' if chances[_MOST_SHOWN:] else ''} {how}"
            done = "turned into chances of being late"
            self._table.note(lane.row, self._table.column(name), noun, done, how)

    def _periods(self, name: str, row: Row) -> float | None:
        return self._times[name].periods(row) if name in self._times else None

    def _share(self, row: Row) -> float | None:
        share = self._table.number(row, self._on_time)
        bare = self._share_as_typed(row) is not None
        return share / 100 if share is not None and bare and self._in_percent else share

    def _share_as_typed(self, row: Row) -> float | None:
        """None for a cell that has its own percent sign."""
        if self._on_time is None or "%" in text_of(row.cells[self._on_time]):
            return None
        return self._table.number(row, self._on_time)
