"""One grid for three tables: results by node, and the editable nodes and edges."""

from typing import Any

import dash_ag_grid
from dash import html

from netout_core import Analysis, ScenarioError
from netout_core.analysis import analyze_model
from netout_core.arrays import or_none
from netout_core.model import Model
from netout_core.scenario import POLICIES
from netout_core.simulation import Comparison

from ..channels import Channel, Reply
from ..server.settings import Settings
from ..widgets import choices
from .summary import SummaryRequest

# The analysis does about this many of its steps in the time of one step of a run.
_EXACT_STEPS = 10
_VARIATION = ("bullwhip", "amplification", "order_variance", "stock_variance")


def layout() -> list[Any]:
    kinds = {"results": "Results by node", "nodes": "Nodes", "edges": "Edges"}
    return [
        html.Div([choices("table", "Table", kinds), html.Div(id="table-tools")], className="row"),
        html.Div(id="grid-frame"),
        html.Div(id="table-notes"),
    ]


def grid() -> dash_ag_grid.AgGrid:
    """The script mounts it when the tab first opens, since its bundle is large."""
    options = {"readOnlyEdit": True, "stopEditingWhenCellsLoseFocus": True, "animateRows": False}
    return dash_ag_grid.AgGrid(
        id="grid", getRowId="params.data.key", dashGridOptions=options, style={"height": "100%"}
    )


def exact_analysis(model: Model, settings: Settings) -> tuple[Analysis | None, list[str]]:
    """The analysis and its caveats, or None and the reason."""
    try:
        analysis = analyze_model(model, work_limit=_EXACT_STEPS * settings.max_live_work)
    except ScenarioError as error:
        return None, [str(error)]
    return analysis, analysis.caveats


def results_by_node(request: SummaryRequest, settings: Settings) -> Reply:
    """The page's own figures, and then those that only a single run has."""
    figures, found = request.results(settings)
    model = figures.model
    analysis, caveats = exact_analysis(model, settings)
    columns = {
        f"{name} {policy}": getattr(measures, name)[:, 0]
        for policy, measures in Comparison(model).measures.items()
        for name in (*_VARIATION, "lowest_stock", "short_periods")
    }
    if analysis:
        columns |= {
            f"{name} {policy} exact": getattr(analysis[policy], name)
            for policy in POLICIES
            for name in _VARIATION
        }
    shown = {
        f"{name} {policy}": values
        for name, pair in found.measured.by_node.items()
        for policy, values in pair.items()
    }
    return {
        "nodes": model.network.nodes,
        "basis": found.measured.basis,
        "columns": shown
        | {name: [or_none(v) for v in values.tolist()] for name, values in columns.items()},
        "caveats": caveats,
    }


CHANNEL = Channel("table", SummaryRequest, results_by_node)
