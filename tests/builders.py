"""Small networks for tests, written as briefly as they can be."""

import numpy as np

import netout_core as netout


def network_data(nodes, edges, **settings):
    """`nodes` maps each stock node to its fields. Suppliers that are not among them are sources.

    An edge is (from, to, fraction, lead time), and then perhaps a dict of further fields.
    """
    sources = dict.fromkeys(edge[0] for edge in edges if edge[0] not in nodes)
    fields = ("from", "to", "fraction", "lead_time")
    return {
        "version": 1,
        "nodes": [{"id": name, **node} for name, node in nodes.items()]
        + [{"id": name, "kind": "source"} for name in sources],
        "edges": [dict(zip(fields, edge, strict=False), **dict(*edge[4:])) for edge in edges],
        **settings,
    }


def network(nodes, edges, **settings):
    return netout.load(network_data(nodes, edges, **settings))


def shop(demand, lead_time=3, fields=None, **settings):
    """One node and its source."""
    node = {"demand": demand, **(fields or {})}
    return network({"Shop": node}, [("Source", "Shop", 1, lead_time)], **settings)


def chain(length, demand, lead_time=3, **settings):
    """Node "0" has the demand, and each node buys from the next."""
    nodes = {str(stage): {} for stage in range(length)} | {"0": {"demand": demand}}
    edges = [(str(stage + 1), str(stage), 1, lead_time) for stage in range(length)]
    return network(nodes, edges, **settings)


def with_demand(data, demand):
    """Scenario data in which every node with demand has this one instead."""
    nodes = [node | {"demand": demand} if "demand" in node else node for node in data["nodes"]]
    return data | {"nodes": nodes}


def series(values, **fields):
    return {"kind": "series", "values": list(values), **fields}


def constant(mean, **fields):
    return {"kind": "constant", "mean": mean, **fields}


def poisson(mean, **fields):
    return {"kind": "poisson", "mean": mean, **fields}


def normal(mean, sd, **fields):
    return {"kind": "normal", "mean": mean, "sd": sd, **fields}


def tangle(size, from_source=0.05, periods=10, overstocked=0, **settings):
    """A scenario's data, in which each node buys from a source and from four random others."""
    rng = np.random.default_rng(1)
    nodes = [{"id": n, "demand": {"kind": "poisson", "mean": 10}} for n in range(size)]
    for node in nodes[:overstocked]:
        node["initial_stock"] = 1e7
    edges = [{"from": "S", "to": n, "fraction": from_source, "lead_time": 2} for n in range(size)]
    edges += [
        {"from": int(other), "to": n, "fraction": (1 - from_source) / 4, "lead_time": 2 + n % 3}
        for n in range(size)
        for other in (n + 1 + rng.choice(size - 1, 4, replace=False)) % size
    ]
    nodes.append({"id": "S", "kind": "source"})
    return {"version": 1, "periods": periods, "nodes": nodes, "edges": edges, **settings}
