"""Forecasts, kept as their departure f(k) − f(0) from the nominal signal."""

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..model import accumulate, smoothing_of
from ..scenario import Forecast

# In place of a node's count of periods that it has learnt from, where it learns nothing.
SKIPPED = -1


class Forecaster:
    def __init__(self, forecast: Forecast, periods: int, shape: tuple[int, ...]) -> None:
        self._weight, self._window = smoothing_of(forecast)
        self.departure = np.zeros(shape)
        self._recent = np.zeros((min(self._window, periods), *shape))

    def observe(self, period: int, surprise: Floats) -> None:
        """Take in a period's signal, less what was expected of it."""
        if self._window:
            oldest = self._recent[period % len(self._recent)]
            self.departure += (surprise - oldest) / self._window
            oldest[:] = surprise
        else:
            self.departure += self._weight * (surprise - self.departure)

    def observe_some(self, turns: Ints, surprise: Floats) -> None:
        """As `observe`, where each node counts its own periods, and those `SKIPPED` stand still."""
        nodes = np.flatnonzero(turns != SKIPPED)
        dropped = self.departure[nodes]
        if self._window:
            slots = turns[nodes] % len(self._recent), nodes
            dropped, self._recent[slots] = self._recent[slots], surprise[nodes]
        self.departure[nodes] += self._weight * (surprise[nodes] - dropped)


def smoothed(forecast: Forecast, surprises: Floats, counted: Flags) -> Floats:
    """A `Forecaster`'s departure after each period, for whole series by (node, period)."""
    weight, window = smoothing_of(forecast)
    skips = not counted.all()
    if skips:
        surprises = np.take_along_axis(surprises, np.argsort(~counted, kind="stable"), axis=1)
    if window:
        levels = weight * surprises.cumsum(axis=1)
        levels[:, window:] -= levels[:, :-window].copy()
    else:
        levels = accumulate(weight * surprises, 1 - weight)
    if skips:
        seen = counted.cumsum(axis=1)
        levels = np.where(seen > 0, np.take_along_axis(levels, seen - 1, axis=1), 0)
    return np.asarray(levels)
