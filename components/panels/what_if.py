"""A pinned baseline, and a sweep of one setting."""

import json
from dataclasses import asdict
from typing import Any

from dash import html
from pydantic import Field

from netout_core import Scenario
from netout_core.model import Model
from netout_core.risk import MOST_VALUES, SWEEP_MEASURES, VARIABLES, Progress, Setting, sweep
from netout_core.scenario import Labels
from netout_core.tuning import is_recorded
from netout_core.verdict import usual_runs

from ..channels import Job, Reply, ScenarioRequest
from ..figures.studies import sweep_figure
from ..server.settings import Settings
from ..widgets import attributes, graph, job_panel, notes
from .planning import plan_for_goal

_TESTED = "Each value's figures are those of its backtest, where the history allows one."
_IN_HINDSIGHT = "The figures are in hindsight: held targets are run on the whole history."


class SweepRequest(ScenarioRequest):
    kind: str = Field(max_length=40)
    edge: int | None = None
    node: str | None = None
    replan: bool = False
    values: list[float] = Field(max_length=MOST_VALUES)


def layout() -> list[Any]:
    introduction = "See how both policies fare as one setting moves through a range."
    variables = json.dumps({kind: asdict(variable) for kind, variable in VARIABLES.items()})
    heading = html.H2("Sweep", id="sweep-heading", **attributes(data_variables=variables))
    return [html.Div(id="baseline"), heading, *job_panel("sweep", "Sweep", introduction)]


def run_sweep(request: SweepRequest, settings: Settings, progress: Progress) -> Reply:
    scenario, setting = request.read(settings), Setting(request.kind, request.edge, request.node)
    replan = _planned if request.replan else None
    runs = usual_runs(Model(scenario))
    found = sweep(scenario, setting, request.values, runs, progress, replan)
    title, shares = _title(scenario, setting), VARIABLES[setting.kind].unit == "share"
    headings = {name: Labels(scenario).measure(name) for name in SWEEP_MEASURES}
    charts = [
        graph(
            sweep_figure(found.points, name, heading, title, shares),
            f"{heading} against {title}",
            230,
        )
        for name, heading in headings.items()
    ]
    gaps = (
        f"At {point.value:{'.0%' if shares else 'g'}}: {point.reason}"
        for point in found.points
        if point.reason
    )
    sampled = any(p.measures and p.measures["local"]["cost"].low is not None for p in found.points)
    method = [f"Means of {runs:,} runs at each value, with 95% bands."] if sampled else []
    if is_recorded(scenario) and scenario.goal:
        method.append(_TESTED if replan else _IN_HINDSIGHT)
    return {
        "content": [
            html.Div(charts, className="chart-grid"),
            *notes([*gaps, *method, *found.notices]),
        ]
    }


def _planned(scenario: Scenario, progress: Progress) -> Scenario:
    plan = plan_for_goal(scenario, progress)
    return plan.backtest.scenario if plan.backtest else plan.scenario


def _title(scenario: Scenario, setting: Setting) -> str:
    variable = VARIABLES[setting.kind]
    name = variable.label.lower()
    if unit := Labels(scenario).unit(variable.unit):
        name += f" ({unit})"
    if variable.owner == "edge":
        edge = scenario.edges[setting.edge or 0]
        return f"{name} of {edge.supplier} → {edge.buyer}"
    if variable.owner == "node":
        return f"{name} at {setting.node or 'every node'}"
    return f"{name}, against now" if variable.unit == "share" else name


JOB = Job("sweep", SweepRequest, run_sweep)
