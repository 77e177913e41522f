"""What a plan knows that no run of its targets shows."""

from dataclasses import dataclass

from ..scenario import Goal
from ..tuning import Plan
from .phrases import Verdict


@dataclass(frozen=True)
class PlanNote:
    """Plain data, which the browser keeps beside the targets. All None is a plan that holds."""

    failure: str | None = None
    shortfall: Verdict | None = None
    backtest: Verdict | None = None


def plan_note(plan: Plan) -> PlanNote:
    goal = plan.scenario.goal
    assert goal
    if plan.misses:
        who = (
            "Neither policy can"
            if len(plan.misses) > 1
            else f"{next(iter(plan.misses)).capitalize()} cannot"
        )
        return PlanNote(
            shortfall=Verdict(
                f"{who} serve {goal_percent(goal)} on time.", next(iter(plan.misses.values()))
            )
        )
    return PlanNote()


def goal_percent(goal: Goal) -> str:
    """As it was typed: 98%, or 99.95%."""
    return f"{100 * goal.fill_rate:.10g}%"
