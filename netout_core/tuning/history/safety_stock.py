"""Safety stock from a recorded history.

One path says little about a node's rare shortages, and a fit to it is a fit to luck. So each node
brings only its level and spread, and one lift of the safety factors serves them all.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ...arrays import Flags, Floats, ratio
from ...forecasting import is_drifting
from ...model import Draws, Model
from ...scenario import Goal, PolicyName
from ...simulation import blocks, run_paths
from ..search.first_guess import seller_factors, supplier_factors
from ..search.rounding import rounded_up, whole_nodes
from ..search.scale import Scale, find_scale
from ..search.trials import SEARCH, Sample, SampleSize

ORIGINS = (1 / 3, 1 / 2, 2 / 3)  # the shares of the history that the forward tests know

_LIFTS = np.array([-0.6, -0.1, 0.4, 1, 2, 3, 5, 9])
_SUPPLIERS_SHARE = 0.3  # of the lift
# Sales that drift also jump, and a short history may not have shown it yet. The skewness is that
# of grocery sales, and it weighs as much as this many periods of forward tests.
_USUAL_SKEWNESS, _USUAL_WEIGHT = 3.1, 300
_MOST_SURPRISE = 1.2  # how far a short history's tests count above the usual lift
_LUCK = 12  # over the root of the periods: what luck alone can add to a steady history's tests
_UNSURE_PERIODS = 14  # found by trying histories whose distribution is known
_SHUFFLED_PERIODS = 3_000
_PATH_CELLS = 2_000_000
_PILOT = SampleSize(periods=2_000, most_steps=1e7)


@dataclass(frozen=True)
class Rule:
    """The safety factors that would do if stock were normal, and lifts of them.

    `unsure` is added to the sellers' for a level and a spread that are only estimates.
    """

    policy: PolicyName
    goal: Goal
    scale: Scale
    sellers: Floats
    unsure: Floats | float

    def factors(self, lifts: Floats) -> Floats:
        scale = self.scale
        # A supplier's own customers come before that period's buyers.
        ahead = np.nan_to_num(ratio(scale.flow - scale.demand, scale.spread, scale.spread > 0))
        own = self.sellers + self.unsure - ahead + lifts
        levels = supplier_factors(scale.model) + _SUPPLIERS_SHARE * lifts
        return np.where(scale.demand > 0, np.maximum(own, scale.floor(levels)), levels)

    def targets(self, factors: Floats) -> Floats:
        """Whole ones are the nearest, since the lift answers for the nodes together."""
        whole = whole_nodes(self.scale.model)
        return rounded_up(self.scale.targets(factors) - 0.5 * whole, self.scale.spread, whole)


class SafetyStock:
    """Finds each policy's rule and lift for `model`.

    The forward tests run on `tested`, whose series have the means of their first periods.
    `drift` is the evidence that the `recorded` nodes' periods are not interchangeable.
    """

    def __init__(
        self, tested: Model, model: Model, recorded: Flags, drift: float, goal: Goal
    ) -> None:
        self._tested, self._model, self._recorded = tested, model, recorded
        self._drift, self._goal = drift, goal
        self._earlier, self._whole = (Sample(m, SEARCH, _PILOT).pilot for m in (tested, model))

    def best(self, policy: PolicyName) -> tuple[Rule, float]:
        periods = self._model.scenario.periods
        origins = (int(share * periods) for share in ORIGINS)
        forward = self._least_lift(
            (self._rule(self._tested, policy, self._earlier, known)[0], self._earlier, known)
            for known in origins
        )
        rule, draws = self._rule(self._model, policy, self._whole, periods)
        if is_drifting(self._drift):
            return rule, self._with_usual(forward, periods)
        shuffled = self._least_lift([(replace(rule, unsure=0), draws, self._model.scenario.warmup)])
        return rule, max(shuffled, forward - _LUCK / periods**0.5)

    def _rule(
        self, model: Model, policy: PolicyName, draws: Draws, known: int
    ) -> tuple[Rule, Draws]:
        """From the first `known` periods alone. Also gives the draws that it was made on."""
        end = draws.run_in + known
        draws = replace(
            draws, demand_rows=draws.demand_rows[..., :end], delays=draws.delays[..., :end]
        )
        if not is_drifting(self._drift):
            draws = _shuffled(draws, self._recorded)
        scale = find_scale(model, policy, draws, supplier_factors(model))
        # The history holds few independent stretches, each as long as goods are under way.
        unsure = (model.network.depth[:, None] + _UNSURE_PERIODS) / known
        return Rule(policy, self._goal, scale, seller_factors(scale, self._goal), unsure), draws

    def _least_lift(self, tests: Iterable[tuple[Rule, Draws, int]]) -> float:
        """The least addition to the safety factors that meets the goal across all the tests."""
        unmet, demanded = np.zeros(len(_LIFTS)), 0.0
        for rule, draws, first in tests:
            targets = rule.targets(rule.factors(_LIFTS))
            # No lift helps a node that had not opened yet.
            weights = (rule.scale.demand[:, 0] > 0).astype(float)
            if self._goal.scope == "node":
                weights /= np.maximum(draws.demand.sum(axis=(0, 2)), 1e-300)
            demanded += weights @ draws.demand[first:].sum(axis=(0, 2))
            for lifts in blocks(range(len(_LIFTS)), max(1, _PATH_CELLS // draws.demand.size)):
                paths = run_paths(rule.scale.model, rule.policy, draws, targets[:, lifts])
                short = weights @ (paths.demand - paths.served)[first:].sum(axis=0)
                unmet[lifts] += short.reshape(len(lifts), -1).sum(axis=1)
        allowed = 1 - self._goal.fill_rate
        # Unmet demand falls about exponentially with stock.
        falling = np.log(np.minimum.accumulate(unmet / (demanded or 1)) + 0.01 * allowed)
        return float(np.interp(-np.log(1.01 * allowed), -falling, _LIFTS))

    def _with_usual(self, lift: float, periods: int) -> float:
        """Between the forward tests' lift and the usual one, which is Cornish and Fisher's term."""
        score = max(float(special.ndtri(self._goal.fill_rate)), 1)
        usual = _USUAL_SKEWNESS * (score**2 - 1) / 6
        weight = self._drift * _USUAL_WEIGHT / (_USUAL_WEIGHT + periods)
        return usual + (1 - weight) * min(lift - usual, _MOST_SURPRISE / weight)


def _shuffled(draws: Draws, recorded: Flags) -> Draws:
    """Many orders of the same recorded periods. What nodes sold in one period stays together."""
    periods, nodes, _ = draws.demand.shape
    count = max(1, min(_SHUFFLED_PERIODS, _PATH_CELLS // nodes) // periods)
    chosen = np.arange(count) % draws.replications
    rows = draws.demand_rows[:, chosen]
    # Across the replications, or sums over a lead time would vary less than they do.
    picks = np.random.default_rng(0).permuted(np.tile(np.arange(periods), count))
    rows[recorded, :, draws.run_in :] = (
        draws.demand[picks, :, 0].T[recorded].reshape(-1, count, periods)
    )
    return replace(draws, demand_rows=rows, delays=draws.delays[:, chosen])
