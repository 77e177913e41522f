"""Stock counts: when they were taken, and which products they are for."""

from dataclasses import replace

from ....scenario import suggestion
from ...findings import listed
from ...headers import has_word, time_unit
from ...options import DAYS
from ...reading.cells import Cell, Row, text_of
from ...vocabulary import ENDING, LOTS
from ..dates import Moment, without_time_of_day
from ..draft import Draft
from ..history.recorded import RecordedPeriods, iso_date
from ..history.times import read_dates
from ..numerals import has_no_value
from ..product_overrides import which_product
from ..table import ImportState, Table

_MOST_HINTED = 6
_PACKS = "cases cartons packs boxes pallets kartons colis cajas"
_AT_EVERY_SITE = (None, "at_site", "product", "time", "value", "holding_rate", "order_multiple")
_WEEKEND = 3  # days between a count and the nearest sales that are no surprise


def moments_in(table: Table, column: int | None) -> dict[Cell, Moment]:
    """The time in each of the column's distinct cells that is not empty."""
    if column is None:
        return {}
    rows = {row.cells[column]: row for row in reversed(table.rows)}
    texts = {cell: without_time_of_day(text_of(cell)) for cell in rows if not has_no_value(cell)}
    unit = "week" if time_unit(table.header[column]) == "week" else None
    labels: dict[str, tuple[Row | None, int | None]]
    labels = {text: (rows[cell], column) for cell, text in texts.items()}
    moments = dict(zip(labels, read_dates(table, labels, unit)[0], strict=True)) if labels else {}
    for text in (text for text, moment in moments.items() if moment is None):
        table.refuse(*labels[text], "This is no date. Write it as 2024-01-31, or empty the cell.")
    return {cell: moment for cell, text in texts.items() if (moment := moments[text])}


def site_by_site(table: Table) -> list[Table]:
    """A table for each column of a count that has its sites across. An empty cell is no count."""
    if "at_site" not in table.mapping:
        return [table]
    shared = [name if name in _AT_EVERY_SITE else None for name in table.mapping]
    unplaced = [column for column, name in enumerate(table.mapping) if name not in _AT_EVERY_SITE]
    for column in unplaced:
        message = f"{table.title(column)} was left out, as it does not say which site it is for"
        table.state.findings.doubt(message, table.place(), "Give it in a list with a site.")
    return [
        replace(
            table,
            header=[*table.header, ""],
            rows=[Row(row.number, [*row.cells, table.header[site]]) for row in table.rows],
            mapping=[*shared[:site], "stock_now", *shared[site + 1 :], "id"],
            read_elsewhere=unplaced,
        )
        for site in table.columns("at_site")
    ]


def doubt_unknown_sites(table: Table) -> None:
    """Warn if no site in the table is a node, or if one looks like a node's name misspelled."""
    names = table.state.names
    texts = [text for column in table.columns("id") for text in table.distinct(column).texts]
    strange = [text for text in texts if text and not names.find_loosely(text)]
    named = set(map(names.find_loosely, texts))
    lacking = [name for name in names.all if name not in named]
    hint = next(filter(None, (suggestion(text, lacking) for text in strange[:_MOST_HINTED])), "")
    if strange and (hint or len(strange) == len(texts)):
        message = f"The rows for {listed(strange, 4)} were left out, as they name no node"
        table.state.findings.doubt(message, table.place(), hint.strip())


def doubt_packs(table: Table) -> None:
    """Warn of stock that is counted in cases beside a pack size, as orders are in units."""
    column = table.column("stock_now")
    if (
        column is not None
        and "order_multiple" in table.mapping
        and has_word(table.header[column], _PACKS)
    ):
        table.state.findings.doubt(
            f"{table.title(column)} was read as it stands, and not multiplied by the pack size",
            table.place(),
            "Give the stock, the pack size and the sales in one unit.",
        )


def keep_latest_counts(table: Table, recorded: RecordedPeriods) -> None:
    """Keep only the last count of each site and product, and warn if its date is far from today."""
    if (column := table.column("time")) is None:
        return
    moments = moments_in(table, column)
    subject = table.columns("id", "product")
    lots = [c for c in table.columns(None) if has_word(table.header[c], LOTS)]

    def key(row: Row, columns: list[int]) -> tuple[Cell, ...]:
        return tuple(row.cells[c] for c in columns)

    def tick(row: Row) -> int:
        return moment.tick if (moment := moments.get(row.cells[column])) else 0

    latest = {key(row, subject): tick(row) for row in sorted(table.rows, key=tick)}
    # Bins may be counted on different days. Only one that comes twice shows a run of counts.
    counts = {(key(row, subject + lots), tick(row)) for row in table.rows}
    if len(counts) > len({lot for lot, _ in counts}):
        kept = [row for row in table.rows if tick(row) == latest[key(row, subject)]]
        older = len(table.rows) - len(kept)
        table.note(None, column, "count", "left out for a later one", count=older)
        table.rows = kept
    dated = [m for row in table.rows if (m := moments.get(row.cells[column])) and m.dated]
    if dated and recorded.end:
        # A count that is dated by a week or a month is taken at its end.
        whole = not has_word(table.header[column], ENDING)
        days = [m.tick + int(DAYS[m.unit or "day"] - 1) * whole for m in dated]
        _doubt_dates(table, min(days), max(days), recorded, recorded.end - 1)


def _doubt_dates(
    table: Table, first: int, last: int, recorded: RecordedPeriods, last_day: int
) -> None:
    findings, place = table.state.findings, table.place(None, table.column("time"))
    last_sale = recorded.last_sale or last_day
    by_day = recorded.last_sale or recorded.period == "day"
    if first < last_sale - (0 if by_day else _WEEKEND):
        findings.doubt(
            f"Stock was counted on {iso_date(first)}, and the sales go on to {iso_date(last_sale)}",
            place,
            "It was taken as today's, so what sold since is not taken off. Give a newer count.",
        )
    if last > last_day + max(recorded.days, _WEEKEND + 1):
        findings.doubt(
            f"The history ends on {iso_date(last_day)}, long before the count of {iso_date(last)}",
            place,
            "Orders are worked out for the period after the history. Append the sales since.",
        )


def keep_products_with_sales(draft: Draft, known: set[str], state: ImportState) -> None:
    """Drop products that only the count has. `known` has those of the other tables."""
    new = [name for name in draft.products if name not in known]
    if not new or not draft.recorded.length or state.options.product:
        return
    if not known and len(new) > 1:
        raise which_product(state)
    if known:
        done = "left out for having stock or orders, but no sales"
        state.findings.note("product", done, listed(new), len(new))
        draft.products = {name: one for name, one in draft.products.items() if name in known}
