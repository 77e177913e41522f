"""Each policy's own best targets, and the stock that a fill rate takes."""

from collections.abc import Iterable
from functools import partial
from typing import Any, Literal

from dash import html

from netout_core import Scenario, Tuning, tune, wording
from netout_core.risk import Progress, describe, part_of
from netout_core.scenario import POLICIES, Exponential, Labels
from netout_core.tuning import Backtest, Plan, is_recorded, make_plan, service_curve

from ..channels import Job, Reply, ScenarioRequest
from ..figures.studies import service_figure
from ..plan_changes import changes_between
from ..server.settings import Settings
from ..widgets import button, graph, job_panel, notes, table

_MOST_ROWS = 60
_MEASURES = ("fill_rate", "on_hand", "holding_cost", "cost")


class TuningRequest(ScenarioRequest):
    """Without a fill rate, the objective is least cost."""

    fill_rate: float | None = None
    scope: Literal["node", "network"] = "node"
    lots: bool = False


def layout() -> list[Any]:
    introduction = (
        "The same targets do not suit both policies. Tuning searches at length for each one's "
        "own, and then compares them on demand that the search never saw."
    )
    return job_panel("tuning", "Tune", introduction)


def find_targets(request: TuningRequest, settings: Settings, progress: Progress) -> Reply:
    given = request.read(settings)
    search = partial(
        tune, given, fill_rate=request.fill_rate, scope=request.scope, lots=request.lots
    )
    first, rest = part_of(progress, 0, 0.8), part_of(progress, 0.8, 1)
    if request.fill_rate and is_recorded(given):
        # A tuning does not see the last third of a history. Targets to use from now on should.
        with_lots = search(progress=first).scenario if request.lots else given
        plan = make_plan(with_lots, request.fill_rate, request.scope, rest)
        scenario, content = plan.scenario, _planned(plan, request.lots)
    else:
        tuning = search(progress=first)
        scenario, content = tuning.scenario, _searched(tuning, rest)
    return {"content": content, "changes": changes_between(given, scenario)}


def _searched(tuning: Tuning, progress: Progress) -> list[Any]:
    curves = service_curve(tuning, progress)
    return [
        _lead(tuning.headline, met=all(tuning.reached.values())),
        *notes(tuning.notices),
        _results(tuning),
        graph(
            service_figure(curves, Labels(tuning.scenario)),
            "Stock against fill rate under both policies",
        ),
        html.P(
            "The large marks are the tuned targets. The others move the shops' targets.",
            className="hint",
        ),
        *_targets(tuning.scenario, bool(tuning.min_orders), None),
    ]


def _planned(plan: Plan, lots: bool) -> list[Any]:
    scenario, backtest = plan.scenario, plan.backtest
    forecast = "no forecast"
    if isinstance(scenario.forecast, Exponential):
        forecast = f"exponential smoothing (α = {scenario.forecast.alpha})"
    method = f"The targets below are planned on the whole history, with {forecast}."
    headline = backtest.sentence if backtest else method
    return [
        _lead(headline, met=bool(backtest and backtest.met and not plan.misses)),
        *notes([*dict.fromkeys(plan.misses.values()), *plan.notices]),
        *([_backtest(backtest, Labels(scenario)), *notes([method])] if backtest else []),
        *_targets(scenario, lots, backtest),
    ]


def _lead(headline: str, met: bool) -> html.Div:
    apply = (
        button("Apply these targets", "applyTargets", look="primary")
        if met
        else button("Apply anyway", "applyTargets")
    )
    return html.Div([html.P(headline, className="headline"), apply], className="row spread")


def _results(tuning: Tuning) -> html.Div:
    reports, labels = [tuning.reports[policy] for policy in POLICIES], Labels(tuning.scenario)
    rows = [
        [
            labels.measure(name),
            *(describe(name, getattr(report, name)) for report in reports),
            describe(name, tuning.difference[name], difference=True),
        ]
        for name in _MEASURES
    ]
    lowest = (f"{wording.percent(r.worst_fill_rate.mean)} at {r.worst_node}" for r in reports)
    rows.insert(1, ["Lowest fill rate", *lowest, ""])
    corner = "Mean (95% interval)" if reports[0].cost.low is not None else "Network"
    return table([corner, "Networked", "Local", "Networked − local"], rows, "Tuned results")


def _backtest(backtest: Backtest, labels: Labels) -> html.Div:
    results = backtest.served.values()
    rows = [
        ["Fill rate (95% interval)", *(describe("fill_rate", r.fill_rate) for r in results)],
        ["Nodes below the goal", *(f"{len(r.missed):,}" for r in results)],
        [labels.measure("on_hand"), *(wording.number(r.on_hand) for r in results)],
        [labels.measure("holding_cost"), *(wording.number(r.holding_cost) for r in results)],
    ]
    corner = f"Backtest, from {labels.moment(backtest.periods.start)}"
    return table([corner, "Networked", "Local"], rows, "Backtest")


def _targets(scenario: Scenario, lots: bool, backtest: Backtest | None) -> list[Any]:
    nodes = scenario.stock_nodes

    def numbers(*fields: str) -> list[Iterable[str]]:
        return [[wording.number(getattr(node, field)) for node in nodes] for field in fields]

    columns = {"target": numbers("target", "local_target")}
    if lots:
        columns["minimum order"] = numbers("min_order", "local_min_order")
    if backtest:
        rates = (served.node_fill_rate for served in backtest.served.values())
        columns["backtest"] = [map(wording.percent, own) for own in rates]
    header = ["Node", *(f"{policy.title()} {name}" for name in columns for policy in POLICIES)]
    cells = (column for pair in columns.values() for column in pair)
    rows = list(zip((node.id for node in nodes), *cells, strict=True))
    return [
        table(header, rows[:_MOST_ROWS], "Tuned targets"),
        *notes([f"Apply sets all {len(rows):,} nodes."] if len(rows) > _MOST_ROWS else []),
    ]


JOB = Job("tuning", TuningRequest, find_targets)
