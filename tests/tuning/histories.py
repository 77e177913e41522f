"""Recorded demand, and how targets do on demand that came after it."""

import netout_core as netout
from tests.builders import network, series


def depot_with(histories, lead_time=2, **settings):
    shops = {f"Shop {n}": {"demand": series(row.tolist())} for n, row in enumerate(histories)}
    edges = [("Depot", name, 1, lead_time) for name in shops] + [("Source", "Depot", 1, 4)]
    nodes = shops | {"Depot": {"holding_cost": 0.3}}
    return network(nodes, edges, **{"periods": len(histories[0])} | settings)


def with_values(scenario, values, warmup=0):
    """The same targets, means and forecast on other series, which are by node."""
    data = scenario.to_dict()
    for node in data["nodes"]:
        if node["id"] in values:
            node["demand"]["values"] = list(values[node["id"]])
    return netout.load(data | {"periods": min(map(len, values.values())), "warmup": warmup})


def with_fields(scenario, fields):
    """`fields` are by node."""
    data = scenario.to_dict()
    return netout.load(data | {"nodes": [n | fields.get(n["id"], {}) for n in data["nodes"]]})
