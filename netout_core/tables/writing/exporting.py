"""Results for a spreadsheet: a workbook with the scenario, and the series as tidy CSV."""

import csv
import io
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator, Mapping

from ...errors import ScenarioError
from ...model import Model
from ...scenario import POLICIES, Labels, Scenario
from ...simulation import SERIES, Comparison
from ...verdict import Figures, PlanNote, results
from ..reading.workbooks import SERIES_SHEET, SUMMARY_SHEET
from .results import node_results_sheet, summary_sheet
from .scenario_sheets import scenario_sheets
from .sheets import Sheet, Value, write_sheets
from .targets import targets_sheet

_FIGURE = "#,##0.00"


def workbook_bytes(
    scenario: Scenario, max_series_rows: int = 50_000, note: PlanNote | None = None
) -> bytes:
    """An .xlsx file that imports back to `scenario`, and opens on its results if it can run.

    The results by period are left out past `max_series_rows`, and the workbook says so.
    With products, their targets stand in place of results. `note` is as for `verdict.results`.
    """
    sheets = scenario_sheets(scenario)
    if scenario.products:
        return write_sheets([targets_sheet(scenario), *sheets])
    try:
        model = Model(scenario)
        comparison = Comparison(model)
    except ScenarioError as error:
        reasons = [[line] for line in str(error).splitlines()]
        title = "There are no results, as the scenario cannot run yet"
        return write_sheets([Sheet(SUMMARY_SHEET, [title], reasons), *sheets])
    if note and note.tested and not note.tested.fits(model.network.nodes):
        note = None
    figures = Figures(model)
    found = results(figures, note)
    remarks = []
    rows = len(POLICIES) * scenario.periods * len(scenario.stock_nodes)
    if rows > max_series_rows:
        remarks.append(f"The results by period would take {rows:,} rows. Export them as CSV.")
    else:
        sheets.append(_by_period(comparison))
        if found.measured.first_period is not None:
            remarks.append(
                "The targets, and the results by period, are those of the whole history."
            )
        elif figures.risk.replications > 1:
            remarks.append("The results by period are those of one run.")
    summary = summary_sheet(found, Labels(scenario), remarks)
    return write_sheets([summary, node_results_sheet(model, found.measured), *sheets])


def series_csv(comparison: Comparison) -> bytes:
    """A row for each policy, period and node, with the columns of `Run.to_pandas`."""
    header = _series_header(Labels(comparison.model.scenario))
    return csv_bytes(header, _series_rows(comparison, inert=True))


def csv_bytes(header: Iterable[str], rows: Iterable[Iterable[Value]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(rows)
    # Without the byte-order mark, Excel reads the file in the local code page.
    return text.getvalue().encode("utf-8-sig")


def csv_by_product(tables: Mapping[str, bytes]) -> bytes:
    """Each product's `series_csv` in one table, with a first column that names it."""
    lines = [b"product," + next(iter(tables.values())).removeprefix(BOM_UTF8).splitlines()[0]]
    for product, table in tables.items():
        cell = '"{}",'.format(as_text(product).replace('"', '""')).encode()
        lines += [cell + line for line in table.splitlines()[1:]]
    return BOM_UTF8 + b"\r\n".join(lines) + b"\r\n"


def as_text(name: str) -> str:
    return f"'{name}" if name[0] in "=+-@" else name


def _series_header(labels: Labels) -> list[str]:
    return ["policy", "period", "node", *SERIES, *(["date"] if labels.has_dates else [])]


def _series_rows(comparison: Comparison, *, inert: bool = False) -> Iterator[tuple[Value, ...]]:
    """With `inert`, a name that a spreadsheet would run as a formula gets an apostrophe."""
    labels = Labels(comparison.model.scenario)
    dated = labels.has_dates
    for policy, run in comparison.runs.items():
        names = [as_text(name) if inert else name for name in run.nodes]
        periods = len(run.orders)
        series = [getattr(run, name)[-periods:] for name in SERIES]
        for period in range(periods):
            date = [labels.date(period)] if dated else []
            for row in zip(names, *(values[period].tolist() for values in series), strict=True):
                yield (policy, period, *row, *date)


def _by_period(comparison: Comparison) -> Sheet:
    labels = Labels(comparison.model.scenario)
    header = [name.replace("_", " ").capitalize() for name in _series_header(labels)]
    for column in range(3, 3 + len(SERIES)):
        header[column] = labels.titled(header[column], "goods")
    formats = dict(enumerate([*[_FIGURE] * len(SERIES), "yyyy-mm-dd"], start=3))
    return Sheet(SERIES_SHEET, header, list(_series_rows(comparison)), formats)
