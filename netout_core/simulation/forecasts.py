"""Forecasts, kept as their departure f(k) − f(0) from the nominal signal."""

import numpy as np

from ..arrays import Floats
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
