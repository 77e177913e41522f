"""Outside demand: its moments and its draws.

Every draw is a quantile of one uniform number. So moving a mean or a spread moves the same
path smoothly, and a longer run only adds to its end.
"""

import numpy as np
from scipy import special

from ..arrays import Floats
from ..scenario import (
    Ar1Demand,
    ConstantDemand,
    Demand,
    GeneratedDemand,
    NegativeBinomialDemand,
    NormalDemand,
    PoissonDemand,
    Scenario,
    SeriesDemand,
    UniformDemand,
)
from .quantiles import count_quantiles
from .recurrence import accumulate
from .streams import uniforms

_Drawn = PoissonDemand | NegativeBinomialDemand | UniformDemand | NormalDemand | Ar1Demand
_BELOW_ONE = 1 - 2**-53


def moments(demand: Demand | None) -> tuple[float, float]:
    """The nominal mean and standard deviation, before modifiers and the floor at zero."""
    match demand:
        case None:
            return 0.0, 0.0
        case SeriesDemand():
            values = np.array(demand.values)
            return float(values.mean() if demand.mean is None else demand.mean), float(values.std())
        case UniformDemand():
            return (demand.low + demand.high) / 2, (demand.high - demand.low) / 12**0.5
        case ConstantDemand():
            return demand.mean, 0.0
        case PoissonDemand():
            return demand.mean, demand.mean**0.5
        case _:
            return demand.mean, demand.sd


def upper_estimate(demand: Demand | None) -> float:
    """d_max: as typed, or the mean plus two standard deviations."""
    if demand is not None and demand.max is not None:
        return demand.max
    mean, sd = moments(demand)
    return mean + 2 * sd


def is_random(demand: Demand | None) -> bool:
    if isinstance(demand, PoissonDemand | NegativeBinomialDemand):
        return bool(demand.mean or demand.trend or demand.season)
    return isinstance(demand, GeneratedDemand) and moments(demand)[1] > 0


def any_random(scenario: Scenario) -> bool:
    """Whether replications can differ."""
    return any(is_random(node.demand) for node in scenario.stock_nodes) or any(
        0 < chance < 1 for edge in scenario.edges for chance in edge.late
    )


def draw_demand(scenario: Scenario, replications: range = range(1)) -> Floats:
    """Demand by (period, stock node, replication). Replication 0 is the one `simulate` runs."""
    return demand_rows(scenario, replications, range(scenario.periods)).transpose(2, 0, 1)


def demand_rows(scenario: Scenario, replications: range, periods: range) -> Floats:
    """Demand by (stock node, replication, period). `periods` may begin before 0."""
    nodes, common = scenario.stock_nodes, _common_score(scenario, replications, periods)
    drawn = np.zeros((len(nodes), len(replications), len(periods)))
    for paths, node in zip(drawn, nodes, strict=True):
        if node.demand is not None:
            paths[:] = _draw(scenario, node.id, node.demand, replications, periods, common)
    return drawn


def draw_node(scenario: Scenario, node_id: str, demand: Demand, replications: range) -> Floats:
    """One node's demand by (replication, period). A fixed path has a single row."""
    periods = range(scenario.periods)
    common = _common_score(scenario, replications, periods)
    return _draw(scenario, node_id, demand, replications, periods, common)


def score_loadings(demand: Demand | None, terms: int) -> Floats:
    """How demand follows its normal score: its weights on the first unit Hermite polynomials."""
    loadings = np.zeros(terms)
    if isinstance(demand, NormalDemand | Ar1Demand):
        loadings[0] = demand.sd
    elif isinstance(demand, _Drawn):
        chance = special.ndtr(edges := np.linspace(-7, 7, 14_001))
        score = (edges[1:] + edges[:-1]) / 2
        values = _quantiles(demand, special.ndtr(score), moments(demand)[0])
        hermite = np.polynomial.hermite_e.hermevander(score, terms)[:, 1:]
        weighted = (values - moments(demand)[0]) * np.diff(chance)
        loadings[:] = weighted @ hermite / np.sqrt(np.arange(1.0, terms + 1).cumprod())
    return loadings


