"""One grid for three tables: results by node, and the editable nodes and edges."""

from typing import Any

import dash_ag_grid
from dash import html

from netout_core import Analysis, ScenarioError
from netout_core.analysis import analyze_model
from netout_core.arrays import or_none
from netout_core.model import Model
from netout_core.scenario import POLICIES
from netout_core.simulation import NODE_MEASURES, Comparison

from ..channels import Channel, Reply, ScenarioRequest
from ..server.settings import Settings
from ..widgets import choices

# The analysis does about this many of its steps in the time of one step of a run.
_EXACT_STEPS = 10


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


def results_by_node(request: ScenarioRequest, settings: Settings) -> Reply:
    model = request.model(settings)
    analysis, caveats = exact_analysis(model, settings)
    columns = {
        f"{name} {policy}": getattr(measures, name)[:, 0]
        for policy, measures in Comparison(model).measures.items()
        for name in (*NODE_MEASURES, "order_variance", "stock_variance")
    }
    if analysis:
        columns |= {
            f"{name} {policy} exact": getattr(analysis[policy], name)
            for policy in POLICIES
            for name in ("bullwhip", "amplification", "order_variance", "stock_variance")
        }
    return {
        "nodes": model.network.nodes,
        "columns": {
            name: [or_none(v) for v in values.tolist()] for name, values in columns.items()
        },
        "caveats": caveats,
    }


CHANNEL = Channel("table", ScenarioRequest, results_by_node)
