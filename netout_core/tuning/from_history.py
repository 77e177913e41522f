"""Targets for a goal where demand is recorded."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Flags, Floats
from ..risk import Progress, part_of
from ..scenario import (
    Goal,
    NegativeBinomialDemand,
    NormalDemand,
    Scenario,
    SeriesDemand,
)
from .drift import best_forecast, evidence_of_drift
from .from_draws import targets_from_draws
from .horizon import trial_model
from .lifts import ORIGINS, Lifts, Rule
from .service import Point, Requirement, settle
from .settings import ByPolicy, changed, each_policy, with_means_until, with_nodes
from .trials import CALIBRATION, SEARCH, Outcome, Sample

_LEAST_TESTED = 24  # periods


def targets_from_history(
    scenario: Scenario, goal: Goal, choose_forecast: bool, progress: Progress
) -> tuple[Scenario, ByPolicy]:
    """From all of the scenario's periods. The scenario comes back with its means and forecast."""
    periods = scenario.periods
    scenario = with_means_until(scenario, periods)
    model = trial_model(changed(scenario, warmup=0))
    recorded = np.array([isinstance(node.demand, SeriesDemand) for node in model.stock_nodes])
    history = Sample(model, SEARCH, 1, 1, 1).pilot.demand[:, recorded, 0].T
    cover = int(model.network.depth[recorded].mean())
    if periods < max(_LEAST_TESTED, 3 * cover):
        scenario = changed(scenario, forecast=None) if choose_forecast else scenario
        fitted = trial_model(_as_distributions(scenario, history, cover))
        return scenario, targets_from_draws(fitted, goal, progress)

    drift = evidence_of_drift(history)
    if choose_forecast:
        scenario = changed(scenario, forecast=best_forecast(history, drift, cover))
    # The periods before the record are calm, so the first ones after it are too.
    calm = changed(scenario, warmup=min(cover, periods // 12))
    tested = trial_model(with_means_until(calm, int(ORIGINS[0] * periods)))
    lifts = Lifts(tested, trial_model(calm), recorded, drift, goal)
    targets = {}
    for policy, part in each_policy(progress):
        part(0)
        rule, lift = lifts.best(policy)
        factors = rule.factors(np.array([lift]))
        if goal.scope == "node" and (model.has_demand & ~recorded).any():
            factors = _with_drawn_nodes_fitted(rule, factors, recorded)
        targets[policy] = rule.targets(factors)[:, 0]
    return scenario, targets


def _with_drawn_nodes_fitted(rule: Rule, factors: Floats, recorded: Flags) -> Floats:
    """A node whose distribution is known can be fitted to the goal by itself."""
    scale = rule.scale
    sample = Sample(scale.model, CALIBRATION, 30_000, 1e7, 8)

    def trial(tried: Floats) -> Outcome:
        outcome = sample.run(rule.policy, scale.targets(tried), part_of(None))
        return replace(outcome, demanded=outcome.demanded * ~recorded[:, None, None])

    return settle(trial, Requirement(rule.goal), Point(factors, scale.floor(factors)), 0.01)


def _as_distributions(scenario: Scenario, history: Floats, cover: int) -> Scenario:
    """A history too short to test in gives a mean and a spread, widened for how unsure they are."""
    periods = history.shape[1]
    widening = (1 + cover / periods) * periods / max(periods - 1, 1)
    series = (node.id for node in scenario.stock_nodes if isinstance(node.demand, SeriesDemand))
    updates: dict[str, dict[str, Any]] = {}
    for name, values in zip(series, history, strict=True):
        mean, sd = float(values.mean()), float(values.var() * widening) ** 0.5
        updates[name] = {
            "demand": NegativeBinomialDemand(kind="negative_binomial", mean=mean, sd=sd)
            if sd**2 > mean and not np.mod(values, 1).any()
            else NormalDemand(kind="normal", mean=mean, sd=sd)
        }
    return with_nodes(scenario, updates)
