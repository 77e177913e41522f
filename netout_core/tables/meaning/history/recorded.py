"""The periods that a scenario's history covers. Today is the first day after them."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from ....scenario import Scenario, SeriesDemand
from ...options import DAYS
from .series import History, calendar_of


@dataclass(frozen=True)
class RecordedPeriods:
    """A history's `length` in periods, and its calendar. Days are ordinals.

    `last_sale` is known only if the table that was just read has daily sales. `first_number` is
    that table's number for its first period, if it has no dates.
    """

    length: int
    period: str | None = None
    start: date | None = None
    last_sale: int | None = None
    first_number: int | None = None

    @classmethod
    def of(cls, scenario: Scenario | None) -> Self:
        if scenario is None:
            return cls(0)
        demands: list[object] = [node.demand for node in scenario.stock_nodes]
        demands += [node.get("demand") for one in scenario.products for node in one.nodes.values()]
        length = max((len(d.values) for d in demands if isinstance(d, SeriesDemand)), default=0)
        if (calendar := scenario.calendar) is None:
            return cls(length)
        dated = calendar.start and length
        return cls(
            length, calendar.period, date.fromisoformat(str(calendar.start)) if dated else None
        )

    @classmethod
    def new(cls, history: History) -> Self:
        timeline = history.timeline
        calendar = calendar_of(timeline) or {}
        return cls(
            history.periods,
            calendar.get("period"),
            date.fromisoformat(calendar["start"]) if "start" in calendar else None,
            history.days[1] if history.days else None,
            None if timeline.dated or timeline.step > 1 else timeline.first,
        )

    @property
    def days(self) -> float:
        """The length of one period."""
        return DAYS[self.period or "day"]

    @property
    def end(self) -> int | None:
        return self.first_day(self.length) if self.start else None

    def first_day(self, period: int) -> int:
        start = self.start or date.min
        if self.period != "month":
            return start.toordinal() + period * int(self.days)
        year, month = divmod(12 * start.year + start.month - 1 + period, 12)
        return date(year, month + 1, 1).toordinal() if year <= date.max.year else _LAST_DAY

    def period_of(self, day: int) -> int:
        start, then = self.start or date.min, date.fromordinal(min(day, _LAST_DAY))
        if self.period != "month":
            return (day - start.toordinal()) // int(self.days)
        return 12 * (then.year - start.year) + then.month - start.month

    def label(self, period: int) -> str:
        return iso_date(self.first_day(period)) if self.start else f"period {period}"


def iso_date(day: int) -> str:
    return date.fromordinal(min(day, _LAST_DAY)).isoformat()


_LAST_DAY = date.max.toordinal()
NOTHING_RECORDED = RecordedPeriods(0)
