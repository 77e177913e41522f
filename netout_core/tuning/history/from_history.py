"""Targets for a goal where demand is recorded."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Flags, Floats
from ...forecasting import best_forecast, evidence_of_drift
from ...model import Model, draw
from ...risk import Progress, part_of, steps_per_run
from ...scenario import (
    Demand,
    Goal,
    NegativeBinomialDemand,
    NormalDemand,
    Scenario,
    SeriesDemand,
)
from ..problem.horizon import trial_model
from ..problem.settings import ByPolicy, changed, each_policy, with_means_until, with_nodes
from ..search.from_draws import steps_from_draws, targets_from_draws
from ..search.rounding import counted_nodes, whole_nodes
from ..search.service import Point, Requirement, settle
from ..search.trials import CALIBRATION, Outcome, Sample, SampleSize
from .safety_stock import ORIGINS, Rule, SafetyStock

_LEAST_TESTED = 24  # periods
_RUNS = 2_500  # a plan and its backtest keep whole paths, and take as long as this many runs
_DRAWN_SAMPLE = SampleSize(periods=30_000, most_steps=1e7, least_replications=8)


def _cover(model: Model) -> int:
    """About how long goods take to reach the nodes with demand."""
    return int(model.network.depth[model.has_demand].mean())


def _is_short(model: Model, periods: float) -> bool:
    return periods < max(_LEAST_TESTED, 3 * _cover(model))


def steps_from_history(model: Model) -> float:
    """As `steps_from_draws`, for a plan and its backtest."""
    if _is_short(model, 2 / 3 * model.scenario.periods):
        return 2 * steps_from_draws(trial_model(_as_distributions(model)))
    return _RUNS * steps_per_run(model)


def targets_from_history(
    scenario: Scenario, goal: Goal, choose_forecast: bool, progress: Progress
) -> tuple[Scenario, ByPolicy]:
    """From all of the scenario's periods. The scenario comes back with its means and forecast."""
    periods = scenario.periods
    scenario = with_means_until(scenario, periods)
    model = trial_model(changed(scenario, warmup=0))
    if _is_short(model, periods):
        scenario = changed(scenario, forecast=None) if choose_forecast else scenario
        fitted = changed(_as_distributions(model), forecast=scenario.forecast)
        return scenario, targets_from_draws(trial_model(fitted), goal, progress).targets

    (recorded, history), cover = _history(model), _cover(model)
    drift = evidence_of_drift(history)
    if choose_forecast:
        scenario = changed(scenario, forecast=best_forecast(history, drift, cover))
    # The periods before the record are calm, so the first ones after it are too.
    calm = changed(scenario, warmup=min(cover, periods // 12))
    tested = trial_model(with_means_until(calm, int(ORIGINS[0] * periods)))
    safety = SafetyStock(tested, trial_model(calm), recorded, drift, goal)
    targets = {}
    for policy, part in each_policy(progress):
        part(0)
        rule, lift = safety.best(policy)
        factors = rule.factors(np.array([lift]))
        if goal.scope == "node" and (model.has_demand & ~recorded).any():
            factors = _with_drawn_nodes_fitted(rule, factors, recorded)
        targets[policy] = rule.targets(factors)[:, 0]
    return scenario, targets


def _with_drawn_nodes_fitted(rule: Rule, factors: Floats, recorded: Flags) -> Floats:
    """A node whose distribution is known can be fitted to the goal by itself."""
    scale = rule.scale
    sample = Sample(scale.model, CALIBRATION, _DRAWN_SAMPLE)

    def trial(tried: Floats) -> Outcome:
        outcome = sample.run(rule.policy, scale.targets(tried), part_of(None))
        return replace(outcome, demanded=outcome.demanded * ~recorded[:, None, None])

    return settle(trial, Requirement(rule.goal), Point(factors, scale.floor(factors)), 0.01)


def _history(model: Model) -> tuple[Flags, Floats]:
    """Which nodes have recorded demand, and that demand by (such node, period)."""
    recorded = np.array([isinstance(node.demand, SeriesDemand) for node in model.stock_nodes])
    return recorded, draw(model).demand[:, recorded, 0].T


def _as_distributions(model: Model) -> Scenario:
    """A history too short to test in gives a mean and a spread, widened for how unsure they are."""
    (recorded, history), periods = _history(model), model.scenario.periods
    widening = (1 + _cover(model) / periods) * periods / max(periods - 1, 1)
    counted, few = counted_nodes(model), whole_nodes(model)[:, 0]
    updates: dict[str, dict[str, Any]] = {}
    for place, values in zip(np.flatnonzero(recorded), history, strict=True):
        mean, sd = float(values.mean()), float(values.var() * widening) ** 0.5
        demand: Demand = NormalDemand(kind="normal", mean=mean, sd=sd)
        if counted[place] and (few[place] or sd**2 > mean):
            sd = max(sd, mean**0.5)
            demand = NegativeBinomialDemand(kind="negative_binomial", mean=mean, sd=sd)
        updates[model.network.nodes[place]] = {"demand": demand}
    return with_nodes(model.scenario, updates)
