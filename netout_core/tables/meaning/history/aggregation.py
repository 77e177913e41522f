"""From the periods in which a history was recorded to those that the user asks for."""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Floats, Ints
from ....wording import counted
from ...findings import refusal
from ...options import DAYS
from ..table import ImportState
from ..timeline import Timeline


@dataclass(frozen=True)
class Aggregation:
    """Sums records into `length` periods of `timeline`.

    A weekly record may straddle two months. It covers `days` days from its tick plus `shift`, and
    is shared out by day.
    """

    timeline: Timeline
    length: int
    keeps_periods: bool = False
    shift: int = 0
    days: int = 1

    def periods(self, ticks: Ints) -> Ints:
        """The period in which each record starts."""
        return np.clip(self.timeline.periods(ticks + self.shift), 0, self.length - 1)

    def totals(self, series: Ints, count: int, ticks: Ints, quantities: Floats) -> Floats:
        """By (series, period)."""
        totals = np.zeros((count, self.length))
        if self.days == 1:
            np.add.at(totals, (series, self.periods(ticks)), quantities)
            return totals
        starts = ticks + self.shift
        months = self.timeline.periods(starts)
        inside = np.minimum(self.timeline.first_days(months + 1) - starts, self.days)
        for month, days in ((months, inside), (months + 1, self.days - inside)):
            kept = (month >= 0) & (month < self.length)
            np.add.at(totals, (series[kept], month[kept]), (quantities * days / self.days)[kept])
        return totals


def aggregation_for(
    own: Timeline, ticks: Ints, ending: bool, state: ImportState, place: str
) -> Aggregation:
    """How to sum the recorded periods. With `ending`, a week is dated by its last day."""
    wanted, findings = state.options.period, state.findings
    bounds = np.array([ticks.min(), ticks.max()])
    length = int(own.periods(bounds)[1]) + 1
    span = f"{own.label(0)} to {own.label(length - 1)}"
    days = 7 * own.step if own.dated and own.unit == "week" else 1
    shift = 1 - days if ending else 0
    if wanted is None or (wanted, 1) == (own.unit, own.step):
        if own.dated and not (state.now and length == 1):  # appending names that one
            subject = "The new history" if state.now else "The history"
            findings.say(f"{subject} has {counted(length, 'period')} of {own.period_name}", span)
        return Aggregation(replace(own, shift=shift), length, keeps_periods=True)
    if own.days is not None and DAYS[wanted] < own.days:
        message = f"This history's periods are {own.period_name} long, and cannot be split into"
        raise refusal(place, f"{message} {wanted}s. Choose another period (--period), or none.")
    if not own.dated and (own.unit, wanted) != ("day", "week"):
        message = f"This history has numbered periods, so it cannot be summed by {wanted}."
        raise refusal(place, f"{message} Give it dates, or leave the period (--period) as it is.")
    first, last = int(bounds[0]) + shift, int(bounds[1]) + shift + days - 1
    if own.dated:
        timeline = Timeline(first - (first - 1) % 7 * (wanted == "week"), True, wanted)
    else:
        # Numbered days have no weekdays, so their weeks start with the first of them.
        timeline = Timeline(first, False, "day", 7)
    if days > 1:
        timeline, first, last = _without_part_months(timeline, first, last, days, state)
    before, end, after = timeline.periods(np.array([first - 1, last, last + 1])).tolist()
    findings.say(f"The history was summed into {counted(end + 1, wanted)}", span)
    for period in sorted({0 if before == 0 else -1, end if after == end else -1} - {-1}):
        findings.note(
            wanted, "kept, though the history covers only part of it", timeline.label(period)
        )
    return Aggregation(timeline, end + 1, shift=shift, days=days)


def _without_part_months(
    months: Timeline, first: int, last: int, days: int, state: ImportState
) -> tuple[Timeline, int, int]:
    """Drop a first or last month with only a few days of one week: it would look like a slump."""
    state.findings.say("A week that reaches over a month's end was shared out by its days")
    end = int(months.periods(np.array(last)))
    second, final = months.first_days(np.array([1, end])).tolist()
    done = "left out, as only a few days of one week fall in it"
    if end > 0 and last - final + 1 < min(days, 7):
        state.findings.note("month", done, months.label(end))
        last = final - 1
    if second <= last and second - first < min(days, 7):
        state.findings.note("month", done, months.label(0))
        first = second
    return replace(months, first=first), first, last
