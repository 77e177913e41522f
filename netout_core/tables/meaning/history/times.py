"""When each figure of a history was recorded, from the labels of its row and of its column."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np

from ....arrays import Ints
from ....errors import quoted
from ...findings import option, refusal
from ...headers import has_word, time_unit
from ...options import DateOrder
from ...reading.cells import Row, text_of
from ...vocabulary import ENDING, QUARTERS
from ..dates import (
    AmbiguousDatesError,
    Moment,
    date_label,
    grain,
    read_moments,
    without_time_of_day,
)
from ..table import Table

SUBTOTAL = np.iinfo(np.intp).min
_SPANS = re.compile(r"(?:.*\W)?(?:H[12]|HY[12]|[YQM]TD)(?:\W.*)?", re.IGNORECASE)
_DAYS_IN = {"month": 31, "quarter": 92}
_SHOWS_ORDER = re.compile(r"(\d\d?)\W(?!\1\W)\d\d?\W\d")
_NEAR_DAYS = 10  # a date with its day and month swapped is at least 27 days away
# The cell that holds a label.
Cell = tuple[Row | None, int | None]


@dataclass
class Times:
    """The time of each figure. `ticks` broadcasts to (row, column of figures): see `Moment`.

    A tick is SUBTOTAL for a label such as a quarter among months. With `ending`, a date is its
    period's last day. With `crossed`, rows and columns each give a part of the time.
    """

    ticks: Ints
    dated: bool
    unit: str | None
    ending: bool = False
    crossed: bool = False


def read_times(table: Table, columns: list[int], across: list[list[str]]) -> Times | None:
    """`across` has the header rows that hold times. Returns None if problems were recorded."""
    time = table.column("time")
    if time is None and not across:
        message = "The history has no dates, so its rows were read as periods, in order"
        labels_of_rows = [
            c
            for c in table.columns(None)
            if c < columns[0] and c not in table.chosen and table.rows[0].cells[c] != ""
        ]
        if labels_of_rows:
            choices = (
                table.column_choice(f"{table.title(c)} has the dates", c, "time")
                for c in labels_of_rows[:3]
            )
            table.state.findings.doubt(message, table.place(), choices=choices)
        else:
            table.state.findings.say(message, table.place())
        return Times(np.arange(len(table.rows))[:, None], False, None)
    header = "" if time is None else table.header[time]
    unit = "day" if time_unit(header) == "working_day" else time_unit(header)
    if unit == "week" and time is not None and _weeks_restart_monthly(table, time):
        message = "These weeks start again in each month. Give their dates, or the year's weeks."
        raise refusal(table.place(None, time), message)
    down, firsts, codes = _row_labels(table, unit)
    heads = [list(parts) for parts in zip(*across, strict=True)] or [[]]
    labels: dict[str, Cell] = {}
    texts = []
    for parts, first in zip(down, firsts.tolist(), strict=True):
        for column, head in zip(columns, heads, strict=False):
            texts.append(date_label([*head, *parts] if time is not None else [*parts, *head]))
            own = (table.header_row, column) if time is None else (table.rows[first], time)
            labels.setdefault(texts[-1], own)
    moments = _moments(table, labels, unit)
    if moments is None:
        return None
    found = [moment for moment in moments.values() if moment]
    ticks = np.array([m.tick if (m := moments[text]) else SUBTOTAL for text in texts], np.intp)
    ticks = ticks.reshape(len(down), len(heads))
    units = {moment.unit for moment in found}
    captions = [header] if header else [text_of(c) for row in table.heading for c in row.filled[:3]]
    return Times(
        ticks[codes] if len(down) > 1 else ticks,
        found[0].dated,
        units.pop() if len(units) == 1 else None,
        ending=any(has_word(text, ENDING) for text in captions),
        crossed=bool(across) and len(down) > 1,
    )


def _weeks_restart_monthly(table: Table, time: int) -> bool:
    """Whether weeks are numbered within each month: weeks 2 and 3 then occur in several."""
    if (month := table.column("month")) is None:
        return False
    weeks, months = table.distinct(time), table.distinct(month)
    early = [at for at, text in enumerate(weeks.texts) if re.fullmatch(r"\D*0?[23]", text)]
    return sum(len(np.unique(months.codes[weeks.codes == at])) > 1 for at in early) > 1


def _row_labels(table: Table, unit: str | None) -> tuple[list[list[str]], Ints, Ints]:
    """The rows' time labels, factorised as in `Distinct`. Each label is a list of its parts."""
    names = ("year", "time") if unit in ("week", "month") else ("year", "month", "time")
    labels: list[list[str]] = [[]]
    firsts, codes = np.zeros(1, np.intp), np.zeros(len(table.rows), np.intp)
    for name in names:
        if (column := table.column(name)) is None:
            continue
        own = table.distinct(column)
        numbers: dict[str, int] = {}
        parts = (_part(text, name, table.header[column]) for text in own.texts)
        merged = np.array([numbers.setdefault(part, len(numbers)) for part in parts], np.intp)
        pairs, firsts, inverse = np.unique(
            codes * len(numbers) + merged[own.codes], return_index=True, return_inverse=True
        )
        order, texts = np.argsort(firsts), list(numbers)
        before, now = np.divmod(pairs[order], len(numbers))
        labels = [[*labels[one], texts[two]] for one, two in zip(before, now, strict=True)]
        firsts, codes = firsts[order], np.argsort(order)[inverse]
    # A row without its date is not the first of its year.
    return [parts if not parts or parts[-1] else [""] for parts in labels], firsts, codes


