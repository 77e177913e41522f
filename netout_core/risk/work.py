"""What the long studies share: progress reports, and replications in blocks of bounded size."""

from collections.abc import Callable
from numbers import Integral

from ..errors import ScenarioError, quoted
from ..model import Model, any_random
from ..simulation import kernel

# Called often, with the share of the work that is done.
Progress = Callable[[float], None]

MOST_REPLICATIONS = 1_000_000
MOST_STEPS = 20_000_000_000  # replications × periods × (nodes + edges)

# A block's draws have about this many cells, which keeps them in the processor's cache.
_BLOCK_CELLS = 700_000
_MOST_BLOCK_CELLS = 8_000_000
_NARROWEST, _WIDEST_BLOCK = 2 * kernel.LANES, 512


def part_of(progress: Progress | None, first: float = 0, last: float = 1) -> Progress:
    """The progress of a step that takes the whole work from `first` to `last`."""
    if progress is None:
        return lambda _: None
    return lambda share: progress(first + (last - first) * min(share, 1))


def check_replications(model: Model, replications: int, runs: int = 1) -> int:
    """How many replications to run: one, if nothing is random. Raises past the limit on work.

    `runs` is how often each is run, as at every value of a sweep.
    """
    if not isinstance(replications, Integral) or isinstance(replications, bool) or replications < 1:
        raise ScenarioError(
            f"Cannot run {quoted(replications)} replications. Give a whole number of 1 or more."
        )
    if not any_random(model.scenario):
        return 1
    most = min(MOST_REPLICATIONS, max(1, MOST_STEPS // (runs * model.steps_per_run)))
    if replications > most:
        raise ScenarioError(
            f"{replications:,} replications are past the limit of {most:,} for a scenario of this "
            "size. Run fewer replications, or fewer periods."
        )
    return int(replications)


def replication_blocks(model: Model, count: int) -> list[range]:
    """The first `count` replications, in blocks to draw and run together."""
    cells = (model.run_in.periods + model.scenario.periods) * model.network.size
    width = min(max(1, _BLOCK_CELLS // (cells * _NARROWEST)) * _NARROWEST, _WIDEST_BLOCK)
    width = max(1, min(width, _MOST_BLOCK_CELLS // cells))
    return [range(first, min(first + width, count)) for first in range(0, count, width)]
