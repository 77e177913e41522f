"""Many runs on the same draws for both policies."""

from typing import Any

import numpy as np
from dash import html
from pydantic import Field

from netout_core import wording
from netout_core.risk import (
    Progress,
    RiskComparison,
    clear_sign,
    compare_risk,
    describe,
    fans,
)
from netout_core.scenario import POLICIES, Labels
from netout_core.verdict import Figures, flawed_verdict, waiting

from ..channels import Job, Reply, ScenarioRequest
from ..figures.studies import fan_figure
from ..server.settings import Settings
from ..widgets import graph, job_panel, notes, table

_MOST_ROWS = 25


class RiskRequest(ScenarioRequest):
    replications: int
    selection: list[str] = Field([], max_length=fans.MOST_NODES)


def layout() -> list[Any]:
    introduction = (
        "This runs both policies on many draws of demand. It shows how much demand waits, how "
        "often and where, and how sure each figure is."
    )
    return job_panel("risk", "Run", introduction)


def assess(request: RiskRequest, settings: Settings, progress: Progress) -> Reply:
    model = request.model(settings)
    risk = compare_risk(model, request.replications, progress, request.selection or None)
    figures = Figures(model, risk)
    flawed = flawed_verdict(figures)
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
        html.P(waiting(figures), className="headline"),
        *notes([*filter(None, [flawed and flawed.caveat]), *risk.notices]),
        _totals(figures),
        *_by_node(risk, labels),
        html.P(caption, className="hint"),
        html.Div(charts, className="chart-grid"),
    ]
    return {"content": content}


def _totals(figures: Figures) -> html.Div:
    risk, rows = figures.risk, []
    for name in figures.listed_measures:
        difference = describe(name, risk.difference[name], difference=True)
        if not clear_sign(risk.difference[name], figures.mean(name, "local")):
            difference += ": no clear difference"
        means = (describe(name, figures.estimate(name, policy)) for policy in POLICIES)
        rows.append([Labels(figures.model.scenario).measure(name), *means, difference])
    corner = "Mean (95% interval)" if risk.replications > 1 else "Network"
    return table([corner, "Networked", "Local", "Networked − local"], rows, "Network totals")


def _by_node(risk: RiskComparison, labels: Labels) -> list[Any]:
    nodes = risk["networked"].nodes
    trouble = sum(risk[policy].short_share for policy in POLICIES)
    shown = np.sort(np.argsort(-np.asarray(trouble), kind="stable")[:_MOST_ROWS])
    figures = {
        "node_fill_rate": "Fill rate",
        "short_share": labels.measure("short_periods"),
        "stockout_chance": "Chance of a stock-out",
    }
    header = [
        f"{label}\n{policy}" if policy == POLICIES[0] else f"\n{policy}"
        for label in figures.values()
        for policy in POLICIES
    ]
    rows = (
        [
            nodes[row],
            *(wording.percent(getattr(risk[p], name)[row]) for name in figures for p in POLICIES),
        ]
        for row in shown
    )
    meaning = (
        f"A stock-out is at least one measured {labels.noun} in a run in which the node is short."
    )
    if len(nodes) > _MOST_ROWS:
        meaning += f" Shown: the {_MOST_ROWS} nodes most often short, of {len(nodes):,}."
    anywhere = (wording.percent(risk[policy].any_stockout_chance) for policy in POLICIES)
    return [
        table(["Node", *header], [*rows, ["Any node", *[""] * 4, *anywhere]], "Risk by node"),
        html.P(meaning, className="hint"),
    ]


JOB = Job("risk", RiskRequest, assess)
