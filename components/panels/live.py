"""The answer to every edit: problems, or the charts."""

from dataclasses import asdict
from typing import Any

import numpy as np
from pydantic import Field

from netout_core import Problem, Scenario, ScenarioError
from netout_core.arrays import Floats
from netout_core.charts.leading import MOST_NODES
from netout_core.charts.linked import ChartView
from netout_core.model import Model, draw_node
from netout_core.simulation import Comparison
from netout_core.tuning import with_provisional_targets

from ..channels import Channel, Reply
from ..server.settings import Settings
from . import charts
from .summary import BaselineRequest

_MOST_PROBLEMS = 300
_PREVIEW_POINTS = 240


class LiveRequest(BaselineRequest):
    """With `safety`, a plan is on its way, and the charts show provisional targets meanwhile."""

    safety: list[tuple[str, tuple[float, float]]] | None = None
    selection: list[str] = Field([], max_length=100)
    pointed: str | None = None
    view: ChartView = ChartView()


def follow_edit(request: LiveRequest, settings: Settings) -> Reply:
    previews: list[tuple[str | None, list[float]]] = []
    try:
        scenario = request.read(settings)
        previews = _demand_previews(scenario, request.selection)
        model = Model(scenario)
        if request.safety is not None:
            model = Model(with_provisional_targets(model, dict(request.safety)))
        comparison = Comparison(model)
    except ScenarioError as error:
        return _problems(error.problems) | {"previews": previews}
    baseline = baseline_of(request, settings)
    total_demand = comparison.runs["networked"].demand.sum(axis=1)
    return _problems(comparison.model.warnings) | {
        "facts": _facts(comparison.model),
        "previews": [*previews, (None, _preview(total_demand))],
        **charts.content(comparison, baseline, request.selection, request.view, request.pointed),
    }


def baseline_of(request: LiveRequest, settings: Settings) -> Comparison | None:
    model = request.baseline_model(settings)
    return Comparison(model) if model else None


def _problems(problems: tuple[Problem, ...] | list[Problem]) -> Reply:
    return {
        "problems": [asdict(problem) for problem in problems[:_MOST_PROBLEMS]],
        "problemCount": len(problems),
    }


def _facts(model: Model) -> dict[str, Any]:
    """By stock node: the defaults that follow the network, and the flow for edges' widths."""
    return {
        "nodes": model.network.nodes,
        "bound": model.rounded_bound("networked").tolist(),
        "localBound": model.rounded_bound("local").tolist(),
        "processingTime": model.network.processing_time.tolist(),
        "flow": model.mean_flow.round(3).tolist(),
    }


def _demand_previews(
    scenario: Scenario, selection: list[str]
) -> list[tuple[str | None, list[float]]]:
    """Demand can be previewed while the network is still half drawn."""
    nodes = scenario.stock_nodes
    if len(nodes) > MOST_NODES:
        nodes = [node for node in nodes if node.id in selection[:1]]
    return [
        (node.id, _preview(draw_node(scenario, node.id, node.demand, range(1))[0]))
        for node in nodes
        if node.demand
        and (node.demand.kind != "series" or len(node.demand.values) >= scenario.periods)
    ]


def _preview(demand: Floats) -> list[float]:
    """A long run keeps the peak of each stretch."""
    starts = np.arange(0, len(demand), -(-len(demand) // _PREVIEW_POINTS))
    kept: list[float] = np.maximum.reduceat(demand, starts).round(2).tolist()
    return kept


CHANNEL = Channel("live", LiveRequest, follow_edit)
