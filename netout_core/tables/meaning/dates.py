"""A history's dates, weeks, months or period numbers, in their many spellings."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple, get_args

from ..headers import time_unit, words_of
from ..options import DateOrder
from ..vocabulary import MONTH_NAMES

_TIME_OF_DAY = re.compile(
    r"(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:Z|UTC|[-+]\d\d:?\d*)?$",
    re.IGNORECASE,
)
_IGNORED = {"st", "nd", "rd", "th", "er", "de", "of", "r", "年", "月", "日", "년", "월", "일"}
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_PERIOD_WORDS = {"p", "t", "k", "period", "periode", "periodo", "okres"}
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_SERIALS = range(20_000, 80_000)  # the years 1954 to 2119
_YEARS = range(1900, 2200)


class Moment(NamedTuple):
    """`tick` is a day's ordinal if `dated`, and else a period's number."""

    tick: int
    dated: bool
    unit: str | None = None


class AmbiguousDatesError(ValueError):
    """The text at `index` is `readings[0]` in one date order, and `readings[1]` in another."""

    def __init__(self, index: int, readings: list[date]) -> None:
        self.index, self.readings = index, readings


def _months_by_prefix() -> dict[str, int]:
    months: dict[str, set[int]] = {}
    for month, names in enumerate(MONTH_NAMES, start=1):
        for name in names.split():
            for length in range(3, len(name) + 1):
                months.setdefault(name[:length], set()).add(month)
    return {prefix: min(found) for prefix, found in months.items() if len(found) == 1}


_MONTHS = _months_by_prefix()


def looks_like_time(text: str) -> bool:
    return any(_moment(text, order, None, True) for order in get_args(DateOrder))


def read_moments(
    texts: Sequence[str], order: DateOrder | None, unit: str | None
) -> list[Moment | None]:
    """Each of the distinct `texts`, or None where it is no time. `unit` is the header's."""
    # Numbers that start low count periods, however high they go.
    coded = not any(len(text) < 5 and text.isdecimal() for text in texts)
    if unit is None and any(re.fullmatch(r"\d{4}\D?(1[3-9]|[2-5]\d)", text) for text in texts):
        unit = "week" if coded else None
    orders: list[DateOrder] = [order] if order else ["dmy"]
    if not order and any(re.match(r"\D*\d\d?\D+\d\d?\D+\d", text) for text in texts):
        orders += ["mdy", "ymd"]
    readings = {way: [_moment(text, way, unit, coded) for text in texts] for way in orders}
    fewest = min(moments.count(None) for moments in readings.values())
    likely = [way for way in orders if readings[way].count(None) == fewest]
    # Nobody writes the month first with dots, and a short year comes first only with dashes.
    if "dmy" in likely and all(re.match(r"\D*\d+\. ?\d+\.", text) for text in texts):
        likely = ["dmy"]
    if len(likely) > 1 and not any("-" in text for text in texts):
        likely = [way for way in likely if way != "ymd"]
    for index, moments in enumerate(zip(*(readings[way] for way in likely), strict=True)):
        ticks = list(dict.fromkeys(moment.tick for moment in moments if moment))
        if len(ticks) > 1:
            raise AmbiguousDatesError(index, [date.fromordinal(tick) for tick in ticks])
    found = readings[likely[0]]
    return [None] * len(texts) if _lack_years(texts, found) else _past_new_year(found)


def _lack_years(texts: Sequence[str], moments: list[Moment | None]) -> bool:
    """Whether "Jan-24" and its like are days: as months, they would lie years apart."""
    ticks = [moment.tick for moment in moments if moment and moment.dated]
    short = all(re.fullmatch(r"\D*\d\d?\D*", text) for text in texts)
    return short and bool(ticks) and max(ticks) - min(ticks) > 120 * len(ticks)


