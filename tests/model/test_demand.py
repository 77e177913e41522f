import numpy as np
import pytest
from scipy import stats

from netout_core.model import Model, any_random, draw
from netout_core.model.demand import upper_estimate
from netout_core.model.quantiles import count_quantiles
from tests.builders import constant, network, normal, poisson, series, shop

RANDOM_KINDS = [
    (poisson(12), 12, 12**0.5),
    (normal(50, 8), 50, 8),
    ({"kind": "negative_binomial", "mean": 6, "sd": 5}, 6, 5),
    ({"kind": "ar1", "mean": 50, "sd": 8, "correlation": 0.6}, 50, 8),
    ({"kind": "uniform", "low": 4, "high": 16}, 10, 12**0.5),
]
random_kinds = pytest.mark.parametrize("demand", [demand for demand, *_ in RANDOM_KINDS], ids=str)


def draws(demand, replications=1, **settings):
    """By (period, replication)."""
    return draw(Model(shop(demand, **settings)), range(replications)).demand[:, 0]


@pytest.mark.parametrize(("demand", "mean", "sd"), RANDOM_KINDS, ids=str)
def test_draws_have_the_stated_moments_from_the_first_period_on(demand, mean, sd):
    drawn = draws(demand, 10_000, periods=3)
    np.testing.assert_allclose(drawn.mean(axis=1), mean, atol=0.04 * sd)
    np.testing.assert_allclose(drawn.std(axis=1), sd, rtol=0.04)
    assert upper_estimate(shop(demand).stock_nodes[0].demand) == pytest.approx(mean + 2 * sd)


@pytest.mark.parametrize("correlation", [-0.7, 0, 0.9])
def test_ar1_demand_has_its_correlation(correlation):
    demand = {"kind": "ar1", "mean": 50, "sd": 8, "correlation": correlation}
    path = draws(demand, periods=50_000)[:, 0]
    assert np.corrcoef(path[1:], path[:-1])[0, 1] == pytest.approx(correlation, abs=0.015)


@pytest.mark.parametrize("moving", [False, True])
@pytest.mark.parametrize("dispersion", [1, 1.5, 40])
@pytest.mark.parametrize("mean", [0.01, 3.0, 400.0, 1e7])
def test_count_quantiles_are_scipys(mean, dispersion, moving):
    chance = np.random.default_rng(1).random(200)
    law = stats.poisson(mean)
    if dispersion > 1:
        law = stats.nbinom(mean / (dispersion - 1), 1 / dispersion)
    found = count_quantiles(chance, np.full(200, mean) if moving else mean, dispersion)
    np.testing.assert_array_equal(found, law.ppf(chance))


@pytest.mark.parametrize(
    ("demand", "wanted"),
    [
        (series([3, 1, 4, 1, 5]), [3, 1, 4, 1]),
        (constant(5, start=2), [0, 0, 5, 5]),
        (constant(5, max=1), [5, 5, 5, 5]),
        (constant(5, trend=-2), [5, 3, 1, 0]),
        (constant(5, season={"period": 4, "amplitude": 7}), [5, 12, 5, 0]),
        (constant(5, events=[{"start": 1, "periods": 2, "factor": 3}]), [5, 15, 15, 5]),
        (
            series([1] * 4, events=[{"start": 1, "factor": 2}, {"start": 3, "factor": 3}]),
            [1, 2, 2, 6],
        ),
    ],
)
def test_fixed_paths_and_modifiers(demand, wanted):
    np.testing.assert_allclose(draws(demand, periods=4)[:, 0], wanted, atol=1e-12)
    assert not any_random(shop(demand, periods=4))


@random_kinds
def test_a_trend_moves_the_mean_of_random_demand(demand):
    rise = draws(demand | {"trend": 2}, 2000, periods=11) - draws(demand, 2000, periods=11)
    np.testing.assert_allclose(rise.mean(axis=1), 2 * np.arange(11), atol=0.4)


def test_demand_is_never_negative():
    assert draws(normal(1, 10), periods=200).min() == 0


def test_counts_that_grow_from_nothing_are_random():
    assert any_random(shop({"kind": "negative_binomial", "mean": 0, "sd": 0, "trend": 1}))


@random_kinds
def test_a_longer_run_only_adds_to_the_end(demand):
    np.testing.assert_array_equal(draws(demand, 3, periods=900)[:20], draws(demand, 3, periods=20))


def test_a_nodes_draws_depend_on_the_seed_and_on_that_node_alone():
    nodes = {"Other": {"demand": normal(50, 8)}, "Shop": {"demand": normal(50, 8)}}
    edges = [("Plant", "Other", 1, 2), ("Other", "Shop", 1, 5)]
    other, own = draw(Model(network(nodes, edges, periods=5000))).demand[..., 0].T
    np.testing.assert_array_equal(own, draws(normal(50, 8), periods=5000)[:, 0])
    reseeded = draws(normal(50, 8), periods=5000, seed=2)[:, 0]
    assert np.abs(np.corrcoef([own, other, reseeded]) - np.eye(3)).max() < 0.05


def test_replications_never_repeat_or_overlap_and_are_uncorrelated():
    drawn = draws(normal(100, 5), 400, periods=400)
    assert len(np.unique(drawn)) == drawn.size
    neighbours = np.corrcoef(drawn[:, 1:].ravel(), drawn[:, :-1].ravel())[0, 1]
    assert abs(neighbours) < 0.01
    assert drawn.mean(axis=1).std() == pytest.approx(5 / 20, rel=0.12)


@random_kinds
def test_a_replication_is_the_same_in_any_block(demand):
    scenario = shop(demand)
    np.testing.assert_array_equal(
        draw(Model(scenario), range(5, 9)).demand, draw(Model(scenario), range(9)).demand[..., 5:]
    )
