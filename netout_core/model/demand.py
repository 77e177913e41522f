"""Outside demand: its moments and its draws.

Every draw is a quantile of one uniform number. So moving a mean or a spread moves the same
path smoothly, and a longer run only adds to its end.
"""

import hashlib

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

# Each replication reads its own stretch of a node's random stream, longer than any run. The
# length is odd and irregular because PCG's states a power of two apart share their low bits.
_STRETCH = 0x9E3779B97F4A7C15


def moments(demand: Demand | None) -> tuple[float, float]:
    """The nominal mean and standard deviation, before modifiers and the floor at zero."""
    match demand:
        case None:
            return 0.0, 0.0
        case SeriesDemand():
            values = np.array(demand.values)
            return float(values.mean()), float(values.std())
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
    return any(is_random(node.demand) for node in scenario.stock_nodes)


def draw_demand(scenario: Scenario, replications: range = range(1)) -> Floats:
    """Demand by (period, stock node, replication). Replication 0 is the one `simulate` runs."""
    nodes = scenario.stock_nodes
    drawn = np.zeros((len(nodes), len(replications), scenario.periods))
    for paths, node in zip(drawn, nodes, strict=True):
        if node.demand is not None:
            paths[:] = draw_node(scenario, node.id, node.demand, replications)
    return drawn.transpose(2, 0, 1)


def draw_node(scenario: Scenario, node_id: str, demand: Demand, replications: range) -> Floats:
    """One node's demand by (replication, period). A fixed path has a single row."""
    periods = scenario.periods
    if isinstance(demand, SeriesDemand):
        paths = np.array([demand.values[:periods]], np.float64)
    elif isinstance(demand, ConstantDemand):
        paths = np.zeros((1, periods)) + _moving_mean(demand, demand.mean, periods)
    else:
        paths = _from_chance(demand, _uniforms(scenario.seed, node_id, replications, periods))
    np.maximum(paths, 0, out=paths)
    paths[:, : demand.start] = 0
    if demand.events:
        paths *= _event_factors(demand, periods)
    return paths


def _event_factors(demand: Demand, periods: int) -> Floats:
    factors = np.ones(periods)
    for event in demand.events:
        span = factors[event.start : event.start + (event.periods or periods)]
        # Events multiply where they overlap, and a pile of them must not reach infinity.
        np.minimum(span * event.factor, 1e12, out=span)
    return factors


def _uniforms(seed: int, node_id: str, replications: range, periods: int) -> Floats:
    key = hashlib.blake2b(f"{seed}:{node_id}".encode(), digest_size=16).digest()
    stream = np.random.PCG64(int.from_bytes(key))
    generator = np.random.Generator(stream)
    chance = np.empty((len(replications), periods))
    position = 0
    for row, replication in zip(chance, replications, strict=True):
        stream.advance(replication * _STRETCH - position)
        generator.random(out=row)
        position = replication * _STRETCH + periods
    return np.maximum(chance, 1e-17, out=chance)


def _moving_mean(demand: GeneratedDemand, mean: float, periods: int) -> float | Floats:
    if not demand.trend and demand.season is None:
        return float(mean)
    period = np.arange(periods, dtype=np.float64)
    level = mean + demand.trend * period
    if demand.season is not None:
        level += demand.season.amplitude * np.sin(2 * np.pi * period / demand.season.period)
    return level


def _from_chance(
    demand: PoissonDemand | NegativeBinomialDemand | UniformDemand | NormalDemand | Ar1Demand,
    chance: Floats,
) -> Floats:
    mean, sd = moments(demand)
    level = _moving_mean(demand, mean, chance.shape[1])
    if isinstance(demand, PoissonDemand | NegativeBinomialDemand):
        dispersion = max(1.0, min(sd**2 / mean, 1e15)) if mean else 1.0
        level = level if isinstance(level, float) else np.maximum(level, 0)
        return count_quantiles(chance, level, dispersion)
    if isinstance(demand, UniformDemand):
        return level + (demand.high - demand.low) * (chance - 0.5)
    noise = special.ndtri(chance, out=chance)
    if isinstance(demand, Ar1Demand):
        noise = _autoregress(noise, demand.correlation)
    noise *= sd
    noise += level
    return noise


def _autoregress(shocks: Floats, correlation: float) -> Floats:
    """A stationary AR(1) path of unit variance."""
    shocks[:, 1:] *= (1 - correlation**2) ** 0.5
    return accumulate(shocks, correlation)
