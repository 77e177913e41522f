"""From demand tables to one series for each product and node."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ....arrays import Floats, Ints
from ....errors import quoted
from ....scenario import limits
from ....wording import counted, number, percent
from ...findings import option, refusal
from ...options import DAYS
from ..table import ImportState, Table
from ..timeline import Timeline, recorded_timeline
from .aggregation import Aggregation, aggregation_for
from .nodes_and_products import NONE
from .records import Records, read_records
from .repeated_rows import check_repeats
from .stockouts import BySeries, periods_out_of_stock
from .summary import HistoryPreview, Tally, summarise

# Returns above this share of the demand that find nothing to take back are worth a look.
_MANY_RETURNS = 0.05
_LONGEST_PAUSE = 8  # periods without a row that are no surprise, however short the history


@dataclass
class History:
    """Sales by period, by product (None for all) and then by node.

    `out_of_stock` and `with_rows` are keyed alike. They mark the periods that were flagged, and
    those that had a row and were not just filled with 0. `days` has the ordinals of the first and
    the last day, if sales were recorded by day.
    """

    series: dict[str | None, dict[str, Floats]]
    timeline: Timeline
    preview: HistoryPreview
    out_of_stock: BySeries
    days: tuple[int, int] | None
    with_rows: BySeries

    @property
    def periods(self) -> int:
        return self.preview.periods


def read_history(
    tables: list[Table], state: ImportState, open_period: str | None
) -> History | None:
    """Read all demand tables as one history. `open_period` is the period of the scenario imported
    into, which is used where a single date cannot tell its own."""
    tally = Tally()
    # The sales come first, as they give the products their order.
    tables = sorted(tables, key=lambda table: bool(table.flags))
    parts = [part for table in tables if (part := read_records(table, tally))]
    if not parts or state.findings.problems:
        return None
    place = parts[0].table.place()
    if len({part.times.dated for part in parts}) > 1:
        message = "One history has dates, and another period numbers. Use the same in both."
        raise refusal(place, message)
    # A row may be flagged and have no figure, so the flags are taken before such rows are dropped.
    flagged = [part for part in parts if part.out_of_stock is not None]
    parts = [replace(part, out_of_stock=None) for part in parts if not part.table.flags]
    if not parts:
        message = "This table only says when goods were in stock. Import it with the sales."
        raise refusal(place, message)
    place = parts[0].table.place()
    parts = [part for part in map(_with_figures, parts) if len(part.ticks)]
    if not parts:
        raise refusal(place, "This history has no figures. Fill it in, or leave it out.")
    parts = _with_positive_signs(parts, tally)
    ticks = np.concatenate([part.ticks for part in parts])
    units = {part.times.unit for part in parts}
    unit = units.pop() if len(units) == 1 else None
    if ticks.min() == ticks.max() and not state.options.period:
        unit = unit or open_period
    own = recorded_timeline(ticks, parts[0].times.dated, unit)
    aggregation = aggregation_for(own, ticks, parts[0].times.ending, state, place)
    # The periods are those of all products, so that one reads the same alone as among the others.
    parts = [_of_wanted_product(part, state, tally) for part in parts]
    span, nodes = int(own.periods(ticks).max()) + 1, len(state.names.all)
    slots = [((p.products + 1) * nodes + p.nodes) * span + own.periods(p.ticks) for p in parts]
    check_repeats(parts, slots)
    series, with_rows = _series(parts, aggregation, state, tally)
    if not series:
        return None
    if not state.verbatim:
        _note_gaps(np.unique(np.concatenate(slots)), own, span, state)
        _doubt_empty_periods(ticks, aggregation, state, place)
    steps = (aggregation.timeline.days or 1) / (own.days or 1)
    out = periods_out_of_stock(flagged, series, aggregation, steps, state)
    days = (int(ticks.min()), int(ticks.max())) if own.dated and own.unit == "day" else None
    preview = summarise(series, aggregation.timeline, tally)
    return History(series, aggregation.timeline, preview, out, days, with_rows)


def _only(part: Records, kept: np.ndarray) -> Records:
    arrays = ("cells", "ticks", "nodes", "products", "quantities")
    return replace(part, **{name: getattr(part, name)[kept] for name in arrays})


def _with_figures(part: Records) -> Records:
    """Set empty cells to 0, but drop them where a node never has the product or its series ends."""
    empty, state = np.isnan(part.quantities), part.table.state
    ragged = state.verbatim and "series" in part.table.mapping and not part.times.dated
    if empty.any() and (ragged or (part.products != NONE).any()):
        _, series = np.unique(
            part.products * len(state.names.all) + part.nodes, return_inverse=True
        )
        lasts = np.full(series.max() + 1, np.iinfo(np.intp).min)
        np.maximum.at(lasts, series[~empty], part.ticks[~empty])
        part = _only(part, lasts[series] >= (part.ticks if ragged else part.ticks.min()))
        empty = np.isnan(part.quantities)
    if empty.any():
        state.findings.note(
            "empty cell", "set to 0", part.place(int(empty.argmax())), int(empty.sum())
        )
    return replace(part, quantities=np.nan_to_num(part.quantities))


def _with_positive_signs(parts: list[Records], tally: Tally) -> list[Records]:
    """Turn the signs if all figures are negative, as in a stock ledger. A lone one is a return."""
    figures = np.concatenate([part.quantities for part in parts])
    if (figures > 0).any() or np.count_nonzero(figures) < 2:
        return parts
    table = parts[0].table
    table.state.findings.doubt(
        "Every quantity is negative, and was read as goods going out",
        table.place(),
        "If they are returns, give the sales too.",
    )
    tally.change("for turning the signs round", -2 * figures.sum())
    return [replace(part, quantities=np.abs(part.quantities)) for part in parts]


def _of_wanted_product(part: Records, state: ImportState, tally: Tally) -> Records:
    if not state.options.product or state.options.sum_products:
        return part
    names = [*state.products.all, state.products.find_loosely(state.options.product)]
    kept = np.isin(part.products, (NONE, names.index(names[-1])))
    tally.change("for other products", -part.quantities[~kept].sum())
    return _only(part, kept)


def _series(
    parts: list[Records], aggregation: Aggregation, state: ImportState, tally: Tally
) -> tuple[dict[str | None, dict[str, Floats]], BySeries]:
    ticks, nodes, products, quantities = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("ticks", "nodes", "products", "quantities")
    )
    if state.options.sum_products and (count := len(np.unique(products))) > 1:
        state.findings.say(f"The demand for {counted(count, 'product')} was added up")
    if state.options.sum_products:
        products = np.full_like(products, NONE)
    node_names, product_names = list(state.names.all), [None, *state.products.all]
    keys, series = np.unique((products + 1) * len(node_names) + nodes, return_inverse=True)
    timeline, length = aggregation.timeline, aggregation.length
    if length > limits.PERIODS or length * len(keys) > state.max_cells:
        raise refusal(
            parts[0].table.place(),
            f"From {timeline.label(0)} to {timeline.label(length - 1)} are {length:,} periods, too "
            f"many for {len(keys):,} series. Mend a stray date, shorten the history, or sum it by "
            "a longer period (--period).",
        )
    totals = aggregation.totals(series, len(keys), ticks, quantities)
    tally.change("outside the months", totals.sum() - quantities.sum())
    _floor_at_zero(totals, parts, series, aggregation, tally)
    ends = np.full(len(keys), length)
    if state.verbatim and not timeline.dated and aggregation.keeps_periods:
        ends[:] = 0
        np.maximum.at(ends, series, timeline.periods(ticks) + 1)
    found: dict[str | None, dict[str, Floats]] = {}
    with_rows: BySeries = {}
    rows = aggregation.totals(series, len(keys), ticks, np.ones(len(ticks))) > 0
    for key, values, has_row, end in zip(keys.tolist(), totals, rows, ends, strict=True):
        product, node = divmod(key, len(node_names))
        found.setdefault(product_names[product], {})[node_names[node]] = values[:end]
        with_rows.setdefault(product_names[product], {})[node_names[node]] = has_row[:end]
    return found, with_rows


def _floor_at_zero(
    totals: Floats, parts: list[Records], series: Ints, aggregation: Aggregation, tally: Tally
) -> None:
    """Set periods with more returns than sales to 0, and report what that leaves out."""
    findings, start = parts[0].table.state.findings, 0
    negative = totals < -1e-9
    example = ""
    for part in parts:
        own, start = series[start : start + len(part.ticks)], start + len(part.ticks)
        returns = np.flatnonzero(part.quantities < 0)
        floored = negative[own[returns], aggregation.periods(part.ticks[returns])]
        for index in returns[floored][:1]:
            example = example or f"{part.place(index)}: {part.quantities[index]:g}"
        for index in returns[~floored][:1]:
            done = "netted with the sales of the same period"
            findings.note("return", done, part.place(index), int((~floored).sum()))
    lost = -float(totals[negative].sum())
    findings.note("negative sale", "set to 0", example, int(negative.sum()))
    tally.change("for periods below 0", lost)
    np.maximum(totals, 0, out=totals)
    if lost > _MANY_RETURNS * totals.sum():
        longer = [
            unit for unit in ("week", "month") if DAYS[unit] > (aggregation.timeline.days or 99)
        ]
        findings.doubt(
            f"Returns of {number(lost)} had no sales in their periods to be netted with",
            example,
            "Check whether they take back an earlier sale, or whether the signs are turned round.",
            (
                option(f"Net them by {unit}", "period", unit)
                for unit in longer
                if aggregation.timeline.dated
            ),
        )


def _note_gaps(slots: Ints, own: Timeline, span: int, state: ImportState) -> None:
    keys, periods = np.divmod(slots, span)
    present, counts = np.unique(periods, return_counts=True)
    if len(present) < span:
        first = int(np.argmax(np.append(present, span + 1) != np.arange(len(present) + 1)))
        noun = "missing date" if own.dated else "missing period"
        state.findings.note(noun, "filled with 0", own.label(first), span - len(present))
    series = np.unique(keys)
    for period in present[counts < len(series)][:1]:
        names = list(state.names.all)
        node = names[np.setdiff1d(series, keys[periods == period])[0] % len(names)]
        example = f"{quoted(node)} on {own.label(period)}"
        state.findings.note(
            "missing row", "filled with 0", example, len(present) * len(series) - len(slots)
        )


def _doubt_empty_periods(
    ticks: Ints, aggregation: Aggregation, state: ImportState, place: str
) -> None:
    timeline, length = aggregation.timeline, aggregation.length
    present = np.unique(aggregation.periods(np.unique(ticks)))
    gaps = np.diff(present)
    long_gap = gaps.max(initial=0) > max(length / 4, _LONGEST_PAUSE)
    if length - len(present) <= max(len(present), 2) and not long_gap:
        return
    at = int(gaps.argmax())
    choices = []
    if 2 * gaps[at] > length - len(present):
        cause = f"There is nothing between {timeline.label(present[at])} and "
        cause += f"{timeline.label(present[at + 1])}: look for a stray or misread date."
    elif timeline.dated:
        cause = "The dates may be misread (--date-order), or the periods too short."
        longer = [unit for unit in ("week", "month") if DAYS[unit] > (timeline.days or 0)]
        choices = [option(f"Sum by {unit}", "period", unit) for unit in longer]
    else:
        cause = "Check that the column of periods (--column) counts them one by one."
    message = (
        f"{percent(1 - len(present) / length)} of the history's {length:,} periods have no row"
    )
    state.findings.doubt(message, place, cause, choices)


def calendar_of(timeline: Timeline) -> dict[str, str] | None:
    """None for periods that a calendar cannot say, such as quarters."""
    unit = "week" if (timeline.unit, timeline.step) == ("day", 7) else timeline.unit
    if unit not in ("day", "week", "month") or timeline.days != DAYS[unit]:
        return None
    first = date.fromordinal(timeline.first + timeline.shift) if timeline.dated else None
    start = first.replace(day=1) if first and unit == "month" else first
    return {"period": unit} | ({"start": start.isoformat()} if start else {})
