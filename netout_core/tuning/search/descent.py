"""How much stock the suppliers should hold, given that their buyers make up for the rest.

Every step is a continuous function of the scenario, so a small edit moves the targets a little.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from ...arrays import Floats
from ...model import Model
from ...risk import Progress, part_of
from ...scenario import Goal, PolicyName
from .allocation import allocate_goal
from .first_guess import holding_rates, seller_factors, supplier_factors
from .groups import groups_of, members_of
from .scale import LOWEST_FACTOR, Scale
from .service import Point, Requirement, fit
from .trials import Outcome, Sample

_PROBES = (0.8, 0.6, 0.4)  # how far each round looks to either side, in spreads
_STRIDES = np.array([0, 0.5, 1, 1.6])  # shares of a round's predicted move that are tried
_INDIFFERENCE = 0.001  # as a share of the cost


def _passes(model: Model) -> int:
    """A fit takes longer where one node's goal moves the stock that another is supplied from."""
    return 3 if (model.network.supplies & model.has_demand).any() else 2


def trials_of(model: Model) -> int:
    """About how many sets of targets a descent runs."""
    count = int(groups_of(model, model.network.supplies).max()) + 1
    return 6 + (len(_PROBES) * _passes(model) * (2 * count + 1 + len(_STRIDES)) if count else 0)


class Descent:
    """One policy's search on one sample. It moves the suppliers' floors."""

    def __init__(self, sample: Sample, policy: PolicyName, goal: Goal, scale: Scale) -> None:
        self._sample, self._policy, self._requirement = sample, policy, Requirement(goal)
        self._scale, self._model = scale, sample.model
        self._supplies = sample.model.network.supplies[:, None]
        self._rates = holding_rates(sample.model)
        self._progress = part_of(None)

    def run(self, progress: Progress) -> Point:
        """The best point found."""
        members = members_of(groups_of(self._model, self._model.network.supplies))
        levels, goal = supplier_factors(self._model), self._requirement.goal
        factors = np.where(self._supplies, levels, seller_factors(self._scale, goal))
        start = Point(factors, self._scale.floor(factors))
        found = fit(self._try, self._requirement, start, tolerance=0.03)
        point = replace(start, factors=found.next, slope=found.slope.clip(0.4, 3))
        for done, probe in enumerate(_PROBES if members.size else ()):
            self._progress = part_of(progress, done / len(_PROBES), done / len(_PROBES))
            point = allocate_goal(self._try, self._scale, goal, point, probe)
            point = self._round(point, members, probe)
        return allocate_goal(
            self._try, self._scale, goal, point, _PROBES[-1] if members.size else 1
        )

    def _try(self, factors: Floats) -> Outcome:
        return self._sample.run(self._policy, self._scale.targets(factors), self._progress)

    def _round(self, point: Point, members: Floats, probe: float) -> Point:
        """A Newton step for each group by itself, and then a search along all of them together."""
        moves = probe * np.hstack([members, -members, 0 * point.factors])
        probed, costs = self._fitted(self._moved(point, moves, moves))
        (above, below), here = np.split(costs[:-1], 2), costs[-1]
        rise, bend = (above - below) / 2, above + below - 2 * here
        slight = _INDIFFERENCE * here + 1e-300
        steps = -rise / np.maximum(np.maximum(bend, np.abs(rise) / 1.5), slight / len(rise))
        # The probes also showed how the nodes with demand follow each group.
        point = replace(point, factors=probed.factors[:, -1:])
        up, down = np.hsplit(probed.factors[:, :-1] - point.factors, 2)
        follow = up @ np.maximum(steps, 0) + down @ np.maximum(-steps, 0)
        moves, follows = (np.outer(move, _STRIDES) for move in (probe * members @ steps, follow))
        tried, costs = self._fitted(self._moved(point, moves, follows))
        weights = special.softmax(-costs / slight)[:, None]
        floor = self._scale.floor(np.nan_to_num(tried.floor, neginf=0) @ weights)
        return replace(point, factors=tried.factors @ weights, floor=floor)

    def _moved(self, point: Point, moves: Floats, follows: Floats) -> Point:
        """A floor that rises starts from its node's factor, or it would make no difference."""
        gap = np.where(self._supplies, point.factors - point.floor, 0)
        floor = self._scale.floor(
            np.maximum(point.floor + moves + gap * np.clip(4 * moves, 0, 1), LOWEST_FACTOR)
        )
        return replace(point, factors=np.maximum(point.factors + follows, floor), floor=floor)

    def _fitted(self, point: Point) -> tuple[Point, Floats]:
        """The sets once they meet the goal, and their holding costs."""
        factors = np.where(self._supplies & (self._scale.demand == 0), point.floor, point.factors)
        start = replace(point, factors=factors)
        found = fit(self._try, self._requirement, start, 0, _passes(self._model))
        middle, step = (found.factors + found.next) / 2, found.next - found.factors
        on_hand = found.outcome.on_hand.mean(axis=-1)
        on_hand += self._scale.spread * special.ndtr(middle) * step
        return replace(point, factors=found.next), (self._rates * on_hand).sum(axis=0)
