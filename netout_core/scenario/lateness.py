"""An edge's chances of being late, from lateness as people state it. Times are in periods."""

import math
from itertools import accumulate, pairwise, zip_longest

from ..errors import ScenarioError
from . import limits

_DECIMALS = 4
# Under this many standard deviations of room below the mean, only rare and huge delays would fit.
_LEAST_ROOM = 0.25


def late_from_share(on_time: float, late_by: float) -> list[float]:
    """What is not on time comes `late_by` periods late on average, and at least one."""
    if not 0 <= on_time <= 1:
        raise ScenarioError("The share on time lies between 0 and 100%. Type such a share.")
    if not 0 <= late_by <= limits.LEAD_TIME:
        raise ScenarioError(f"A shipment can be 0 to {limits.LEAD_TIME:,} periods late.")
    delays = _neighbours(max(late_by, 1))[1:]
    return _rounded([on_time, *((1 - on_time) * chance for chance in delays)])[1:]


def late_from_spread(mean: float, sd: float, least: int = 1) -> tuple[int, list[float]]:
    """The shortest lead time, and the chances of longer ones that give this mean and spread.

    Lead times start about two deviations below the mean, never below `least`, and tail off above
    it. A spread too small for whole periods becomes the smallest that keeps the mean.
    """
    if not (least <= mean <= limits.LEAD_TIME and sd >= 0):
        raise ScenarioError(
            f"The mean lead time must lie between {least} and {limits.LEAD_TIME:,} periods, and "
            "its spread must not be negative."
        )
    if mean - least < _LEAST_ROOM * sd - 1e-9:
        raise ScenarioError(
            f"No lead time is below {least}, so one with a mean of {mean:.4g} cannot vary by "
            f"{sd:.4g}. Raise the mean, or give the share on time instead."
        )
    shortest = max(least, min(math.ceil(mean - 2 * sd), math.floor(mean - sd)))
    chances = _rounded(_with_moments(mean - shortest, sd**2))
    if len(chances) > limits.LEAD_TIME + 1:
        raise ScenarioError(
            f"With a spread of {sd:.4g}, some shipments would be over {limits.LEAD_TIME:,} periods "
            "late. Use longer periods."
        )
    first = next(delay for delay, chance in enumerate(chances) if chance)
    return shortest + first, chances[first + 1 :]


def _neighbours(mean: float) -> list[float]:
    """The chances of 0, 1, … that give `mean` with the least variance."""
    below, part = divmod(mean, 1)
    return [*[0.0] * int(below), 1 - part, part]


def _with_moments(mean: float, variance: float) -> list[float]:
    """The chances of 0, 1, …: a count that varies at least as much, narrowed to `variance`."""
    narrowest, least = _neighbours(mean), mean % 1 * (1 - mean % 1)
    if variance <= least + 1e-9:
        return narrowest
    if variance > mean * (1 + 1e-3):  # negative binomial
        odds, widest = 1 - mean / variance, variance
        size, last = mean**2 / (variance - mean), limits.LEAD_TIME + 1
        first = (1 - odds) ** size
    else:  # binomial, which follows the same recurrence with both signs turned
        last = math.ceil(mean**2 / max(mean - variance, mean * 1e-3))
        odds, widest = -mean / (last - mean), mean * (1 - mean / last)
        size, first = -last, (1 - mean / last) ** last
    wide = [first]
    for count in range(min(last, limits.LEAD_TIME + 1)):
        wide.append(wide[-1] * odds * (size + count) / (count + 1))
    weight = min((variance - least) / (widest - least), 1)
    return [
        weight * chance + (1 - weight) * narrow
        for chance, narrow in zip_longest(wide, narrowest, fillvalue=0.0)
    ]


def _rounded(chances: list[float]) -> list[float]:
    """Rounding the running total keeps the sum, and ends a long tail."""
    totals = [0.0, *(round(total, _DECIMALS) for total in accumulate(chances))]
    rounded = [round(after - before, _DECIMALS) for before, after in pairwise(totals)]
    while totals[-1] >= 1 and not rounded[-1]:
        rounded.pop()
    return rounded
