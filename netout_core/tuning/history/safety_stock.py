"""Safety stock from a recorded history.

One history says little about a node's rare shortages, so fitting each node to it would fit noise.
Instead each node gets the safety factor of a normal approximation, from its mean and standard
deviation alone. One addition to all those factors then makes up for what the approximation misses.

Forward tests find that addition: targets made from the first third, half and two thirds of the
history are run on the rest. For steady sales it comes from reshuffled periods, unless the tests
clearly ask for more. For drifting sales it is averaged with a usual addition, since a history may
not yet have shown a jump. `python -m benchmarks planning` measures the constants on public sales.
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

_ADDITIONS = np.array([-0.6, -0.1, 0.4, 1, 2, 3, 5, 9])
_SUPPLIERS_SHARE = 0.7  # of the addition: a supplier's stock covers a jump at whichever buyer
# Sales that drift also jump. The skewness is that of grocery sales, and it weighs as much as this
# many periods of forward tests.
_USUAL_SKEWNESS, _USUAL_WEIGHT = 3.05, 800
_JUMPY_VARIATION = 0.25  # spread over mean demand: calmer sales get a share of that skewness
_MOST_SURPRISE = 1.2  # how far a short history's tests count above the usual addition
_SPREAD_POWER = 0.75  # spread grows with this power of a node's sales (Taylor's law)
_SAMPLING_NOISE = 12  # ÷ √periods: what chance alone can add to a steady history's tests
_ESTIMATION_PERIODS = 14  # found by trying histories whose distribution is known
_LEAST_SEEN = 16  # a new shop is taken to be as well known as one with at least so many periods
_SHUFFLED_PERIODS = 3_000
_LEAST_SIZE = 0.4  # a surprise in a quiet period is scaled up by no more than this divisor
_PATH_CELLS = 2_000_000
_PILOT = SampleSize(periods=2_000, most_steps=1e7)


@dataclass(frozen=True)
class NormalApproximation:
    """The safety factors that would meet the goal if net stock were normal.

    `sellers` has those of the nodes with demand. `estimation_margin` is added to them, since the
    mean and the spread are only estimates. The `whole` nodes get whole targets.
    """

    policy: PolicyName
    goal: Goal
    scale: Scale
    sellers: Floats
    estimation_margin: Floats | float
    whole: Flags

    def factors(self, additions: Floats) -> Floats:
        """By (node, addition), with each addition to the safety factors."""
        scale = self.scale
        # A supplier's own customers come before that period's buyers.
        ahead = np.nan_to_num(ratio(scale.flow - scale.demand, scale.spread, scale.spread > 0))
        own = self.sellers + self.estimation_margin - ahead + additions
        levels = supplier_factors(scale.model) + _SUPPLIERS_SHARE * additions
        return np.where(scale.demand > 0, np.maximum(own, scale.floor(levels)), levels)

    def targets(self, factors: Floats, moved: Floats | float = 0) -> Floats:
        """Whole ones are rounded to the nearest, and not up: the addition allows for that."""
        exact = self.scale.targets(factors) + moved
        return rounded_up(exact - 0.5 * self.whole, self.scale.spread, self.whole)


class SafetyStock:
    """Finds each policy's approximation and addition. `model` has the out-of-sample sales."""

    def __init__(self, model: Model, learned: Learned, goal: Goal, whole: Flags) -> None:
        self._model, self._learned, self._goal, self._whole = model, learned, goal, whole
        self._drift = learned.drift
        self._draws = Sample(model, SEARCH, _PILOT).pilot

    def best(self, policy: PolicyName) -> tuple[NormalApproximation, float]:
        first, end = self._learned.history.first, self._model.scenario.periods
        periods = end - first
        origins = (first + int(share * periods) for share in _ORIGINS)
        forward = self._least_addition(
            (self._approximation(policy, known)[0], self._draws, known) for known in origins
        )
        normal, draws = self._approximation(policy, end)
        if is_drifting(self._drift):
            return normal, self._with_usual(forward, periods, normal.scale)
        shuffled = self._least_addition(
            [(replace(normal, estimation_margin=0), draws, self._model.scenario.warmup)]
        )
        return normal, max(shuffled, forward - _SAMPLING_NOISE / periods**0.5)

    def _approximation(self, policy: PolicyName, known: int) -> tuple[NormalApproximation, Draws]:
        """From the periods before `known` alone. Also gives the draws that it was made on."""
        model, history, draws = self._model, self._learned.history, self._draws
        end = draws.run_in + known
        draws = replace(
            draws, demand_rows=draws.demand_rows[..., :end], delays=draws.delays[..., :end]
        )
        if is_drifting(self._drift):
            scale = find_scale(model, policy, draws, supplier_factors(model), robust=True)
            scale = _shrunk_spreads(scale, self._learned.recorded)
        else:
            draws = _shuffled(model, draws, self._learned.recorded, history.first)
            scale = find_scale(model, policy, draws, supplier_factors(model))
        # A history has only as many independent observations as it has lead times.
        seen = np.full(model.network.size, known - history.first)
        own = history.counted[:, :known].sum(axis=1)
        seen[self._learned.recorded] = np.maximum(own, min(known - history.first, _LEAST_SEEN))
        estimation_margin = ((model.network.depth + _ESTIMATION_PERIODS) / seen)[:, None]
        if is_drifting(self._drift):
            estimation_margin *= 1 - self._drift  # the usual addition allows for that
        sellers = seller_factors(scale, self._goal)
        return NormalApproximation(
            policy, self._goal, scale, sellers, estimation_margin, self._whole
        ), draws

    def _least_addition(self, tests: Iterable[tuple[NormalApproximation, Draws, int]]) -> float:
        """The least addition to the safety factors that meets the goal across all the tests.

        A test is an approximation, its draws, and the first period that is measured.
        """
        unmet, demanded = np.zeros(len(_ADDITIONS)), 0.0
        for normal, draws, first in tests:
            targets = normal.targets(normal.factors(_ADDITIONS))
            # No addition helps a node that had sold nothing yet.
            weights = (normal.scale.demand[:, 0] > 0).astype(float)
            if self._goal.scope == "node":
                weights /= np.maximum(draws.demand.sum(axis=(0, 2)), 1e-300)
            demanded += weights @ draws.demand[first:].sum(axis=(0, 2))
            for additions in blocks(
                range(len(_ADDITIONS)), max(1, _PATH_CELLS // draws.demand.size)
            ):
                paths = run_paths(normal.scale.model, normal.policy, draws, targets[:, additions])
                short = weights @ (paths.demand - paths.served)[first:].sum(axis=0)
                unmet[additions] += short.reshape(len(additions), -1).sum(axis=1)
        allowed = 1 - self._goal.fill_rate
        # Unmet demand falls about exponentially with stock.
        falling = np.log(np.minimum.accumulate(unmet / (demanded or 1)) + 0.01 * allowed)
        return float(np.interp(-np.log(1.01 * allowed), -falling, _ADDITIONS))

    def _with_usual(self, addition: float, periods: int, scale: Scale) -> float:
        """Between the forward tests' addition and the usual one: the Cornish–Fisher skew term."""
        score = max(float(special.ndtri(self._goal.fill_rate)), 1)
        variation = scale.spread[scale.demand > 0].sum() / (scale.demand.sum() or 1)
        usual = min(float(variation) / _JUMPY_VARIATION, 1) * _USUAL_SKEWNESS * (score**2 - 1) / 6
        weight = self._drift * _USUAL_WEIGHT / (_USUAL_WEIGHT + periods)
        return usual + (1 - weight) * min(addition - usual, _MOST_SURPRISE / weight)


def _shrunk_spreads(scale: Scale, recorded: Flags) -> Scale:
    """Moves each shop's spread halfway to what is usual for its size: jumps fall by chance."""
    shops = (recorded & ~scale.model.network.supplies)[:, None] & (scale.demand > 0)
    size = shops * scale.demand**_SPREAD_POWER
    typical = size * scale.spread[shops].sum() / (size.sum() or 1)
    return replace(scale, spread=np.where(shops, (scale.spread + typical) / 2, scale.spread))


def _shuffled(model: Model, draws: Draws, recorded: Flags, first: int) -> Draws:
    """Reshuffles the forecast errors from period `first` on. Those of one period stay together."""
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
