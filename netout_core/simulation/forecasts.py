"""Forecasts, kept as their departure f(k) − f(0) from the nominal signal."""

import numpy as np

from ..arrays import Floats
from ..model import accumulate
from ..scenario import Exponential, Forecast


class Forecaster:
    def __init__(self, forecast: Forecast, periods: int, shape: tuple[int, ...]) -> None:
        self.forecast = forecast
        self.departure = np.zeros(shape)
        kept = 0 if isinstance(forecast, Exponential) else min(forecast.window, periods)
        self._recent = np.zeros((kept, *shape))

    def observe(self, period: int, surprise: Floats) -> None:
        """Take in a period's signal, less its nominal value."""
        if isinstance(self.forecast, Exponential):
            self.departure += self.forecast.alpha * (surprise - self.departure)
        else:
            oldest = self._recent[period % len(self._recent)]
            self.departure += (surprise - oldest) / self.forecast.window
            oldest[:] = surprise


def departures(forecast: Forecast, surprises: Floats) -> Floats:
    """What a `Forecaster` holds at the start of each period, with periods on the last axis."""
    seen = np.zeros(surprises.shape)
    seen[..., 1:] = surprises[..., :-1]
    if isinstance(forecast, Exponential):
        return accumulate(forecast.alpha * seen, 1 - forecast.alpha)
    total = seen.cumsum(axis=-1)
    total[..., forecast.window :] -= total[..., : -forecast.window].copy()
    return np.asarray(total / forecast.window)


def memory(forecast: Forecast | None) -> float:
    """About how many periods a surprise stays in the forecast."""
    if forecast is None:
        return 0
    return 3 / forecast.alpha if isinstance(forecast, Exponential) else forecast.window
