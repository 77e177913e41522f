"""The paper's results on random meshes, against matrices built here from the scenario alone."""

import itertools

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model, Network
from netout_core.simulation.policies import NetworkedPolicy
from tests.builders import chain, constant, network, with_demand
from tests.support import random_mesh, random_mesh_data

meshes = pytest.mark.parametrize(("seed", "cyclic"), [*itertools.product(range(15), [False, True])])


def delay_matrices(scenario):
    """B_j by (j, node, node)."""
    nodes = {node.id: node for node in scenario.stock_nodes}
    place = {name: index for index, name in enumerate(nodes)}
    matrices = np.zeros((max(e.lead_time for e in scenario.edges) + 1, len(nodes), len(nodes)))
    for edge in scenario.edges:
        buyer = place[edge.buyer]
        matrices[edge.lead_time, buyer, buyer] += edge.fraction
        if edge.supplier in nodes:
            delay = nodes[edge.supplier].processing_time
            matrices[delay, place[edge.supplier], buyer] -= edge.fraction
    return matrices


def positions(run, matrices):
    """x(k) + Σ_{i≥1} Σ_{j≥i} B_j u(k − i)."""
    position = run.stock.copy()
    for ago in range(1, len(matrices)):
        position[ago:] += run.orders[: len(position) - ago] @ matrices[ago:].sum(axis=0).T
    return position


def with_random_stocks(data, seed, highest):
    rng = np.random.default_rng(seed)
    for node in data["nodes"][:-2]:
        node.update(target=100, initial_stock=float(rng.uniform(0, highest)))
    return netout.load(data)


@meshes
def test_theorem_1_orders_are_last_periods_demand_carried_upstream(seed, cyclic):
    scenario = with_random_stocks(random_mesh_data(seed, cyclic=cyclic), seed, highest=100)
    run = netout.simulate(scenario, "networked")
    balance = delay_matrices(scenario).sum(axis=0)
    np.testing.assert_allclose(run.orders[1:] @ balance.T, run.demand[:-1], atol=1e-8)


@meshes
def test_the_position_is_the_target_less_last_periods_demand(seed, cyclic):
    data = random_mesh_data(seed, cyclic=cyclic, negative_orders=True)
    scenario = with_random_stocks(data, seed, highest=400)
    run = netout.simulate(scenario, "networked")
    position = positions(run, delay_matrices(scenario))
    np.testing.assert_allclose(position[1:], run.targets - run.demand, atol=1e-8)


@pytest.mark.parametrize("policy", ["networked", "local"])
@meshes
def test_stock_follows_the_balance_equation(seed, cyclic, policy):
    scenario = with_random_stocks(random_mesh_data(seed, cyclic=cyclic), seed, highest=400)
    run = netout.simulate(scenario, policy)
    change = -run.demand
    for delay, matrix in enumerate(delay_matrices(scenario)):
        change[delay:] += run.orders[: len(change) - delay] @ matrix.T
    np.testing.assert_allclose(np.diff(run.stock, axis=0), change, atol=1e-8)


@meshes
def test_the_steady_state_is_the_target_less_the_cover_of_demand(seed, cyclic):
    data = with_demand(random_mesh_data(seed, cyclic=cyclic), constant(7 + seed))
    scenario = with_random_stocks(data, seed, highest=100)
    run, matrices = netout.simulate(scenario, "networked"), delay_matrices(scenario)
    demand = run.demand[0]
    flow = np.linalg.solve(matrices.sum(axis=0), demand)
    cover = demand + sum(delay * matrix for delay, matrix in enumerate(matrices)) @ flow
    np.testing.assert_allclose(run.stock[-1], run.targets - cover, atol=1e-8)
    np.testing.assert_allclose(Model(scenario).bound("networked"), cover, atol=1e-8)


