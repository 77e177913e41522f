"""From demand tables to one series for each node."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...errors import quoted
from ...scenario import limits
from ...wording import counted
from ..findings import refusal
from ..options import DAYS
from .records import Records, read_records
from .table import Reading, Table
from .timeline import Timeline, own_timeline


@dataclass
class History:
    """`period_days` is None where the history does not tell how long a period is."""

    series: dict[str, Floats]
    period_days: float | None


def read_history(tables: list[Table], reading: Reading) -> History | None:
    names = list(reading.names.all)
    numbers = {name: number for number, name in enumerate(names)}
    parts = [part for table in tables if (part := read_records(table, numbers))]
    if not parts or reading.findings.problems:
        return None
    place = parts[0].table.place()
    if len({part.dated for part in parts}) > 1:
        message = "One history has dates, and another period numbers. Use the same in both."
        raise refusal(place, message)
    for part in parts:
        _zero_unusable(part, reading)
    kept = [(part.nodes >= 0) & ~np.isnan(part.quantities) for part in parts]
    ticks, nodes, quantities = (
        np.concatenate([getattr(p, name)[mask] for p, mask in zip(parts, kept, strict=True)])
        for name in ("ticks", "nodes", "quantities")
    )
    if not len(ticks):
        raise refusal(place, "This history has no figures. Fill it in, or leave it out.")
    used, columns = np.unique(nodes, return_inverse=True)
    units = {part.unit for part in parts}
    own = own_timeline(ticks, parts[0].dated, units.pop() if len(units) == 1 else None)
    periods = own.periods(ticks)
    length = int(periods.max()) + 1
    if length > limits.PERIODS or length * len(used) > reading.max_cells:
        raise refusal(
            place,
            f"From {own.label(0)} to {own.label(length - 1)} are {length:,} periods, too many for "
            f"{counted(len(used), 'node')}. Mend a stray date, or shorten the history.",
        )
    _check_repeats(parts, kept, periods * len(used) + columns, reading)
    seen = np.zeros((length, len(used)), bool)
    seen[periods, columns] = True
    ends = length - seen[::-1].argmax(axis=0) * _is_ragged(parts[0])
    _note_gaps(seen, ends, own, [names[number] for number in used], reading)
    periods, days = _summed(ticks, own, reading, place)
    totals = np.zeros((int(periods.max()) + 1, len(used)))
    np.add.at(totals, (periods, columns), quantities)
    ends = ends if len(totals) == length else np.full(len(used), len(totals))
    return History({names[n]: totals[: ends[c], c] for c, n in enumerate(used)}, days)


def _is_ragged(part: Records) -> bool:
    """In an exported workbook a series may be shorter than the others."""
    return part.table.reading.exact and "series" in part.table.mapping and not part.dated


def _zero_unusable(part: Records, reading: Reading) -> None:
    empty = np.isnan(part.quantities) & (part.nodes >= 0)
    if _is_ragged(part):
        empty &= ~np.logical_and.accumulate(empty[::-1])[::-1]
    for noun, unusable in (("empty cell", empty), ("negative sale", part.quantities < 0)):
        if unusable.any():
            first = int(unusable.argmax())
            value = "" if unusable is empty else f": {part.quantities.flat[first]:g}"
            reading.findings.note(noun, "set to 0", part.place(first) + value, int(unusable.sum()))
            part.quantities[unusable] = 0


def _check_repeats(
    parts: list[Records], kept: list[np.ndarray], slots: Ints, reading: Reading
) -> None:
    _, firsts, inverse = np.unique(slots, return_index=True, return_inverse=True)
    originals = firsts[inverse]
    repeats = np.flatnonzero(originals != np.arange(len(slots)))
    if not len(repeats):
        return
    owners = np.repeat(np.arange(len(parts)), [mask.sum() for mask in kept])
    cells = np.concatenate([np.flatnonzero(mask) for mask in kept])

    def place(record: int) -> str:
        return parts[int(owners[record])].place(cells[record])

    # Two tables on the same days are more likely sales and a copy or a forecast than two halves.
    for record in repeats[owners[repeats] != owners[originals[repeats]]][:1]:
        message = f"This node and period are also in {place(originals[record])}."
        raise refusal(place(record), f"{message} Ignore one of the two tables (--sheet).")
    done = "summed with another of the same node and period"
    reading.findings.note("repeated row", done, place(repeats[0]), len(repeats))


def _note_gaps(
    seen: np.ndarray, ends: Ints, own: Timeline, names: list[str], reading: Reading
) -> None:
    absent = np.asarray(~seen.any(axis=1))
    noun = "missing date" if own.dated else "missing period"
    reading.findings.note(noun, "filled with 0", own.label(int(absent.argmax())), int(absent.sum()))
    gaps = ~seen & ~absent[:, None] & (np.arange(len(seen))[:, None] < ends)
    period, column = divmod(int(gaps.argmax()), len(names))
    example = f"{quoted(names[column])} on {own.label(period)}"
    reading.findings.note("missing row", "filled with 0", example, int(gaps.sum()))


def _summed(ticks: Ints, own: Timeline, reading: Reading, place: str) -> tuple[Ints, float | None]:
    """Each record's period, and a period's length in days."""
    wanted, findings = reading.options.period, reading.findings
    periods = own.periods(ticks)
    length = int(periods.max()) + 1
    span = f"{own.label(0)} to {own.label(length - 1)}"
    if wanted is None or (wanted, 1) == (own.unit, own.step):
        if own.dated:
            findings.say(f"The history has {counted(length, 'period')} of {own.period_name}", span)
        return periods, own.days
    if own.days is not None and DAYS[wanted] < own.days:
        message = f"This history's periods are {own.period_name} long, and cannot be split into"
        raise refusal(place, f"{message} {wanted}s. Choose another period (--period), or none.")
    if not own.dated and (own.unit, wanted) != ("day", "week"):
        message = f"This history has numbered periods, so it cannot be summed by {wanted}."
        raise refusal(place, f"{message} Give it dates, or leave the period (--period) as it is.")
    # Numbered days have no weekdays, so their weeks start with the first of them.
    summed = (
        Timeline(own.first, True, wanted) if own.dated else Timeline(own.first, False, "day", 7)
    )
    periods = summed.periods(ticks)
    last = int(periods.max())
    findings.say(f"The history was summed into {counted(last + 1, wanted)}", span)
    if own.unit == "day":
        before, after = summed.periods(np.array([ticks.min() - 1, ticks.max() + 1]))
        for period in {0 if before == 0 else None, last if after == last else None} - {None}:
            done = "kept, though the history covers only part of it"
            findings.note(wanted, done, summed.label(period or 0))
    return periods, summed.days
