"""Safety stock from a recorded history.

One path says little about a node's rare shortages, and a fit to it is a fit to luck. So each node
brings only its level and spread, and one lift of the safety factors serves them all.

Forward tests find that lift: rules made from the first third, half and two thirds of the history
are run on the rest. For steady sales, it comes from reshuffled periods unless the tests clearly ask
for more. For drifting sales it is averaged with a usual lift, since a history may not yet have
shown a jump. The constants for those are measured by `python -m benchmarks planning`.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ...arrays import Flags, Floats, ratio
from ...forecasting import is_drifting, quotient
from ...model import Draws, Model, expected_path
from ...scenario import Goal, PolicyName
from ...simulation import blocks, run_paths
from ..search.first_guess import seller_factors, supplier_factors
from ..search.rounding import rounded_up
from ..search.scale import Scale, find_scale
from ..search.trials import SEARCH, Sample, SampleSize
from .learning import Learned

_ORIGINS = (1 / 3, 1 / 2, 2 / 3)  # the shares of the history that the forward tests know

_LIFTS = np.array([-0.6, -0.1, 0.4, 1, 2, 3, 5, 9])
_SUPPLIERS_SHARE = 0.7  # of the lift: a supplier's stock covers a jump at whichever buyer
# Sales that drift also jump. The skewness is that of grocery sales, and it weighs as much as this
# many periods of forward tests.
_USUAL_SKEWNESS, _USUAL_WEIGHT = 3.05, 800
_JUMPY_VARIATION = 0.25  # spread over mean demand: calmer sales get a share of that skewness
_MOST_SURPRISE = 1.2  # how far a short history's tests count above the usual lift
_SPREAD_POWER = 0.75  # spread grows with this power of a node's sales (Taylor's law)
_LUCK = 12  # over the root of the periods: what luck alone can add to a steady history's tests
_UNSURE_PERIODS = 14  # found by trying histories whose distribution is known
_LEAST_SEEN = 16  # a new shop is taken to be no more unsure than one with so many periods
_SHUFFLED_PERIODS = 3_000
_LEAST_SIZE = 0.4  # a surprise in a quiet period is scaled up by no more than this divisor
_PATH_CELLS = 2_000_000
_PILOT = SampleSize(periods=2_000, most_steps=1e7)


@dataclass(frozen=True)
class NormalApproximation:
    """The safety factors that would do if stock were normal, and lifts of them.

    `unsure` is added to the sellers' for a level and a spread that are only estimates.
    The `whole` nodes get whole targets.
    """

    policy: PolicyName
    goal: Goal
    scale: Scale
    sellers: Floats
    unsure: Floats | float
    whole: Flags

    def factors(self, lifts: Floats) -> Floats:
        scale = self.scale
        # A supplier's own customers come before that period's buyers.
        ahead = np.nan_to_num(ratio(scale.flow - scale.demand, scale.spread, scale.spread > 0))
        own = self.sellers + self.unsure - ahead + lifts
        levels = supplier_factors(scale.model) + _SUPPLIERS_SHARE * lifts
        return np.where(scale.demand > 0, np.maximum(own, scale.floor(levels)), levels)

    def targets(self, factors: Floats, moved: Floats | float = 0) -> Floats:
        """Whole ones are the nearest, since the lift answers for the nodes together."""
        exact = self.scale.targets(factors) + moved
        return rounded_up(exact - 0.5 * self.whole, self.scale.spread, self.whole)


class SafetyStock:
    """Finds each policy's rule and lift on `model`, whose series rehearse those of `learned`."""

    def __init__(self, model: Model, learned: Learned, goal: Goal, whole: Flags) -> None:
        self._model, self._learned, self._goal, self._whole = model, learned, goal, whole
        self._drift = learned.drift
        self._draws = Sample(model, SEARCH, _PILOT).pilot

    def best(self, policy: PolicyName) -> tuple[NormalApproximation, float]:
        first, end = self._learned.history.first, self._model.scenario.periods
        periods = end - first
        origins = (first + int(share * periods) for share in _ORIGINS)
        forward = self._least_lift(
            (self._rule(policy, known)[0], self._draws, known) for known in origins
        )
        rule, draws = self._rule(policy, end)
        if is_drifting(self._drift):
            return rule, self._with_usual(forward, periods, rule.scale)
        shuffled = self._least_lift([(replace(rule, unsure=0), draws, self._model.scenario.warmup)])
        return rule, max(shuffled, forward - _LUCK / periods**0.5)

    def _rule(self, policy: PolicyName, known: int) -> tuple[NormalApproximation, Draws]:
        """From the periods before `known` alone. Also gives the draws that it was made on."""
        model, history, draws = self._model, self._learned.history, self._draws
        end = draws.run_in + known
        draws = replace(
            draws, demand_rows=draws.demand_rows[..., :end], delays=draws.delays[..., :end]
        )
        if is_drifting(self._drift):
            scale = find_scale(model, policy, draws, supplier_factors(model), robust=True)
            scale = _evened(scale, self._learned.recorded)
        else:
            draws = _shuffled(model, draws, self._learned.recorded, history.first)
            scale = find_scale(model, policy, draws, supplier_factors(model))
        # The history holds few independent stretches, each as long as goods are under way.
        seen = np.full(model.network.size, known - history.first)
        own = history.counted[:, :known].sum(axis=1)
        seen[self._learned.recorded] = np.maximum(own, min(known - history.first, _LEAST_SEEN))
        unsure = ((model.network.depth + _UNSURE_PERIODS) / seen)[:, None]
        if is_drifting(self._drift):
            unsure *= 1 - self._drift  # the usual lift allows for that
        sellers = seller_factors(scale, self._goal)
        return NormalApproximation(policy, self._goal, scale, sellers, unsure, self._whole), draws

    def _least_lift(self, tests: Iterable[tuple[NormalApproximation, Draws, int]]) -> float:
        """The least addition to the safety factors that meets the goal across all the tests.

        A test is a rule, its draws, and the first period that is measured.
        """
        unmet, demanded = np.zeros(len(_LIFTS)), 0.0
        for rule, draws, first in tests:
            targets = rule.targets(rule.factors(_LIFTS))
            # No lift helps a node that had sold nothing yet.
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

    def _with_usual(self, lift: float, periods: int, scale: Scale) -> float:
        """Between the forward tests' lift and the usual one, which is Cornish and Fisher's term."""
        score = max(float(special.ndtri(self._goal.fill_rate)), 1)
        variation = scale.spread[scale.demand > 0].sum() / (scale.demand.sum() or 1)
        usual = min(float(variation) / _JUMPY_VARIATION, 1) * _USUAL_SKEWNESS * (score**2 - 1) / 6
        weight = self._drift * _USUAL_WEIGHT / (_USUAL_WEIGHT + periods)
        return usual + (1 - weight) * min(lift - usual, _MOST_SURPRISE / weight)


