"""Trying many sets of targets on the same draws (common random numbers)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, ratio
from ...model import Draws, Model, any_random, draw
from ...risk import Progress, part_of
from ...scenario import PolicyName
from ...simulation import Batch, Measures, blocks, kernel, measure_batch

# Each use of draws has its own stretch of replications, beyond any that `monte_carlo` runs.
SEARCH, CALIBRATION, REPORT = 10_000_000, 20_000_000, 30_000_000

_STEPS_PER_REPORT = 50_000_000
_MOST_HELD_CELLS = 30_000_000  # a sample with more is drawn again in parts for every trial
_PILOT_CELLS = 1_000_000
_PILOT_PERIODS = 10_000
_USUAL_RUN_IN, _MOST_MEMORY = 45, 4


@dataclass(frozen=True)
class Outcome:
    """Measures by (node, set of targets, replication). `measure` works out any other, by name."""

    on_hand: Floats
    served: Floats
    demanded: Floats
    measure: Callable[[str], Floats]

    def total(self, name: str) -> Floats:
        """For the network, by (set of targets, replication)."""
        if name == "fill_rate":
            return _linearised(self.served.sum(axis=0), self.demanded.sum(axis=0))
        if name == "holding_and_ordering_cost":
            return self.total("holding_cost") + self.total("ordering_cost")
        return np.asarray(self.measure(name).sum(axis=0))

    def mean_fill_rates(self, pooled: bool) -> Floats:
        """By (node, set of targets): each node's own, or the network's. NaN without demand."""
        served, demanded = self.served.sum(axis=-1), self.demanded.sum(axis=-1)
        if pooled:
            return ratio(served.sum(axis=0), demanded.sum(axis=0) + 0 * served, demanded > 0)
        return ratio(served, demanded, demanded > 0)

    def fill_rate_samples(self) -> Floats:
        return _linearised(self.served, self.demanded)

    def fill_rates(self) -> tuple[Floats, Floats]:
        """Each node's, and its standard error, by (node, set of targets). NaN without demand."""
        return mean_and_error(self.fill_rate_samples())


def mean_and_error(samples: Floats) -> tuple[Floats, Floats]:
    """Over the last axis."""
    return samples.mean(axis=-1), samples.std(axis=-1) / max(1, samples.shape[-1] - 1) ** 0.5


def _linearised(served: Floats, demanded: Floats) -> Floats:
    """Samples with the mean and the standard error of Σ served / Σ demanded (the delta method)."""
    usual = demanded.mean(axis=-1, keepdims=True)
    pooled = ratio(served.mean(axis=-1, keepdims=True), usual, usual > 0)
    return pooled + ratio(served - pooled * demanded, usual, usual > 0)


def persistence_factor(model: Model) -> float:
    """A factor on sample sizes: in a network that settles slowly, periods are more correlated."""
    return min(max(model.run_in.periods / _USUAL_RUN_IN, 1), _MOST_MEMORY)


@dataclass(frozen=True, kw_only=True)
class SampleSize:
    """Enough replications to measure about `periods` periods, or as many as `most_steps` allow.

    A step is one node or edge in one period of one trial.
    """

    periods: float
    most_steps: float
    least_replications: int = 1

    def replications(self, model: Model) -> int:
        """One, where nothing is left to chance."""
        measured = model.scenario.periods - model.scenario.warmup
        count = int(min(self.periods / measured, self.most_steps / model.steps_per_run))
        if count > 2 * kernel.LANES:
            count = round(count / kernel.LANES) * kernel.LANES
        return max(self.least_replications, count) if any_random(model.scenario) else 1


class Sample:
    """Draws of the given size, from replication `first` on."""

    def __init__(self, model: Model, first: int, size: SampleSize) -> None:
        self.model = model
        self.replications = size.replications(model)
        length = model.run_in.periods + model.scenario.periods
        cells = length * model.network.size
        width = max(1, _MOST_HELD_CELLS // cells)
        width -= width % kernel.LANES if width > kernel.LANES else 0
        every = range(first, first + self.replications)
        self._parts = [every[start : start + width] for start in range(0, len(every), width)]
        self._held = draw(model, self._parts[0])
        self._piloted = max(1, min(_PILOT_CELLS // cells, _PILOT_PERIODS // length))

    @property
    def pilot(self) -> Draws:
        """The first replications: enough for the mean and spread of each node's net stock."""
        return self._held.first(self._piloted)

    def run(
        self,
        policy: PolicyName,
        targets: Floats,
        progress: Progress,
        min_orders: Floats | None = None,
    ) -> Outcome:
        """`targets` and `min_orders` are by (node, set of targets)."""
        parts: list[list[Measures]] = []
        for done, draws in enumerate(self._draws()):
            batch = Batch.of(self.model, policy, draws, targets, min_orders)
            report = part_of(progress, done / len(self._parts), (done + 1) / len(self._parts))
            parts.append(_in_blocks(batch, report))
        shape = (*batch.targets.shape, -1)

        def measure(name: str) -> Floats:
            found = ([getattr(block, name) for block in part] for part in parts)
            return np.concatenate([np.concatenate(runs, 1).reshape(shape) for runs in found], 2)

        return Outcome(measure("on_hand"), measure("served"), measure("demanded"), measure)

    def _draws(self) -> Iterator[Draws]:
        yield self._held
        yield from (draw(self.model, part) for part in self._parts[1:])


def _in_blocks(batch: Batch, progress: Progress) -> list[Measures]:
    """A long batch reports its progress between blocks of runs."""
    found = []
    for block in blocks(
        range(len(batch)), max(256, _STEPS_PER_REPORT // batch.model.steps_per_run)
    ):
        progress(block.start / len(batch))
        found.append(measure_batch(batch.part(block))[0])
    return found