@meshes
def test_the_bound_leaves_no_backlog_and_no_smaller_target_does(seed, cyclic):
    data = random_mesh_data(seed, cyclic=cyclic, periods=60)
    for edge in data["edges"]:
        edge["lead_time"] = max(edge["lead_time"], 2)  # no processing time exceeds it
    for node in data["nodes"]:
        if "demand" in node:
            node["demand"]["max"] = 30
            node["demand"]["values"][-15:] = [30] * 15
    bounds = Model(netout.load(data)).bound("networked").clip(0)
    for node, bound in zip(data["nodes"], bounds.tolist(), strict=False):
        node.update(target=bound, initial_stock=0)
    settled = netout.simulate(netout.load(data), "networked").stock[10:]
    assert settled.min() > -1e-8
    np.testing.assert_allclose(settled[-1], 0, atol=1e-8)


def least_solution_by_search(shares, gap):
    """Try every set of ordering nodes, and keep the least of the solutions."""
    solutions = []
    for ordering in map(np.array, itertools.product([False, True], repeat=len(gap))):
        orders = np.zeros(len(gap))
        inner = shares[ordering][:, ordering]
        orders[ordering] = np.linalg.solve(np.eye(len(inner)) - inner, gap[ordering])
        if np.allclose(orders, np.maximum(gap + shares @ orders, 0), rtol=1e-11, atol=1e-9):
            solutions.append(orders)
    return np.min(solutions, axis=0)


def assert_least_solutions(scenario, gaps):
    graph = Network(scenario)
    wanted = [least_solution_by_search(graph.shares.toarray(), gap) for gap in gaps.T]
    found = NetworkedPolicy(graph, negative_orders=False).orders(gaps)
    np.testing.assert_allclose(found.T, wanted, rtol=1e-9, atol=1e-7)


@meshes
def test_the_floor_gives_the_least_solution(seed, cyclic):
    scenario = random_mesh(seed, cyclic=cyclic, size=6)
    assert_least_solutions(scenario, np.random.default_rng(seed).normal(0, 20, (6, 3)))


@pytest.mark.parametrize("leak", [0.1, 1e-2, 1e-4])
def test_the_floor_in_a_ring_that_gets_little_from_outside(leak):
    edges = [("b", "a", 1 - leak, 2), ("Source", "a", leak, 2), ("c", "b", 1, 2), ("a", "c", 1, 2)]
    scenario = network({name: {} for name in "abcd"}, [*edges, ("a", "d", 1, 2)])
    gaps = np.array([[5, -2, -1, -500], [5, -9, 3, -1], [-1, -1, -1, 4], [-1, -1, -1, -1.0]]).T
    assert_least_solutions(scenario, gaps)


@pytest.mark.parametrize("length", [100, 300, 2000])
def test_the_floor_in_a_deep_chain(length):
    gaps = np.random.default_rng(length).normal(0.5, 1, (length, 2))
    gaps[0] = -1000
    wanted = np.zeros((length + 1, 2))
    for stage, gap in enumerate(gaps):
        wanted[stage + 1] = np.maximum(gap + wanted[stage], 0)
    policy = NetworkedPolicy(Network(chain(length, constant(1))), negative_orders=False)
    np.testing.assert_allclose(policy.orders(gaps), wanted[1:], atol=1e-8)


def test_an_overstocked_shop_does_not_cancel_its_neighbours_order():
    nodes = {
        "Full": {"target": 10, "initial_stock": 90},
        "Empty": {"target": 30, "initial_stock": 0},
        "Depot": {"target": 50},
    }
    edges = [("Depot", "Full", 1, 2), ("Depot", "Empty", 1, 2), ("Source", "Depot", 1, 2)]
    assert netout.simulate(network(nodes, edges)).orders[0].tolist() == [0, 30, 30]


@pytest.mark.parametrize(("size", "cyclic"), [(50, False), (200, True), (3000, False)])
def test_every_solver_inverts_the_balance_matrix(size, cyclic):
    graph = Network(random_mesh(3, size=size, cyclic=cyclic, periods=1))
    demand = np.random.default_rng(size).random((size, 2))
    np.testing.assert_allclose(graph.balance @ graph.carried(demand), demand, atol=1e-8)
