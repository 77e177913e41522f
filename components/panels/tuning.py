"""Refining a plan: a longer search for each policy's targets, set against the present ones."""

import warnings
from typing import Any

from dash import html

from netout_core import Scenario, tune
from netout_core.model import Model
from netout_core.risk import Progress, part_of
from netout_core.tuning import is_recorded
from netout_core.verdict import Change, Figures, PlanNote, is_as_good, plan_note, results

from ..channels import Job, Reply, ScenarioRequest
from ..plan_changes import changes_between
from ..server.settings import Settings
from ..widgets import button, notes
from .plan import network_table, node_table
from .planning import plan_for_goal


class TuningRequest(ScenarioRequest):
    """Without a fill rate, the objective is least cost."""

    fill_rate: float | None = None
    scope: str = "node"
    lots: bool = False


def refine(request: TuningRequest, settings: Settings, progress: Progress) -> Reply:
    given = request.read(settings)
    with warnings.catch_warnings(action="ignore"):  # the notices are shown instead
        tuning = tune(
            given,
            fill_rate=request.fill_rate,
            scope=request.scope,
            lots=request.lots,
            progress=part_of(progress, 0, 0.9),
        )
    scenario, met, notices = tuning.scenario, all(tuning.reached.values()), tuning.notices
    if not is_recorded(given):
        headline, tables, gains = _against(given, scenario, None, request)
    elif request.fill_rate:
        # A tuning does not see the last third of a history. Targets to use from now on should.
        plan = plan_for_goal(scenario, part_of(progress, 0.9, 1))
        scenario = plan.scenario
        notices = [*plan.notices, *([plan.backtest.outcome] if plan.backtest else [])]
        met = not plan.misses and (not plan.backtest or plan.backtest.met)
        headline, tables, gains = _against(given, scenario, plan_note(plan), request)
    else:
        # The last third is the only test of these targets, and the tuning has measured it.
        headline, tables, gains = tuning.headline, [], True
    label, look = ("Apply these targets", "primary") if met and gains else ("Apply anyway", "")
    lead = [html.P(headline, className="headline"), button(label, "applyTargets", look=look)]
    return {
        "content": [html.Div(lead, className="row spread"), *notes(notices), *tables],
        "changes": changes_between(given, scenario),
    }


def _against(
    given: Scenario, refined: Scenario, note: PlanNote | None, request: TuningRequest
) -> tuple[str, list[Any], bool]:
    """The headline, the tables, and whether refining gains anything.

    The figures are those that the page will show once the targets are applied.
    """
    for_cost = request.lots or not request.fill_rate
    order = ("cost", "on_hand", "fill_rate") if for_cost else ("on_hand", "cost", "fill_rate")
    model = Model(refined)
    figures, present = Figures(model), Figures(Model(given))
    found = results(figures, note, present, Change("Refining", order))
    tables = [*node_table(model, found.measured), network_table(model, found.measured)]
    if (
        found.before
        and given.goal == refined.goal
        and is_as_good(found.before, found.measured, order[0])
    ):
        return "The present targets are as good: a longer search saves nothing.", tables, False
    return found.verdict.headline, tables, True


JOB = Job("tuning", TuningRequest, refine)
