"""First-order recurrences, solved by LAPACK since scipy.signal is slow to import."""

import numpy as np
from scipy.linalg import lapack

from ..arrays import Floats


def accumulate(inflow: Floats, kept: float | Floats) -> Floats:
    """y(k) = kept(k) y(k−1) + inflow(k) along the last axis, from y(−1) = 0."""
    length = inflow.shape[-1]
    bands = np.empty((length, 2))
    bands[:-1, 1] = -kept[1:] if isinstance(kept, np.ndarray) else -kept
    solved, _ = lapack.dtbtrs(bands.T, inflow.reshape(-1, length).T, uplo="L", diag="U")
    return np.asarray(solved.T).reshape(inflow.shape)
