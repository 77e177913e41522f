"""A distribution of demand that has a recorded series' moments."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ..options import Distribution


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
