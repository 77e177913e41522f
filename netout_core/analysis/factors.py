"""Demand as a sum of random factors, whose effects on a linear system can be added up."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..model import Model, score_loadings
from ..scenario import Ar1Demand

# Demand that is not normal follows the common score through this many Hermite polynomials.
_TERMS = 12


@dataclass(frozen=True)
class Block:
    """Factors of unit variance. `extra` has their loadings on demand, by (node of `at`, factor).

    Each is an AR(1) series, with `persistence` as its autocorrelation. Without a `covariance`
    they are independent.
    """

    at: Ints
    extra: Floats
    persistence: Floats
    covariance: Floats | None = None

    def weighed(self, by_factor: Floats) -> Floats:
        return by_factor if self.covariance is None else by_factor @ self.covariance


class DemandFactors:
    """Each node's own variation, and what all share through `demand_correlation`."""

    def __init__(self, model: Model) -> None:
        demands = [node.demand for node in model.stock_nodes]
        self._persistence = np.array(
            [demand.correlation if isinstance(demand, Ar1Demand) else 0 for demand in demands],
            float,
        )
        self._shared = np.zeros((len(demands), _TERMS))
        if correlation := model.scenario.demand_correlation:
            loadings = {demand: score_loadings(demand, _TERMS) for demand in set(demands)}
            self._shared[:] = [loadings[demand] for demand in demands]
            self._shared *= correlation ** (np.arange(1, _TERMS + 1) / 2)
        self._own = np.sqrt(np.maximum(model.demand_sd**2 - (self._shared**2).sum(axis=1), 0))

    def blocks(self, width: int) -> Iterator[Block]:
        varying = np.flatnonzero(self._own)
        for first in range(0, len(varying), width):
            nodes = varying[first : first + width]
            yield Block(nodes, np.diag(self._own[nodes]), self._persistence[nodes])
        sharing = np.flatnonzero(self._shared.any(axis=1))
        shared = self._shared[sharing]
        if self._shared[:, 0].any():
            # One common shock drives them all, so nodes of equal autocorrelation share a factor.
            kinds = np.unique(self._persistence[self._shared[:, 0] != 0])
            fresh = np.sqrt(1 - kinds**2)
            covariance = np.outer(fresh, fresh) / (1 - np.outer(kinds, kinds))
            alike = self._persistence[sharing, None] == kinds
            yield Block(sharing, shared[:, :1] * alike, kinds, covariance)
        if self._shared[:, 1:].any():
            yield Block(sharing, shared[:, 1:], np.zeros(_TERMS - 1))
