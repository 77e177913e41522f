"""Means over replications with their 95% Student intervals, gathered a block at a time."""

from dataclasses import asdict, dataclass

import numpy as np
from scipy import special

from .. import wording
from ..arrays import Floats


@dataclass(frozen=True)
class Estimate:
    """A mean and its 95% interval. One path gives no interval, and None means undefined."""

    mean: float | None
    low: float | None = None
    high: float | None = None

    def to_dict(self) -> dict[str, float | None]:
        return asdict(self)


class RunningMean:
    """Keeps no samples. It skips those that are NaN."""

    def __init__(self) -> None:
        self._count = 0
        self._mean = 0.0
        self._squares = 0.0

    def add(self, samples: Floats) -> None:
        samples = samples[~np.isnan(samples)]
        if not len(samples):
            return
        # Chan's update, which stays precise where the mean dwarfs the spread.
        mean, total = float(samples.mean()), self._count + len(samples)
        step = mean - self._mean
        between = step * step * self._count * len(samples) / total
        self._squares += float(samples.var()) * len(samples) + between
        self._mean += step * len(samples) / total
        self._count = total

    def estimate(self, share: bool = False) -> Estimate:
        """The interval of a `share` is cut to [0, 1]."""
        if self._count < 2:
            return Estimate(self._mean if self._count else None)
        error = (self._squares / (self._count - 1) / self._count) ** 0.5
        reach = float(special.stdtrit(self._count - 1, 0.975)) * error
        low, high = self._mean - reach, self._mean + reach
        if share:
            return Estimate(min(self._mean, 1.0), min(max(low, 0.0), 1.0), min(high, 1.0))
        return Estimate(self._mean, low, high)


class Totals:
    """The running means of some of the network's measures."""

    def __init__(self, names: tuple[str, ...], differences: bool = False) -> None:
        self._means = {name: RunningMean() for name in names}
        self._differences = differences

    def add(self, samples: dict[str, Floats]) -> None:
        for name, mean in self._means.items():
            mean.add(samples[name])

    def estimates(self) -> dict[str, Estimate]:
        return {
            name: mean.estimate(share=name == "fill_rate" and not self._differences)
            for name, mean in self._means.items()
        }


def clear_sign(difference: Estimate, scale: float = 1) -> int:
    """1 or −1 where the whole interval, or else the mean, is on that side of zero. Otherwise 0.

    `scale` is the size of the figures that were compared, which sets what counts as rounding.
    """
    if difference.mean is None:
        return 0
    low = difference.mean if difference.low is None else difference.low
    high = difference.mean if difference.high is None else difference.high
    noise = 1e-9 * max(1, abs(scale))
    return 1 if low > noise else -1 if high < -noise else 0


def describe(measure: str, estimate: Estimate, difference: bool = False) -> str:
    """Such as "38.2 (38.0 to 38.4)". A `difference` of fill rates is in percentage points."""
    points = difference and measure == "fill_rate" and estimate.mean is not None
    clear = (estimate.low or 0) * (estimate.high or 0) > 0
    mean, low, high = (
        _points(value, clear) if points else wording.measure(measure, value)
        for value in (estimate.mean, estimate.low, estimate.high)
    )
    mean += " points" if points else ""
    return mean if estimate.low is None else f"{mean} ({low} to {high})"


def _points(share: float | None, clear: bool) -> str:
    """A tiny difference that is `clear` of 0 gets two digits, or would seem to reach it."""
    if share is None or not clear or not 1e-7 < abs(share) < 1e-3:
        return wording.number(share and 100 * share)
    return np.format_float_positional(100 * share, 2, fractional=False, trim="-").replace("-", "−")
