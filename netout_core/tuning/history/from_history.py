"""Targets for a goal where demand is recorded."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Flags, Floats
from ...forecasting import is_drifting, out_of_sample_sales, start_periods
from ...model import Model
from ...risk import Progress, part_of
from ...scenario import (
    POLICIES,
    Demand,
    Exponential,
    Goal,
    NegativeBinomialDemand,
    NormalDemand,
    Scenario,
)
from ..problem.horizon import planning_scenario, trial_model
from ..problem.settings import ByPolicy, changed, each_policy, with_nodes
from ..search.from_draws import steps_from_draws, targets_from_draws
from ..search.rounding import counted_nodes, whole_nodes
from ..search.service import Point, Requirement, settle
from ..search.trials import CALIBRATION, Outcome, Sample, SampleSize
from .learning import LEAST_TESTED, Learned, cumulative_lead_time, is_short, series_of, with_series
from .safety_stock import NormalApproximation, SafetyStock

_RUNS = 2_500  # a plan and its backtest keep whole paths, and take as long as this many runs
_DRAWN_SAMPLE = SampleSize(periods=30_000, most_steps=1e7, least_replications=8)


def steps_from_history(model: Model) -> float:
    """As `steps_from_draws`, for a plan and its backtest."""
    if not is_short(model, 2 / 3 * model.scenario.periods):
        return _RUNS * model.steps_per_run
    drawn = {"demand": NormalDemand(kind="normal", mean=1, sd=1)}
    alike = with_nodes(model.scenario, dict.fromkeys(series_of(model.scenario), drawn))
    return 2 * steps_from_draws(trial_model(alike))


def targets_from_history(learned: Learned, goal: Goal, progress: Progress) -> ByPolicy:
    """For `learned.scenario`, from the periods that were learned from."""
    history = learned.history
    known = planning_scenario(changed(learned.scenario, periods=history.periods, warmup=0))
    model = Model(known)
    if not model.mean_demand.any():
        return dict.fromkeys(POLICIES, np.zeros(model.network.size))
    if learned.is_short:
        fitted = trial_model(as_distributions(model, learned))
        return targets_from_draws(fitted, goal, progress).targets

    sizing = trial_model(_for_sizing(model, learned))
    safety = SafetyStock(sizing, learned, goal, whole_nodes(model))
    targets = {}
    for policy, part in each_policy(progress):
        part(0)
        normal, addition = safety.best(policy)
        factors = normal.factors(np.array([addition]))
        if goal.scope == "node" and (model.has_demand & ~learned.recorded).any():
            factors = _with_drawn_nodes_fitted(normal, factors, learned.recorded)
        # The two scenarios differ in mean demand, so the safety stock carries over.
        moved = model.mean_cover(policy) - sizing.mean_cover(policy)
        targets[policy] = normal.targets(factors, moved[:, None])[:, 0]
    return targets


def _for_sizing(model: Model, learned: Learned) -> Scenario:
    """The scenario that safety stock is sized on: out-of-sample sales, with the gaps filled."""
    history, forecast = learned.history, model.scenario.forecast
    alpha = forecast.alpha if isinstance(forecast, Exponential) else 0
    sales = out_of_sample_sales(history, learned.factors, learned.season, alpha)
    # A forecast that had to find the level first would make the first periods look erratic.
    follows = forecast is not None and is_drifting(learned.drift)
    starts = history.level(learned.factors, start_periods(history))[:, 0]
    series = {}
    for (node, demand), values, start in zip(
        series_of(model.scenario).items(), sales.tolist(), starts.tolist(), strict=True
    ):
        fields = {"values": tuple(values), "set_aside": (), "start": 0}
        series[node] = demand.model_copy(update=fields | ({"mean": start} if follows else {}))
    # The run-in sells exactly the mean, so the first recorded periods would flatter any target.
    calm = min(cumulative_lead_time(model.network, model.has_demand), history.length // 12)
    return changed(with_series(model.scenario, series), warmup=history.first + calm)


def _with_drawn_nodes_fitted(
    normal: NormalApproximation, factors: Floats, recorded: Flags
) -> Floats:
    """A node whose distribution is known can be fitted to the goal by itself."""
    scale = normal.scale
    sample = Sample(scale.model, CALIBRATION, _DRAWN_SAMPLE)

    def trial(tried: Floats) -> Outcome:
        outcome = sample.run(normal.policy, scale.targets(tried), part_of(None))
        return replace(outcome, demanded=outcome.demanded * ~recorded[:, None, None])

    return settle(trial, Requirement(normal.goal), Point(factors, scale.floor(factors)), 0.01)


def as_distributions(model: Model, learned: Learned) -> Scenario:
    """Each series as a mean and a spread, widened for the error in estimating them."""
    history, cover = learned.history, cumulative_lead_time(model.network, model.has_demand)
    periods, level = max(history.length, 2), history.level(learned.factors)
    surprises = (history.filled(learned.factors) - level * learned.factors)[:, history.first :]
    variances = (surprises**2).mean(axis=1) * (periods + cover) / (periods - 1)
    counted, few = counted_nodes(model), whole_nodes(model)[:, 0]
    updates: dict[str, dict[str, Any]] = {}
    for (node, series), mean, variance in zip(
        series_of(model.scenario).items(), level[:, 0].tolist(), variances.tolist(), strict=True
    ):
        place = model.network.index[node]
        demand: Demand = NormalDemand(kind="normal", mean=mean, sd=variance**0.5)
        if counted[place] and (few[place] or variance > mean):
            sd = max(variance, mean) ** 0.5
            demand = NegativeBinomialDemand(kind="negative_binomial", mean=mean, sd=sd)
        typed = {"profile": series.profile, "profile_period": series.profile_period}
        updates[node] = {"demand": demand.model_copy(update=typed)}
    longer = max(model.scenario.periods, LEAST_TESTED)
    return changed(with_nodes(model.scenario, updates), periods=longer)
