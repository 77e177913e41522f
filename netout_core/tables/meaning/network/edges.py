"""Edge tables: who supplies whom, with what share and what lead time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ....errors import quoted
from ....scenario import FRACTION_TOLERANCE, columns
from ...findings import listed
from ...headers import has_word, squashed, word_set, words_of
from ...reading.cells import Row, cells_in, text_of
from ...vocabulary import IN_USE, NO, UNUSED
from ..field_cells import read_cell
from ..layout.samples import LABEL_COLUMNS
from ..table import Table
from .durations import Durations

# The fields that are taken as they stand in their cells.
_PLAIN = {
    path: term
    for path, term in columns("edge").items()
    if path not in ("from", "to", "fraction", "lead_time")
}


@dataclass
class Lane:
    """An edge, and the row that it came from. `share` is as given: maybe a volume, or missing.

    `defaulted` tells that no table gave it a lead time.
    """

    table: Table
    row: Row
    supplier: str
    buyer: str
    share: float | None
    product: str | None = None
    fields: dict[str, Any] = field(default_factory=dict)
    defaulted: bool = False

    def to_dict(self) -> dict[str, Any]:
        return {"from": self.supplier, "to": self.buyer, "fraction": self.share, **self.fields}

    def note_share(self, noun: str, done: str, how: str) -> None:
        self.table.note(self.row, _share_column(self.table), noun, done, how)


def read_lanes(table: Table) -> Iterator[Lane]:
    """The edges without their lead times, which wait for the length of a period."""
    ends = [table.mapping.index(end) for end in ("from", "to")]
    shares = _share_column(table)
    plain = {column: _PLAIN[name] for column, name in enumerate(table.mapping) if name in _PLAIN}
    if "fraction" in table.mapping and (unused := table.column("volume")) not in (None, shares):
        table.note(None, unused, "column", "ignored, as the fractions are given")
    _doubt_unused(table)
    origins = set(cells_in(table.rows, ends[0])) - {""} if table.lists_sites else set()
    for row in table.rows:
        if row.cells[ends[0]] == "" and row.cells[ends[1]] in origins:
            continue  # a site at which the network starts
        supplier, buyer = (table.node_name(row, column) for column in ends)
        if supplier is None or buyer is None:
            continue
        lane = Lane(table, row, supplier, buyer, table.number(row, shares), table.product_of(row))
        for column, term in plain.items():
            if (value := read_cell(term, table, row, column)) is not None:
                lane.fields[term.path] = value
        if supplier == buyer and not table.state.verbatim:
            table.refuse(row, ends[1], f"{quoted(buyer)} cannot supply itself. Delete the row.")
        elif lane.share is not None and not 0 <= lane.share < 1e100:
            table.refuse(row, shares, f"A share cannot be {lane.share:g}. Type 0 or more.")
        else:
            yield lane


def _doubt_unused(table: Table) -> None:
    """Warn of lanes marked closed or backup in a table without shares, where all share equally."""
    if _share_column(table) is not None:
        return
    filtered = table.state.options.filters.get(table.key, {})
    for column in table.columns(None)[:LABEL_COLUMNS]:
        words = word_set(f"{UNUSED} {NO}" if has_word(table.header[column], IN_USE) else UNUSED)
        unused = [text for text in table.distinct(column).texts if squashed(text) in words]
        if unused and column not in table.chosen and column not in filtered:
            table.state.findings.doubt(
                f"Edges marked {listed(unused, 3)} get the same share as the others",
                table.place(None, column),
                choices=[table.filter_choice("Leave them out", column, unused, keep=False)],
            )


def add_lead_times(lanes: list[Lane], period_days: float | None) -> None:
    """Read the lanes' lead times, in periods. A lane without one may still get its site's."""
    readers: dict[str, Durations] = {}
    for lane in lanes:
        table = lane.table
        if "lead_time" not in lane.fields and (column := table.column("lead_time")) is not None:
            if table.key not in readers:
                readers[table.key] = Durations(table, column, "lead time", period_days)
            if lead_time := readers[table.key].read(lane.row, least=1):
                lane.fields["lead_time"] = lead_time


def take_lead_times(lanes: list[Lane], timed: list[Lane]) -> None:
    """Copy lead times from a matrix's lanes, `timed`. Its times for other pairs are not used."""
    times = {(lane.product, lane.supplier, lane.buyer): lane.fields for lane in timed}
    for lane in lanes:
        pair = (lane.supplier, lane.buyer)
        lane.fields = times.get((lane.product, *pair), times.get((None, *pair), {})) | lane.fields


def settle_shares(lanes: list[Lane]) -> list[Lane]:
    """One edge for each pair of nodes, with fractions that sum to 1 for each buyer."""
    verbatim = bool(lanes) and lanes[0].table.state.verbatim
    lanes = lanes if verbatim else _without_repeats(lanes)
    by_buyer: dict[str, list[Lane]] = {}
    for lane in lanes:
        by_buyer.setdefault(lane.buyer, []).append(lane)
    scale = _whole(list(by_buyer.values()))
    for group in by_buyer.values():
        if not (verbatim and all(lane.share is not None and lane.share <= 1 for lane in group)):
            _settle_group(group, scale)
    if verbatim:
        return lanes
    for lane in (lane for lane in lanes if lane.share == 0):
        fate = "kept as an idle backup" if _is_backup(lane) else "left out"
        how = f"{quoted(lane.supplier)} to {quoted(lane.buyer)}"
        lane.note_share("edge", f"{fate} for having a share of 0", how)
    return [lane for lane in lanes if lane.share or _is_backup(lane)]


