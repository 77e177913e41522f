"""Where the search for targets starts, and the scale on which it moves at each node."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..analysis import LinearSystem, NoSteadyStateError
from ..arrays import Floats
from ..model import Model
from ..scenario import PolicyName
from ..simulation import run_paths
from .horizon import Horizon
from .trials import Sample

_MOST_SPREADS = 40


@dataclass(frozen=True)
class Scale:
    """By node: the target that leaves no stock on average, and the stock's standard deviation."""

    centre: Floats
    spread: Floats

    def clip(self, targets: Floats) -> Floats:
        """Keep targets, which are by (node, set of targets), within the search's bounds."""
        return np.clip(targets, 0, self.highest[:, None])

    @property
    def highest(self) -> Floats:
        return np.minimum(np.maximum(self.centre, 0) + _MOST_SPREADS * self.spread, 1e12)


def find_scale(horizon: Horizon, policy: PolicyName, pilot: Sample) -> Scale:
    """From the exact analysis where its assumptions hold, and otherwise from a linear pilot run."""
    model = horizon.search
    if horizon.steady and (horizon.overloaded or not model.capped):
        # The floor at zero can hold a policy in check that is unstable without it.
        with suppress(NoSteadyStateError):
            variance = LinearSystem(model).variances(policy)[1]
            return _scale(model.mean_cover(policy), np.sqrt(variance), model.mean_flow)
    linear = Model(model.scenario.model_copy(update={"shortage": "linear"}))
    mean = pilot.demand.mean(axis=(0, 2))
    targets = model.network.cover(policy, model.network.signal(policy, mean))
    stock = run_paths(linear, policy, pilot.draws, targets).stock[model.scenario.warmup + 1 :]
    flow = model.network.carried(mean)
    return _scale(targets - stock.mean(axis=(0, 2)), stock.std(axis=(0, 2)), flow)


def _scale(centre: Floats, spread: Floats, flow: Floats) -> Scale:
    """Steady demand still needs a step to move by. A node without flow stays at 0."""
    idle = flow < 1e-12
    return Scale(np.where(idle, 0, centre), np.where(idle, 0, np.maximum(spread, 0.05 * flow)))
