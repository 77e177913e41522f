"""First-order recurrences, solved by LAPACK since scipy.signal is slow to import."""

import numpy as np
import scipy

from ..arrays import Floats


def accumulate(inflow: Floats, kept: float) -> Floats:
    """y(k) = kept × y(k−1) + inflow(k) along the last axis, from y(−1) = 0."""
    length = inflow.shape[-1]
    bands = np.full((length, 2), -kept, float)
    solved, _ = scipy.linalg.lapack.dtbtrs(
        bands.T, inflow.reshape(-1, length).T, uplo="L", diag="U"
    )
    return np.asarray(solved.T).reshape(inflow.shape)
