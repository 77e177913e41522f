"""How much safety stock the suppliers should hold, given that their buyers make up for the rest.

Each round moves every supplier's safety factor up and down, refits the nodes with demand to the
goal, and compares the holding costs. No step picks one candidate over another, so a small edit
moves the targets a little.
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
from .service import Point, Requirement, Trial, fit
from .trials import Outcome, Sample

_PROBES = (0.8, 0.6, 0.4)  # how far each round moves a safety factor to either side
_STRIDES = np.array([0, 0.5, 1, 1.6])  # shares of a round's predicted move that are tried
_INDIFFERENCE = 0.001  # as a share of the cost
# Within this normal score of the goal, the cost at the goal is extrapolated and not simulated.
_CLOSE_ENOUGH = 0.15
_PROBE_PASSES, _STRIDE_PASSES = 3, 6  # the most that a refit may take


def trials_of(model: Model) -> int:
    """How many sets of targets to budget for a descent. An easy network takes half as many."""
    count = int(groups_of(model, model.network.supplies).max()) + 1
    # A fit takes longer where one node's goal moves the stock that another is supplied from.
    passes = 3 if (model.network.supplies & model.has_demand).any() else 2
    return 6 + (len(_PROBES) * passes * (2 * count + 1 + len(_STRIDES)) if count else 0)


class Descent:
    """One policy's search on one sample. It moves the suppliers' floors, a group at a time."""

    def __init__(self, sample: Sample, policy: PolicyName, goal: Goal, scale: Scale) -> None:
        self._sample, self._policy, self._requirement = sample, policy, Requirement(goal)
        self._scale, self._model = scale, sample.model
        self._supplies = sample.model.network.supplies[:, None]
        self._members = members_of(groups_of(sample.model, self._supplies[:, 0]))
        self._rates = holding_rates(sample.model)
        self._progress = part_of(None)
        # By (node, probe): how its factor followed the last round's probes, for each unit of them.
        self._response = np.zeros((len(self._members), 2 * self._members.shape[1]))

    def run(self, progress: Progress) -> Point:
        """The best point found."""
        levels, goal = supplier_factors(self._model), self._requirement.goal
        factors = np.where(self._supplies, levels, seller_factors(self._scale, goal))
        start = Point(factors, self._scale.floor(factors))
        found = fit(self._try, Requirement(goal, near=2 * _CLOSE_ENOUGH), start, tolerance=0.03)
        point = replace(start, factors=found.next, slope=found.slope.clip(0.4, 3))
        probes = _PROBES if self._members.size else ()
        for done, probe in enumerate(probes):
            self._progress = part_of(progress, done / len(_PROBES), done / len(_PROBES))
            point = self._round(allocate_goal(self._try, self._scale, goal, point, probe), probe)
        point = allocate_goal(self._try, self._scale, goal, point, probes[-1] if probes else 1)
        return replace(point, coupling=self._coupling())

    def _try(self, factors: Floats) -> Outcome:
        return self._sample.run(self._policy, self._scale.targets(factors), self._progress)

    def _round(self, point: Point, probe: float) -> Point:
        """A Newton step for each group by itself, and then a search along all of them together."""
        members, unmoved = self._members, 0 * point.factors
        moves = probe * np.hstack([members, -members, unmoved])
        follows = probe * np.hstack([self._expected_response(point), unmoved])
        probed, costs = self._fitted(self._moved(point, moves, follows), _PROBE_PASSES)
        (above, below), here = np.split(costs[:-1], 2), costs[-1]
        rise, bend = (above - below) / 2, above + below - 2 * here
        slight = _INDIFFERENCE * here + 1e-300
        steps = -rise / np.maximum(np.maximum(bend, np.abs(rise) / 1.5), slight / len(rise))
        point = replace(point, factors=probed.factors[:, -1:])
        self._response = (probed.factors[:, :-1] - point.factors) / probe
        follow = probe * self._response @ np.maximum(np.concatenate([steps, -steps]), 0)
        moves, follows = (np.outer(move, _STRIDES) for move in (probe * members @ steps, follow))
        tried, costs = self._fitted(self._moved(point, moves, follows), _STRIDE_PASSES)
        weights = special.softmax(-costs / slight)[:, None]
        floor = self._scale.floor(np.where(self._supplies, tried.floor, 0) @ weights)
        return replace(point, factors=tried.factors @ weights, floor=floor)

    def _expected_response(self, point: Point) -> Floats:
        """A refit starts from it, and so mostly needs a single trial.

        A supplier that its own customers' goal holds above its floor does not follow it down.
        """
        members, falls = self._members, np.ones(1)
        if self._requirement.goal.scope == "node":
            falls = (1 - 10 * self._above_floor(point)).clip(0, 1)
        own = np.hstack([members, -members * falls])
        return np.where(np.hstack([members, members]), own, self._response)

    def _coupling(self) -> Floats | None:
        """For `Point`, from the upward probes of single suppliers that have demand of their own."""
        members = self._members
        selling = members * (self._scale.demand > 0) * (members.sum(axis=0) == 1)
        if self._requirement.goal.scope != "node" or not selling.any():
            return None
        others = self._response[:, : members.shape[1]] * (1 - members)
        return np.asarray(others @ selling.T)

    def _above_floor(self, point: Point) -> Floats:
        return np.where(self._supplies, point.factors - point.floor, 0)

    def _moved(self, point: Point, moves: Floats, follows: Floats) -> Point:
        """A floor that rises starts from its node's factor, or it would make no difference."""
        catch_up = self._above_floor(point) * (4 * moves).clip(0, 1)
        floor = self._scale.floor(np.maximum(point.floor + moves + catch_up, LOWEST_FACTOR))
        return replace(point, factors=np.maximum(point.factors + follows, floor), floor=floor)

    def _fitted(self, point: Point, passes: int) -> tuple[Point, Floats]:
        """The sets once they meet the goal, and their holding costs."""
        factors = np.where(self._supplies & (self._scale.demand == 0), point.floor, point.factors)
        start = replace(point, factors=factors)
        found = fit(
            _only_for_changes(self._try), self._requirement, start, 0, passes, _CLOSE_ENOUGH
        )
        # The last step goes untried. Its stock lies on the shelf whenever the node is not short.
        middle, step = (found.factors + found.next) / 2, found.next - found.factors
        on_hand = found.outcome.on_hand.mean(axis=-1)
        on_hand += self._scale.spread * special.ndtr(middle) * step
        return replace(point, factors=found.next), (self._rates * on_hand).sum(axis=0)


def _only_for_changes(trial: Trial) -> Trial:
    """From its second call on, it updates the stock and service of only the sets that changed."""
    known: list[tuple[Floats, Outcome]] = []

    def retry(factors: Floats) -> Outcome:
        if known:
            before, outcome = known.pop()
            changed = (factors != before).any(axis=0)
            fresh = trial(factors[:, changed])
            outcome.on_hand[:, changed], outcome.served[:, changed] = fresh.on_hand, fresh.served
        else:
            outcome = trial(factors)
        known.append((factors, outcome))
        return outcome

    return retry
