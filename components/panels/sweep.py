"""A sweep of one setting: a sentence, and the charts that it rests on."""

import json
from dataclasses import asdict
from typing import Any

from dash import html
from pydantic import Field

from netout_core import Scenario
from netout_core.model import Model
from netout_core.risk import MOST_VALUES, VARIABLES, Progress, Setting, sweep
from netout_core.scenario import Labels
from netout_core.tuning import is_recorded
from netout_core.verdict import usual_runs
from netout_core.verdict.sweeps import conclude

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
    for_script = html.Div(id="sweep-variables", hidden=True, **attributes(data_variables=variables))
    return [for_script, *job_panel("sweep", "Sweep", introduction)]


def run_sweep(request: SweepRequest, settings: Settings, progress: Progress) -> Reply:
    scenario, setting = request.read(settings), Setting(request.kind, request.edge, request.node)
    replan = _planned if request.replan else None
    runs = usual_runs(Model(scenario))
    found = sweep(scenario, setting, request.values, runs, progress, replan)
    title, shares = setting.title(scenario), VARIABLES[setting.kind].unit == "share"
    said = conclude(found)
    headings = {name: Labels(scenario).measure(name) for name in found.measures}
    charts = [
        graph(
            sweep_figure(found.points, name, heading, title, shares, said.best),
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
            html.P(said.sentence, className="headline"),
            html.Div(charts, className="chart-grid"),
            *notes([*gaps, *method, *found.notices]),
        ]
    }


def _planned(scenario: Scenario, progress: Progress) -> Scenario:
    plan = plan_for_goal(scenario, progress)
    return plan.backtest.scenario if plan.backtest else plan.scenario


JOB = Job("sweep", SweepRequest, run_sweep)
