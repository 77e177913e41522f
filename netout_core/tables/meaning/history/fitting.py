"""A distribution of demand that has a recorded series' moments."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ....arrays import Floats
from ....errors import quoted
from ....forecasting import History, find_spans
from ...findings import Findings
from ...options import Distribution


def ordinary_sales(
    node: str, values: Floats, out_of_stock: np.ndarray | None, findings: Findings
) -> Floats:
    """The sales to fit, with NaN before the product's launch and while it was out of stock."""
    counts = np.ones(len(values), bool) if out_of_stock is None else ~out_of_stock
    for span in find_spans(History(values[None], counts[None]), "period")[0]:
        if span.reason == "before_launch":
            counts[span.start : span.start + span.periods] = False
            done = "left out of the fit as before the launch"
            findings.note("period", done, quoted(node), span.periods)
    return np.where(counts, values, np.nan) if counts.any() else values


def fit(values: Floats, kind: Distribution) -> dict[str, Any]:
    """A demand with the series' mean and sd. Poisson stands in for a negative binomial that would
    have too little variance."""
    known = values[~np.isnan(values)]
    mean = float(known.mean())
    sd = float(known.std(ddof=1)) if len(known) > 1 else 0.0
    if kind == "negative_binomial" and sd**2 <= mean:
        kind = "poisson"
    if kind in ("constant", "poisson"):
        return {"kind": kind, "mean": mean}
    if kind == "uniform":
        reach = min(3**0.5 * sd, mean)  # the mean is kept where the range would pass below 0
        return {"kind": kind, "low": mean - reach, "high": mean + reach}
    if kind == "ar1":
        apart = np.nan_to_num(values - mean)
        correlation = apart[1:] @ apart[:-1] / (apart @ apart) if sd else 0.0
        bounded = float(np.clip(correlation, -0.999, 0.999))
        return {"kind": kind, "mean": mean, "sd": sd, "correlation": bounded}
    return {"kind": kind, "mean": mean, "sd": sd}


def fit_correlation(series: Collection[Floats]) -> float:
    """How far the nodes' demand moves together: the mean correlation of all pairs.

    It is 0 unless it lies two standard errors above that, as a short history shows some by chance.
    """
    periods = min(map(len, series))
    moving = [values[:periods] for values in series if np.nanstd(values[:periods]) > 0]
    if len(moving) < 2:
        return 0
    scores = np.array([(values - np.nanmean(values)) / np.nanstd(values) for values in moving])
    known = np.sum(~np.isnan(scores), axis=0)
    pairs = float(np.sum(known * (known - 1)) / 2)  # of nodes, counted in each period
    # The square of a sum of standard scores is their squares, plus each pair's product twice.
    products = float(np.sum(np.nansum(scores, axis=0) ** 2) - np.nansum(scores**2)) / 2
    if products <= 2 * pairs**0.5 or not pairs:
        return 0
    return round(min(products / pairs, 0.99), 3)
