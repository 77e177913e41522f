"""Recorded demand, and how targets do on demand that came after it."""

import csv
from collections import defaultdict

import numpy as np

import netout_core as netout
from netout_core.scenario import POLICIES
from tests.builders import network, series

KNOWN_WEEKS = 118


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


def grocery_afterwards(folder):
    """Each policy's mean fill rate and stock over the products, in the weeks after their plans."""
    sales = defaultdict(lambda: defaultdict(dict))
    with (folder / "grocery-range" / "sales.csv").open() as file:
        for row in csv.DictReader(file):
            sales[row["item"]][row["store"]][int(row["week"])] = float(row["quantity"])
    chain, figures = netout.load(folder / "grocery" / "scenario.json"), []
    for stores in sales.values():
        whole = {store: [weeks[week] for week in sorted(weeks)] for store, weeks in stores.items()}
        known = with_values(chain, {store: weeks[:KNOWN_WEEKS] for store, weeks in whole.items()})
        later = with_values(netout.plan(known, 0.98, "network"), whole, KNOWN_WEEKS)
        runs = (netout.simulate(later, policy).metrics for policy in POLICIES)
        figures.append([(run["fill_rate"], run["on_hand"]) for run in runs])
    return dict(zip(POLICIES, np.mean(figures, axis=0).tolist(), strict=True))
