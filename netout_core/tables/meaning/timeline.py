"""Lays a history's dates out as consecutive periods."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ...arrays import Ints
from ..options import DAYS

_UNIX_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Timeline:
    """Periods of `step` days, weeks or months, from the tick `first` on.

    A tick is a day's ordinal if `dated`, and else a period's number as the file has it. Where a
    week is dated by its last day, it starts `shift` days from its tick.
    """

    first: int
    dated: bool
    unit: str | None
    step: int = 1
    shift: int = 0

    @property
    def days(self) -> float | None:
        return DAYS[self.unit] * self.step if self.unit else None

    @property
    def period_name(self) -> str:
        return f"one {self.unit}" if self.step == 1 else f"{self.step} {self.unit}s"

    def periods(self, ticks: Ints) -> Ints:
        return (self._counted(ticks) - self._counted(np.array(self.first))) // self.step

    def label(self, period: int) -> str:
        """A period's first day, or its number as the file counts."""
        steps = int(period) * self.step
        if not self.dated:
            return f"{self.unit or 'period'} {self.first + steps}"
        if self.unit == "month":
            return str(np.datetime64(date.fromordinal(self.first), "M") + steps)
        return str(
            date.fromordinal(self.first + self.shift + steps * (7 if self.unit == "week" else 1))
        )

    def first_days(self, periods: Ints) -> Ints:
        """The ordinal of each month's first day."""
        months = _months(np.array(self.first)) + periods * self.step
        return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.intp) + _UNIX_EPOCH

    def _counted(self, ticks: Ints) -> Ints:
        if self.dated and self.unit == "month":
            return _months(ticks)
        # Day 1 of the calendar is a Monday, on which ISO weeks start.
        return (ticks - 1) // 7 if self.dated and self.unit == "week" else ticks


def recorded_timeline(ticks: Ints, dated: bool, unit: str | None) -> Timeline:
    """The periods in which a history was recorded, told from the spacing of its dates."""
    days = np.unique(ticks)
    first, gaps = int(days[0]), np.diff(days)
    if not dated:
        return Timeline(first, False, unit)
    if not len(gaps):
        return Timeline(first, True, unit or "day")
    month_gaps = np.diff(_months(days))
    if unit == "month" or (gaps.min() >= 28 and month_gaps.min() >= 1 and (gaps % 7).any()):
        return Timeline(first, True, "month", 3 if not (month_gaps % 3).any() else 1)
    week_gaps = np.diff((days - 1) // 7)
    # A holiday moves a weekly date by a day or two.
    if unit or not (gaps % 7).any() or (week_gaps.min() >= 1 and np.mean(gaps == 7) >= 0.6):
        even = len(gaps) > 1 and (gaps == gaps[0]).all()
        return Timeline(first, True, "week", int(week_gaps[0]) if even and gaps[0] >= 7 else 1)
    return Timeline(first, True, "day")


def _months(ticks: Ints) -> Ints:
    return (ticks - _UNIX_EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(np.intp)
