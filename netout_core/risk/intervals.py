"""Means and ratios over replications with their 95% intervals, gathered a block at a time."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass

import numpy as np
from scipy import special

from .. import wording
from ..arrays import Floats, or_none, ratio
from ..simulation import Measures


@dataclass(frozen=True)
class Estimate:
    """A mean and its 95% interval. One path gives no interval, and None means undefined."""

    mean: float | None
    low: float | None = None
    high: float | None = None

    def to_dict(self) -> dict[str, float | None]:
        return asdict(self)


class RunningMean:
    """A mean and its interval, updated block by block without keeping the samples. It skips NaN."""

    def __init__(self) -> None:
        self._count = 0
        self._mean = 0.0
        self._squares = 0.0

    def add(self, samples: Floats) -> None:
        samples = samples[~np.isnan(samples)]
        if not len(samples):
            return
        # Chan's update, which stays precise where the mean dwarfs the spread.
        mean, total = float(samples.sum()) / len(samples), self._count + len(samples)
        step = mean - self._mean
        between = step * step * self._count * len(samples) / total
        self._squares += float(np.square(samples - mean).sum()) + between
        self._mean += step * len(samples) / total
        self._count = total

    def estimate(self) -> Estimate:
        if self._count < 2:
            return Estimate(self._mean if self._count else None)
        half_width = float(_half_width(np.array(self._squares), self._count))
        return Estimate(self._mean, self._mean - half_width, self._mean + half_width)


def mean_of(samples: Floats) -> Estimate:
    mean = RunningMean()
    mean.add(samples)
    return mean.estimate()


@dataclass(frozen=True)
class Ratio:
    """The two sides of a ratio, such as served and demanded. The last axis is the run."""

    numerator: Floats
    denominator: Floats

    def __sub__(self, other: "Ratio") -> "Ratio":
        """Both policies face the same demand, so their ratios share a denominator."""
        return Ratio(self.numerator - other.numerator, self.denominator)


class RunningRatio:
    """A pooled ratio, Σ numerators / Σ denominators, with the delta method's interval.

    A mean of the runs' ratios would give a quiet run the weight of a busy one. With lumpy demand
    the busy runs are the ones that go short, so that mean overstates the fill rate.
    """

    def __init__(self) -> None:
        self._count = 0
        self._means: Floats = np.zeros(())
        self._co_moments: Floats = np.zeros(())  # 2 × 2 sums of products about the means

    def add(self, samples: Ratio) -> None:
        sides = np.stack([samples.numerator, samples.denominator])
        count, means = sides.shape[-1], sides.mean(axis=-1)
        total, step, departures = self._count + count, means - self._means, sides - means[..., None]
        within = (departures[:, None] * departures).sum(axis=-1)
        self._co_moments = (
            self._co_moments + within + step[:, None] * step * self._count * count / total
        )
        self._means = self._means + step * count / total
        self._count = total

    @property
    def pooled(self) -> Floats:
        numerator, denominator = self._means
        return ratio(numerator, denominator, denominator > 0)

    @property
    def half_width(self) -> Floats:
        """Half the interval's width. NaN after a single run."""
        (numerators, mixed), (_, denominators) = self._co_moments
        residuals = np.maximum(
            numerators - 2 * self.pooled * mixed + self.pooled**2 * denominators, 0
        )
        return ratio(_half_width(residuals, self._count), self._means[1], self._means[1] > 0)

    def estimate(self) -> Estimate:
        return _around(float(self.pooled), float(self.half_width))

    def lowest(self) -> Estimate:
        """Among ratios by node, the one whose interval ends lowest."""
        highs = np.nan_to_num(self.pooled + np.nan_to_num(self.half_width), nan=np.inf)
        return _around(float(self.pooled[highs.argmin()]), float(self.half_width[highs.argmin()]))


def _around(mean: float, half_width: float) -> Estimate:
    if np.isnan(mean + half_width):
        return Estimate(or_none(mean))
    return Estimate(mean, mean - half_width, mean + half_width)


def _half_width(squares: Floats, count: int) -> Floats:
    """Half of Student's 95% interval for a mean, from the sum of its squared residuals."""
    if count < 2:
        return np.full(squares.shape, np.nan)
    return np.asarray(special.stdtrit(count - 1, 0.975) * np.sqrt(squares / (count - 1) / count))


def by_run(measures: Measures, name: str) -> Floats | Ratio:
    """One of the network's measures, as `Totals` takes it."""
    if name == "fill_rate":
        return Ratio(measures.served.sum(axis=0), measures.demanded.sum(axis=0))
    if name == "amplification":
        return Ratio(measures.order_variance.sum(axis=0), measures.carried_variance.sum(axis=0))
    return measures.total(name)


class Totals:
    """Some of the network's measures over many runs: amounts averaged, and ratios pooled."""

    def __init__(self, names: tuple[str, ...], differences: bool = False) -> None:
        self._names = names
        self._means: dict[str, RunningMean] = defaultdict(RunningMean)
        self._ratios: dict[str, RunningRatio] = defaultdict(RunningRatio)
        self._differences = differences

    def add(self, samples: Mapping[str, Floats | Ratio]) -> None:
        for name in self._names:
            if isinstance(found := samples[name], Ratio):
                self._ratios[name].add(found)
            else:
                self._means[name].add(found)

    def estimates(self) -> dict[str, Estimate]:
        found = {n: (self._ratios.get(n) or self._means[n]).estimate() for n in self._names}
        if "fill_rate" in found and not self._differences:
            found["fill_rate"] = _within_0_and_1(found["fill_rate"])
        return found


def _within_0_and_1(estimate: Estimate) -> Estimate:
    parts = (estimate.mean, estimate.low, estimate.high)
    return Estimate(*(part and min(max(part, 0.0), 1.0) for part in parts))


def clear_sign(difference: Estimate, scale: float = 1) -> int:
    """The sign of a significant difference, or 0 if its interval includes zero.

    Without an interval, the mean decides. `scale` is the size of the figures that were compared,
    which sets what counts as rounding.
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
    """A tiny difference whose interval is `clear` of 0 gets two digits, or it would read as 0."""
    if share is None or not clear or not 1e-7 < abs(share) < 1e-3:
        return wording.number(share and 100 * share)
    return np.format_float_positional(100 * share, 2, fractional=False, trim="-").replace("-", "−")
