"""Scenarios with products, for tests."""

import copy

from tests.builders import network_data, poisson

PUMP_EDGES = [{"from": "Pump works", "to": "Shop", "fraction": 1, "lead_time": 9}]


def hardware(**settings):
    """Bolts come through the shared depot, and pumps straight from their own works."""
    data = network_data(
        {"Depot": {}, "Shop": {"holding_cost": 4, "target": 70}},
        [("Mill", "Depot", 1, 3), ("Depot", "Shop", 1, 2)],
        **settings,
    )
    data["nodes"].append({"id": "Pump works", "kind": "source"})
    data["products"] = [
        {"id": "Bolts", "nodes": {"Shop": {"demand": poisson(40), "target": 150}}},
        {"id": "Pumps", "nodes": {"Shop": {"demand": poisson(2)}}, "edges": PUMP_EDGES},
    ]
    return copy.deepcopy(data)


def with_broken_product(data):
    """Nothing supplies the shop with valves."""
    valves = {"id": "Valves", "nodes": {"Shop": {"demand": poisson(1)}}, "edges": []}
    return data | {"products": [data["products"][0], valves, *data["products"][1:]]}
