"""Targets that take no search, for the charts to show between an edit and its plan."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Floats
from ..model import Model
from ..scenario import POLICIES, QUANTITY, PolicyName, Scenario
from .problem.settings import with_targets

# By node, each policy's safety stock in standard deviations of its lead-time demand.
SafetyFactors = Mapping[str, tuple[float, float]]

_SHOP_FACTOR, _SUPPLIER_FACTOR = 2.0, 0.5


def safety_factors(model: Model) -> SafetyFactors:
    """Those that the scenario's targets amount to."""
    first, second = (
        ((model.targets(policy) - model.mean_cover(policy)) / _lead_time_sd(model, policy)).round(3)
        for policy in POLICIES
    )
    pairs = zip(first.tolist(), second.tolist(), strict=True)
    return dict(zip(model.network.nodes, pairs, strict=True))


def with_provisional_targets(model: Model, earlier: SafetyFactors) -> Scenario:
    """Carries an earlier plan's safety factors over to the demand and lead times as they are."""
    usual = np.where(model.has_demand, _SHOP_FACTOR, _SUPPLIER_FACTOR)
    factors = np.array(
        [earlier.get(node, (f, f)) for node, f in zip(model.network.nodes, usual, strict=True)]
    )
    targets = {
        policy: np.clip(
            model.mean_cover(policy) + column * _lead_time_sd(model, policy), -QUANTITY, QUANTITY
        )
        for policy, column in zip(POLICIES, factors.T, strict=True)
    }
    return with_targets(model.scenario, targets)


def _lead_time_sd(model: Model, policy: PolicyName) -> Floats:
    """Roughly the standard deviation of the demand that a target covers, and never 0."""
    network = model.network
    variance = network.cover(policy, network.signal(policy, model.demand_sd**2))
    return np.asarray(np.sqrt(np.maximum(variance, 0)) + 0.01 * model.mean_flow + 1e-9)
