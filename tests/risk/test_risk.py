import tracemalloc

import numpy as np
import pytest
from scipy import stats

import netout_core as netout
from netout_core.budget import cores
from netout_core.model import Model, draw
from netout_core.risk import Estimate, Setting, clear_sign, compare_risk, describe, sweep, work
from netout_core.risk.intervals import RunningMean
from netout_core.simulation import Measures, run_measures, run_paths
from tests.builders import constant, network, normal, poisson, shop
from tests.serial_chains import Chain
from tests.support import case

MESH = netout.load(case("five-node-mesh") | {"shortage": "backorder"})


def test_intervals_cover_the_exact_values_about_95_times_in_100():
    units = np.arange(200)
    left = [stats.poisson.pmf(units, 5 * span) @ np.maximum(19 - units, 0) for span in (2, 3)]
    exact = {
        "on_hand": left[1],
        "cost": Chain(5, [2], [1], 10).cost([19]),
        "fill_rate": (left[0] - left[1]) / 5,
    }
    covered = dict.fromkeys(exact, 0)
    for seed in range(400):
        settings = {"periods": 300, "warmup": 5, "seed": seed, "shortage": "backorder"}
        risk = netout.monte_carlo(shop(poisson(5), 2, {"target": 19}, **settings), "local", 12)
        for name, value in exact.items():
            covered[name] += getattr(risk, name).low <= value <= getattr(risk, name).high
    # 2.5 standard deviations of a binomial count, either way from 380.
    assert all(369 <= count <= 391 for count in covered.values()), covered


LUMPY = {"kind": "negative_binomial", "mean": 1, "sd": 5}


def lumpy_shop(seed=1):
    return shop(LUMPY, 2, {"target": 25}, shortage="backorder", start="running", seed=seed)


def test_a_network_of_one_shop_serves_what_that_shop_serves(monkeypatch):
    monkeypatch.setattr(work, "_MOST_BLOCK_CELLS", 20_000)
    model = Model(lumpy_shop())
    runs = run_measures(model, "local", draw(model, range(2000)), variances=True)
    pooled = runs.served.sum() / runs.demanded.sum()
    assert np.nanmean(runs.total("fill_rate")) > pooled + 0.05
    risk = netout.monte_carlo(lumpy_shop(), "local", 2000)
    assert [risk.fill_rate.mean, *risk.node_fill_rate] == pytest.approx([pooled] * 2)
    residuals = (runs.served - pooled * runs.demanded)[0] / runs.demanded.mean()
    reach = stats.ttest_1samp(residuals, 0).confidence_interval().high
    found = [risk.fill_rate.high - pooled, *risk.node_means["fill_rate_reach"]]
    assert found == pytest.approx([reach] * 2)
    swept = sweep(lumpy_shop(), Setting("lead_time", 0), [2], 2000).points[0].measures["local"]
    assert swept["fill_rate"].mean == pytest.approx(pooled)
    swings = runs.order_variance.sum() / runs.carried_variance.sum()
    assert swept["amplification"].mean == pytest.approx(swings)


def test_a_lumpy_fill_rates_interval_covers_the_long_run_figure():
    long_run = netout.monte_carlo(lumpy_shop(0), "local", 40_000).fill_rate.mean
    rates = [netout.monte_carlo(lumpy_shop(s), "local", 200).fill_rate for s in range(1, 101)]
    assert 89 <= sum(rate.low <= long_run <= rate.high for rate in rates) <= 99


def test_the_difference_of_two_fill_rates_is_that_of_the_pooled_ones():
    nodes = {"Depot": {"target": 10}, "Shop": {"target": 25, "demand": LUMPY}}
    edges = [("Port", "Depot", 1, 8), ("Depot", "Shop", 1, 2)]
    risk = compare_risk(network(nodes, edges, shortage="backorder", start="running"), 300)
    gap = risk["networked"].fill_rate.mean - risk["local"].fill_rate.mean
    assert gap > 0.001
    assert risk.difference["fill_rate"].mean == pytest.approx(gap)


def test_blocks_give_what_all_replications_at_once_would(monkeypatch):
    monkeypatch.setattr(work, "_MOST_BLOCK_CELLS", 2_000)
    comparison, model = compare_risk(MESH, 45), Model(MESH)
    costs = []
    for policy, risk in comparison.risks.items():
        paths = run_paths(model, policy, draw(model, range(45)))
        costs.append(Measures(model, paths.sums).total("cost"))
        wanted = stats.ttest_1samp(costs[-1], 0).confidence_interval()
        assert (risk.cost.low, risk.cost.high) == pytest.approx(wanted)
        short = paths.stock[16:] < -1e-6
        np.testing.assert_allclose(risk.stockout_chance, short.any(axis=0).mean(axis=1))
        np.testing.assert_allclose(risk.short_share, short.mean(axis=(0, 2)))
        assert risk.any_stockout_chance == pytest.approx(short.any(axis=(0, 1)).mean())
        served, demanded = (x[15:, :2].sum(axis=(0, 2)) for x in (paths.served, paths.demand))
        np.testing.assert_allclose(risk.node_fill_rate, [*served / demanded, *[np.nan] * 3])
        fan = np.quantile(paths.stock, risk.fan.quantiles, axis=2)
        np.testing.assert_allclose(risk.fan.stock, fan, atol=1e-4)
    paired = comparison.difference["cost"]
    assert (paired.low, paired.high) == pytest.approx(stats.ttest_rel(*costs).confidence_interval())


