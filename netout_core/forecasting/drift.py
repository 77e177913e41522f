"""Whether the level of sales moves."""

import numpy as np

from ..arrays import Floats

_LAGS = (1, 2, 3, 4, 5, 6)
# Standard errors of autocorrelation from which sales count as drifting. A few lumpy sales can
# hardly show their drift, though they mostly have one, and missing it costs more than assuming it.
_THRESHOLD, _LUMPY_THRESHOLD = 2.5, 1
_LUMPY = 1.25  # variance over mean


def evidence_of_drift(sales: Floats, expected: Floats) -> float:
    """How clearly the errors of a fixed level are autocorrelated, from 0 to 1.

    It is 0 a standard error below the threshold, and 1 a standard error above. `expected` is for
    that fixed level, and both arrays are by (node, period).
    """
    lumpy = (sales == 0).mean() > 0.5 and ((sales - expected) ** 2).sum() > _LUMPY * sales.sum()
    threshold = _LUMPY_THRESHOLD if lumpy else _THRESHOLD
    surprises = np.sqrt(sales) - np.sqrt(expected)  # square roots, or one peak would dominate
    varying = surprises[surprises.std(axis=1) > 1e-6]
    if not len(varying):
        return 0
    nodes, periods = varying.shape
    scores = (varying - varying.mean(axis=1, keepdims=True)) / varying.std(axis=1, keepdims=True)
    products = [(scores[:, lag:] * scores[:, :-lag]).mean() for lag in _LAGS]
    autocorrelation = np.mean(products) + 1 / periods
    # Correlation between nodes lowers the effective sample size.
    together = max((scores.sum(axis=0) ** 2).mean() - nodes, 0) / max(nodes * (nodes - 1), 1)
    effective_nodes = nodes / (1 + (nodes - 1) * together**2)
    standard_errors = autocorrelation * (len(_LAGS) * periods * effective_nodes) ** 0.5
    return float(np.clip((standard_errors - threshold + 1) / 2, 0, 1))


def is_drifting(evidence: float) -> bool:
    return evidence >= 0.5
