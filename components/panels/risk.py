"""How often nodes run short over many runs. The means of those runs are the Plan tab's."""

from typing import Any

import numpy as np
from dash import html
from pydantic import Field

from netout_core import wording
from netout_core.arrays import Flags
from netout_core.model import Model
from netout_core.risk import Progress, RiskComparison, compare_risk, fans
from netout_core.scenario import POLICIES, Labels
from netout_core.tuning import is_recorded
from netout_core.verdict import usual_runs

from ..channels import Job, Reply, ScenarioRequest
from ..figures.studies import fan_figure
from ..server.settings import Settings
from ..widgets import graph, job_panel, notes, paired_table

_MOST_ROWS = 25


class RiskRequest(ScenarioRequest):
    """Without `replications`, it takes the very runs that the cards rest on."""

    replications: int | None = None
    selection: list[str] = Field([], max_length=fans.MOST_NODES)


def layout() -> list[Any]:
    introduction = (
        "This runs both policies on many draws of demand. It shows how often customers wait, "
        "where, and how widely each node's stock ranges."
    )
    return job_panel("risk", "Run", introduction)


def assess(request: RiskRequest, settings: Settings, progress: Progress) -> Reply:
    model = request.model(settings)
    runs = usual_runs(model) if request.replications is None else request.replications
    risk = compare_risk(model, runs, progress, request.selection or None)
    fan = risk["networked"].fan
    labels = Labels(model.scenario)
    caption = f"Stock by {labels.noun}."
    if risk.replications > 1:
        caption += f" Lines are medians; bands hold 50% and 90% of {fan.replications:,} runs."
    if len(fan.nodes) < len(risk["networked"].nodes):
        caption += f" Shown: the {'selected' if request.selection else 'most troubled'} nodes."
    charts = [
        graph(fan_figure(risk, column, labels), f"Stock at {node}", 220)
        for column, node in enumerate(fan.nodes)
    ]
    content = [
        html.P(_how_often(model, risk), className="headline"),
        *notes(risk.notices),
        *_shops(model, risk),
        *_suppliers(model, risk),
        html.P(caption, className="hint"),
        html.Div(charts, className="chart-grid"),
    ]
    return {"content": content}


def _how_often(model: Model, risk: RiskComparison) -> str:
    if not model.has_demand.any():
        return "No node has customers."
    runs = "On this one path" if risk.replications == 1 else f"Over {risk.replications:,} runs"
    if is_recorded(model.scenario) and model.scenario.goal:
        runs += ", in hindsight"
    often = [wording.percent(risk[p].short_share[model.has_demand].mean()) for p in POLICIES]
    return (
        f"{runs}, a shop is short in {often[0]} of {Labels(model.scenario).noun}s under networked, "
        f"and in {often[1]} under local."
    )


def _shops(model: Model, risk: RiskComparison) -> list[Any]:
    labels = Labels(model.scenario)
    headings = {
        "short_share": labels.measure("short_periods"),
        "stockout_chance": "Runs with a stock-out",
    }
    return _by_node(risk, model.has_demand, headings, "Risk at the shops")


def _suppliers(model: Model, risk: RiskComparison) -> list[Any]:
    """In the linear model a supplier's backlog is goods that do not exist. Otherwise it is a
    wait that the shops' targets cover, and no stock-out."""
    headings = {"short_share": Labels(model.scenario).titled("Periods owing goods", None)}
    if model.scenario.shortage == "linear":
        headings["stockout_chance"] = "Runs with backlog"
        meaning = "A supplier in backlog has shipped goods that it does not have."
    else:
        meaning = "What suppliers owe reaches customers only where a shop runs short."
    table = _by_node(risk, ~model.has_demand, headings, "Backlog at the suppliers")
    return table and [*table, html.P(meaning, className="hint")]


def _by_node(
    risk: RiskComparison, chosen: Flags, headings: dict[str, str], label: str
) -> list[Any]:
    places = np.flatnonzero(chosen)
    if not len(places):
        return []
    trouble = np.sum([risk[policy].short_share[places] for policy in POLICIES], axis=0)
    shown = np.sort(places[np.argsort(-trouble, kind="stable")[:_MOST_ROWS]])
    columns = {
        heading: [[*map(wording.percent, getattr(risk[p], name)[shown])] for p in POLICIES]
        for name, heading in headings.items()
        if name == "short_share" or risk.replications > 1  # one run has no share of runs
    }
    cut = f"Shown: the {_MOST_ROWS} most often short, of {len(places):,}."
    return [
        paired_table({"Node": [risk["local"].nodes[place] for place in shown]}, columns, label),
        *notes([cut] if len(places) > _MOST_ROWS else []),
    ]


JOB = Job("risk", RiskRequest, assess)
