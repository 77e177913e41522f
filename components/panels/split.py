"""The best split: the order fractions that cost least at the goal, against the present ones."""

from typing import Any

from dash import html
from pydantic import Field

from netout_core.risk import Progress
from netout_core.scenario import limits
from netout_core.sourcing import best_fractions, cost_rows

from ..channels import Job, Reply, ScenarioRequest
from ..server.settings import Settings
from ..widgets import button, job_panel, notes, table


class SplitRequest(ScenarioRequest):
    buyer: str | None = None
    locked: list[tuple[str, str]] = Field([], max_length=limits.EDGES)
    max_share: float | None = None


def layout() -> list[Any]:
    introduction = (
        "Whom to buy from? Finds the shares that cost least at the goal under the networked "
        "policy, within capacities."
    )
    no_choice = "No node has a choice of suppliers yet. Draw a second edge into one."
    return [
        *job_panel("split", "Find the best split", introduction),
        html.Div(id="split-shares"),
        html.P(no_choice, id="no-choice", className="empty"),
    ]


def find_split(request: SplitRequest, settings: Settings, progress: Progress) -> Reply:
    split = best_fractions(
        request.read(settings),
        buyer=request.buyer,
        locked=request.locked,
        max_share=request.max_share,
        progress=progress,
    )
    lead: list[Any] = [html.P(split.headline, className="headline")]
    if split.changes:
        lead.append(button("Apply this split", "applySplit", look="primary"))
    content = [
        html.Div(lead, className="row spread"),
        *([html.P(split.risk)] if split.risk else []),
    ]
    content += notes(split.notices)
    if split.changes:
        header, *rows = cost_rows(split)
        costs = table(header, rows, "Cost by kind, now and with the best split")
        content.append(html.Div([costs, *notes([split.basis])], className="costs"))
    fractions = [{"from": c.supplier, "to": c.buyer, "fraction": c.after} for c in split.changes]
    return {"content": content, "fractions": fractions}


JOB = Job("split", SplitRequest, find_split)
