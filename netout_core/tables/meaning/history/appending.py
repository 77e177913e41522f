"""New sales are added by date to the history that a scenario has.

A gap is filled with 0, periods of another length are summed or shared out by day, and sales before
the history's start are left out. Each of these raises a doubt.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....arrays import Floats
from ....errors import ScenarioError, quoted
from ....scenario import limits
from ....wording import counted
from ...findings import Findings, listed, option
from ...options import DAYS
from ..table import ImportState
from .recorded import RecordedPeriods
from .series import History
from .stockouts import LEAST_SHARE_OUT, as_spans

Data = dict[str, Any]


@dataclass(frozen=True)
class Appending:
    """Where new sales go: into the periods from `first` up to `end` of the history `recorded`.

    If the new periods have another length, `bounds` has the days at which they start and end.
    """

    recorded: RecordedPeriods
    first: int
    end: int
    bounds: Floats | None = None

    @property
    def length(self) -> int:
        return self.recorded.length

    def join(
        self,
        node: str,
        before: Data,
        values: Floats,
        with_rows: np.ndarray,
        out: np.ndarray | None,
        findings: Findings,
    ) -> Data:
        """A node's demand with the new `values` in its series. All else stays as it was `before`.

        Only periods `with_rows` are replaced, so one late correction wipes out no other sales.
        """
        if before.get("kind") != "series":
            done = "replaced by the history" if before else "added, with 0 for the earlier periods"
            findings.note("demand", done, f"that of {quoted(node)}")
            before = {"kind": "series"}
        old = before.get("values", ())
        joined = np.zeros(self.length)
        joined[: len(old)] = old
        covered, told = (
            joined[max(self.first, 0) : self.end],
            self._by_old_period(1.0 * with_rows) > 0,
        )
        count = int(np.count_nonzero(covered[~told]))
        findings.note("earlier figure", "kept for having no new row", f"at {quoted(node)}", count)
        covered[told] = self._by_old_period(values)[told]
        demand = before | {"values": joined.tolist()}
        if out is None:
            return demand
        flagged, kept = np.zeros(self.length, bool), []
        for span in before.get("set_aside", ()):
            if span.get("given") and not span.get("counted") and span["reason"] == "out_of_stock":
                flagged[_periods(span)] = True
            else:
                kept.append(span)
        whole = self._by_old_period(np.ones(len(out)))
        flagged[max(self.first, 0) : self.end] &= ~told
        flagged[max(self.first, 0) : self.end] |= (
            self._by_old_period(1.0 * out) >= LEAST_SHARE_OUT * whole
        )
        for span in kept:
            flagged[_periods(span)] &= not span.get("counted")
        spans = sorted(kept + as_spans(flagged, node, findings), key=lambda span: span["start"])
        return demand | {"set_aside": spans[-limits.SPANS :]}

    def _by_old_period(self, values: Floats) -> Floats:
        """The new values by period of the history: summed or shared out, if the lengths differ."""
        if self.bounds is None:
            return values[max(-self.first, 0) :]
        days = [self.recorded.first_day(at) for at in range(max(self.first, 0), self.end + 1)]
        sold: Floats = np.interp(days, self.bounds, np.concatenate([[0], np.cumsum(values)]))
        return np.diff(sold).round(9)

    def pad(self, nodes: Iterable[tuple[str, Data]], findings: Findings) -> None:
        """Fill the series that got no new rows with 0, as a single table would have."""
        silent: dict[str, None] = {}
        heard = set()
        for name, node in nodes:
            values = (node.get("demand") or {}).get("values")
            if values and len(values) < self.length:
                silent |= {name: None} if values[-1] else {}
                node["demand"]["values"] = [*values, *[0] * (self.length - len(values))]
                findings.note("demand", "given 0 for having no new row", f"that of {quoted(name)}")
            elif values:
                heard.add(name)
        if missing := [name for name in silent if name not in heard]:
            message = f"The new sales leave out {listed(missing, 4)}, where 0 was taken"
            findings.doubt(message, "", "If they are in another table, append that too.")


def _periods(span: Data) -> slice:
    return slice(span["start"], span["start"] + span.get("periods", 1))


def appending_for(history: History, old: RecordedPeriods, state: ImportState) -> Appending | None:
    """Where the new sales go, or None if they are to replace the old history."""
    wanted, timeline = state.options.append, history.timeline
    if not wanted or not old.length or (wanted == "later" and state.options.fit):
        return None
    if state.options.fit:
        raise ScenarioError("A fitted demand cannot be appended to. Replay the history (--fit).")
    if timeline.dated and old.start:
        appending = _by_date(history, old)
        later = appending.first > 0 and appending.end >= old.length
        later = later or (
            appending.first == 0 and appending.end > old.length and appending.bounds is None
        )
    else:
        appending = Appending(old, old.length, old.length + history.periods)
        # Numbered periods go on from the last, whether the first was 0 or 1.
        later = not (timeline.dated or old.start) and timeline.first - old.length in (0, 1)
        later = later and timeline.first > 1
    if wanted == "later" and not later:
        return None
    length, series = max(appending.end, old.length), sum(map(len, history.series.values()))
    if appending.end <= 0 or length > limits.PERIODS or length * series > state.max_cells:
        raise ScenarioError(
            f"These sales, from {history.preview.first} to {history.preview.last}, are too far "
            f"from the history, which ends with {old.label(old.length - 1)}. Mend a stray date, or "
            "import them without appending (--append)."
        )
    if not later and not (timeline.dated and old.start):
        message = "The new periods were put after the last, as not both histories have dates"
        state.findings.doubt(message, f"they start with {history.preview.first}")
    _report(appending, history, old, state.findings)
    last_sale = history.days[1] if history.days and appending.end >= old.length else None
    number = None if timeline.dated or old.start else timeline.first - old.length
    now = replace(old, length=length, last_sale=last_sale, first_number=number)
    return replace(appending, recorded=now)


def _by_date(history: History, old: RecordedPeriods) -> Appending:
    timeline, steps = history.timeline, np.arange(history.periods + 1)
    if timeline.unit == "month":
        bounds = timeline.first_days(steps)
    else:
        bounds = timeline.first + timeline.shift + steps * int(timeline.days or 1)
    if timeline.days == old.days:
        # A holiday may move a week's date to the day before.
        first = old.period_of(int(bounds[0]) + (old.period == "week"))
        return Appending(old, first, first + history.periods)
    first, last = old.period_of(int(bounds[0])), old.period_of(int(bounds[-1]) - 1)
    return Appending(old, first, last + 1, bounds.astype(float))


def _report(
    appending: Appending, history: History, old: RecordedPeriods, findings: Findings
) -> None:
    first, timeline, noun = appending.first, history.timeline, old.period or "period"
    findings.note(
        noun,
        "appended",
        old.label(max(first, old.length)),
        max(appending.end - max(first, old.length), 0),
    )
    overlap = min(appending.end, old.length) - max(first, 0)
    done = "in both histories, and got the newer figures"
    findings.note(noun, done, old.label(max(first, 0)), max(overlap, 0))
    if first > old.length:
        findings.doubt(
            f"The new sales leave a gap of {counted(first - old.length, noun)}, filled with 0",
            f"from {old.label(old.length)}",
            "If there were sales, append those too.",
        )
    if first < 0:
        message = f"Sales before {old.label(0)} were left out, as the history starts there"
        findings.doubt(message, "", "To keep them, import all the tables without appending.")
    weekly = old.start and timeline.dated and noun == "week"
    if old.period and timeline.days and timeline.days != old.days:
        shorter = timeline.days < DAYS[old.period]
        how = "summed" if shorter else "shared out evenly"
        findings.doubt(
            f"The new periods are {timeline.period_name} long, and the history's one {noun}",
            f"they were {how if appending.bounds is not None else 'taken as they are'}",
            choices=[option(f"Sum by {noun}", "period", noun)] * shorter,
        )
    elif weekly and abs(timeline.first + timeline.shift - old.first_day(first)) > 1:
        message = "The new weeks start on another weekday than the history's"
        findings.doubt(message, f"{timeline.label(0)} was read as {old.label(first)}")
    if (
        old.start
        and history.days
        and overlap > 0
        and history.days[0] > old.first_day(max(first, 0))
    ):
        findings.doubt(
            f"The new sales replace the {noun} of {old.label(first)}, but cover only a part",
            "",
            f"Export whole {noun}s.",
        )
