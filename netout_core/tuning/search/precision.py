"""Whether a search saw enough shortages to be trusted, and a second try where it did not.

Sample sizes suit ordinary demand. Behind a tight capacity or a rare long delay, most unmet demand
comes in a few long spells. A sample with too few of them puts the stock at the wrong nodes, and
calls for a wide safety margin.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ...model import Model, queueing_time
from ...risk import Progress, part_of
from ..problem.settings import ByPolicy
from .trials import Sample

# The standard error of a search's unmet demand, as a share of what the goal allows. Ordinary
# networks stay below this, and plans that were 10% dearer than need be were above it.
_MOST_NOISE = 0.3
_MARGIN_WEIGHT = 2  # an error in the last fit counts more, since the safety margin multiplies it
_LEAST_GROWTH, _MOST_GROWTH = 2, 6  # of the samples in a second try
_LONG_QUEUE = 100  # periods
_FIRST_TRY = 0.8  # its share of the progress


@dataclass(frozen=True)
class SearchResult:
    """Each policy's targets, and how far chance may have misled the search for them."""

    targets: ByPolicy
    noise: float = 0

    def roughness(self, model: Model) -> str | None:
        """A sentence, if the targets may cost clearly more than they need."""
        if self.noise <= _MOST_NOISE:
            return None
        cause = "Shortages are rare and large here"
        if queueing_time(model) > _LONG_QUEUE:
            cause = "An edge has so little spare capacity that shortages come in rare, long spells"
        elif model.network.late:
            cause = "Late shipments cause rare, large shortages"
        return (
            f"These targets are rough. {cause}, and the search saw too few of them. Less stock "
            "may well meet the goal."
        )


def noise_of(error: float, searched: Sample, calibrated: Sample) -> float:
    """The search's sampling error, scaled from the `Calibration.error` of a larger sample."""
    if not searched.model.network.supplies.any():
        return _MARGIN_WEIGHT * error
    fewer = calibrated.replications / searched.replications
    return float(error * max(fewer**0.5, _MARGIN_WEIGHT))


def with_second_try(
    search: Callable[[float, Progress], SearchResult], affordable: float, progress: Progress
) -> SearchResult:
    """`search` takes a factor on its sample sizes, which is at most `affordable`."""
    found = search(1, part_of(progress, 0, _FIRST_TRY))
    if found.noise > _MOST_NOISE and affordable >= _LEAST_GROWTH:
        return search(min(affordable, _MOST_GROWTH), part_of(progress, _FIRST_TRY, 1))
    return found
