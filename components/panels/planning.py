"""Plans the targets after an edit: within the request if that is quick, and else in a job."""

from contextlib import suppress
from dataclasses import asdict

from dash import html

from netout_core import Scenario, ScenarioError
from netout_core.budget import OutOfTimeError
from netout_core.model import Model
from netout_core.risk import Progress
from netout_core.scenario import POLICIES
from netout_core.simulation import next_targets
from netout_core.tuning import Plan, is_recorded, make_plan, planning_seconds, safety_factors
from netout_core.verdict import plan_note

from ..channels import Channel, Job, Reply, ScenarioRequest
from ..plan_changes import changes_between
from ..server.settings import Settings
from ..server.turns import one_at_a_time
from ..widgets import attributes, dialog

_MOST_LIVE_SECONDS = 2


def layout() -> html.Div:
    """Shown while a plan runs as a job."""
    label = attributes(aria_label="Progress of the plan")
    return html.Div(
        [
            html.Progress(id="long-plan-progress", value="0", max="1", **label),
            html.Button("Cancel", id="long-plan-cancel", type="button", className="button mend"),
        ],
        id="long-plan",
    )


def moves_dialog() -> html.Dialog:
    return dialog("moves", "What moved", [html.Div(id="moves-list")])


@one_at_a_time
def plan_at_once(request: ScenarioRequest, settings: Settings) -> Reply:
    scenario = request.read(settings)
    # Without the compiled kernel, or on a busy machine, a plan takes longer than foreseen.
    with suppress(OutOfTimeError):
        if planning_seconds(scenario) <= _MOST_LIVE_SECONDS:
            return _plan(scenario)
    return {"long": True}


def plan_at_length(request: ScenarioRequest, settings: Settings, progress: Progress) -> Reply:
    return _plan(request.read(settings), progress)


def _plan(scenario: Scenario, progress: Progress | None = None) -> Reply:
    return plan_reply(scenario, plan_for_goal(scenario, progress))


def plan_for_goal(scenario: Scenario, progress: Progress | None = None) -> Plan:
    if scenario.goal is None:
        raise ScenarioError("The scenario has no goal to plan for.")
    return make_plan(scenario, scenario.goal.fill_rate, scenario.goal.scope, progress)


def plan_reply(scenario: Scenario, plan: Plan) -> Reply:
    model = Model(plan.scenario)
    return {
        "changes": changes_between(scenario, plan.scenario),
        "note": asdict(plan_note(plan)),
        "safety": list(safety_factors(model).items()),
        "levels": _levels(model) if is_recorded(plan.scenario) else None,
    }


def _levels(model: Model) -> Reply:
    """As `Levels` in assets/js/scenario/levels.js."""
    columns = (next_targets(model, policy).round(3).tolist() for policy in POLICIES)
    sites = list(zip(model.network.nodes, *columns, strict=True))
    return {"period": model.scenario.periods, "sites": sites}


CHANNEL = Channel("plan", ScenarioRequest, plan_at_once)
JOB = Job("long-plan", ScenarioRequest, plan_at_length)