def _past_new_year(moments: list[Moment | None]) -> list[Moment | None]:
    """Weeks or months without a year that run 51, 52, 1, 2 go on counting."""
    plain = [moment for moment in moments if moment and not moment.dated]
    breaks = [(one, two) for one, two in pairwise(plain) if two.tick != one.tick + 1]
    if len(breaks) != 1:
        return moments
    last, first = breaks[0]
    year_ends = (("week", 52), ("week", 53), ("month", 12))
    if first.tick != 1 or (last.unit, last.tick) not in year_ends:
        return moments
    return [
        moment._replace(tick=moment.tick + last.tick)
        if moment and moment.tick < plain[0].tick
        else moment
        for moment in moments
    ]


def _moment(text: str, order: DateOrder, unit: str | None, coded: bool) -> Moment | None:
    if len(text) > 60:
        return None
    text = _TIME_OF_DAY.sub("", text)
    try:
        if number := re.fullmatch(r"(-?\d{1,9})(?:[.,](0+)|(?<=\d{5})[.,](\d+))?", text):
            return _from_number(int(number[1]), unit, coded, whole=not number[3])
        parts = re.findall(r"\d+|\D+", " ".join(words_of(text)))
        numbers = [part for part in parts if part.isdecimal()]
        words = [
            word
            for part in parts
            for word in part.split()
            if not (word.isdecimal() or word in _IGNORED or _is_weekday(word))
        ]
        if len(words) == 1 and len(numbers) == 3 and re.match(r"\w{2,12}[.,]* \d", text):
            words = []  # a weekday in another language
        if len(words) == 1:
            return _from_word(words[0], numbers)
        return None if words else _from_numbers(numbers, order, unit)
    except (ValueError, OverflowError):
        return None


def _is_weekday(word: str) -> bool:
    return len(word) >= 3 and any(name.startswith(word) for name in _WEEKDAYS)


def _from_number(number: int, unit: str | None, coded: bool, whole: bool) -> Moment | None:
    if coded and number in _SERIALS:
        return Moment(_SERIAL_ZERO + number, True)
    if not whole:
        return None
    if coded and number // 10_000 in _YEARS:
        return _day(number // 10_000, number // 100 % 100, number % 100)
    if coded and number // 100 in _YEARS:
        return _part_of_year(number // 100, number % 100, unit)
    return Moment(number, False, unit)


def _from_numbers(numbers: list[str], order: DateOrder, unit: str | None) -> Moment | None:
    if len(numbers) == 2 and 4 in map(len, numbers):
        year, part = sorted(numbers, key=len, reverse=True)
        return _part_of_year(int(year), int(part), unit)
    if len(numbers) != 3:
        return None
    way = "ymd" if len(numbers[0]) == 4 else order
    year, month, day = (numbers[way.index(letter)] for letter in "ymd")
    return _day(_year(year), int(month), int(day))


def _from_word(word: str, numbers: list[str]) -> Moment | None:
    if len(numbers) == 2 and len(numbers[0]) == 4:
        numbers = numbers[::-1]
    unit = "week" if word == "s" else "month" if word == "m" else time_unit(word)
    match numbers, _MONTHS.get(word):
        case [], int(month):
            return Moment(month, False, "month")
        case [year], int(month):
            return _part_of_year(_year(year), month, "month")
        case [day, year], int(month):
            return _day(_year(year), month, int(day))
        case [quarter, year], None if word == "q":
            return _part_of_year(_year(year), 3 * int(quarter) - 2, "month")
        case [part, year], None if unit in ("week", "month"):
            return _part_of_year(_year(year), int(part), unit)
        case [number], None if (unit or word in _PERIOD_WORDS) and len(number) < 8:
            return Moment(int(number), False, unit)
    return None


def _year(text: str) -> int:
    if len(text) == 2:
        return int(text) + (2000 if int(text) < 70 else 1900)
    return int(text)


def _day(year: int, month: int, day: int) -> Moment | None:
    return Moment(date(year, month, day).toordinal(), True) if year in _YEARS else None


def _part_of_year(year: int, part: int, unit: str | None) -> Moment | None:
    if year not in _YEARS:
        return None
    if unit == "week":
        return Moment(date.fromisocalendar(year, part, 1).toordinal(), True, "week")
    return Moment(date(year, part, 1).toordinal(), True, "month")
