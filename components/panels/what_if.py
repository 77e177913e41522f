"""A pinned baseline, and a sweep of one setting."""

from typing import Any

from dash import html
from pydantic import Field

from netout_core import Scenario
from netout_core.risk import MOST_VALUES, SWEEP_MEASURES, Progress, Setting, SettingKind, sweep
from netout_core.wording import MEASURE_LABELS

from ..channels import Job, Reply, ScenarioRequest
from ..figures.studies import sweep_figure
from ..server.settings import Settings
from ..widgets import graph, job_panel, notes

_REPLICATIONS = 200


class SweepRequest(ScenarioRequest):
    kind: SettingKind
    edge: int | None = None
    values: list[float] = Field(max_length=MOST_VALUES)


def layout() -> list[Any]:
    introduction = "See how both policies fare as one setting moves through a range."
    return [html.Div(id="baseline"), html.H2("Sweep"), *job_panel("sweep", "Sweep", introduction)]


def run_sweep(request: SweepRequest, settings: Settings, progress: Progress) -> Reply:
    scenario, setting = request.read(settings), Setting(request.kind, request.edge)
    found = sweep(scenario, setting, request.values, _REPLICATIONS, progress)
    title, shares = _title(scenario, setting), request.kind != "lead_time"
    charts = [
        graph(
            sweep_figure(found.points, name, title, shares),
            f"{MEASURE_LABELS[name]} against {title}",
            230,
        )
        for name in SWEEP_MEASURES
    ]
    gaps = (
        f"At {point.value:{'.0%' if shares else 'g'}}: {point.reason}"
        for point in found.points
        if point.reason
    )
    sampled = any(p.measures and p.measures["local"]["cost"].low is not None for p in found.points)
    method = [f"Means of {_REPLICATIONS} runs at each value, with 95% bands."] if sampled else []
    return {
        "content": [
            html.Div(charts, className="chart-grid"),
            *notes([*gaps, *method, *found.notices]),
        ]
    }


def _title(scenario: Scenario, setting: Setting) -> str:
    name = setting.kind.replace("_", " ")
    if setting.kind.startswith("demand") or setting.edge is None:
        return f"{name}, against now"
    edge = scenario.edges[setting.edge]
    return f"{name} of {edge.supplier} → {edge.buyer}"


JOB = Job("sweep", SweepRequest, run_sweep)
