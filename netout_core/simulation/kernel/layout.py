"""A model as the kernel's records."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ...arrays import Flags, Ints
from ...model import SMALL_GROUP, Model, Network, is_networked
from ...scenario import PolicyName, cycle_groups
from ..outlook import NOT_ASIDE, Outlook, outlook_of
from .records import (
    EDGE,
    FACTOR,
    FALLING_DUE,
    NODE,
    OUTAGE,
    OUTLOOK,
    PLACED,
    REROUTE,
    STRETCH,
    Layout,
)

_layouts: WeakKeyDictionary[Model, dict[tuple[PolicyName, range], Layout]] = WeakKeyDictionary()


def layout_of(model: Model, policy: PolicyName, periods: range) -> Layout:
    """`periods` includes the run-in. No ring needs to be longer."""
    known = _layouts.setdefault(model, {})
    if (policy, periods) not in known:
        known[policy, periods] = _lay_out(model, policy, periods)
    return known[policy, periods]


def _lay_out(model: Model, policy: PolicyName, span: range) -> Layout:
    network, periods, outlook = model.network, len(span), outlook_of(model, policy, span)
    reroutes = _reroutes(model, span.stop)
    nodes, groups = np.zeros(network.size, NODE), _groups(network, reroutes["edge"])
    within = network.internal & (groups[network.supplier] == groups[network.buyer])
    # By supplier, with the sources last.
    rank = 2 * np.where(network.internal, network.supplier, network.size) + ~within
    by_supplier = np.argsort(rank, kind="stable")
    bounds = np.searchsorted(rank[by_supplier], np.arange(2 * network.size + 1))
    nodes["first_edge"], nodes["first_outward_edge"] = bounds[:-1:2], bounds[1::2]
    nodes["last_edge"] = bounds[2::2]

    edges = np.zeros(len(rank), EDGE)
    edges["buyer"], edges["fraction"] = network.buyer, network.fraction
    edges["capacity"], edges["unit_cost"] = model.capacity, model.unit_cost
    edges["travel_time"] = np.minimum(network.travel_time, periods)
    edges["late_row"] = -1
    edges["late_row"][network.late_edges] = np.arange(len(network.late_edges))

    nodes["nominal"] = model.mean_demand if is_networked(policy) else model.mean_flow
    if outlook:
        nodes["per_mean_flow"] = model.per_mean_flow
    nodes["cover_own"], nodes["cover_flow"] = network.cover_weights(policy)
    nodes["processing_time"] = np.minimum(network.processing_time, periods)
    nodes["review_period"], nodes["review_start"] = network.review_period, model.review_start
    nodes["pack"], nodes["on_order"] = model.order_multiple, model.first_on_order
    counts = np.array([len(node.orders) for node in model.stock_nodes])
    nodes["first_recorded"], nodes["recorded_count"] = counts.cumsum() - counts, counts
    recorded = np.array([order for node in model.stock_nodes for order in node.orders], float)

    processing = np.minimum(network.edge_processing, periods)
    _add_rings(nodes, "placed", network, processing)
    lateness = network.longest_lead_time - network.lead_time
    _add_rings(
        nodes, "arrival", network, np.maximum(edges["travel_time"] + lateness, _typed(model))
    )
    first_arrivals = [
        (amount, nodes["arrival_ring"][network.buyer[edge]] + period)
        for edge, amounts in model.in_transit.items()
        for period, amount in enumerate(amounts)
    ]
    order, stretches, factors = _order(network, groups, nodes, within)
    places = np.argsort(by_supplier)
    reroutes["edge"] = places[reroutes["edge"]]
    return Layout(
        nodes,
        edges[by_supplier],
        order.astype(np.uint32),
        stretches,
        factors,
        _outages(model, places),
        reroutes,
        recorded,
        np.array(first_arrivals, FACTOR),
        _outlook_records(outlook, model.scenario.gain),
    )


def _outlook_records(outlook: Outlook | None, gain: float) -> Any:
    table = np.empty(outlook.turn.shape if outlook else (0, 0), OUTLOOK)
    if outlook:
        table["push"] = (gain * outlook.move + (1 - gain) * outlook.gap)[:-1]
        table["expected"], table["scale"] = outlook.expected, outlook.scale
        table["turn"] = outlook.turn
        table["aside"] = NOT_ASIDE if outlook.aside is None else outlook.aside
    return table


def _typed(model: Model) -> Ints:
    """By edge, for how many periods goods are already on their way."""
    lengths = np.zeros(len(model.network.buyer), np.intp)
    lengths[list(model.in_transit)] = list(map(len, model.in_transit.values()))
    return lengths


def _add_rings(nodes: Any, name: str, network: Network, delays: Ints) -> None:
    """Each node's ring outlasts the longest delay on an edge into it."""
    longest = np.zeros(network.size, np.intp)
    np.maximum.at(longest, network.buyer, delays)
    lengths = 1 << np.frexp(longest)[1].astype(np.intp)
    nodes[f"{name}_ring"], nodes[f"{name}_mask"] = lengths.cumsum() - lengths, lengths - 1