def _common_score(scenario: Scenario, replications: range, periods: range) -> Floats | None:
    """√ρ z(k): the part of the normal score that all nodes share."""
    if not scenario.demand_correlation:
        return None
    shared = special.ndtri(uniforms(scenario.seed, "\0", replications, periods))
    return np.asarray(scenario.demand_correlation**0.5 * shared)


def _draw(
    scenario: Scenario,
    node_id: str,
    demand: Demand,
    replications: range,
    periods: range,
    common: Floats | None,
) -> Floats:
    run_in = -periods.start
    if isinstance(demand, SeriesDemand):
        # Nothing is known of the time before the record, and its later part must not be seen.
        paths = np.empty((1, len(periods)))
        paths[0, :run_in] = moments(demand)[0] if run_in else 0
        paths[0, run_in:] = demand.values[: periods.stop]
    elif isinstance(demand, ConstantDemand):
        paths = np.zeros((1, len(periods))) + _moving_mean(demand, periods)
    else:
        chance = uniforms(scenario.seed, node_id, replications, periods)
        paths = _from_chance(demand, chance, periods, common, scenario.demand_correlation)
    np.maximum(paths, 0, out=paths)
    if demand.start:
        paths[:, : run_in + demand.start] = 0
    if demand.events:
        paths[:, run_in:] *= _event_factors(demand, periods.stop)
    return paths


def _event_factors(demand: Demand, periods: int) -> Floats:
    factors = np.ones(periods)
    for event in demand.events:
        span = factors[event.start : event.start + (event.periods or periods)]
        # Events multiply where they overlap, and a pile of them must not reach infinity.
        np.minimum(span * event.factor, 1e12, out=span)
    return factors


def _moving_mean(demand: _Drawn | ConstantDemand, periods: range) -> float | Floats:
    mean = float(moments(demand)[0])
    if not demand.trend and demand.season is None:
        return mean
    period = np.arange(periods.start, periods.stop, dtype=np.float64)
    level = mean + demand.trend * period
    if demand.season is not None:
        level += demand.season.amplitude * np.sin(2 * np.pi * period / demand.season.period)
    return level


def _from_chance(
    demand: _Drawn, chance: Floats, periods: range, common: Floats | None, correlation: float
) -> Floats:
    level = _moving_mean(demand, periods)
    if common is None and not isinstance(demand, NormalDemand | Ar1Demand):
        return _quantiles(demand, chance, level)
    score: Floats = special.ndtri(chance, out=chance)
    if common is not None:
        score *= (1 - correlation) ** 0.5
        score += common
    if not isinstance(demand, NormalDemand | Ar1Demand):
        return _quantiles(demand, np.clip(special.ndtr(score), 1e-17, _BELOW_ONE), level)
    if isinstance(demand, Ar1Demand):
        # The path is grown both ways from period 0, so that a run-in leaves the run as it is.
        run_in = -periods.start
        for part in (np.s_[:, run_in:], np.s_[:, run_in::-1])[: 2 if run_in else 1]:
            score[part] = _autoregress(score[part].copy(), demand.correlation)
    score *= demand.sd
    score += level
    return score


def _quantiles(
    demand: PoissonDemand | NegativeBinomialDemand | UniformDemand,
    chance: Floats,
    level: float | Floats,
) -> Floats:
    if isinstance(demand, UniformDemand):
        return level + (demand.high - demand.low) * (chance - 0.5)
    mean, sd = moments(demand)
    dispersion = max(1.0, min(sd**2 / mean, 1e15)) if mean else 1.0
    level = np.maximum(level, 0) if isinstance(level, np.ndarray) else float(level)
    return count_quantiles(chance, level, dispersion)


def _autoregress(shocks: Floats, correlation: float) -> Floats:
    """A stationary AR(1) path of unit variance."""
    shocks[:, 1:] *= (1 - correlation**2) ** 0.5
    return accumulate(shocks, correlation)
