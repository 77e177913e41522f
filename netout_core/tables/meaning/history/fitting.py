"""A distribution of demand that has a recorded series' moments."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ....arrays import Floats
from ...options import Distribution


def fit(values: Floats, kind: Distribution) -> dict[str, Any]:
    """A series that varies too little for a negative binomial is fitted as Poisson."""
    mean = float(values.mean())
    sd = float(values.std(ddof=1)) if len(values) > 1 else 0.0
    if kind == "negative_binomial" and sd**2 <= mean:
        kind = "poisson"
    if kind in ("constant", "poisson"):
        return {"kind": kind, "mean": mean}
    if kind == "uniform":
        reach = min(3**0.5 * sd, mean)  # the mean is kept where the range would pass below 0
        return {"kind": kind, "low": mean - reach, "high": mean + reach}
    if kind == "ar1":
        apart = values - mean
        correlation = apart[1:] @ apart[:-1] / (apart @ apart) if sd else 0.0
        bounded = float(np.clip(correlation, -0.999, 0.999))
        return {"kind": kind, "mean": mean, "sd": sd, "correlation": bounded}
    return {"kind": kind, "mean": mean, "sd": sd}


def fit_correlation(series: Collection[Floats]) -> float:
    """How far the nodes' demand moves together: the mean correlation of all pairs.

    It is 0 unless it lies two standard errors above that, as a short history shows some by chance.
    """
    periods = min(map(len, series))
    moving = [values[:periods] for values in series if values[:periods].std() > 0]
    if (count := len(moving)) < 2:
        return 0
    # The variance of a sum of standard scores is their count, plus each pair's correlation twice.
    total = np.sum([(values - values.mean()) / values.std() for values in moving], axis=0)
    pairs = count * (count - 1) / 2
    mean = (float(total.var()) - count) / (2 * pairs)
    return round(min(mean, 0.99), 3) if mean > 2 / (periods * pairs) ** 0.5 else 0
