"""The search for one policy's targets. Both policies get the same steps, draws and limits."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from ..arrays import Floats, Ints
from ..model import Model
from ..risk import Progress, part_of
from ..scenario import PolicyName
from .calibration import calibrate
from .horizon import Horizon
from .starting_point import Scale, find_scale
from .trials import CALIBRATION, SEARCH, Outcome, Sample

# Past this many nodes, those in like places move together.
MOST_FREE_NODES = 40

_STEPS = 600_000_000  # about the most node-and-edge-periods that a policy's search runs
_UPSTREAM_STARTS = np.array([-0.8, 0.2, 1.2])  # in spreads above the centre
_SAFETY = 2.5  # standard errors by which a fill rate must clear the requirement


@dataclass(frozen=True)
class Round:
    """A run of the optimiser. Differences span `step` spreads each way, which smooths kinks."""

    sample: Sample
    step: float
    iterations: int


class Plan:
    """The draws and the effort, which depend on the scenario and not on the policy."""

    def __init__(self, horizon: Horizon, fill_rate: float | None) -> None:
        model = horizon.search
        self.horizon, self.fill_rate = horizon, fill_rate
        self.groups = _groups(model)
        # A gradient takes two trials for each group, and the rounds come to about 13 fine ones.
        steps = _STEPS / (13 * 2 * (self.groups.max() + 2))
        self.rough = Sample(model, SEARCH, 10_000, steps / 5, 1)
        self.fine = Sample(model, SEARCH, max(50_000, 250_000 // model.network.size), steps, 2)
        # Trials on a small sample are cheap, so it can have many more of them.
        ample = 3 if self.fine.demand.size < 50_000 else 1
        self.rounds = [Round(self.rough, 0.3, 20 * ample), Round(self.fine, 0.08, 8 * ample)]
        self.large = Sample(model, CALIBRATION, 300_000, _STEPS / 50, 10) if fill_rate else None


def _groups(model: Model) -> Ints:
    """Nodes with demand and those without, each in up to four bands of depth."""
    network = model.network
    if network.size <= MOST_FREE_NODES:
        return np.arange(network.size)
    band = np.zeros(network.size, np.intp)
    for alike in (model.has_demand, ~model.has_demand):
        if alike.any():
            depth = network.depth[alike].round(6)
            band[alike] = np.searchsorted(np.quantile(depth, [0.1, 0.3, 0.6]), depth)
    return np.unique(2 * band + model.has_demand, return_inverse=True)[1]


class Search:
    """Targets are by (node, set of targets) throughout."""

    def __init__(self, plan: Plan, policy: PolicyName, progress: Progress) -> None:
        self._plan, self._policy, self._progress = plan, policy, progress
        self._model = plan.horizon.search
        self._done = 0.0
        self._scale: Scale = find_scale(plan.horizon, policy, plan.rough)
        self._spread = self._scale.spread[:, None]
        self._selling = self._model.has_demand[:, None]
        self._objective = "holding_cost" if plan.fill_rate else "cost"
        if plan.fill_rate and not self._model.holding_cost.any():
            self._objective = "on_hand"

    def run(self) -> Floats:
        """The best targets found, by node."""
        plan = self._plan
        targets = self._best(plan.rough, self._starts(), reach=1)
        for round_, share in zip(plan.rounds, (0.35, 0.75), strict=True):
            refined = self._refine(targets, round_, share)
            targets = self._best(round_.sample, np.hstack([targets, refined]), reach=0.1)
        if plan.large:
            return self._rounded_up(self._calibrate(plan.large, targets, 0.05, _SAFETY, 1))[:, 0]
        return self._rounded_up(self._whole_units(targets))[:, 0]

    def _try(self, sample: Sample, targets: Floats, until: float = 0) -> Outcome:
        """Meanwhile the progress moves on to `until`, unless it is already past that."""
        began, self._done = self._done, max(self._done, until)
        return sample.run(self._policy, targets, part_of(self._progress, began, self._done))

    def _starts(self) -> Floats:
        """A newsvendor's safety stock where there is demand, and a few levels upstream."""
        holding, shortage = self._model.holding_cost, self._model.shortage_cost
        critical = self._plan.fill_rate or shortage / np.maximum(holding + shortage, 1e-300)
        safety = np.clip(special.ndtri(critical), -2, 4).reshape(-1, 1)
        spreads = np.where(self._selling, safety, _UPSTREAM_STARTS)
        return self._scale.clip(self._scale.centre[:, None] + spreads * self._spread)

    def _best(self, sample: Sample, targets: Floats, reach: float) -> Floats:
        """The cheapest set, once the targets at nodes with demand are fitted to the others."""
        if self._plan.fill_rate:
            targets = self._calibrate(sample, targets, reach)
        elif self._plan.groups.max() + 1 < len(targets):
            targets = np.hstack([targets, self._own_best(sample, targets[:, -1:], reach)])
        outcome = self._try(sample, targets)
        misses = np.fmax(-self._slack(outcome), 0).sum(axis=0).round(3)
        return targets[:, np.lexsort((self._value(outcome), misses))[:1]]

    def _value(self, outcome: Outcome) -> Floats:
        return np.asarray(outcome.total(self._objective).mean(axis=-1))

    def _slack(self, outcome: Outcome, safety: float = 0) -> Floats:
        """By how much each node beats the fill rate, or NaN where none is required of it.

        The scale is that of the logarithm of unmet demand, which is nearly linear in stock.
        """
        rate, error = outcome.fill_rates()
        allowed = 1 - (self._plan.fill_rate or np.nan)
        unmet = np.maximum(1 - rate + safety * error, 0)
        return np.asarray(np.log(1.05 * allowed / (unmet + 0.05 * allowed)))

    def _refine(self, start: Floats, round_: Round, until: float) -> Floats:
        """SLSQP over each group's distance from `start`, in spreads."""
        from scipy import optimize  # slow to import

        groups, began = self._plan.groups, self._done
        count = int(groups.max()) + 1
        members = groups == np.arange(count)[:, None]
        selling = (members & self._selling.T)[(members & self._selling.T).any(axis=1)]
        pooled = selling / selling.sum(axis=1, keepdims=True)
        # In this unit the objective's curvature is near 1, which is SLSQP's first guess.
        rates = self._model.holding_cost if self._model.holding_cost.any() else 1
        unit = float((members @ (rates * self._scale.spread)).mean()) or 1.0
        lowest, highest = (
            (bound - start[:, 0]) / np.maximum(self._scale.spread, 1e-300)
            for bound in (0, self._scale.highest)
        )
        low = np.array([lowest[row].min() for row in members]).clip(-100, 0)
        high = np.array([highest[row].max() for row in members]).clip(0, 100)

        def targets_at(moves: Floats) -> Floats:
            return self._scale.clip(start + moves[groups] * self._spread)

        def measure(moves: Floats, progress: float = 0) -> Floats:
            """The objective, and below it each group's slack."""
            outcome = self._try(round_.sample, targets_at(moves), progress)
            slack = np.nan_to_num(self._slack(outcome), nan=0.1)
            return np.vstack([self._value(outcome) / unit, pooled @ slack])

        @lru_cache(maxsize=1)
        def value(point: tuple[float, ...]) -> Floats:
            return np.asarray(measure(np.array(point)[:, None])[:, 0])

        @lru_cache(maxsize=1)
        def slope(point: tuple[float, ...]) -> Floats:
            steps = round_.step * np.hstack([np.eye(count), -np.eye(count)])
            moves = np.clip(np.array(point)[:, None] + steps, low[:, None], high[:, None])
            progress = min(until, self._done + (until - began) / round_.iterations)
            above, below = np.hsplit(measure(moves, progress), 2)
            width = moves[:, :count].diagonal() - moves[:, count:].diagonal()
            return np.asarray((above - below) / np.maximum(width, 1e-9))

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
            constraints=[service] if self._plan.fill_rate else [],
            options={"maxiter": round_.iterations, "ftol": 0.01 * round_.step},
        )
        self._done = until
        return targets_at(np.nan_to_num(found.x)[:, None])

    def _calibrate(
        self, sample: Sample, targets: Floats, reach: float, safety: float = 0, until: float = 0
    ) -> Floats:
        tolerance = 0.02 if sample is self._plan.rough else 0.005
        # A supplier may beat its own fill rate for its buyers' sake, which is the optimiser's call.
        most = np.where(self._model.network.supplies, tolerance, np.inf)[:, None]

        def slack_at(tried: Floats) -> Floats:
            outcome = self._try(sample, tried, (3 * self._done + until) / 4)
            return np.minimum(self._slack(outcome, safety), most)

        return calibrate(slack_at, targets, self._scale, reach, tolerance)

    def _own_best(self, sample: Sample, targets: Floats, reach: float) -> Floats:
        """Let each node without buyers pick the target that costs it least."""
        moves = max(reach, 0.5) * np.linspace(-1, 1, 9) * ~self._model.network.supplies[:, None]
        tried = self._scale.clip(targets + moves * self._spread)
        cheapest = self._try(sample, tried).cost.mean(axis=-1).argmin(axis=1, keepdims=True)
        return np.take_along_axis(tried, cheapest, axis=1)

    def _whole_units(self, targets: Floats) -> Floats:
        """Where demand comes in a few whole units, the best targets are often whole too."""
        sample, network, size = self._plan.fine, self._model.network, len(targets)
        if (sample.demand % 1).any() or self._scale.spread.min() > 10:
            return targets
        best = targets.round()
        if size <= MOST_FREE_NODES and len(network.buyer) <= size:
            single, inside = np.eye(size), network.internal
            moves = np.hstack(
                [single, single[:, network.buyer[inside]] - single[:, network.supplier[inside]]]
            )
            for _ in range(3):
                tried = self._scale.clip(best + np.hstack([0 * best, moves, -moves]))
                values = self._value(self._try(sample, tried, (2 * self._done + 1) / 3))
                best = tried[:, [values.argmin()]]
                if values.argmin() == 0:
                    break
        whole, fractional = self._value(self._try(sample, np.hstack([best, targets]), 1))
        return best if whole <= fractional else targets

    def _rounded_up(self, targets: Floats) -> Floats:
        """To a hundredth, or as much finer as keeps the error below a 200th of the spread."""
        decimals = np.clip(np.ceil(np.log10(200 / np.maximum(self._spread, 1e-9))), 2, 9)
        return np.asarray(np.ceil((targets * 10**decimals).round(4)) / 10**decimals + 0.0)
