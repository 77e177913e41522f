"""A history's dates, weeks, months or period numbers, in their many spellings."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

import numpy as np

from ...budget import checkpoint
from ..headers import time_unit, words_of
from ..options import DateOrder
from ..vocabulary import MONTH_NAMES
from .timeline import recorded_timeline

Grain = Literal["year", "quarter", "month", "week", "day", "period"]

_TIME_OF_DAY = re.compile(
    r"(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:Z|UTC|[-+]\d\d:?\d*)?$",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(?:[FC]Y ?|GJ ?)?((?:19[7-9]|20[0-6])\d)|(?:[FC]Y|GJ) ?(\d\d)", re.IGNORECASE)
_QUARTER_WORDS = ("q", "qtr", "qrtl", "quarter", "quartal", "trim", "tri", "kwartaal", "kwartal")
_QUARTER = re.compile(rf"(?<![a-z])(?:{'|'.join(_QUARTER_WORDS)})[. ]*[1-4](?!\d)", re.IGNORECASE)
_SHORT_PAIR = re.compile(r"\d\d?[-/.]\d\d?")
_LONGEST = 60
_IGNORED = {"fy", "st", "nd", "rd", "th", "er", "de", "of", "r", "年", "月", "日", "년", "월", "일"}
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_PERIOD_WORDS = {"p", "t", "k", "period", "periode", "periodo", "okres"}
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_SERIALS = range(20_000, 80_000)  # the years 1954 to 2119
_YEARS = range(1900, 2200)


class Moment(NamedTuple):
    """A time that was read. `tick` is a day's ordinal if `dated`, and else a period's number."""

    tick: int
    dated: bool
    unit: str | None = None


class AmbiguousDatesError(ValueError):
    """The text at `index` can be several days. `readings` has the day for each date order."""

    def __init__(self, index: int, readings: dict[DateOrder, date]) -> None:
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


def without_time_of_day(text: str) -> str:
    return _TIME_OF_DAY.sub("", text) if ":" in text and len(text) <= _LONGEST else text


def grain(text: str) -> Grain | None:
    """What stretch of time a label names. "period" is a bare number, or such as "P3"."""
    if _YEAR.fullmatch(text):
        return "year"
    if _QUARTER.search(text):
        return "quarter"
    moments = (_moment(text, order, None, True) for order in get_args(DateOrder))
    if (moment := next(filter(None, moments), None)) is None:
        # A pivot that groups dates by day writes them without a year.
        return "day" if re.fullmatch(r"\d\d?\W+\w{3,}\.?", text) and _has_month(text) else None
    if moment.unit in ("week", "month"):
        return "week" if moment.unit == "week" else "month"
    return "day" if moment.dated else "period"


def date_label(parts: Sequence[str]) -> str:
    """One date label from its parts, such as a year, a quarter and a month, the finest last."""
    *larger, own = [part for part in parts if part] or [""]
    if not larger or sum(map(str.isdigit, own)) > 2:
        return own
    years = (
        _YEAR.search(part) if _QUARTER.search(part) else _YEAR.fullmatch(part) for part in larger
    )
    year = next(filter(None, years), None)
    kept = [str(_year(year[1] or year[2]))] if year else []
    months = [part for part in larger if not _YEAR.fullmatch(part) and not _QUARTER.search(part)]
    if months and own.isdecimal():
        dated_month = _moment(months[-1], "dmy", "month", True)
        if dated_month and dated_month.dated:
            return f"{date.fromordinal(dated_month.tick):%Y %m} {own}"
        kept.append(months[-1])
    return " ".join([*kept, own])


def _has_month(text: str) -> bool:
    return any(word in _MONTHS for word in words_of(text))


def read_moments(
    texts: Sequence[str], order: DateOrder | None, unit: str | None
) -> tuple[list[Moment | None], DateOrder]:
    """Read the distinct `texts` as times, with None for any that is not one.

    `unit` is the one that the header names. Also returns the date order that was used.
    """
    if (split := _split_digits(texts)) is None:
        return _in_likeliest_order(texts, order, unit)
    plain, _ = _in_likeliest_order(texts, "dmy", unit)
    if None not in plain and _density(plain) > 0.75:
        return plain, "dmy"
    apart, way = _in_likeliest_order(split, order, unit)
    dated = all(moment and moment.dated for moment in plain)
    better = None not in apart and (not dated or _density(apart) > 2 * _density(plain))
    return (apart, way) if better else (plain, "dmy")


def _split_digits(texts: Sequence[str]) -> list[str] | None:
    """Put separators into dates that are written as digits: 240131, 31012024, or the week 2405."""
    if not all(text.isdecimal() for text in texts):
        return None
    width = max(map(len, texts), default=0)
    padded = [text.zfill(width) for text in texts if len(text) >= width - 1]
    if width in (6, 8) and len(padded) == len(texts):
        return [f"{text[:2]}-{text[2:4]}-{text[4:]}" for text in padded]
    if width == 4 and all(len(text) == 4 and 1 <= int(text[2:]) <= 53 for text in texts):
        numbers = sorted(map(int, texts))
        ends = {one % 100 for one, two in pairwise(numbers) if two // 100 == one // 100 + 1}
        if ends and (ends <= {52, 53} or ends == {12}):
            return [f"20{text[:2]}-{'M' if ends == {12} else 'W'}{text[2:]}" for text in texts]
    return None


def _in_likeliest_order(
    texts: Sequence[str], order: DateOrder | None, unit: str | None
) -> tuple[list[Moment | None], DateOrder]:
    # Numbers that start low count periods, however high they go.
    coded = not any(len(text) < 5 and text.isdecimal() for text in texts)
    if unit is None and any(re.fullmatch(r"\d{4}\D?(1[3-9]|[2-5]\d)", text) for text in texts):
        unit = "week" if coded else None
    if all(_SHORT_PAIR.fullmatch(text) for text in texts):
        return _short_pairs(texts, unit), "dmy"
    orders: list[DateOrder] = [order] if order else ["dmy"]
    if not order and any(re.match(r"\D*\d\d?\D+\d\d?\D+\d", text) for text in texts):
        orders += ["mdy", "ymd"]
    elif not order and all(re.fullmatch(r"\d\d\W[^\W\d]+\W\d\d", text) for text in texts):
        orders += ["ymd"]
    readings = {way: [_moment(text, way, unit, coded) for text in texts] for way in orders}
    fewest = min(moments.count(None) for moments in readings.values())
    likely = [way for way in orders if readings[way].count(None) == fewest]
    if "ymd" in likely and len(likely) > 1:
        likely = _with_or_without_year_first(texts, likely, readings)
    # Nobody writes the month first with dots.
    if "dmy" in likely and all(re.match(r"\D*\d+\. ?\d+\.", text) for text in texts):
        likely = ["dmy"]
    for index, moments in enumerate(zip(*(readings[way] for way in likely), strict=True)):
        ticks = {
            moment.tick: way for way, moment in [*zip(likely, moments, strict=True)][::-1] if moment
        }
        if len(ticks) > 1:
            ways = sorted(ticks.items(), key=lambda item: likely.index(item[1]))
            raise AmbiguousDatesError(index, {way: date.fromordinal(tick) for tick, way in ways})
    found = readings[likely[0]]
    return [None] * len(texts) if _lack_years(texts, found) else found, likely[0]


def _with_or_without_year_first(
    texts: Sequence[str], likely: list[DateOrder], readings: dict[DateOrder, list[Moment | None]]
) -> list[DateOrder]:
    """Decide whether the year comes first. Taking the day for it scatters dates over decades."""
    others: list[DateOrder] = [way for way in likely if way != "ymd"]
    own, best = _density(readings["ymd"]), max(_density(readings[way]) for way in others)
    firsts_of_months = all(re.search(r"\D01$", text) for text in texts) and len(texts) > 1
    far_apart = best < 0.5 and all(
        _span(readings[way]) > 10 * _span(readings["ymd"]) for way in others
    )
    if own > 2 * best or far_apart or (firsts_of_months and own >= best):
        return ["ymd"]
    dashed = any(re.search(r"\d-\d", text) for text in texts)
    return likely if dashed and best <= 2 * own else others


def _span(moments: Sequence[Moment | None]) -> int:
    ticks = [moment.tick for moment in moments if moment]
    return max(ticks, default=0) - min(ticks, default=0)


def _density(moments: Sequence[Moment | None]) -> float:
    """The share of periods, from the first to the last, that have one of these times."""
    found = [moment for moment in moments if moment]
    if not found:
        return 0
    ticks = np.unique([moment.tick for moment in found])
    periods = recorded_timeline(ticks, all(moment.dated for moment in found), None).periods(ticks)
    return len(ticks) / (int(periods.max()) + 1)


def _short_pairs(texts: Sequence[str], unit: str | None) -> list[Moment | None]:
    """Read such as 05/24 or 24-05 as months or weeks of a year, if that leaves few gaps. Otherwise
    they are days without a year, which cannot be read."""
    pairs = [[int(number) for number in re.findall(r"\d+", text)] for text in texts]
    for year_at in (1, 0):
        years, parts = [pair[year_at] for pair in pairs], [pair[1 - year_at] for pair in pairs]
        kind = "week" if unit == "week" or max(parts) > 31 else "month"
        with suppress(ValueError):
            moments = [_part_of_year(2000 + y, p, kind) for y, p in zip(years, parts, strict=True)]
            if min(years) > 12 and len(set(parts)) > 1 and _density(moments) > 0.75:
                return moments
    return [None] * len(texts)


def _lack_years(texts: Sequence[str], moments: list[Moment | None]) -> bool:
    """Whether "Jan-24" and its like are days: as months, they would lie years apart."""
    ticks = [moment.tick for moment in moments if moment and moment.dated]
    short = all(re.fullmatch(r"\D*\d\d?\D*", text) for text in texts)
    return short and bool(ticks) and max(ticks) - min(ticks) > 120 * len(ticks)


def _moment(text: str, order: DateOrder, unit: str | None, coded: bool) -> Moment | None:
    checkpoint()
    if len(text) > _LONGEST:
        return None
    text = without_time_of_day(text)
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
            number_first = len(numbers) == 2 and len(parts) == 3 and parts[0].isdecimal()
            year_first = number_first and (order == "ymd" or words[0] not in _MONTHS)
            # In "1Q24" the quarter comes first, and in "24Q1" the year.
            swapped = year_first and len(numbers[0]) == 2 and len(numbers[1]) <= 2
            return _from_word(words[0], numbers[::-1] if swapped else numbers)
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
        case [quarter, year], None if word in (*_QUARTER_WORDS, "t"):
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
        # Spreadsheets count a week 53 in each year. Where ISO has none, it is the next week 1.
        monday = date.fromisocalendar(year, 52 if part == 53 else part, 1).toordinal()
        return Moment(monday + 7 * (part == 53), True, "week")
    return Moment(date(year, part, 1).toordinal(), True, "month")