def _part(text: str, name: str, header: str) -> str:
    if name == "year" and len(text) == 2 and text.isdecimal():
        return f"FY{text}"
    if name == "time" and text in ("1", "2", "3", "4") and has_word(header, QUARTERS):
        return f"Q{text}"
    return without_time_of_day(text)


def _moments(
    table: Table, labels: dict[str, Cell], unit: str | None
) -> dict[str, Moment | None] | None:
    coarse = _coarser(list(labels))
    texts = [text for text in labels if text not in coarse]
    options = table.state.options
    moments, order = read_dates(table, {text: labels[text] for text in texts}, unit)
    dated = 2 * sum(moment.dated for moment in moments if moment) >= len(moments)
    found: dict[str, Moment] = {}
    for text, moment in zip(texts, moments, strict=True):
        if moment and moment.dated == dated:
            found[text] = moment
        else:
            fault = f"{quoted(text)} is not a date or a period like the others"
            mend = "Write it as 2024-01-31, 2024-W05, 2024-01 or a period's number."
            table.refuse(*labels[text], f"{fault if text else 'The date is missing'}. {mend}")
    if len(found) < len(texts):
        return None
    if order == "ymd" and not options.date_order:
        example = f"{table.place(*labels[texts[0]])}: {quoted(texts[0])}"
        advice = "For another reading, set the date order (--date-order)."
        table.state.findings.say("The dates were read with the year first", example, advice)
    ticks = np.unique([moment.tick for moment in found.values()])
    for text, stretch in coarse.items():
        if dated and not _is_divided(text, stretch, ticks):
            message = f"{quoted(text)} is a whole {stretch}, and the other periods are shorter."
            table.refuse(*labels[text], f"{message} Use one length, or leave this one out.")
            return None
        table.note(*labels[text], "longer period", "skipped as a subtotal", quoted(text))
    return dict.fromkeys(coarse) | _in_fiscal_years(table, found)


def read_dates(
    table: Table, labels: dict[str, Cell], unit: str | None
) -> tuple[list[Moment | None], DateOrder]:
    """Read the labels as times. An ambiguous date is read so as to go with the history."""
    state, texts = table.state, list(labels)
    try:
        moments, order = read_moments(texts, state.options.date_order, unit)
    except AmbiguousDatesError as doubt:
        text = texts[doubt.index]
        days = {way: f"{day.day} {day:%B %Y}" for way, day in doubt.readings.items()}
        near = [
            way
            for way, day in doubt.readings.items()
            if state.now and abs(day.toordinal() - state.now) <= _NEAR_DAYS
        ]
        likely = [way for way in days if way == state.date_order and table.role != "demand"]
        if len(likely := likely or near) != 1:
            raise refusal(
                table.place(*labels[text]),
                f"The date {quoted(text)} is ambiguous: it may be "
                f"{' or '.join(days.values())}. Set the date order (--date-order).",
                (option(day, "date_order", way) for way, day in days.items()),
            ) from None
        how = f"{quoted(text)} as {days[likely[0]]}"
        table.note(*labels[text], "ambiguous date", "read so as to go with the history", how)
        moments, order = read_moments(texts, likely[0], unit)
    if table.role == "demand" and any(map(_SHOWS_ORDER.match, texts)):
        state.date_order = order
    return moments, order


def _coarser(texts: list[str]) -> dict[str, str]:
    """The labels that name a longer stretch than most, such as quarters among months."""
    if len(texts) > 5_000 or all(text.isdecimal() for text in texts):
        return {}
    grains: dict[str, str | None] = {
        text: "year" if _SPANS.fullmatch(text) else grain(text) for text in texts
    }
    order = ["year", "quarter", "month", "week", "day"]
    counts = [list(grains.values()).count(name) for name in order]
    finest = max((at for at, count in enumerate(counts) if count > 1), default=0)
    longer = order[: min(finest, 3)] if counts[finest] >= max(counts) else []
    return {text: name for text, name in grains.items() if name and name in longer}


def _is_divided(text: str, stretch: str, ticks: Ints) -> bool:
    """Whether shorter periods fall within this month or quarter, which makes it their subtotal."""
    (moment,), _ = read_moments([text], "dmy", None)
    if stretch not in _DAYS_IN or not moment or not moment.dated:
        return True
    return bool(((ticks >= moment.tick) & (ticks < moment.tick + _DAYS_IN[stretch] - 3)).any())


def _in_fiscal_years(table: Table, found: dict[str, Moment]) -> dict[str, Moment]:
    """Redate months that run, say, from July to June under the label of the year they end in."""
    if not all(moment.dated and moment.unit == "month" for moment in found.values()):
        return found
    days = [date.fromordinal(moment.tick) for moment in found.values()]
    steps = [12 * (two.year - one.year) + two.month - one.month for one, two in pairwise(days)]
    if -11 not in steps or not set(steps) <= {1, -11, 13} or len(steps) < 11:
        return found
    first = days[steps.index(13) + 1 if 13 in steps else 0].month
    starts = [day.replace(year=day.year - (day.month >= first)) for day in days]
    table.state.findings.doubt(
        f"The years start in {date(2000, first, 1):%B}, and were read as named after their end",
        f"{table.place()}: the history starts in {starts[0]:%B %Y}",
        "If it starts in another year, change the first date after the import.",
    )
    pairs = zip(found.items(), starts, strict=True)
    return {text: moment._replace(tick=day.toordinal()) for (text, moment), day in pairs}
