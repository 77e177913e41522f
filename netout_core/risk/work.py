"""What the long studies share: progress reports, and replications in blocks of bounded size."""

from collections.abc import Callable, Iterator
from numbers import Integral

import numpy as np

from ..errors import ScenarioError, quoted
from ..model import Model, any_random
from ..simulation import cumulative

# Called often, with the share of the work that is done.
Progress = Callable[[float], None]

MOST_REPLICATIONS = 1_000_000
MOST_STEPS = 20_000_000_000  # replications × periods × (nodes + edges)

# The fast path gains from blocks that fit the processor's cache, and stepping from wide ones.
_SOLVED_CELLS = 160_000
_STEPPED_CELLS = 1_500_000


def part_of(progress: Progress | None, first: float = 0, last: float = 1) -> Progress:
    """The progress of a step that takes the whole work from `first` to `last`."""
    if progress is None:
        return lambda _: None
    return lambda share: progress(first + (last - first) * min(share, 1))


def steps_per_run(model: Model) -> int:
    return model.scenario.periods * (model.network.size + len(model.network.buyer))


def check_replications(model: Model, replications: int, runs: int = 1) -> int:
    """How many replications to run, `runs` times each: just one, if they cannot differ."""
    if not isinstance(replications, Integral) or isinstance(replications, bool) or replications < 1:
        raise ScenarioError(
            f"Cannot run {quoted(replications)} replications. Give a whole number of 1 or more."
        )
    if not any_random(model.scenario):
        return 1
    most = min(MOST_REPLICATIONS, max(1, MOST_STEPS // (runs * steps_per_run(model))))
    if replications > most:
        raise ScenarioError(
            f"{replications:,} replications are past the limit of {most:,} for a scenario of this "
            "size. Run fewer replications, or fewer periods."
        )
    return int(replications)


def block_width(model: Model) -> int:
    """How many replications to hold in memory at once."""
    network, periods = model.network, model.scenario.periods
    cells = periods * network.size
    narrow = max(1, _SOLVED_CELLS // cells)
    if cumulative.is_quicker(model, periods, narrow):
        return narrow
    in_transit = int(np.minimum(network.lead_time, periods).sum())
    return max(1, _STEPPED_CELLS // (cells + in_transit))


def blocks(replications: range, width: int) -> Iterator[range]:
    """Blocks of nearly equal size, none wider than `width`."""
    count = -(-len(replications) // width)
    width = -(-len(replications) // count)
    return (replications[first : first + width] for first in range(0, len(replications), width))