def _evened(scale: Scale, recorded: Flags) -> Scale:
    """Each recorded shop's spread, halfway to that of a shop of its size: jumps fall by chance."""
    shops = (recorded & ~scale.model.network.supplies)[:, None] & (scale.demand > 0)
    size = shops * scale.demand**_SPREAD_POWER
    typical = size * scale.spread[shops].sum() / (size.sum() or 1)
    return replace(scale, spread=np.where(shops, (scale.spread + typical) / 2, scale.spread))


def _shuffled(model: Model, draws: Draws, recorded: Flags, first: int) -> Draws:
    """Many orders of the surprises from period `first` on. Those of one period stay together."""
    periods, nodes, _ = draws.demand.shape
    count = max(1, min(_SHUFFLED_PERIODS, _PATH_CELLS // nodes) // (periods - first))
    chosen = np.arange(count) % draws.replications
    demands = [model.stock_nodes[place].demand for place in np.flatnonzero(recorded)]
    expected = np.array([expected_path(demand, range(first, periods)) for demand in demands])
    surprises = draws.demand[first:, recorded, 0].T - expected
    # Variance grows with what is expected, as it does for counts. A closed day has none.
    size = np.sqrt(quotient(expected, expected.mean(axis=1, keepdims=True), 1))
    standard = surprises / np.maximum(size, _LEAST_SIZE)
    standard *= quotient(surprises.std(axis=1), standard.std(axis=1), 1)[:, None]
    # Across the replications, or sums over a lead time would vary less than they do.
    picks = np.random.default_rng(0).permuted(np.tile(np.arange(periods - first), count))
    mixed = standard[:, picks.reshape(count, -1)] * size[:, None] + expected[:, None]
    rows = draws.demand_rows[:, chosen]
    rows[recorded, :, draws.run_in + first :] = np.maximum(mixed, 0)
    return replace(draws, demand_rows=rows, delays=draws.delays[:, chosen])
