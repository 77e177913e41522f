"""How much stock the suppliers should hold, given that their buyers make up for the rest.

Every step is a continuous function of the scenario, so a small edit moves the targets a little.
"""

import numpy as np
from scipy import special

from ..arrays import Floats, Ints
from ..model import Model
from ..risk import Progress, part_of
from ..scenario import Goal, PolicyName
from .first_guess import holding_rates, seller_factors, supplier_factors
from .scale import EMPTY, find_scale
from .service import Fit, Requirement, fit
from .trials import Outcome, Sample

_PROBES = (0.8, 0.6, 0.4)  # how far each round looks to either side, in spreads
_STRIDES = np.array([0, 0.5, 1, 1.6])  # shares of a round's predicted move that are tried
_INDIFFERENCE = 0.001  # as a share of the cost
_MOST_GROUPS = 16
_PILOT_CELLS = 2_000_000


def supplier_groups(model: Model) -> Ints:
    """A number for each supplier, and −1 elsewhere. Where there are many, like ones share it."""
    network = model.network
    groups, suppliers = np.full(network.size, -1), np.flatnonzero(network.supplies)
    if len(suppliers) <= _MOST_GROUPS:
        groups[suppliers] = np.arange(len(suppliers))
        return groups
    depth = network.depth[suppliers].round(6)
    band = np.searchsorted(np.quantile(depth, [0.2, 0.4, 0.6, 0.8]), depth)
    feeds_supplier = network.passed_up(network.supplies.astype(float)) > 0
    kind = np.where(model.has_demand, 2, feeds_supplier)[suppliers]
    groups[suppliers] = np.unique(3 * band + kind, return_inverse=True)[1]
    return groups


def trials_of(model: Model) -> int:
    """About how many sets of targets a descent runs."""
    count = int(supplier_groups(model).max()) + 1
    return 6 + (len(_PROBES) * 2 * (2 * count + 1 + len(_STRIDES)) if count else 0)


class Descent:
    """One policy's search on one sample. Factors are by (node, set of targets) throughout."""

    def __init__(self, sample: Sample, policy: PolicyName, goal: Goal) -> None:
        model = sample.model
        self._sample, self._policy, self._requirement = sample, policy, Requirement(goal)
        self._supplies = model.network.supplies[:, None]
        self._rates = holding_rates(model)
        self._levels = supplier_factors(model)
        pilot = sample.draws.first(max(1, _PILOT_CELLS // sample.demand[..., 0].size))
        self.scale = find_scale(model, policy, pilot, self._levels)
        self._sellers = seller_factors(self.scale, goal, self._rates)
        self._progress = part_of(None)

    def run(self, progress: Progress) -> Fit:
        """The best factors found."""
        groups = supplier_groups(self._sample.model)
        members = 1.0 * (groups[:, None] == np.arange(groups.max() + 1))
        start = np.where(self._supplies, self._levels, self._sellers)
        found = fit(self._try, self._requirement, start, self.floor(start), tolerance=0.03)
        if not members.size:
            return found
        factors, slope = found.factors + found.rest, found.slope.clip(0.3, 3)
        for done, probe in enumerate(_PROBES):
            self._progress = part_of(progress, done / len(_PROBES), done / len(_PROBES))
            factors = self._round(factors, slope, members, probe)
        return Fit(factors, found.outcome, 0 * factors, slope)

    def floor(self, factors: Floats) -> Floats:
        """A supplier with customers of its own may hold more than they need, but never less."""
        return np.where(self._supplies, factors, -np.inf)

    def _try(self, factors: Floats) -> Outcome:
        return self._sample.run(self._policy, self.scale.targets(factors), self._progress)

    def _round(self, factors: Floats, slope: Floats, members: Floats, probe: float) -> Floats:
        """A Newton step for each group by itself, and then a search along all of them together."""
        probes = probe * np.hstack([members, -members, 0 * factors])
        fitted, costs = self._fitted(factors + probes, slope)
        (above, below), here = np.split(costs[:-1], 2), costs[-1]
        rise, bend = (above - below) / 2, above + below - 2 * here
        slight = _INDIFFERENCE * here + 1e-300
        moves = -rise / np.maximum(np.maximum(bend, np.abs(rise) / 1.5), slight / len(rise))
        # The probes also showed how the nodes with demand follow each group.
        up, down = np.hsplit(fitted[:, :-1] - fitted[:, -1:], 2)
        move = up @ np.maximum(moves, 0) + down @ np.maximum(-moves, 0)
        fitted, costs = self._fitted(fitted[:, -1:] + move[:, None] * _STRIDES, slope)
        weights = special.softmax(-costs / slight)
        return np.asarray(fitted @ weights[:, None])

    def _fitted(self, factors: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The sets once they meet the goal, and their holding costs."""
        factors = np.where(self._supplies, np.maximum(factors, EMPTY), factors)
        found = fit(self._try, self._requirement, factors, self.floor(factors), slope, 0, passes=2)
        still = self.scale.spread * special.ndtr(found.factors + found.rest / 2) * found.rest
        on_hand = found.outcome.on_hand.mean(axis=-1) + still
        return found.factors + found.rest, (self._rates * on_hand).sum(axis=0)
