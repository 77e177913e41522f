"""Results for a spreadsheet: a workbook with the scenario, and the series as tidy CSV."""

import csv
import io
from codecs import BOM_UTF8
from collections.abc import Iterator, Mapping

from ...errors import ScenarioError
from ...model import Model
from ...scenario import POLICIES, Labels, Scenario
from ...simulation import NODE_MEASURES, SERIES, Comparison
from ...verdict import Figures, verdict
from ..reading.workbooks import NODE_RESULTS_SHEET, SERIES_SHEET, SUMMARY_SHEET
from .scenario_sheets import scenario_sheets
from .sheets import Sheet, Value, write_sheets
from .targets import targets_sheet

_FIGURE = "#,##0.00"


def workbook_bytes(scenario: Scenario, max_series_rows: int = 50_000) -> bytes:
    """An .xlsx file that imports back to `scenario`, with its results if it can run.

    The results by period are left out past `max_series_rows`, and the workbook says so.
    With products, their targets stand in place of results.
    """
    sheets = scenario_sheets(scenario)
    if scenario.products:
        return write_sheets([targets_sheet(scenario), *sheets])
    try:
        comparison = Comparison(Model(scenario))
    except ScenarioError as error:
        reasons = [[line] for line in str(error).splitlines()]
        title = "There are no results, as the scenario cannot run yet"
        return write_sheets([*sheets, Sheet(SUMMARY_SHEET, [title], reasons)])
    rows = len(POLICIES) * scenario.periods * len(scenario.stock_nodes)
    figures = Figures(comparison.model)
    remarks = [str(verdict(figures)), figures.basis, "Stock is taken at each period's end."]
    if figures.risk.replications > 1:
        remarks[1] += " The results by node and by period are those of the first."
    series = []
    if rows <= max_series_rows:
        series.append(_by_period(comparison))
    else:
        remarks.append(f"The results by period would take {rows:,} rows. Export them as CSV.")
    return write_sheets([*sheets, _summary(figures, remarks), _by_node(comparison), *series])


def series_csv(comparison: Comparison) -> bytes:
    """A row for each policy, period and node, with the columns of `Run.to_pandas`."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_series_header(Labels(comparison.model.scenario)))
    writer.writerows(_series_rows(comparison, inert=True))
    # Without the byte-order mark, Excel reads the file in the local code page.
    return text.getvalue().encode("utf-8-sig")


def csv_by_product(tables: Mapping[str, bytes]) -> bytes:
    """Each product's `series_csv` in one table, with a first column that names it."""
    lines = [b"product," + next(iter(tables.values())).removeprefix(BOM_UTF8).splitlines()[0]]
    for product, table in tables.items():
        cell = '"{}",'.format(_inert(product).replace('"', '""')).encode()
        lines += [cell + line for line in table.splitlines()[1:]]
    return BOM_UTF8 + b"\r\n".join(lines) + b"\r\n"


def _inert(name: str) -> str:
    return f"'{name}" if name[0] in "=+-@" else name


def _series_header(labels: Labels) -> list[str]:
    return ["policy", "period", "node", *SERIES, *(["date"] if labels.has_dates else [])]


def _series_rows(comparison: Comparison, *, inert: bool = False) -> Iterator[tuple[Value, ...]]:
    """With `inert`, a name that a spreadsheet would run as a formula gets an apostrophe."""
    labels = Labels(comparison.model.scenario)
    dated = labels.has_dates
    for policy, run in comparison.runs.items():
        names = [_inert(name) if inert else name for name in run.nodes]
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


def _summary(figures: Figures, remarks: list[str]) -> Sheet:
    names = [*figures.listed_measures, "amplification"]
    labels = Labels(figures.model.scenario)
    rows: list[list[Value]] = [
        [labels.measure(name), *(figures.estimate(name, p).mean for p in POLICIES), remark]
        for name, remark in zip(names, [*remarks, *[""] * 9], strict=False)
    ]
    header = ["Network", *(policy.capitalize() for policy in POLICIES), "Remarks"]
    return Sheet(SUMMARY_SHEET, header, rows, dict.fromkeys((1, 2), "#,##0.000"))


def _by_node(comparison: Comparison) -> Sheet:
    rows = [
        [node, policy, run.targets[index], *map(run.metrics["nodes"][node].get, NODE_MEASURES)]
        for index, node in enumerate(comparison.model.network.nodes)
        for policy, run in comparison.runs.items()
    ]
    labels = Labels(comparison.model.scenario)
    header = [
        "Node",
        "Policy",
        labels.titled("Target", "goods"),
        *map(labels.measure, NODE_MEASURES),
    ]
    special = {"fill_rate": "0.0%", "short_periods": "#,##0"}
    formats = [special.get(name, _FIGURE) for name in ("target", *NODE_MEASURES)]
    return Sheet(NODE_RESULTS_SHEET, header, rows, dict(enumerate(formats, start=2)))
