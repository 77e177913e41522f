"""What a split costs at the goal, once it has targets of its own.

A whole plan for each split would be slow, and too noisy to tell near ones apart. So every split
runs on the same random numbers, and borrows its suppliers' safety factors from a similar split:
near their best, an error in those costs little. Only the nodes with demand are fitted each time.
"""

from copy import copy
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..arrays import Floats
from ..budget import checkpoint
from ..errors import ScenarioError
from ..model import Model, spare_capacity
from ..model.run_in import RunIn
from ..risk import Progress, edge_flows, part_of, transit_weights
from ..scenario import Goal, PolicyName, Scenario
from ..tuning.problem.horizon import is_steady, overloaded_edges, trial_model
from ..tuning.problem.settings import anonymous, changed, without_surprises
from ..tuning.search.calibration import Calibration
from ..tuning.search.descent import Descent, trials_of
from ..tuning.search.first_guess import seller_factors, supplier_factors
from ..tuning.search.scale import Scale, find_scale
from ..tuning.search.service import Point, Requirement, fit
from ..tuning.search.trials import CALIBRATION, REPORT, SEARCH, Outcome, Sample, SampleSize
from .choices import with_fractions

_LEAST_RUN = 400  # periods, so that little of the work goes into run-ins
_DESCENT_STEPS = 1.5e7
_PILOT_RUNS = 8
_MOST_SAMPLES_KEPT = 4
_FIT_PASSES = 8
_NEAR_GOAL, _OFF_GOAL = 0.03, 0.15  # as normal scores
# The last fit has so large a sample that it needs less of a margin than a plan's.
_DOUBT, _GRACE, _TOLERANCE = 1.5, 0.0002, 0.001
_SILENT = part_of(None)


@dataclass(frozen=True)
class Costed:
    """A split's cost at the goal, and the safety factors that it was reached with.

    `is_tuned` if the suppliers' factors were searched for this very split.
    """

    fractions: Floats
    cost: float = np.inf
    factors: Point | None = None
    is_tuned: bool = False


class Costing:
    """`scenario` is in operation, with a goal and drawn demand."""

    def __init__(self, scenario: Scenario, goal: Goal) -> None:
        self._goal = goal
        self._samples: dict[RunIn, Sample] = {}
        usual = anonymous(without_surprises(scenario))
        # One length of run for all splits, which is not that of a typed split's long queue.
        unlimited = tuple(edge.model_copy(update={"capacity": None}) for edge in usual.edges)
        trial = trial_model(changed(usual, edges=unlimited)).scenario
        periods = max(trial.periods, trial.warmup + _LEAST_RUN * is_steady(trial))
        self._scenario = changed(trial, edges=usual.edges, periods=periods)
        size = len(usual.stock_nodes) + len(usual.edges)
        self._searching, self._fitting, self._reporting = (
            SampleSize(periods=max(steps / size, least), most_steps=np.inf, least_replications=8)
            for steps, least in ((4e5, 3_000), (6e6, 50_000), (2e6, 20_000))
        )

    def model(self, fractions: Floats) -> Model | None:
        """None if the split cuts a node off from the sources, or overloads an edge."""
        try:
            model = Model(with_fractions(self._scenario, fractions))
            overloaded = overloaded_edges(model) | (spare_capacity(model) < -1e-9)
            # Working out the run-in refuses a ring that is all but closed.
            return model if not overloaded.any() and model.steps_per_run else None
        except ScenarioError:
            return None

    def cost(self, model: Model, like: Point | None) -> tuple[float, Point]:
        """With the suppliers' safety factors of `like`, or else a first guess at them."""
        checkpoint()
        sample = self._search_sample(model)
        scale = self._scale(sample, "networked")
        start = self._carried_over(scale, like)

        def trial(factors: Floats) -> Outcome:
            return sample.run("networked", scale.targets(factors), _SILENT)

        found = fit(trial, Requirement(self._goal, near=_NEAR_GOAL), start, 0, _FIT_PASSES)
        factors = replace(start, factors=found.next, slope=found.slope.clip(0.4, 3))
        if found.furthest > _OFF_GOAL:
            return np.inf, factors
        # The fit's last step goes untried, and adds about this much stock.
        on_shelf = special.ndtr((found.factors + found.next) / 2)
        added = scale.spread * on_shelf * (found.next - found.factors)
        costs = sum(by_run.mean() for by_run in _costs_by_kind(model, found.outcome).values())
        return float(costs + model.holding_cost @ added[:, 0]), factors

    def best_factors(self, model: Model, policy: PolicyName) -> Point:
        """A plan's search for the suppliers' safety factors."""
        size = replace(self._searching, most_steps=_DESCENT_STEPS / trials_of(model))
        sample = Sample(model, SEARCH, size)
        return Descent(sample, policy, self._goal, self._scale(sample, policy)).run(_SILENT)

    def targets(
        self, model: Model, policy: PolicyName, factors: Point, progress: Progress
    ) -> tuple[Floats, float]:
        """Targets that meet the goal closely, and `Calibration.error`."""
        scale = self._scale(self._search_sample(model), policy)
        # Behind a tight capacity, a queue needs a longer run than the common one to build up.
        model = max(model, trial_model(model.scenario), key=lambda m: m.scenario.periods)
        sample = Sample(model, CALIBRATION, self._fitting)
        near = _NEAR_GOAL if sample.replications > 1 else 0
        requirement = Requirement(self._goal, standard_errors=_DOUBT, allowance=_GRACE, near=near)
        calibration = Calibration(sample, policy, scale, requirement)
        return calibration.run(factors, _TOLERANCE, progress), calibration.error

    def on_fresh_draws(self, model: Model, targets: Floats) -> dict[str, Floats]:
        """Each kind of cost by run, on draws that neither the search nor the fit has seen."""
        sample = Sample(model, REPORT, self._reporting)
        return _costs_by_kind(model, sample.run("networked", targets[:, None], _SILENT))

    def _search_sample(self, model: Model) -> Sample:
        """Splits whose run-in is the same have the very same draws, which are made only once."""
        if model.run_in not in self._samples:
            if len(self._samples) == _MOST_SAMPLES_KEPT:
                del self._samples[next(iter(self._samples))]
            self._samples[model.run_in] = Sample(model, SEARCH, self._searching)
        sample = copy(self._samples[model.run_in])
        sample.model = model
        return sample

    @staticmethod
    def _scale(sample: Sample, policy: PolicyName) -> Scale:
        pilot = sample.pilot.first(_PILOT_RUNS)
        return find_scale(sample.model, policy, pilot, supplier_factors(sample.model))

    def _carried_over(self, scale: Scale, like: Point | None) -> Point:
        """A node that supplied nobody in `like` starts from the first guess."""
        model, guess = scale.model, supplier_factors(scale.model)
        like = like or Point(seller_factors(scale, self._goal), guess)
        floor = scale.floor(np.where(np.isfinite(like.floor), like.floor, guess))
        only_supplies = model.network.supplies[:, None] & (scale.demand == 0)
        factors = np.where(only_supplies, floor, np.maximum(like.factors, floor))
        return Point(factors, floor, like.slope)


def _costs_by_kind(model: Model, outcome: Outcome) -> dict[str, Floats]:
    """By run, for an outcome of one set of targets."""
    flows = edge_flows(model, outcome.demanded[:, 0], outcome.served[:, 0])
    return {
        "holding": outcome.total("holding_cost")[0],
        "unit": model.unit_cost @ flows,
        "order": outcome.total("ordering_cost")[0],
        "transit": transit_weights(model)["transit_cost"] @ flows,
    }
