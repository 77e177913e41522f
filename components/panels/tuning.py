"""Each policy's own best targets, and the stock that a fill rate takes."""

from typing import Any

from dash import html

from netout_core import Tuning, tune, wording
from netout_core.risk import Progress, describe, part_of
from netout_core.scenario import POLICIES
from netout_core.tuning import service_curve

from ..channels import Job, Reply, ScenarioRequest
from ..figures.studies import service_figure
from ..server.settings import Settings
from ..widgets import button, graph, job_panel, notes, table

_MOST_ROWS = 60
_MEASURES = ("fill_rate", "on_hand", "holding_cost", "cost")


class TuningRequest(ScenarioRequest):
    """Without a fill rate, the objective is least cost."""

    fill_rate: float | None = None


def layout() -> list[Any]:
    introduction = (
        "The same targets do not suit both policies. Tuning finds each one's own, and then "
        "compares them on demand that the search never saw."
    )
    return job_panel("tuning", "Tune", introduction)


def find_targets(request: TuningRequest, settings: Settings, progress: Progress) -> Reply:
    given = request.read(settings)
    tuning = tune(given, fill_rate=request.fill_rate, progress=part_of(progress, 0, 0.9))
    curves = service_curve(tuning, part_of(progress, 0.9, 1))
    targets = list(zip(tuning.nodes, *(tuning.targets[p].tolist() for p in POLICIES), strict=True))
    rows = ([node, *map(wording.number, pair)] for node, *pair in targets[:_MOST_ROWS])
    content = [
        html.Div(
            [
                html.P(tuning.headline, className="headline"),
                button(
                    "Apply, with backorders"
                    if given.shortage == "linear"
                    else "Apply these targets",
                    "applyTargets",
                    look="primary",
                ),
            ],
            className="row spread",
        ),
        *notes(tuning.notices),
        _results(tuning),
        graph(service_figure(curves), "Stock against fill rate under both policies"),
        html.P(
            "The large marks are the tuned targets. The others move the shops' targets.",
            className="hint",
        ),
        table(["Node", "Networked target", "Local target"], rows, "Tuned targets"),
        *notes([f"Apply sets all {len(targets):,} nodes."] if len(targets) > _MOST_ROWS else []),
    ]
    return {"content": content, "targets": targets}


def _results(tuning: Tuning) -> html.Div:
    reports = [tuning.reports[policy] for policy in POLICIES]
    rows = [
        [
            wording.MEASURE_LABELS[name],
            *(describe(name, getattr(report, name)) for report in reports),
            describe(name, tuning.difference[name], difference=True),
        ]
        for name in _MEASURES
    ]
    lowest = (f"{wording.percent(r.worst_fill_rate.mean)} at {r.worst_node}" for r in reports)
    rows.insert(1, ["Lowest fill rate", *lowest, ""])
    corner = "Mean (95% interval)" if reports[0].cost.low is not None else "Network"
    return table([corner, "Networked", "Local", "Networked − local"], rows, "Tuned results")


JOB = Job("tuning", TuningRequest, find_targets)
