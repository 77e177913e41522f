"""The Plan tab: each node's targets, stock and service, and what other service would take."""

from dataclasses import replace
from typing import Any

from dash import html
from pydantic import Field

from netout_core import ScenarioError
from netout_core.model import Model
from netout_core.scenario import POLICIES, Labels
from netout_core.tuning import Plan, ServiceCurve, is_recorded, service_curve
from netout_core.verdict import Measured, Results, own_plan

from ..channels import Channel, Reply
from ..figures.studies import service_figure
from ..plan_tables import network_rows, node_columns, rule_rows
from ..server.settings import Settings
from ..widgets import graph, job_panel, notes, paired_table, table
from .history import history_view
from .summary import SummaryRequest

_MOST_ROWS = 60


class PlanRequest(SummaryRequest):
    selection: list[str] = Field([], max_length=100)


def layout() -> list[Any]:
    refine = html.Div(job_panel("tuning", "Refine"), id="tuning-tab", className="job")
    return [refine, html.Div(id="plan-view", className="result")]


def show_plan(request: PlanRequest, settings: Settings) -> Reply:
    figures, found = request.results(settings)
    model, measured = figures.model, found.measured
    plan = (found.plan or own_plan(model.scenario)) if measured.first_period is not None else None
    parts = [
        *notes(found.note.notices if found.note else []),
        *history_view(model, found, request.selection),
    ]
    if found.note and found.note.current:
        header, *rows = rule_rows(found.note.current, Labels(model.scenario))
        parts.append(table(header, rows, header[0]))
    if found.verdict.rests_on != "nothing":
        tables = [*node_table(model, measured), network_table(model, measured)]
        curve = _curve(model, found, plan)
        # One picture leads: the history, where there is one.
        parts += [*tables, *curve] if is_recorded(model.scenario) else [*curve, *tables]
        parts += notes([_basis(measured)])
    return {"content": html.Div(parts, className="plan-parts")}


def network_table(model: Model, measured: Measured) -> html.Div:
    header, *rows = network_rows(measured, Labels(model.scenario))
    cells = ([label, *map(_with_small_interval, figures)] for label, *figures in rows)
    return table(header, cells, "The whole network")


def node_table(model: Model, measured: Measured) -> list[Any]:
    nodes, columns = model.network.nodes, node_columns(model, measured, _MOST_ROWS)
    *plain, (heading, service) = columns.items()
    marked = [
        [_served(text, place in short) for place, text in enumerate(column)]
        for column, short in zip(service, (set(measured.short[p]) for p in POLICIES), strict=True)
    ]
    cut = f"The first {_MOST_ROWS} of {len(nodes):,} nodes. More → Tables has them all."
    return [
        paired_table(
            {"Node": nodes[:_MOST_ROWS]}, {**dict(plain), heading: marked}, "The plan by node"
        ),
        *notes([cut] if len(nodes) > _MOST_ROWS else []),
    ]


def _served(text: str, is_short: bool) -> Any:
    said = html.Span(", short of the goal", className="unseen")
    figure = _with_small_interval(text)
    return html.Span([*figure, said], className="short") if is_short else figure


def _with_small_interval(text: str) -> list[Any]:
    figure, bracket, interval = text.partition(" (" if " (" in text else " ±")
    return [figure, html.Small(bracket + interval)] if bracket else [figure]


def _basis(measured: Measured) -> str:
    if measured.first_period is not None:
        return f"{measured.basis} The targets are those of the whole history."
    has_intervals = measured.network["on_hand"]["local"].low is not None
    return measured.basis + (" Brackets and ± are 95% intervals." if has_intervals else "")


def _curve(model: Model, found: Results, plan: Plan | None) -> list[Any]:
    """Only where stock is a fair test of service."""
    measured, scenario = found.measured, model.scenario
    if "on_hand" not in found.telling or not scenario.goal:
        return []
    if measured.first_period is not None and not plan:
        return []
    try:
        curves = service_curve(scenario, backtest=plan.backtest if plan else None)
    except ScenarioError as error:
        return notes([f"There is no curve of stock against service. {error}"])
    through = {
        p: _through(curve, measured.mean("fill_rate", p), measured.mean("on_hand", p))
        for p, curve in curves.items()
    }
    figure = service_figure(through, Labels(scenario))
    return [graph(figure, "Stock against fill rate under both policies", 190)]


def _through(curve: ServiceCurve, fill_rate: float, on_hand: float) -> ServiceCurve:
    """The curve has draws of its own, so its middle is put where the page's figures are."""
    unmet, stock = 1 - curve.fill_rate, curve.on_hand
    if min(unmet[curve.tuned], stock[curve.tuned]) <= 0:
        return curve
    rates = 1 - (unmet * (1 - fill_rate) / unmet[curve.tuned]).clip(0, 1)
    return replace(curve, fill_rate=rates, on_hand=stock * on_hand / stock[curve.tuned])


CHANNEL = Channel("plan-view", PlanRequest, show_plan)
