"""Array types, and the conversions that several modules share."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

# Amounts below this are rounding noise, not goods.
NEGLIGIBLE = 1e-6


def ratio(top: Floats, bottom: Floats, defined: Flags) -> Floats:
    """Divide where `defined`, and give NaN elsewhere."""
    return np.asarray(top / np.where(defined, bottom, np.nan))


def or_none(value: float) -> float | None:
    """An undefined figure is NaN in arrays and None outside them, since JSON has no NaN."""
    return float(value) if math.isfinite(value) else None


def by_node(nodes: Sequence[str], values: Floats) -> dict[str, float | None]:
    return {node: or_none(value) for node, value in zip(nodes, values.tolist(), strict=True)}
