"""Whether recorded demand drifts, and which forecast follows it. No policy has a say in this."""

import numpy as np

from ..arrays import Floats
from ..model import accumulate
from ..scenario import Exponential

_LAGS = (1, 2, 3)
_ALPHAS = (0.1, 0.2, 0.35, 0.6)
_USUAL_ALPHA = 0.2


def evidence_of_drift(history: Floats) -> float:
    """From 0 to 1, as the autocorrelation of all nodes rises from 2 to 4 standard errors.

    `history` is by (node, period).
    """
    varying = history[history.std(axis=1) > 1e-9 * history.mean(axis=1)]
    if not len(varying):
        return 0
    nodes, periods = varying.shape
    scores = (varying - varying.mean(axis=1, keepdims=True)) / varying.std(axis=1, keepdims=True)
    autocorrelation = (
        np.mean([(scores[:, lag:] * scores[:, :-lag]).mean() for lag in _LAGS]) + 1 / periods
    )
    # Correlation between nodes lowers the effective sample size.
    together = max((scores.sum(axis=0) ** 2).mean() - nodes, 0) / max(nodes * (nodes - 1), 1)
    effective_nodes = nodes / (1 + (nodes - 1) * together**2)
    return float(
        np.clip(autocorrelation * (len(_LAGS) * periods * effective_nodes) ** 0.5 / 2 - 1, 0, 1)
    )


def is_drifting(evidence: float) -> bool:
    return evidence >= 0.5


def best_forecast(history: Floats, drift: float, cover: int) -> Exponential | None:
    """None for steady demand and the usual smoothing for drifting, unless another is clearly best.

    Each is tested on the mean of the next `cover` periods, knowing only the periods before.
    """
    periods = history.shape[1]
    known = np.arange(periods // 4, periods - cover + 1)
    total = np.pad(history.cumsum(axis=1), ((0, 0), (1, 0)))
    coming = (total[:, known + cover] - total[:, known]) / cover
    start = total[:, known[:1]] / known[0]
    forecasts = {0.0: total[:, known] / known}
    for alpha in _ALPHAS:
        forecasts[alpha] = start + _smoothed(history - start, alpha)[:, known - 1]
    errors = {
        alpha: np.sqrt(((forecast - coming) ** 2).mean(axis=1)).sum()
        for alpha, forecast in forecasts.items()
    }
    # What wins narrowly on a short history mostly does so by luck.
    usual = _USUAL_ALPHA if is_drifting(drift) else 0.0
    errors[usual] *= 1 - 2 / periods**0.5
    alpha = min(errors, key=errors.__getitem__)
    return Exponential(kind="exponential", alpha=alpha) if alpha else None


def _smoothed(rows: Floats, alpha: float) -> Floats:
    """y(k) = (1 − α) y(k−1) + α x(k)."""
    return accumulate(alpha * rows, 1 - alpha)
