"""Each policy's own targets for a goal, quickly enough to follow every edit."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..model import Model
from ..risk import Progress, part_of, steps_per_run
from ..scenario import POLICIES, Goal, PolicyName, Scenario
from .descent import Descent, trials_of
from .horizon import plan_horizon
from .service import Requirement, settle
from .settings import (
    changed,
    checked_goal,
    with_nodes,
    with_real_shortages,
    with_targets,
)
from .trials import CALIBRATION, SEARCH, Sample


@dataclass(frozen=True)
class Plan:
    """`scenario` has the goal and the targets. `misses` says why a policy does not reach it."""

    scenario: Scenario
    misses: dict[PolicyName, str]
    notices: list[str]
    backtest: None = None

    @property
    def reached(self) -> dict[PolicyName, bool]:
        return {policy: policy not in self.misses for policy in POLICIES}


def plan(scenario: Scenario, fill_rate: float = 0.98, scope: str = "node") -> Scenario:
    """The scenario with each policy's own targets for serving `fill_rate` of demand on time."""
    return make_plan(scenario, fill_rate, scope).scenario


def make_plan(
    scenario: Scenario,
    fill_rate: float = 0.98,
    scope: str = "node",
    progress: Progress | None = None,
) -> Plan:
    goal = checked_goal(fill_rate, scope)
    fair, notices = with_real_shortages(scenario)
    fair = changed(fair, start="running", goal=goal)
    Model(fair)
    model = Model(_foreseen(fair))
    if not model.mean_demand.any():
        nothing = np.zeros(model.network.size)
        return Plan(with_targets(fair, dict.fromkeys(POLICIES, nothing)), {}, notices)
    model = plan_horizon(model).search
    small = Sample(model, SEARCH, 5000, 3e8 / trials_of(model), 1)
    large = Sample(model, CALIBRATION, 80_000, 2e7, 4)
    targets = {
        policy: _targets(small, large, policy, goal, part_of(progress, done / 2, (done + 1) / 2))
        for done, policy in enumerate(POLICIES)
    }
    part_of(progress)(1)
    return Plan(with_targets(fair, targets), {}, notices)


def planning_seconds(scenario: Scenario) -> float:
    """Roughly how long a plan takes on one core."""
    model = Model(with_real_shortages(scenario)[0])
    return 0.03 + 0.004 * steps_per_run(model) / scenario.periods


def _foreseen(scenario: Scenario) -> Scenario:
    updates = {
        node.id: {"demand": node.demand.model_copy(update={"events": ()})}
        for node in scenario.stock_nodes
        if node.demand
    }
    edges = tuple(edge.model_copy(update={"outages": ()}) for edge in scenario.edges)
    return changed(with_nodes(scenario, updates), edges=edges)


def _targets(
    small: Sample, large: Sample, policy: PolicyName, goal: Goal, progress: Progress
) -> Floats:
    descent = Descent(small, policy, goal)
    found, scale = descent.run(progress), descent.scale
    factors, _ = settle(
        lambda tried: large.run(policy, scale.targets(tried), part_of(None)),
        Requirement(goal, 3, 0.006),
        found.factors,
        descent.floor(found.factors),
        found.slope,
    )
    return np.ceil(scale.targets(factors)[:, 0] * 100) / 100
