"""Periods, quantities and money in a scenario's own words.

assets/js/scenario/labels.js gives the same words in the browser.
"""

import calendar
import datetime
from dataclasses import dataclass

from .. import wording
from .format import Scenario
from .values import Unit

# The standard library's names follow the machine's language.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_LEADING_SIGNS = ("$", "€", "£", "¥", "₹", "₩")


@dataclass(frozen=True)
class Labels:
    scenario: Scenario

    @property
    def noun(self) -> str:
        """What one period is called: "week", or just "period"."""
        return self.scenario.calendar.period if self.scenario.calendar else "period"

    @property
    def has_dates(self) -> bool:
        """Whether every period of the run, and its end, has a date."""
        return self.date(self.scenario.periods) is not None

    def date(self, period: int) -> datetime.date | None:
        """A period's first day. There is none without a first date, or past the year 9999."""
        start = self.scenario.calendar and self.scenario.calendar.start
        if not start:
            return None
        try:
            if self.noun != "month":
                return start + datetime.timedelta(period * (7 if self.noun == "week" else 1))
            year, month = divmod(12 * start.year + start.month - 1 + period, 12)
            last_day = calendar.monthrange(year, month + 1)[1]
            return datetime.date(year, month + 1, min(start.day, last_day))
        except (OverflowError, ValueError):
            return None

    def date_text(self, period: int) -> str | None:
        """Such as "3 Jan 2022", or "Jan 2022" for months."""
        if (date := self.date(period)) is None:
            return None
        month = f"{_MONTHS[date.month - 1]} {date.year}"
        return month if self.noun == "month" else f"{date.day} {month}"

    def moment(self, period: int) -> str:
        """Such as "week of 3 Jan 2022", "3 Jan 2022", "Jan 2022", "week 3" or "period 3"."""
        if (date := self.date_text(period)) is None:
            return f"{self.noun} {period}"
        return f"week of {date}" if self.noun == "week" else date

    def length(self, periods: int) -> str:
        """Such as "3 weeks"."""
        return wording.counted(periods, self.noun)

    def quantity(self, figure: str) -> str:
        """A written figure with its unit: "44 cases", or "44 units"."""
        return f"{figure} {self.scenario.unit or 'units'}"

    def money(self, figure: str) -> str:
        """A written figure with its currency: "€44", "44 CHF", or just "44"."""
        currency = self.scenario.currency
        if currency is None or figure == wording.DASH:
            return figure
        if not currency.endswith(_LEADING_SIGNS):
            return f"{figure} {currency}"
        digits = figure.lstrip("−+")
        return figure.removesuffix(digits) + currency + digits

    def unit(self, unit: Unit | None) -> str | None:
        """What the scenario counts such figures in, where it says."""
        lengths = f"{self.noun}s" if self.scenario.calendar else None
        named = {"goods": self.scenario.unit, "money": self.scenario.currency, "periods": lengths}
        return named.get(unit or "")

    def titled(self, label: str, unit: Unit | None) -> str:
        """A title for an axis or a column: "Stock (cases)", or "Cost per week (€)"."""
        label = label.replace("period", self.noun).replace("Periods", f"{self.noun.title()}s")
        named = self.unit(unit)
        return f"{label} ({named})" if named and named not in label.lower().split() else label

    def measure(self, name: str) -> str:
        """The title of one of `wording.MEASURE_LABELS`."""
        return self.titled(wording.MEASURE_LABELS[name], _unit_of(name))

    def figure(self, name: str, value: float | None) -> str:
        """A measure's value for a sentence, with the unit or the currency where there is one."""
        written = wording.measure(name, value)
        if _unit_of(name) == "goods" and self.scenario.unit:
            return self.quantity(written)
        return self.money(written) if _unit_of(name) == "money" else written

    def axis(self, label: str, unit: Unit | None = "goods") -> str:
        """As `titled`, where goods are at least "units"."""
        plain = unit == "goods" and not self.scenario.unit
        return f"{label} (units)" if plain else self.titled(label, unit)

    def measured(self) -> str:
        """Such as "periods 15 to 49", or "Jan 2022 to Dec 2023"."""
        first, last = self.scenario.warmup, self.scenario.periods - 1
        if self.has_dates:
            return f"{self.moment(first)} to {self.moment(last)}"
        return f"{self.noun}s {first} to {last}"


def _unit_of(measure: str) -> Unit | None:
    goods = measure in ("on_hand", "backlog", "lowest_stock", "in_transit", "in_transit_inside")
    return "money" if measure.endswith("cost") else "goods" if goods else None