def _outages(model: Model, places: Ints) -> Any:
    changes = [
        change
        for place, edge in zip(places.tolist(), model.scenario.edges, strict=True)
        for outage in edge.outages
        for change in ((outage.start, place, 1), (outage.start + outage.periods, place, -1))
    ]
    return np.array(sorted(changes), OUTAGE)


def _reroutes(model: Model, periods: int) -> Any:
    """A new fraction holds for the orders placed from its period on, which fall due later."""
    parts = [np.zeros(0, REROUTE)]
    for period, edges, fractions in model.rerouting.changes(periods):
        for row, delay in ((PLACED, 0), (FALLING_DUE, model.network.edge_processing[edges])):
            part = np.zeros(len(edges), REROUTE)
            part["period"], part["row"] = period + delay, row
            part["edge"], part["fraction"] = edges, fractions
            parts.append(part)
    changes = np.concatenate(parts, dtype=REROUTE)
    return changes[np.argsort(changes["period"], kind="stable")]


def _groups(network: Network, rerouted: Ints) -> Ints:
    """One order of the nodes serves the whole run, so it counts idle edges that come into use."""
    if not len(rerouted):
        return network.groups
    used = network.linking.copy()
    used[rerouted] = network.internal[rerouted]
    return cycle_groups(network.size, network.supplier[used], network.buyer[used])


def _order(network: Network, groups: Ints, nodes: Any, within: Flags) -> tuple[Ints, Any, Any]:
    """The nodes from the customers upstream, cut into stretches, and the cycles' LU factors."""
    sizes = np.bincount(groups)[groups]
    factorised = (sizes > 1) & (sizes <= SMALL_GROUP)
    turn, factors = np.arange(network.size), np.zeros(0, FACTOR)
    if factorised.any():
        turn, factors = _factorise(network, nodes, within & factorised[network.buyer])
    order = np.lexsort((turn, groups))
    kinds = np.where(sizes > 1, groups, -1)[order]
    firsts = np.flatnonzero(np.append(True, kinds[1:] != kinds[:-1]))
    stretches = np.zeros(len(firsts), STRETCH)
    stretches["first"], stretches["last"] = firsts, np.append(firsts[1:], network.size)
    stretches["cyclic"], stretches["factorised"] = kinds[firsts] >= 0, factorised[order[firsts]]
    return order, stretches, factors


def _factorise(network: Network, nodes: Any, within: Flags) -> tuple[Ints, Any]:
    """All cycles at once, as blocks of one matrix. B is an M-matrix, and needs no pivoting."""
    size = network.size
    places = (network.supplier[within], network.buyer[within])
    shares = sparse.csc_array((network.fraction[within], places), shape=(size, size))
    found = sparse.linalg.splu(
        sparse.csc_array(sparse.eye_array(size) - shares),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    turn = found.perm_c.astype(np.intp)
    node_at, both = np.argsort(turn), sparse.coo_array(found.L + found.U)
    kept = (both.row != both.col) & (both.data != 0)
    row, column = both.row[kept], both.col[kept]
    rank = 2 * node_at[row] + (column > row)
    by_row = np.argsort(rank, kind="stable")
    bounds = np.searchsorted(rank[by_row], np.arange(2 * size + 1))
    nodes["lower"], nodes["upper"], nodes["last_factor"] = bounds[:-1:2], bounds[1::2], bounds[2::2]
    nodes["pivot"] = 1 / found.U.diagonal()[turn]
    factors = np.zeros(len(rank), FACTOR)
    factors["node"], factors["weight"] = node_at[column][by_row], both.data[kept][by_row]
    return turn, factors
