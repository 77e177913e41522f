"""The tuner's search for one policy's targets. Both policies get the same steps and draws."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ...arrays import Floats
from ...model import Model
from ...risk import Progress, part_of
from ...scenario import Goal, PolicyName
from ..problem.horizon import check_size
from ..problem.settings import each_policy
from .calibration import Calibration
from .descent import Descent
from .first_guess import holding_rates, seller_factors, supplier_factors
from .from_draws import targets_from_draws
from .groups import groups_of, members_of
from .precision import SearchResult, noise_of, with_second_try
from .rounding import counted_nodes, rounded_up, whole_nodes
from .scale import HIGHEST_FACTOR, LOWEST_FACTOR, find_scale
from .service import Point, Requirement, fit
from .trials import CALIBRATION, SEARCH, Outcome, Sample, SampleSize, persistence_factor

# Past this many nodes, those in like places move together.
MOST_FREE_NODES = 40

_STEPS = 1_500_000_000  # about the most node-and-edge-periods that a policy's search runs
_MOST_STEPS_PER_RUN = 8_000_000
_ROUGH_PERIODS, _FINE_PERIODS, _LONE_SHOP_PERIODS = 5_500, 25_000, 200_000
_SECOND_TRY_NODES = 40  # a second try may take as long as a first one for so many nodes
_HIGH_PERSISTENCE = 2.5
_UPSTREAM_STARTS = np.array([-1.0, 0, 1])  # added to the first guess's safety factors
_TOLERANCE = 0.003  # of a fit, as a normal score
_BINDING_SLACK = 0.05  # a node with less slack than this only just meets the goal
_STANDARD_ERRORS = 2.5  # by which a fill rate must clear the goal on the large sample


def refined_targets(model: Model, goal: Goal | None, progress: Progress) -> SearchResult:
    """SLSQP refines a plan's safety factors, or without a goal a newsvendor's, at every node.

    Its gradients are central differences, wide enough to smooth the kinks of a simulated cost.
    """

    # Where shortages come in long spells, cost has several dips, and a plan may find a deeper one.
    planned = None
    if goal and persistence_factor(model) > _HIGH_PERSISTENCE:
        planned = targets_from_draws(model, goal, part_of(progress, 0, 0)).targets

    def search(growth: float, report: Progress) -> SearchResult:
        budget, targets, error = SearchBudget(model, goal, growth), {}, 0.0
        for policy, part in each_policy(report):
            own = Search(budget, policy, part)
            targets[policy] = own.run(planned[policy][:, None] if planned else None)
            error = max(error, own.error)
        return SearchResult(
            targets, noise_of(error, budget.rough, budget.large) if budget.large else 0
        )

    return with_second_try(search, _SECOND_TRY_NODES / model.network.size, progress)


@dataclass(frozen=True)
class Round:
    """A run of the optimiser. Its differences move a safety factor by `step` either way."""

    sample: Sample
    step: float
    iterations: int


class SearchBudget:
    """The draws and the rounds, which depend on the scenario and not on the policy."""

    def __init__(self, model: Model, goal: Goal | None, growth: float = 1) -> None:
        check_size(model, _MOST_STEPS_PER_RUN, "Plan it instead, or tune a part of it.")
        self.model, self.goal, size = model, goal, model.network.size
        self.members = members_of(groups_of(model, np.ones(size, bool), MOST_FREE_NODES))
        # A gradient takes two trials for each group, and the rounds come to about 13 fine ones.
        steps = _STEPS / (13 * 2 * (self.members.shape[1] + 1))
        persistence = growth * persistence_factor(model)
        self.rough = Sample(
            model, SEARCH, SampleSize(periods=_ROUGH_PERIODS * persistence, most_steps=steps / 5)
        )
        periods = max(_FINE_PERIODS * persistence, _LONE_SHOP_PERIODS / size**2)
        fine = SampleSize(periods=periods, most_steps=steps, least_replications=2)
        self.fine = Sample(model, SEARCH, fine)
        # Trials on one path are cheap, so it can have many more of them.
        ample = 3 if self.fine.replications * model.scenario.periods * size < 50_000 else 1
        self.rounds = [
            Round(self.rough, step=0.3, iterations=20 * ample),
            Round(self.fine, step=0.08, iterations=8 * ample),
        ]
        periods = growth * min(max(300_000, 1_500_000 // size), 800_000)
        large = SampleSize(periods=periods, most_steps=_STEPS / 3, least_replications=10)
        self.large = Sample(model, CALIBRATION, large) if goal else None


class Search:
    """Safety factors and targets are by (node, set of targets) throughout."""

    def __init__(self, budget: SearchBudget, policy: PolicyName, progress: Progress) -> None:
        self._budget, self._policy, self._progress = budget, policy, progress
        self._model = model = budget.model
        self._done = 0.0
        self.error = 0.0  # as `Calibration.error`
        self._levels = supplier_factors(model)
        self._scale = find_scale(model, policy, budget.rough.pilot, self._levels)
        self._supplies = model.network.supplies[:, None]
        self._requirement = budget.goal and Requirement(budget.goal)

    def run(self, planned: Floats | None) -> Floats:
        """The best targets found, by node. A plan's are fitted alike, and win if cheaper."""
        budget = self._budget
        if not (budget.goal and budget.large):
            levels = self._levels + _UPSTREAM_STARTS
            starts = np.where(self._supplies, levels, seller_factors(self._scale, None))
            factors = self._refined(self._cheapest(budget.rough, starts), budget.rounds)
            return self._whole_units(self._scale.targets(factors))[:, 0]
        self._done = 0.15
        descent = Descent(budget.rough, self._policy, budget.goal, self._scale)
        point = descent.run(part_of(self._progress, 0, self._done))
        # A lone shop has nothing to trade off.
        if len(point.factors) > 1:
            refined = self._refined(point.factors, budget.rounds[1:])
            point = self._point(budget.fine, refined, point.slope)
        sure = Requirement(budget.goal, standard_errors=_STANDARD_ERRORS)
        last = Calibration(budget.large, self._policy, self._scale, sure)
        targets = last.run(point, _TOLERANCE, part_of(self._progress, self._done, 1))
        self.error = last.error
        if planned is None:
            return targets
        start = self._point(budget.fine, self._scale.factors(planned), point.slope)
        last = Calibration(budget.large, self._policy, self._scale, sure)
        both = np.column_stack([targets, last.run(start, _TOLERANCE, part_of(None))])
        return both[:, self._value(budget.large.run(self._policy, both, part_of(None))).argmin()]

    def _point(self, sample: Sample, factors: Floats, slope: Floats | float = 1) -> Point:
        """A supplier whose stock is set by its own customers' goal gets a lower floor."""
        set_by_goal = np.zeros(factors.shape, bool)
        if self._requirement and (self._supplies & (self._scale.demand > 0)).any():
            set_by_goal = self._requirement.slack(self._try(sample, factors)) < _BINDING_SLACK
        return Point(factors, self._scale.floor(factors - set_by_goal), slope)

    def _refined(self, factors: Floats, rounds: list[Round]) -> Floats:
        for round_, until in zip(rounds, (0.35, 0.75)[-len(rounds) :], strict=True):
            both = np.hstack([factors, self._refine(factors, round_, until)])
            factors = self._cheapest(round_.sample, both)
        return factors

    def _run(self, sample: Sample, targets: Floats, until: float = 0) -> Outcome:
        """Meanwhile the progress moves on to `until`, unless it is already past that."""
        began, self._done = self._done, max(self._done, until)
        return sample.run(self._policy, targets, part_of(self._progress, began, self._done))

    def _try(self, sample: Sample, factors: Floats, until: float = 0) -> Outcome:
        return self._run(sample, self._scale.targets(factors), until)

    def _cheapest(self, sample: Sample, factors: Floats) -> Floats:
        """The cheapest set, once the nodes with demand are fitted to the others."""
        if self._requirement:
            found = fit(
                partial(self._try, sample),
                self._requirement,
                self._point(sample, factors),
                _TOLERANCE,
            )
            misses = np.fmax(-self._requirement.slack(found.outcome), 0).sum(axis=0).round(2)
            return found.factors[:, np.lexsort((self._value(found.outcome), misses))[:1]]
        if len(factors) > MOST_FREE_NODES:
            factors = np.hstack([factors, self._own_best(sample, factors[:, -1:])])
        return factors[:, [self._value(self._try(sample, factors)).argmin()]]

    def _value(self, outcome: Outcome) -> Floats:
        holding = holding_rates(self._model)[..., None] * outcome.on_hand
        costs = holding if self._requirement else outcome.measure("cost")
        return np.asarray(costs.mean(axis=-1).sum(axis=0))

    def _refine(self, start: Floats, round_: Round, until: float) -> Floats:
        """SLSQP over each group's distance from `start`."""
        from scipy import optimize  # slow to import

        members, began, requirement = self._budget.members, self._done, self._requirement
        count = members.shape[1]
        selling = members * (self._scale.demand > 0)
        if requirement and requirement.goal.scope == "network":
            selling = selling.sum(axis=1, keepdims=True)
        selling = selling[:, selling.any(axis=0)]
        pooled = (selling / selling.sum(axis=0)).T
        # In these units the objective's curvature is near 1, which is SLSQP's first guess.
        stakes = (members.T @ (holding_rates(self._model) * self._scale.spread))[:, 0]
        unit = float(stakes.mean()) or 1.0
        lowest = np.where(self._supplies, LOWEST_FACTOR, -HIGHEST_FACTOR)
        low = np.array([(lowest - start)[row > 0].min() for row in members.T]).clip(None, 0)
        high = np.array([(HIGHEST_FACTOR - start)[row > 0].min() for row in members.T]).clip(
            0, None
        )

        def measure(moves: Floats, progress: float = 0) -> Floats:
            """The objective, and below it each group's slack."""
            outcome = self._try(round_.sample, start + members @ moves, progress)
            slack = pooled @ np.nan_to_num(requirement.slack(outcome)) if requirement else []
            return np.vstack([self._value(outcome) / unit, *slack])

        @lru_cache(maxsize=1)
        def value(point: tuple[float, ...]) -> Floats:
            return np.asarray(measure(np.array(point)[:, None])[:, 0])

        @lru_cache(maxsize=1)
        def slope(point: tuple[float, ...]) -> Floats:
            steps = round_.step * np.hstack([np.eye(count), -np.eye(count)])
            progress = min(until, self._done + (until - began) / round_.iterations)
            above, below = np.hsplit(measure(np.array(point)[:, None] + steps, progress), 2)
            return np.asarray((above - below) / (2 * round_.step))

        service = optimize.NonlinearConstraint(
            lambda point: value(tuple(point))[1:], 0, np.inf, lambda point: slope(tuple(point))[1:]
        )
        minimize: Any = optimize.minimize  # its stubs do not take these lambdas
        found = minimize(
            lambda point: float(value(tuple(point))[0]),
            np.zeros(count),
            jac=lambda point: slope(tuple(point))[0],
            method="SLSQP",
            bounds=optimize.Bounds(low, high),
            constraints=[service] if requirement else [],
            options={"maxiter": round_.iterations, "ftol": 0.01 * round_.step},
        )
        self._done = until
        return np.asarray(start + members @ np.nan_to_num(found.x)[:, None])

    def _own_best(self, sample: Sample, factors: Floats) -> Floats:
        """Let each node without buyers pick the factor that costs it least."""
        tried = factors + np.linspace(-0.6, 0.6, 9) * ~self._supplies
        costs = self._try(sample, tried).measure("cost").mean(axis=-1)
        return np.take_along_axis(tried, costs.argmin(axis=1, keepdims=True), axis=1)

    def _whole_units(self, targets: Floats) -> Floats:
        """Where demand comes in whole units, the best targets are often whole too."""
        sample, network, size = self._budget.fine, self._model.network, len(targets)
        spread, whole = self._scale.spread, whole_nodes(self._model)
        written = np.where(whole, targets.round() + 0.0, rounded_up(targets, spread, whole))
        if not counted_nodes(self._model).all() or (spread.min() > 10 and not whole.any()):
            return written
        best = targets.round() + 0.0
        if size <= MOST_FREE_NODES and len(network.buyer) <= size:
            single, inside = np.eye(size), network.internal
            moves = np.hstack(
                [single, single[:, network.buyer[inside]] - single[:, network.supplier[inside]]]
            )
            for _ in range(3):
                tried = best + np.hstack([0 * best, moves, -moves])
                values = self._value(self._run(sample, tried, (2 * self._done + 1) / 3))
                best = tried[:, [values.argmin()]]
                if values.argmin() == 0:
                    break
        costs = self._value(self._run(sample, np.hstack([best, written]), 1))
        return best if costs[0] <= costs[1] else written