def _is_backup(lane: Lane) -> bool:
    """A fraction of 0 is meant. A volume of 0, or a row that lacks its lead time, is a leftover."""
    lacks_time = "lead_time" in lane.table.mapping and "lead_time" not in lane.fields
    return "fraction" in lane.table.mapping and not lacks_time


def _share_column(table: Table) -> int | None:
    return table.column("fraction" if "fraction" in table.mapping else "volume")


def _without_repeats(lanes: list[Lane]) -> list[Lane]:
    firsts: dict[tuple[str, str], Lane] = {}
    for lane in lanes:
        first = firsts.setdefault((lane.supplier, lane.buyer), lane)
        if first is lane:
            continue
        pair = f"{quoted(lane.supplier)} to {quoted(lane.buyer)}"
        alike = first.fields == lane.fields and (first.share is None) == (lane.share is None)
        if not alike or first.table is not lane.table:
            message = f"The edge from {pair} is also in {first.table.place(first.row)}."
            choices = (
                lane.table.product_choices([first.row, lane.row])
                if first.table is lane.table
                else []
            )
            lane.table.refuse(lane.row, None, f"{message} Keep one of the two rows.", choices)
            continue
        _doubt_mixture([first, lane], "Rows for the same edge")
        if first.share is not None and lane.share is not None:
            first.share += lane.share
            lane.table.note(lane.row, None, "repeated edge", "summed with the first", pair)
        else:
            lane.table.note(lane.row, None, "repeated edge", "left out", pair)
    return list(firsts.values())


def _doubt_mixture(lanes: list[Lane], what: str) -> None:
    table = lanes[0].table
    rows = [lane.row for lane in lanes if lane.table is table]
    if (column := table.distinguishing_column(rows)) is not None:
        table.state.findings.doubt(
            f"{what} differ in {table.title(column)}, and were taken together",
            table.place(rows[-1]),
            choices=[
                *table.product_choices(rows),
                table.column_choice("Take them together", column, None),
            ],
        )


def _whole(groups: list[list[Lane]]) -> float | None:
    """What a buyer's shares should sum to: 1, or 100 for percentages, or None for volumes."""
    given = [lane for group in groups for lane in group if lane.share is not None]
    if not given:
        return 1
    table = given[0].table
    if "fraction" not in table.mapping:
        return None
    if all((lane.share or 0) <= 1 + FRACTION_TOLERANCE for lane in given):
        return 1
    complete = [group for group in groups if all(lane.share is not None for lane in group)]
    totals = [sum(map(_as_typed, group)) for group in complete]
    for whole in (100, 1):
        if 2 * sum(math.isclose(total, whole, rel_tol=0.02) for total in totals) > len(totals):
            return whole
    marked = {"percent", "pct"} & set(words_of(table.header[table.mapping.index("fraction")]))
    return 100 if marked or (not totals and all((e.share or 0) <= 100 for e in given)) else None


def _settle_group(group: list[Lane], whole: float | None) -> None:
    given = [lane for lane in group if lane.share is not None]
    missing = [lane for lane in group if lane.share is None]
    if whole == 100:
        for lane in given:
            lane.share = _as_typed(lane)
    total, buyer = math.fsum(lane.share or 0 for lane in given), quoted(group[0].buyer)
    if given and (total == 0 if not missing else whole is None or total >= whole):
        lane = (missing or given)[0]
        fault = "leave nothing that this one could be worked out from" if missing else "are all 0"
        message = f"The shares of the suppliers of {buyer} {fault}. Type this one's share."
        lane.table.refuse(lane.row, _share_column(lane.table), message)
        return
    if whole and total > 1.5 * whole:
        _doubt_mixture(group, "Shares that sum to far more than all")
    if missing:
        whole = whole or 1
    sound = bool(whole) and (bool(missing) or abs(total / (whole or 1) - 1) <= FRACTION_TOLERANCE)
    for lane in given:
        share = lane.share or 0
        lane.share = min(share / (whole if sound and whole else total), 1)
        how = f"{share:g} to {lane.share:.4g}"
        if whole is None:
            lane.note_share("volume", "turned into a fraction of the buyer's total", how)
        elif not sound:
            how += f", as those of {buyer} sum to {total:g}"
            lane.note_share("share", "rescaled so that the buyer's fractions sum to 1", how)
        elif whole == 100:
            lane.note_share("share", "read as a percentage", how)
    for lane in missing:
        lane.share = (1 - total / (whole or 1)) / len(missing)
        if len(group) > 1:
            how = f"{lane.share:.4g} for {quoted(lane.supplier)} to {buyer}"
            lane.note_share("missing fraction", "filled by an equal split", how)


def _as_typed(lane: Lane) -> float:
    """60 for "60%", to compare with cells that leave the sign out."""
    column, share = _share_column(lane.table), lane.share or 0
    signed = column is not None and "%" in text_of(lane.row.cells[column])
    return round(100 * share, 12) if signed else share
