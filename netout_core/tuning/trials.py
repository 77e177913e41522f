"""Trying many sets of targets on the same draws."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, ratio
from ..model import Model, any_random, draw
from ..risk import Progress, steps_per_run
from ..scenario import PolicyName
from ..simulation import Batch, blocks, measure_batch

# Each use of draws has its own stretch of replications, beyond any that `monte_carlo` runs.
SEARCH, CALIBRATION, REPORT = 10_000_000, 20_000_000, 30_000_000
_STEPS_PER_REPORT = 50_000_000


@dataclass(frozen=True)
class Outcome:
    """Measures by (node, set of targets, replication)."""

    cost: Floats
    holding_cost: Floats
    on_hand: Floats
    served: Floats
    demanded: Floats

    def total(self, measure: str) -> Floats:
        """For the network, by (set of targets, replication)."""
        if measure == "fill_rate":
            return _linearised(self.served.sum(axis=0), self.demanded.sum(axis=0))
        return np.asarray(getattr(self, measure).sum(axis=0))

    def fill_rate_samples(self) -> Floats:
        return _linearised(self.served, self.demanded)

    def fill_rates(self) -> tuple[Floats, Floats]:
        """Each node's, and its standard error, by (node, set of targets). NaN without demand."""
        rates = self.fill_rate_samples()
        return rates.mean(axis=-1), rates.std(axis=-1) / max(1, rates.shape[-1] - 1) ** 0.5


def _linearised(served: Floats, demanded: Floats) -> Floats:
    """Samples with the mean and the standard error of Σ served / Σ demanded (the delta method)."""
    usual = demanded.mean(axis=-1, keepdims=True)
    pooled = ratio(served.mean(axis=-1, keepdims=True), usual, usual > 0)
    return pooled + ratio(served - pooled * demanded, usual, usual > 0)


class Sample:
    """Draws of about `periods` periods in all, or as many as `steps` allow in one trial.

    There are at least `least` replications, unless demand has just one path.
    """

    def __init__(self, model: Model, first: int, periods: int, steps: float, least: int) -> None:
        count = int(min(periods / model.scenario.periods, steps / steps_per_run(model)))
        self.replications = max(least, count) if any_random(model.scenario) else 1
        self.model = model
        self.draws = draw(model, range(first, first + self.replications))
        self.demand = self.draws.demand

    def run(
        self,
        policy: PolicyName,
        targets: Floats,
        progress: Progress,
        min_orders: Floats | None = None,
    ) -> Outcome:
        """`targets` and `min_orders` are by (node, set of targets)."""
        batch = Batch.of(self.model, policy, self.draws, targets, min_orders)
        names = list(Outcome.__annotations__)
        found = np.empty((len(names), len(targets), len(batch)))
        for block in blocks(range(len(batch)), max(256, _STEPS_PER_REPORT // batch.steps_per_run)):
            progress(block.start / len(batch))
            measures = measure_batch(batch.part(block))[0]
            found[..., block.start : block.stop] = [getattr(measures, name) for name in names]
        return Outcome(*found.reshape(len(names), len(targets), -1, self.replications))
