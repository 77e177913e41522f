"""A pattern search over fractions: from the best of a few starts, in steps that shrink.

Each step moves a share of one buyer's orders from one supplier to another. The search is local,
and proves no optimum. The cheapest flow alone would not do: it knows nothing of safety stock, and
can cost a quarter more than the typed split.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..model import Model
from ..risk import Progress
from .choices import Choices
from .costing import Costed, Costing
from .starts import cheapest_flow, flow_costs, starting_splits

_STEPS = (1, 0.4, 0.2, 0.1, 0.05)
_STEPS_NEAR_CAPACITY = (0.02, 0.01)  # where cost rises steeply
_MOST_ROUNDS = 3  # over all buyers, at one step
_MOST_MOVES = 6  # in a row at one buyer
_TUNED_STARTS = 3
_RETUNED_STEP = 0.4  # after shorter ones, the suppliers' best safety factors have hardly moved
_FULLEST = 0.99  # of an edge's capacity
# A long move is judged with borrowed safety factors, so one that comes this near gets its own.
_LONG_MOVE, _NEAR_MISS = 1, 0.03
# Shares of the cost, which the buyers share out. A move must gain the first. Each supplier with a
# sliver must gain the second: orders cost by node, so a sliver would look free, and never is.
_LEAST_GAIN, _SLIVER_GAIN = 0.001, 0.005
_SLIVER = 0.1


class Search:
    """`model` has the typed split, which may overload an edge."""

    def __init__(self, model: Model, choices: Choices, costing: Costing) -> None:
        self._model, self._choices, self._costing = model, choices, costing
        self._flow_costs = flow_costs(model)
        self._seen: dict[bytes, Costed] = {}

    def run(self, progress: Progress) -> Costed:
        """The best split found. Its cost is infinite if none keeps within the capacities."""
        progress(0)
        starts = self._distinct(starting_splits(self._model, self._choices))
        if not any(map(self._costing.model, starts)):
            # Capacities can be so tight that no split in whole percent keeps within them.
            exact = cheapest_flow(self._model, self._choices, _FULLEST)
            starts += [] if exact is None else [exact.round(9)]
        guessed = sorted((self._costed(start) for start in starts), key=self._score)
        best = min(map(self.tuned, guessed[:_TUNED_STARTS]), key=self._score)
        if not np.isfinite(best.cost):
            return best
        groups = self._choices.groups
        steps = _STEPS + _STEPS_NEAR_CAPACITY * bool(np.isfinite(self._model.capacity).any())
        for done, step in enumerate(steps):
            for round_ in range(_MOST_ROUNDS if len(groups) > 1 else 1):
                before = best
                for place, edges in enumerate(groups):
                    progress((done + 1 + (1 if round_ else place / len(groups))) / (len(steps) + 1))
                    best = self._improved(best, edges, step)
                if best is before:
                    break
            best = self.tuned(best) if step >= _RETUNED_STEP else best
        return self.tuned(self._with_fewest_changes(best))

    def tuned(self, split: Costed) -> Costed:
        """With safety factors of its own at the suppliers, if those do better."""
        if split.is_tuned or not (model := self._costing.model(split.fractions)):
            return split
        found = replace(split, is_tuned=True)
        if model.network.supplies.any() or not np.isfinite(split.cost):
            cost, factors = self._costing.cost(
                model, self._costing.best_factors(model, "networked")
            )
            found = Costed(split.fractions, cost, factors, True) if cost <= split.cost else found
        self._seen[split.fractions.tobytes()] = found
        return found

    def typed(self) -> Costed:
        return self.tuned(self._costed(self._choices.typed))

    def _improved(self, best: Costed, edges: Ints, step: float) -> Costed:
        for _ in range(_MOST_MOVES):
            moves = self._distinct(self._choices.moves(best.fractions, edges, step))
            tried = [self._costed(fractions, best) for fractions in moves]
            found = min(tried, key=self._score, default=best)
            is_near = self._score(best) < self._score(found) < best.cost * (1 + _NEAR_MISS)
            if step >= _LONG_MOVE and is_near:
                found = self.tuned(found)
            if self._score(found) >= self._score(best) - self._least_gain(best):
                break
            best = found
        return best

    def _with_fewest_changes(self, best: Costed) -> Costed:
        """A buyer whose new split gains nothing keeps the typed one."""
        for edges in self._choices.groups:
            fractions = best.fractions.copy()
            fractions[edges] = self._choices.typed[edges]
            if self._choices.allows(fractions):
                kept = self._costed(fractions, best)
                if self._score(kept) <= self._score(best) + self._least_gain(best):
                    best = kept
        return best

    def _costed(self, fractions: Floats, rival: Costed | None = None) -> Costed:
        """Not simulated where its flows alone cost clearly more than the `rival` does in all."""
        if (key := fractions.tobytes()) not in self._seen:
            if not (model := self._costing.model(fractions)):
                return Costed(fractions)
            flows = fractions * model.mean_flow[model.network.buyer]
            if rival and self._least_sold * self._flow_costs @ flows > rival.cost:
                return Costed(fractions)
            cost, factors = self._costing.cost(model, rival.factors if rival else None)
            self._seen[key] = Costed(fractions, cost, factors)
        return self._seen[key]

    @property
    def _least_sold(self) -> float:
        """As a share of demand."""
        goal = self._model.scenario.goal
        return goal.fill_rate if goal and self._model.shortage.loses_sales else 1

    def _score(self, split: Costed) -> float:
        shares = np.concatenate([split.fractions[edges] for edges in self._choices.groups])
        slivers = np.count_nonzero((shares > 0) & (shares < _SLIVER - 1e-9))
        return split.cost * (1 + slivers * _SLIVER_GAIN / len(self._choices.groups))

    def _least_gain(self, split: Costed) -> float:
        return _LEAST_GAIN * split.cost / len(self._choices.groups) + 1e-9

    @staticmethod
    def _distinct(splits: Iterable[Floats]) -> list[Floats]:
        return list({fractions.tobytes(): fractions for fractions in splits}.values())
