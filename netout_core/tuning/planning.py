"""Each policy's own targets for a goal, quickly enough to follow every edit."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from ..model import Model
from ..risk import Progress, part_of
from ..scenario import POLICIES, Goal, PolicyName, Scenario
from .history.against_rule import AgainstRule, against_rule
from .history.backtest import Backtest, backtest_of
from .history.findings import NamedSpan, doubts, named_spans, pattern_sentence
from .history.from_history import steps_from_history, targets_from_history
from .history.learning import is_planned, learn, recorded_periods
from .history.moves import Move, largest_moves
from .problem.horizon import (
    is_recorded,
    is_steady,
    planning_scenario,
    trial_model,
    with_ample_capacity,
)
from .problem.settings import (
    checked_goal,
    in_operation,
    with_targets,
    without_surprises,
)
from .search.forecast_cost import saving_without_forecast
from .search.from_draws import steps_from_draws, targets_from_draws

_STEPS_PER_SECOND = 1.4e8
_MOST_SPANS_SAID = 5


@dataclass(frozen=True)
class Plan:
    """`scenario` has the goal and the targets. `misses` says why a policy cannot reach the goal.

    With recorded demand, `backtest` shows how a plan from its first two thirds did on the rest,
    `pattern` says what was found in it, and `set_aside` lists what was not taken for demand.
    `current` sets the plan against the rules in use now, and `moved` against an earlier plan.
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
    set_aside: list[NamedSpan] = field(default_factory=list)
    current: AgainstRule | None = None
    moved: list[Move] = field(default_factory=list)

    @property
    def reached(self) -> dict[PolicyName, bool]:
        return {policy: policy not in self.misses for policy in POLICIES}

    @property
    def shortfalls(self) -> list[str]:
        return [f"The goal cannot be reached. {why}" for why in dict.fromkeys(self.misses.values())]

    @property
    def remarks(self) -> list[str]:
        """All that is worth saying beside the targets, the misses and the backtest."""
        needless = None
        if saved := self.cheaper_without_forecast:
            needless = (
                "It is cheaper without a forecast: holding cost at the same goal is then "
                f"{saved['networked']:.0%} lower under the networked policy, and "
                f"{saved['local']:.0%} lower under the local one. Plan again without it."
            )
        spans = list(dict.fromkeys(said for _, span, said in self.set_aside if not span.counted))
        if len(spans) > _MOST_SPANS_SAID + 1:
            more = f"{len(spans) - _MOST_SPANS_SAID:,} more stretches of sales are set aside."
            spans[_MOST_SPANS_SAID:] = [f'{more} The planned scenario lists each in "set_aside".']
        return [*self.notices, *spans, *filter(None, (self.rough, needless))]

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
            "current_rule": self.current and asdict(self.current),
            "moved": list(map(asdict, self.moved)),
            "pattern": self.pattern,
            "set_aside": [
                {"node": node, **span.model_dump(mode="json"), "sentence": sentence}
                for node, span, sentence in self.set_aside
            ],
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
    operating, notices = in_operation(scenario, goal)
    if is_recorded(operating):
        plan = _from_history(operating, goal, report, is_planned(scenario))
    else:
        plan = _from_draws(operating, goal, report)
    if not plan.current and any(node.current_rule for node in scenario.stock_nodes):
        notices.append("The current rules are not compared: that takes a backtest on past sales.")
    report(1)
    overload = with_ample_capacity(Model(plan.scenario))[1]
    misses = dict.fromkeys(POLICIES, overload) if overload else {}
    return replace(plan, misses=misses, notices=notices + plan.notices)


def planning_seconds(scenario: Scenario) -> float:
    """A generous estimate of how long a plan takes on one core, with the compiled kernel."""
    model = trial_model(without_surprises(in_operation(scenario, None)[0]))
    if is_recorded(scenario):
        steps = steps_from_history(model)
    else:
        steps = steps_from_draws(model) * (1 + _forecast_may_be_needless(scenario))
    if model.network.tiers is None:
        # Orders in a cycle are solved for in every period, and with rules by repetition.
        steps *= 5 if model.has_rules.any() else 1.3
    return 0.05 + steps / _STEPS_PER_SECOND


def _from_draws(scenario: Scenario, goal: Goal, progress: Progress) -> Plan:
    model = trial_model(planning_scenario(scenario))
    if is_steady(model.scenario) and not model.mean_demand.any():
        return Plan(with_targets(scenario, dict.fromkeys(POLICIES, np.zeros(model.network.size))))
    checks_forecast = _forecast_may_be_needless(scenario)
    found = targets_from_draws(model, goal, part_of(progress, 0, 0.5 if checks_forecast else 1))
    saved = None
    if checks_forecast:
        saved = saving_without_forecast(model, goal, found.targets, part_of(progress, 0.5, 1))
    planned = with_targets(scenario, found.targets)
    return Plan(planned, rough=found.roughness(model), cheaper_without_forecast=saved)


def _forecast_may_be_needless(scenario: Scenario) -> bool:
    """A forecast that may be there for surprises is not judged, since a plan sees none of them."""
    demands = [node.demand for node in scenario.stock_nodes if node.demand]
    return bool(scenario.forecast) and all(e.known for demand in demands for e in demand.events)


def _from_history(scenario: Scenario, goal: Goal, progress: Progress, was_planned: bool) -> Plan:
    periods = recorded_periods(scenario)
    learned = learn(scenario, periods, keep=was_planned)
    tested = backtest_of(learned, goal, part_of(progress, 0, 0.5))
    targets = targets_from_history(learned, goal, part_of(progress, 0.5, 1))
    notices = doubts(learned, goal)
    if learned.history.length and not tested:
        notices.append("The history is too short, or ends too quietly, for a backtest.")
    planned = with_targets(learned.scenario, targets)
    return Plan(
        planned,
        notices=notices,
        backtest=tested,
        pattern=pattern_sentence(learned),
        set_aside=named_spans(learned),
        current=against_rule(tested) if tested else None,
        moved=largest_moves(scenario, planned, periods) if was_planned else [],
    )