def test_the_first_replication_is_the_simulated_run():
    risk = netout.monte_carlo(MESH, "local", replications=1)
    assert risk.cost == Estimate(pytest.approx(netout.simulate(MESH, "local").metrics["cost"]))
    assert "no interval" in risk.notices[0]


def test_with_the_papers_targets_only_the_local_policy_usually_runs_short():
    comparison = compare_risk(netout.load(case("five-node-mesh")), 1000)
    assert comparison["local"].any_stockout_chance == 1
    assert 0.005 < comparison["networked"].any_stockout_chance < 0.04
    assert clear_sign(comparison.difference["cost"]) == -1


def test_the_difference_shows_where_the_local_policy_wins():
    assert clear_sign(compare_risk(MESH, 200).difference["cost"]) == 1


def test_policies_that_act_alike_show_no_clear_difference():
    comparison = compare_risk(shop(normal(20, 6), shortage="backorder"), 50)
    assert not any(map(clear_sign, comparison.difference.values()))


def test_an_interval_that_spans_zero_is_no_clear_difference():
    fields = {"target": 25, "local_target": 26}
    comparison = compare_risk(shop(poisson(5), fields=fields, shortage="backorder"), 10)
    cost = comparison.difference["cost"]
    assert cost.low < 0 < cost.high
    assert (clear_sign(comparison.difference["fill_rate"]), clear_sign(cost)) == (-1, 0)


@pytest.mark.parametrize("scenario", [netout.load(case("backorder")), shop(constant(4))])
def test_demand_with_one_path_gets_no_interval(scenario):
    comparison = compare_risk(scenario, 1000)
    assert comparison.replications == 1
    assert "only one path" in comparison.notices[0]
    for figures in comparison.to_dict().values():
        assert all(value["low"] is None is value["high"] for value in figures.values())
    assert comparison["local"].cost.mean == netout.simulate(scenario, "local").metrics["cost"]


def test_memory_stays_bounded_as_replications_grow():
    def peak(replications):
        tracemalloc.start()
        netout.monte_carlo(shop(normal(20, 4), periods=200), replications=replications)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    # On threads, the peak would depend on how their blocks happen to overlap.
    with cores(1):
        assert peak(16_000) < 1.1 * peak(2_400)


def test_fans_show_the_chosen_or_the_most_troubled_nodes():
    nodes = {f"n{place}": {"demand": poisson(5), "target": 99} for place in range(20)}
    nodes["n17"]["target"] = 5
    scenario = network(nodes, [("Source", name, 1, 2) for name in nodes], periods=1000)
    fan = compare_risk(scenario, 4)["local"].fan
    assert "n17" in fan.nodes
    assert fan.stock.shape == (5, len(fan.periods), 12)
    assert len(fan.periods) <= 400
    assert compare_risk(scenario, 4, fan_nodes=["n3"])["local"].fan.nodes == ["n3"]
    with pytest.raises(netout.ScenarioError, match='no stock node "Source"'):
        compare_risk(scenario, 4, fan_nodes=["Source"])


def test_progress_rises_to_the_end():
    shares = []
    compare_risk(MESH, 2000, shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert len(shares) > 5


@pytest.mark.parametrize("replications", [0, -3, 2.5, "many", True, None, 10**9])
def test_a_bad_number_of_replications_is_refused(replications):
    with pytest.raises(netout.ScenarioError, match="replications"):
        netout.monte_carlo(MESH, replications=replications)


def test_an_unknown_policy_is_refused():
    with pytest.raises(netout.ScenarioError, match="Unknown policy"):
        netout.monte_carlo(MESH, "central")


def test_a_running_mean_skips_undefined_samples_and_survives_a_large_mean():
    mean = RunningMean()
    assert mean.estimate() == Estimate(None)
    for block in ([1, np.nan], [np.nan], [2, 3]):
        mean.add(1e12 + np.array(block))
    assert mean.estimate().high - 1e12 == pytest.approx(2 + 4.3027 / 3**0.5, abs=1e-3)


def test_estimates_in_words():
    assert describe("cost", Estimate(38.21, 38.0, 38.44)) == "38.2 (38.0 to 38.4)"
    assert describe("fill_rate", Estimate(0.98)) == "98.0%"
    assert describe("fill_rate", Estimate(-0.012), difference=True) == "−1.20 points"
    noise, real = Estimate(3.9e-6, -1.4e-4, 1.6e-4), Estimate(3e-5, 2e-5, 4e-5)
    assert describe("fill_rate", noise, difference=True) == "0 points (−0.01 to 0.02)"
    assert describe("fill_rate", real, difference=True) == "0.003 points (0.002 to 0.004)"
