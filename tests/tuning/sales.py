"""The public sales, planned on their first periods and run on the rest."""

import gzip

import numpy as np

import netout_core as netout
from netout_core.scenario import POLICIES, SeriesDemand
from netout_core.tables import Upload, import_tables
from netout_core.tuning import make_plan
from tests.tuning.histories import with_values

KNOWN_PERIODS = {
    "retail-turnover": 84,
    "bakery": 850,
    "car-parts": 36,
    "grocery-range": 118,
    "orange-juice": 85,
}


def products_of(folder, name):
    """Each product as a plain scenario, imported as a user would."""
    if name == "grocery-range":
        edges, sales = folder / "grocery", (folder / name / "sales.csv").read_bytes()
    else:
        edges, sales = folder / name, gzip.decompress((folder / name / "sales.csv.gz").read_bytes())
    tables = [Upload("edges.csv", (edges / "edges.csv").read_bytes()), Upload("sales.csv", sales)]
    scenario = import_tables(tables)[0]
    return [scenario.product(product.id) for product in scenario.products]


def afterwards(product, known, until=None):
    """The plan of the `known` periods, and by policy its later fill rate and stock.

    Beside those stand the mean sales of the whole history.
    """
    sales = {
        node.id: node.demand.values[:until]
        for node in product.stock_nodes
        if isinstance(node.demand, SeriesDemand)
    }
    earlier = with_values(product, {node: values[:known] for node, values in sales.items()})
    plan = make_plan(earlier, 0.98, "network")
    later = with_values(plan.scenario, sales, known)
    sold = np.sum([*sales.values()], axis=0).mean()
    runs = (netout.simulate(later, policy).metrics for policy in POLICIES)
    return plan, [(run["fill_rate"], run["on_hand"], sold) for run in runs]


def means_afterwards(folder, name):
    """By policy, the means over products of the fill rate, and of stock in units and in periods."""
    found = [afterwards(product, KNOWN_PERIODS[name])[1] for product in products_of(folder, name)]
    fill_rate, stock, sold = np.array(found, float).transpose(2, 1, 0)
    means = np.mean([fill_rate, stock, stock / sold], axis=-1).T
    return dict(zip(POLICIES, means.tolist(), strict=True))
