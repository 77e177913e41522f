"""Scenarios with products, for tests."""

import copy

import numpy as np

from tests.builders import network_data, poisson, series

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


def grocery_range(products, stores=21, weeks=104):
    """Drifting weekly sales of very different sizes, in stores that three warehouses supply."""
    rng = np.random.default_rng(0)
    shops = [f"Store {number}" for number in range(stores)]
    depots = [f"Warehouse {number}" for number in range(3)]
    lanes = [("Supplier", depot, 1, 3) for depot in depots]
    lanes += [(depots[number % 3], shop, 1, 1 + number % 2) for number, shop in enumerate(shops)]
    data = network_data({name: {} for name in depots + shops}, lanes, name="Range", periods=weeks)

    def product(number):
        drift = np.exp(rng.normal(0, 0.04, weeks).cumsum())
        sales = rng.poisson(rng.lognormal(3.5, 1) * rng.uniform(0.5, 2, (stores, 1)) * drift)
        own = zip(shops, sales.tolist(), strict=True)
        return {"id": f"Item {number}", "nodes": {shop: {"demand": series(v)} for shop, v in own}}

    return data | {"products": [product(number) for number in range(products)]}
