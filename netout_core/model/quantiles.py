"""Quantiles of count distributions, quicker than scipy.stats by two orders of magnitude."""

from functools import lru_cache

import numpy as np
from scipy import special

from ..arrays import Floats

_SMALL_TABLE = 512


def count_quantiles(chance: Floats, mean: float | Floats, dispersion: float) -> Floats:
    """The least counts whose cumulative probability reaches `chance`.

    `dispersion` is variance over mean: 1 for Poisson, and above for the negative binomial.
    """
    if isinstance(mean, float):
        spread = (mean * dispersion) ** 0.5
        first, last = max(0, int(mean - 9 * spread)), int(mean + 9 * spread + 40 * dispersion)
        if last - first <= max(_SMALL_TABLE, min(2 * chance.size, 100_000)):
            table = _cumulative_table(first, last, mean, dispersion)
            return np.add(np.searchsorted(table, chance), first, dtype=np.float64)
    means = np.broadcast_to(mean, chance.shape).ravel()
    return _bisect(chance.ravel(), means, dispersion).reshape(chance.shape)


def _cumulative(count: Floats, mean: float | Floats, dispersion: float) -> Floats:
    if dispersion < 1 + 1e-6:
        return np.asarray(special.pdtr(count, mean))
    successes = np.maximum(mean / (dispersion - 1), 1e-300)
    return np.asarray(special.betainc(successes, count + 1, 1 / dispersion))


@lru_cache(maxsize=64)
def _cumulative_table(first: int, last: int, mean: float, dispersion: float) -> Floats:
    return _cumulative(np.arange(first, last + 1.0), mean, dispersion)


def _bisect(chance: Floats, mean: Floats, dispersion: float) -> Floats:
    # Cantelli's inequality brackets any distribution's quantile.
    spread, odds = np.sqrt(mean * dispersion), np.sqrt(chance / (1 - chance))
    high = np.minimum(np.ceil(mean + spread * odds), 2.0**52)
    low = np.clip(np.floor(mean - spread / odds), 0, high)
    while (open_ := np.flatnonzero(low < high)).size:
        middle = (low[open_] + high[open_]) // 2
        reached = _cumulative(middle, mean[open_], dispersion) >= chance[open_]
        high[open_[reached]] = middle[reached]
        low[open_[~reached]] = middle[~reached] + 1
    return np.asarray(low)
