"""Lot sizes for the nodes with an order cost. A minimum order is S − s of an (s, S) policy."""

import numpy as np

from ...arrays import Floats
from ...model import Model
from ...risk import Progress, part_of
from ...scenario import Goal, PolicyName, Scenario
from ..problem.horizon import trial_model
from ..problem.settings import ByPolicy, each_policy, with_columns
from .first_guess import holding_rates, seller_factors, supplier_factors
from .groups import groups_of, members_of
from .rounding import counted_nodes
from .scale import find_scale
from .service import Point, Requirement, fit
from .trials import SEARCH, Outcome, Sample, SampleSize

# Multiples of a minimum order. Cost is flat near the best, but has a dip for each number of
# periods between orders where demand varies little. So the first sweep looks far and wide.
_SWEEPS = ((0, 0.25, 0.4, 0.55, 0.7, 0.85, 1.2, 1.45, 1.8), (0.8, 0.9, 1.1, 1.22))
_LONGEST_CYCLE = 250  # periods of flow in one order
_MOST_GROUPS = 8
_PERIODS, _STEPS = 100_000, 2e9  # the sample, shared among the groups, and the whole search


def with_lots(scenario: Scenario, lots: ByPolicy) -> Scenario:
    """Nodes without an order cost keep what they have."""
    paying = np.array([node.order_cost > 0 for node in scenario.stock_nodes])
    columns = {"min_order": lots["networked"], "local_min_order": lots["local"]}
    return with_columns(scenario, paying, **columns)


def economic_lots(model: Model) -> Floats:
    """The economic order quantity, less half the demand of the period that crosses the minimum."""
    flow = model.mean_flow
    economic = np.sqrt(2 * model.order_cost * flow / holding_rates(model)[:, 0])
    return np.asarray(np.clip(economic, flow, _LONGEST_CYCLE * flow) - flow / 4)


def best_lots(scenario: Scenario, goal: Goal | None, progress: Progress) -> ByPolicy:
    """Each policy's minimum orders by node, from two sweeps around the economic order quantity."""
    first = economic_lots(trial_model(scenario))
    model = trial_model(with_lots(scenario, {"networked": first, "local": first}))
    members = members_of(groups_of(model, model.order_cost > 0, _MOST_GROUPS))
    trials = 20 * members.shape[1] * sum(len(sweep) + 1 for sweep in _SWEEPS)
    size = SampleSize(periods=_PERIODS / members.shape[1], most_steps=_STEPS / trials)
    sample = Sample(model, SEARCH, size)
    return {
        policy: _Sweeps(sample, policy, goal).run(members, part)
        for policy, part in each_policy(progress)
    }


class _Sweeps:
    """Tries other minimum orders at one group after another, each with targets that suit it."""

    def __init__(self, sample: Sample, policy: PolicyName, goal: Goal | None) -> None:
        self._sample, self._policy, self._goal = sample, policy, goal
        self._model = sample.model
        self._supplies = self._model.network.supplies[:, None]
        self._levels = supplier_factors(self._model)

    def run(self, members: Floats, progress: Progress) -> Floats:
        lots = self._model.min_orders(self._policy)
        steps = [(sweep, group) for sweep in _SWEEPS for group in members.T > 0]
        for done, (sweep, group) in enumerate(steps):
            progress(done / len(steps))
            tried = [np.where(group, self._written(lots * m), lots) for m in (1, *sweep)]
            if counted_nodes(self._model).all():
                tried += [np.maximum(tried[0] + step * group, 0) for step in (-1, 1)]
            lots = min(np.unique(tried, axis=0), key=self._cost)
        return lots

    def _written(self, lots: Floats) -> Floats:
        if counted_nodes(self._model).all():
            return lots.round()
        return np.array([float(f"{lot:.3g}") for lot in lots])

    def _cost(self, lots: Floats) -> float:
        """With the best of three levels of stock at the suppliers."""
        model, goal, levels = self._model, self._goal, self._levels
        scale = find_scale(model, self._policy, self._sample.pilot, levels, lots)

        def trial(factors: Floats) -> Outcome:
            return self._sample.run(self._policy, scale.targets(factors), part_of(None), lots)

        offsets = np.array([-1.0, 0, 1] if self._supplies.any() else [0.0])
        factors = np.where(self._supplies, levels + offsets, seller_factors(scale, goal))
        if goal:
            found = fit(trial, Requirement(goal), Point(factors, scale.floor(factors)), 0.005)
            return float(found.outcome.total("holding_and_ordering_cost").mean(axis=-1).min())
        for reach in (0.8, 0.25, 0.08):
            ladder = factors[..., None] + reach * np.linspace(-1, 1, 5) * ~self._supplies[..., None]
            costs = trial(ladder.reshape(len(ladder), -1)).measure("cost")
            costs = costs.mean(axis=-1).reshape(ladder.shape)
            factors = np.take_along_axis(ladder, costs.argmin(axis=-1)[..., None], -1)[..., 0]
        return float(costs.min(axis=-1).sum(axis=0).min())
