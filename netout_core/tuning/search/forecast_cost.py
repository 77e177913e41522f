"""What a forecast costs where demand gives it nothing to follow but noise."""

from ...model import Model
from ...risk import Progress, part_of
from ...scenario import POLICIES, Goal, PolicyName
from ..problem.horizon import trial_model
from ..problem.settings import ByPolicy, changed
from .from_draws import targets_from_draws
from .trials import REPORT, Sample, SampleSize

_WORTH_SAYING = 0.05  # as a share of holding cost: two plans can differ by less
_SAMPLE = SampleSize(periods=10_000, most_steps=1e7)


def saving_without_forecast(
    model: Model, goal: Goal, targets: ByPolicy, progress: Progress
) -> dict[PolicyName, float] | None:
    """The share of holding cost that each policy saves with a plan that has no forecast.

    None unless one policy clearly saves, and neither loses.
    """
    plain = trial_model(changed(model.scenario, forecast=None))
    costs = _holding_costs(model, targets)
    without = _holding_costs(plain, targets_from_draws(plain, goal, progress).targets)
    saved = {p: 1 - without[p] / costs[p] if costs[p] > 1e-9 else 0 for p in POLICIES}
    return saved if max(saved.values()) >= _WORTH_SAYING and min(saved.values()) >= 0 else None


def _holding_costs(model: Model, targets: ByPolicy) -> dict[PolicyName, float]:
    sample = Sample(model, REPORT, _SAMPLE)
    outcomes = {p: sample.run(p, targets[p][:, None], part_of(None)) for p in POLICIES}
    return {p: float(outcome.total("holding_cost").mean()) for p, outcome in outcomes.items()}
