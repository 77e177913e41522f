"""Stock against fill rate, around a tuning's targets."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..model import Model
from ..risk import Progress, part_of
from ..scenario import POLICIES, PolicyName
from .best_targets import Tuning
from .horizon import plan_horizon
from .starting_point import find_scale
from .trials import REPORT, SEARCH, Sample

_MOVES = np.array([-1.5, -1.1, -0.75, -0.45, -0.2, 0, 0.2, 0.45, 0.75, 1.1, 1.5])  # in spreads


@dataclass(frozen=True)
class ServiceCurve:
    """The network's measures at rising targets. Entry `tuned` is for the tuned targets."""

    fill_rate: Floats
    on_hand: Floats
    holding_cost: Floats
    tuned: int


def service_curve(
    tuning: Tuning, progress: Progress | None = None
) -> dict[PolicyName, ServiceCurve]:
    """Move the targets at nodes with demand down and up, and measure both policies on fresh draws.

    The other targets stay, so a new tuning can do a little better far from the tuned point.
    """
    horizon = plan_horizon(Model(tuning.scenario))
    pilot = Sample(horizon.search, SEARCH, 10_000, 2_000_000, 1)
    fresh = Sample(horizon.report, REPORT, 100_000, 4_000_000, 2)
    curves = {}
    for done, policy in enumerate(POLICIES):
        spread = find_scale(horizon, policy, pilot).spread * horizon.search.has_demand
        targets = np.maximum(tuning.targets[policy][:, None] + spread[:, None] * _MOVES, 0)
        outcome = fresh.run(policy, targets, part_of(progress, done / 2, (done + 1) / 2))
        means = (outcome.total(n).mean(axis=-1) for n in ("fill_rate", "on_hand", "holding_cost"))
        fill_rate, on_hand, holding_cost = means
        curves[policy] = ServiceCurve(fill_rate, on_hand, holding_cost, len(_MOVES) // 2)
    part_of(progress)(1)
    return curves
