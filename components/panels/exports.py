"""Files and links for colleagues. The browser saves them, so no name ever reaches a header."""

import base64
from typing import Literal

from pydantic import Field

from netout_core import Scenario, ScenarioError
from netout_core.charts.exported import for_export
from netout_core.errors import quoted
from netout_core.files import loads, to_fragment
from netout_core.model import Model
from netout_core.simulation import Comparison
from netout_core.tables import series_csv, targets_bytes, template_bytes, workbook_bytes

from ..channels import Channel, Reply, within_live_limit
from ..figures.network import network_svg
from ..node_results import NodeResult, node_results
from ..report import CHART_MARK, Study, report_html
from ..server.settings import Settings
from .charts import figure_for
from .live import LiveRequest, baseline_of
from .summary import SummaryRequest
from .tables import exact_analysis

# Writing a row of series takes about as long as this many steps of a run.
_STEPS_PER_ROW = 20


class ExportRequest(LiveRequest, SummaryRequest):
    kind: Literal["link", "workbook", "targets", "template", "csv", "network", "charts", "report"]
    product: str | None = None  # the one that a link holds, if it cannot hold all
    studies: list[Study] = Field([], max_length=4)


def export(request: ExportRequest, settings: Settings) -> Reply:
    if request.kind == "template":
        return _file(template_bytes())
    scenario = loads(request.scenario)
    if request.kind == "link":
        return _link(scenario, request.product)
    if request.kind == "network":
        return {"svg": network_svg(scenario, request.view.slots, results=_shown(request, settings))}
    within_live_limit(scenario, settings)
    if request.kind == "workbook":
        return _file(workbook_bytes(scenario, note=request.plan))
    if request.kind == "targets":
        return _file(targets_bytes(scenario))
    if request.kind == "csv":
        _check_rows(scenario, settings)
        return _file(series_csv(Comparison(Model(scenario))))

    comparison = Comparison(Model(scenario))
    # The report names no baseline, so it draws none.
    baseline = baseline_of(request, settings) if request.kind == "charts" else None
    view = request.view.model_copy(update={"stacked": False, "large": False})
    figure, columns, note = figure_for(comparison, baseline, request.selection, view)
    figure = for_export(figure)
    if request.kind == "charts":
        return {"figure": figure}
    model = comparison.model
    found = request.model_copy(update={"baseline": None}).results(settings)[1]
    network = network_svg(scenario, view.slots, columns, node_results(found))
    page = report_html(
        model, found, *exact_analysis(model, settings), network, note, request.studies
    )
    return {"figure": figure, "html": page, "chartMark": CHART_MARK}


def _shown(request: ExportRequest, settings: Settings) -> list[NodeResult]:
    """The figures on the canvas. A network that cannot run has none, and still has a picture."""
    try:
        return [] if request.view.blind else node_results(request.results(settings)[1])
    except ScenarioError:
        return []


def _link(scenario: Scenario, product: str | None) -> Reply:
    try:
        return {"fragment": to_fragment(scenario)}
    except ScenarioError:
        if product is None:
            raise
    notice = (
        f"All {len(scenario.products):,} products do not fit in a link, so this one holds "
        f"{quoted(product)} alone. To share them all, save the file."
    )
    return {"fragment": to_fragment(scenario.product(product)), "notice": notice}


def _file(content: bytes) -> Reply:
    return {"content": base64.b64encode(content).decode()}


def _check_rows(scenario: Scenario, settings: Settings) -> None:
    rows = 2 * len(scenario.stock_nodes) * scenario.periods
    most = settings.max_live_work // _STEPS_PER_ROW
    if rows > most:
        raise ScenarioError(
            f"The series have {rows:,} rows, and this server writes at most {most:,}. "
            "Save the scenario and use netout export."
        )


CHANNEL = Channel("export", ExportRequest, export, time_factor=6)
