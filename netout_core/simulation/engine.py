"""Runs a policy, on the compiled kernel if that is ready and otherwise on the numpy engine."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints
from ..budget import in_parallel
from ..model import Draws, Model
from ..scenario import PolicyName
from . import kernel
from .batch import Batch
from .metrics import Measures
from .paths import SUMS, Paths, Sums
from .stepping import step_through

# The numpy engine holds whole paths, so it takes this many of their cells at a time.
_STEPPED_CELLS = 1_500_000
# A thread's share of a batch is at least this many steps, a few milliseconds of work.
_STEPS_PER_THREAD = 2_000_000
_MOST_PASSES, _MOST_PASSES_SIDE_BY_SIDE = 5, 30
_NO_NODES = np.zeros(0, np.intp)


def run_paths(
    model: Model,
    policy: PolicyName,
    draws: Draws,
    targets: Floats | None = None,
    min_orders: Floats | None = None,
) -> Paths:
    """Every series of each set of `targets` on every replication, set after set.

    `targets` and `min_orders` stand in for the scenario's, by node or by (node, set).
    """
    batch = Batch.of(model, policy, draws, targets, min_orders)
    return (_suits_kernel(batch) and kernel.run_paths(batch)) or step_through(batch)


def run_measures(
    model: Model, policy: PolicyName, draws: Draws, *, variances: bool = False
) -> Measures:
    """The measures of the runs that `run_paths` makes, in far less time and memory.

    Bullwhip and amplification need `variances`.
    """
    return measure_batch(Batch.of(model, policy, draws), variances)[0]


def measure_batch(
    batch: Batch, variances: bool = False, watched: Ints = _NO_NODES, every: int = 1
) -> tuple[Measures, Floats]:
    """Also the stock of the `watched` nodes `every` so many periods, by (period, node, run)."""

    def measure(part: Batch) -> tuple[Sums, Floats]:
        if _suits_kernel(part) and (found := kernel.run_sums(part, variances, watched, every)):
            return found
        cells = (part.draws.run_in + part.periods) * part.model.network.size
        cells += int(np.minimum(part.model.network.longest_lead_time, part.periods).sum())
        if len(part) > (width := max(1, _STEPPED_CELLS // cells)):
            return _joined(measure(part.part(runs)) for runs in blocks(range(len(part)), width))
        paths = step_through(part, variances=variances)
        return paths.sums, paths.stock[::every, watched]

    lanes = max(1, _STEPS_PER_THREAD // (batch.model.steps_per_run * kernel.LANES)) * kernel.LANES
    width = lanes if _suits_kernel(batch) else len(batch)
    parts = [batch.part(range(first, first + width)) for first in range(0, len(batch), width)]
    sums, stock = _joined(in_parallel(measure, parts))
    return Measures(batch.model, sums), stock


def _suits_kernel(batch: Batch) -> bool:
    """In a large tangle the kernel sweeps some fifteen times for each node that goods pass.

    The numpy engine's solver takes far fewer steps, but cannot serve ordering rules.
    """
    most = _MOST_PASSES_SIDE_BY_SIDE if len(batch) >= 2 * kernel.LANES else _MOST_PASSES
    slow = batch.model.network.passes_in_tangles > most and not batch.model.has_rules.any()
    return not slow and kernel.is_ready_for(batch)


def blocks(runs: range, width: int) -> list[range]:
    """Blocks of nearly equal size, none wider than `width`."""
    count = -(-len(runs) // width)
    width = -(-len(runs) // count)
    return [runs[first : first + width] for first in range(0, len(runs), width)]


def _joined(parts: Iterator[tuple[Sums, Floats]]) -> tuple[Sums, Floats]:
    sums, stocks = zip(*parts, strict=True)
    if len(sums) == 1:
        return sums[0], stocks[0]
    columns = (np.hstack([getattr(part, name) for part in sums]) for name in SUMS)
    return Sums(*columns), np.concatenate(stocks, axis=2)
