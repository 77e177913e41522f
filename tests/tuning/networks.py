"""Seeded random networks of every kind that a plan must serve."""

import numpy as np

import netout_core as netout
from netout_core.model import Model, draw
from netout_core.simulation import blocks, run_measures
from tests.builders import network_data, normal, poisson

SHAPES = ("tree", "mesh", "ring", "chain")
FEATURES = ("plain", "lost_sales", "capacity", "forecast", "gain", "rules", "late", "correlation")


def random_network(seed, shape, feature, size=None):
    rng = np.random.default_rng(seed)
    size = size or int(rng.integers(3, 11))
    depots = {"tree": 1 + size // 4, "mesh": 1 + size // 3, "ring": 1, "chain": size // 2}[shape]
    names = [f"n{place}" for place in range(depots + 1 if shape == "chain" else size)]
    nodes, edges = {}, []
    for place, name in enumerate(names):
        shop = place >= depots
        nodes[name] = {"holding_cost": float(rng.choice([1, 1, 2] if shop else [0.2, 0.5, 1]))}
        if shop or rng.random() < 0.15:
            nodes[name]["demand"] = _demand(rng)
        above = names[: min(place, depots)] or ["Source"]
        shares = {above[-1] if shape == "chain" else str(rng.choice(above)): 1}
        if shape == "mesh":
            shares[str(rng.choice(["Source", *above]))] = rng.uniform(0.2, 1)
        if shape == "ring" and shop:
            shares[names[place % (size - 1) + 1]] = rng.uniform(0.1, 0.7)
        total = sum(shares.values())
        edges += [(s, name, w / total, int(rng.integers(1, 6))) for s, w in shares.items()]
    data = network_data(nodes, edges, shortage="backorder")
    _add(feature, data, rng)
    return netout.load(data)


def _demand(rng):
    mean = float(rng.choice([6, 10, 25, 100]))
    return [
        poisson(mean),
        normal(mean, mean * rng.uniform(0.1, 0.35)),
        {"kind": "negative_binomial", "mean": mean, "sd": 0.6 * mean},
        {"kind": "ar1", "mean": mean, "sd": 0.2 * mean, "correlation": 0.6},
    ][rng.integers(4)]


def _add(feature, data, rng):
    model = Model(netout.load(data))
    flows, swings = model.mean_flow, model.network.carried(model.demand_sd)
    data |= {
        "lost_sales": {"shortage": "lost_sales"},
        "forecast": {"forecast": {"kind": "exponential", "alpha": rng.uniform(0.05, 0.25)}},
        "gain": {"gain": rng.uniform(0.3, 0.8)},
        "correlation": {"demand_correlation": rng.uniform(0.2, 0.7)},
    }.get(feature, {})
    for edge, buyer in zip(data["edges"], model.network.buyer, strict=True):
        if feature == "capacity" and flows[buyer] and rng.random() < 0.5:
            spare = rng.uniform(0.3, 1) * swings[buyer]
            edge["capacity"] = float(edge["fraction"] * (flows[buyer] + spare))
        if feature == "late" and rng.random() < 0.5:
            edge["late"] = [0.2, 0.1]
    for node, flow in zip(data["nodes"], flows.tolist(), strict=False):
        rules = [{}, {"review_period": 3}, {"min_order": 3 * flow}, {"order_multiple": flow + 1}]
        node |= rules[rng.integers(4)] if feature == "rules" else {}


def long_run(scenario, policy, runs=64, periods=1500):
    """Each node's fill rate, the network's, and the holding cost, on draws that no plan saw."""
    model = Model(scenario.model_copy(update={"periods": periods, "seed": 4242}))
    width = max(1, 30_000_000 // (periods * model.network.size))
    parts = [run_measures(model, policy, draw(model, part)) for part in blocks(range(runs), width)]
    served, demanded, cost = (
        sum(getattr(part, name).sum(axis=1) for part in parts)
        for name in ("served", "demanded", "holding_cost")
    )
    rates = served[demanded > 0] / demanded[demanded > 0]
    return rates, served.sum() / demanded.sum(), cost.sum() / runs
