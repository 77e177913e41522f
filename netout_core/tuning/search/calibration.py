"""The last step towards a goal: from safety factors to targets that meet it on a large sample."""

from functools import partial

import numpy as np

from ...arrays import Floats, Ints
from ...risk import Progress, part_of
from ...scenario import PolicyName
from .allocation import allocate_goal
from .first_guess import holding_rates
from .groups import groups_of, members_of
from .rounding import rounded_up, whole_nodes
from .scale import Scale
from .service import Point, Requirement, settle
from .trials import Outcome, Sample, mean_and_error

_RUNGS = np.arange(-2.0, 3)  # whole units around a target
_MOST_SEARCHED = 8  # suppliers whose whole targets are searched


class Calibration:
    """Fits the nodes with demand, and rounds the targets. Arrays are by (node, set of targets).

    After `run`, `error` is the standard error of the network's unmet demand on the sample, as a
    share of what the goal allows.
    """

    def __init__(
        self, sample: Sample, policy: PolicyName, scale: Scale, requirement: Requirement
    ) -> None:
        self._sample, self._policy = sample, policy
        self._scale, self._requirement = scale, requirement
        self._whole = whole_nodes(sample.model) & (scale.spread > 0)
        self._supplies = sample.model.network.supplies[:, None]
        self._rates = holding_rates(sample.model)
        self._shops = self._whole & ~self._supplies
        self._progress = part_of(None)
        self._trials = 0
        self.error = 0.0

    def run(self, start: Point, tolerance: float, progress: Progress) -> Floats:
        """The targets, by node. `tolerance` is as for `fit`."""
        scale, self._progress = self._scale, progress

        def trial(factors: Floats, shift: Floats | float = 0) -> Outcome:
            outcome = self._try(scale.targets(factors) + shift)
            errors = np.nan_to_num(mean_and_error(outcome.total("fill_rate"))[1])
            self.error = float(errors[0]) / (1 - self._requirement.goal.fill_rate)
            return outcome

        start = allocate_goal(trial, scale, self._requirement.goal, start, 0.25)
        factors = settle(trial, self._requirement, start, tolerance)
        targets = scale.targets(factors)
        if (rounded := self._whole & self._supplies).any():
            # What the suppliers' rounding takes away, their buyers must make up.
            shift = np.where(rounded, self._whole_suppliers(targets) - targets, 0)
            start = Point(factors, scale.floor(factors), start.slope)
            factors = settle(partial(trial, shift=shift), self._requirement, start, tolerance)
            kept = rounded & (scale.demand == 0)
            targets = np.where(kept, targets, scale.targets(factors)) + shift
        targets = rounded_up(targets, scale.spread, self._whole)
        return (self._least_whole(targets)[0] if self._shops.any() else targets)[:, 0]

    def _try(self, targets: Floats) -> Outcome:
        # How many trials it takes is not known, so each does a third of what is left.
        left, self._trials = (2 / 3) ** self._trials, self._trials + 1
        progress = part_of(self._progress, 1 - left, 1 - 2 / 3 * left)
        return self._sample.run(self._policy, targets, progress)

    def _whole_suppliers(self, targets: Floats) -> Floats:
        """A shop's target moves in steps, so a unit more upstream can save it a whole one."""
        model, spread = self._sample.model, self._scale.spread
        nearest = rounded_up(targets - 0.5 * (self._whole & self._supplies), spread, self._whole)
        if not self._whole[spread > 0].all() or self._supplies.sum() > _MOST_SEARCHED:
            return nearest
        moves = members_of(groups_of(model, self._supplies[:, 0])) * np.ceil(spread / 4)
        tried = nearest + np.hstack([0 * nearest, moves, -moves, 2 * moves])
        chosen, costs = self._least_whole(tried)
        return chosen[:, [costs.argmin()]]

    def _least_whole(self, targets: Floats) -> tuple[Floats, Floats]:
        """Each set with the least whole targets at its shops, and its holding cost.

        A shop's target hardly affects another, so one trial shows all that they could take.
        A set that cannot meet the goal stays as it is, and costs infinity.
        """
        nodes, sets = targets.shape
        rungs = _RUNGS[1:-1] if self._requirement.goal.scope == "node" else _RUNGS
        ladder = targets[..., None] + self._shops[..., None] * rungs
        outcome = self._try(ladder.reshape(nodes, -1))
        costs = (self._rates * outcome.on_hand.mean(axis=-1)).reshape(ladder.shape)
        enough = ~(self._requirement.slack(outcome) < 0).reshape(ladder.shape)
        if self._requirement.goal.scope == "node":
            rung = np.where(self._shops, enough.argmax(axis=-1), len(rungs) // 2)
            met = np.take_along_axis(enough, rung[..., None], -1).all(axis=(0, 2))
        else:
            served = outcome.served.sum(axis=-1).reshape(ladder.shape)
            errors = mean_and_error(outcome.total("fill_rate"))[1].reshape(sets, -1)
            margin = self._requirement.margin(errors[:, len(rungs) // 2])
            needed = (self._requirement.goal.fill_rate + margin) * outcome.demanded[:, 0].sum()
            rung = np.transpose(
                [_cheapest_rungs(costs[:, n], served[:, n], needed[n]) for n in range(sets)]
            )
            met = enough[..., -1].all(axis=0)
        chosen, cost = (np.take_along_axis(a, rung[..., None], -1)[..., 0] for a in (ladder, costs))
        return np.where(met, chosen, targets), np.where(met, cost.sum(axis=0), np.inf)


def _cheapest_rungs(costs: Floats, served: Floats, needed: float) -> Ints:
    """From each node's highest target, drop the units that serve least for what they cost."""
    rung = np.full(len(costs), costs.shape[1] - 1)
    spare, gains = served[:, -1].sum() - needed, np.diff(served)
    worth = gains / np.maximum(np.diff(costs), 1e-300)
    # A unit cannot go before those above it, so it is worth at least as much as they are.
    worth = np.maximum.accumulate(worth[:, ::-1], axis=1)[:, ::-1]
    for place in np.argsort(-worth, axis=None, kind="stable")[::-1]:
        node, step = divmod(int(place), gains.shape[1])
        if rung[node] == step + 1 and gains[node, step] <= spare:
            rung[node], spare = step, spare - gains[node, step]
    return rung
