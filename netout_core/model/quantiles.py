"""Quantiles of count distributions, quicker than scipy.stats by two orders of magnitude."""

from functools import lru_cache

import numpy as np
from scipy import special

from ..arrays import Floats

_SMALL_TABLE = 512
_LEAST_ROWS = 16
# A power of two, so that a chance's bucket is found without rounding.
_BUCKETS = 2048


def count_quantiles(chance: Floats, mean: float | Floats, dispersion: float) -> Floats:
    """The least counts whose cumulative probability reaches `chance`.

    `dispersion` is variance over mean: 1 for Poisson, and above for the negative binomial.
    """
    if isinstance(mean, float):
        spread = (mean * dispersion) ** 0.5
        first, last = max(0, int(mean - 9 * spread)), int(mean + 9 * spread + 40 * dispersion)
        if last - first <= max(_SMALL_TABLE, min(2 * chance.size, 100_000)):
            return _look_up(chance, first, last, mean, dispersion)
    elif chance.ndim == 2 and len(chance) >= _LEAST_ROWS:
        # A mean that moves has a table for each period, which many replications make worth while.
        columns = zip(np.ascontiguousarray(chance.T), mean.tolist(), strict=True)
        return np.array([count_quantiles(*column, dispersion) for column in columns]).T
    means = np.broadcast_to(mean, chance.shape).ravel()
    return _bisect(chance.ravel(), means, dispersion).reshape(chance.shape)


def _look_up(chance: Floats, first: int, last: int, mean: float, dispersion: float) -> Floats:
    table = _cumulative_table(first, last, mean, dispersion)
    if chance.size < _BUCKETS // 4 or len(table) > _BUCKETS // 2:
        return np.add(np.searchsorted(table, chance), first, dtype=np.float64)
    counts = _bucket_counts(first, last, mean, dispersion).take((chance * _BUCKETS).astype(np.intp))
    unsure = np.flatnonzero(counts < 0)
    counts.put(unsure, np.searchsorted(table, chance.take(unsure)) + first)
    return counts


@lru_cache(maxsize=256)
def _bucket_counts(first: int, last: int, mean: float, dispersion: float) -> Floats:
    """The count that all chances in a bucket give, or −1 where they differ."""
    table = _cumulative_table(first, last, mean, dispersion)
    places = np.searchsorted(table, np.arange(_BUCKETS + 1) / _BUCKETS)
    return np.where(places[:-1] == places[1:], places[:-1] + first, -1.0)


def _cumulative(count: Floats, mean: float | Floats, dispersion: float) -> Floats:
    if dispersion < 1 + 1e-6:
        return np.asarray(special.pdtr(count, mean))
    successes = np.maximum(mean / (dispersion - 1), 1e-300)
    return np.asarray(special.betainc(successes, count + 1, 1 / dispersion))


@lru_cache(maxsize=256)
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
