"""Stock against fill rate, around a plan's or a tuning's targets."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..model import Model
from ..risk import part_of
from ..scenario import POLICIES, PolicyName, Scenario
from .history.backtest import Backtest
from .problem.horizon import report_model, trial_model
from .search.first_guess import supplier_factors
from .search.scale import find_scale
from .search.trials import REPORT, Sample, SampleSize

_SAFETY_FACTOR_STEPS = np.array([-1.5, -1.1, -0.75, -0.45, -0.2, 0, 0.2, 0.45, 0.75, 1.1, 1.5])
_SAMPLE = SampleSize(periods=50_000, most_steps=3e6, least_replications=2)


@dataclass(frozen=True)
class ServiceCurve:
    """The network's measures at rising targets. Entry `tuned` is for the targets as they are."""

    fill_rate: Floats
    on_hand: Floats
    holding_cost: Floats
    tuned: int


def service_curve(
    scenario: Scenario, backtest: Backtest | None = None
) -> dict[PolicyName, ServiceCurve]:
    """Move the targets at nodes with demand down and up, and measure both policies on fresh draws.

    The other targets stay, so far from the present point a new plan can do better.
    With a `backtest`, the targets and the periods are its own, so the curve passes through it.
    """
    given = Model(backtest.scenario if backtest else scenario)
    model = trial_model(given.scenario) if backtest else report_model(scenario)
    fresh = Sample(model, REPORT, _SAMPLE)
    curves = {}
    for policy in POLICIES:
        spread = find_scale(model, policy, fresh.pilot, supplier_factors(model)).spread
        targets = (
            given.targets(policy)[:, None]
            + spread * model.has_demand[:, None] * _SAFETY_FACTOR_STEPS
        )
        outcome = fresh.run(policy, targets, part_of(None))
        means = (outcome.total(n).mean(axis=-1) for n in ("fill_rate", "on_hand", "holding_cost"))
        fill_rate, on_hand, holding_cost = means
        curves[policy] = ServiceCurve(
            fill_rate, on_hand, holding_cost, len(_SAFETY_FACTOR_STEPS) // 2
        )
    return curves
