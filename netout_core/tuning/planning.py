"""Each policy's own targets for a goal, quickly enough to follow every edit."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..model import Model
from ..risk import Progress, part_of
from ..scenario import POLICIES, Goal, PolicyName, Scenario, SeriesDemand, limits
from .history.backtest import LEAST_PERIODS, Backtest, backtest
from .history.from_history import steps_from_history, targets_from_history
from .problem.horizon import first_untried, is_recorded, is_steady, trial_model, with_ample_capacity
from .problem.settings import (
    anonymous,
    changed,
    checked_goal,
    in_operation,
    with_means_until,
    with_targets,
    without_surprises,
)
from .search.forecast_cost import saving_without_forecast
from .search.from_draws import steps_from_draws, targets_from_draws

_STEPS_PER_SECOND = 1.4e8


@dataclass(frozen=True)
class Plan:
    """`scenario` has the goal and the targets. `misses` says why a policy cannot reach the goal.

    With recorded demand, `backtest` shows how a plan from its first two thirds did on the rest,
    `pattern` says what was found in it, and `set_aside` lists what was not taken for demand.
    `rough` says why the plan may cost clearly more than it need. `cheaper_without_forecast` has the
    share of holding cost that each policy would save without the scenario's forecast.
    """

    scenario: Scenario
    misses: dict[PolicyName, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    backtest: Backtest | None = None
    rough: str | None = None
    cheaper_without_forecast: dict[PolicyName, float] | None = None
    pattern: str | None = None
    set_aside: list[tuple[str, Any, str]] = field(default_factory=list)

    @property
    def reached(self) -> dict[PolicyName, bool]:
        return {policy: policy not in self.misses for policy in POLICIES}

    @property
    def remarks(self) -> list[str]:
        """All that is worth saying beside the targets, the misses and the backtest."""
        needless = None
        if saved := self.cheaper_without_forecast:
            needless = (
                "No forecast would be cheaper. Without it, holding cost at the same goal is "
                f"{saved['networked']:.0%} lower under the networked policy, and "
                f"{saved['local']:.0%} lower under the local one. Remove it, and plan again."
            )
        set_aside = (sentence for *_, sentence in self.set_aside)
        return list(
            dict.fromkeys([*self.notices, *set_aside, *filter(None, (self.rough, needless))])
        )

    def to_dict(self) -> dict[str, Any]:
        """As `netout plan --json` prints it."""
        nodes = self.scenario.stock_nodes
        targets = ({n.id: n.target for n in nodes}, {n.id: n.local_target for n in nodes})
        return {
            **{
                policy: {"targets": own, "reached": self.reached[policy]}
                for policy, own in zip(POLICIES, targets, strict=True)
            },
            **self.scenario.model_dump(mode="json", include={"goal", "forecast"}),
            "backtest": self.backtest and self.backtest.to_dict(),
            "notices": [*dict.fromkeys(self.misses.values()), *self.remarks],
        }


def make_plan(
    scenario: Scenario,
    fill_rate: float = 0.98,
    scope: str = "node",
    progress: Progress | None = None,
) -> Plan:
    """`netout.plan` for a plain scenario, with what there is to say about it."""
    goal, report = checked_goal(fill_rate, scope), part_of(progress)
    scenario, notices = in_operation(scenario, goal)
    foreseen, overload = _foreseen(scenario)
    tested = None
    if is_recorded(scenario):
        tested = _backtest(scenario, foreseen, goal, part_of(report, 0, 0.5))
        planned = _from_history(scenario, foreseen, goal, part_of(report, 0.5, 1))
        if not tested:
            notices.append("The history is too short, or ends too quietly, for a backtest.")
        plan = Plan(planned, backtest=tested)
    else:
        plan = _from_draws(scenario, foreseen, goal, report)
    report(1)
    misses = dict.fromkeys(POLICIES, overload) if overload else {}
    return replace(plan, misses=misses, notices=notices + plan.notices)


def planning_seconds(scenario: Scenario) -> float:
    """Roughly how long a plan takes on one core, with the compiled kernel."""
    model = trial_model(without_surprises(in_operation(scenario, None)[0]))
    if is_recorded(scenario):
        steps = steps_from_history(model)
    else:
        steps = steps_from_draws(model) * (1 + _may_be_needless(scenario))
    if model.network.tiers is None:
        # Orders in a cycle are solved for in every period, and with rules by repetition.
        steps *= 5 if model.has_rules.any() else 1.3
    return 0.05 + steps / _STEPS_PER_SECOND


def _foreseen(scenario: Scenario) -> tuple[Scenario, str | None]:
    """What a plan is made on, and why no plan can reach the goal if none can."""
    scenario = without_surprises(scenario)
    if is_recorded(scenario):
        demands = [node.demand for node in scenario.stock_nodes]
        length = min(len(d.values) for d in demands if isinstance(d, SeriesDemand))
        most = min(
            limits.NODE_PERIODS // len(scenario.nodes),
            limits.EDGE_PERIODS // max(len(scenario.edges), 1),
        )
        periods = max(scenario.periods, min(length, most))
        scenario = with_means_until(changed(scenario, periods=periods), periods)
    ample, overload = with_ample_capacity(Model(scenario))
    return anonymous(ample), overload


def _from_draws(scenario: Scenario, foreseen: Scenario, goal: Goal, progress: Progress) -> Plan:
    model = trial_model(foreseen)
    if is_steady(foreseen) and not model.mean_demand.any():
        return Plan(with_targets(scenario, dict.fromkeys(POLICIES, np.zeros(model.network.size))))
    doubted = _may_be_needless(scenario)
    found = targets_from_draws(model, goal, part_of(progress, 0, 0.5 if doubted else 1))
    saved = None
    if doubted:
        saved = saving_without_forecast(model, goal, found.targets, part_of(progress, 0.5, 1))
    planned = with_targets(scenario, found.targets)
    return Plan(planned, rough=found.roughness(model), cheaper_without_forecast=saved)


def _may_be_needless(scenario: Scenario) -> bool:
    """Whether there is a forecast to judge. A plan sees no surprises, which it may be there for."""
    demands = [node.demand for node in scenario.stock_nodes if node.demand]
    return bool(scenario.forecast) and not any(demand.events for demand in demands)


def _from_history(scenario: Scenario, known: Scenario, goal: Goal, progress: Progress) -> Scenario:
    """`scenario` with the means, the forecast and the targets that `known` calls for."""
    chosen, targets = targets_from_history(known, goal, True, progress)
    fixed = changed(with_means_until(scenario, known.periods), forecast=chosen.forecast)
    return with_targets(fixed, targets)


def _backtest(
    scenario: Scenario, foreseen: Scenario, goal: Goal, progress: Progress
) -> Backtest | None:
    if foreseen.periods < LEAST_PERIODS:
        return None
    whole = changed(without_surprises(scenario), periods=foreseen.periods, warmup=0)
    first = first_untried(whole)
    earlier = _from_history(whole, changed(foreseen, periods=first, warmup=0), goal, progress)
    return backtest(anonymous(earlier), goal, first, [node.id for node in scenario.stock_nodes])
