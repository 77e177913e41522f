import numpy as np
import pytest

import netout_core as netout
from netout_core.scenario import POLICIES
from netout_core.tuning import make_plan
from tests.builders import network, poisson, series, with_demand
from tests.support import ROOT, public_data
from tests.tuning.histories import depot_with, with_values
from tests.tuning.networks import long_run
from tests.tuning.sales import means_afterwards


def true_rates(planned, demand):
    true = netout.load(with_demand(planned.to_dict(), demand))
    return [long_run(true, policy, runs=16)[0].mean() for policy in POLICIES]


def drifting(seed, shops=8, periods=160):
    rng = np.random.default_rng(seed)
    return rng.poisson(40 * np.exp(rng.normal(0, 0.04, periods).cumsum()), (shops, periods))


@pytest.mark.parametrize(("mean", "goal"), [(20, 0.98), (20, 0.9), (0.7, 0.95)])
def test_plans_from_steady_histories_average_their_goal(mean, goal):
    rng = np.random.default_rng(1)
    plans = [netout.plan(depot_with(rng.poisson(mean, (6, 104))), goal) for _ in range(8)]
    assert all(planned.forecast is None for planned in plans)
    for rate in np.mean([true_rates(planned, poisson(mean)) for planned in plans], axis=0):
        assert goal - 0.007 < rate < goal + 0.025


def test_tuning_a_steady_history_is_no_fit_to_luck_and_promises_no_range():
    scenario = netout.load(ROOT / "tests" / "tuning" / "faults" / "steady-history.json")
    tuning = netout.tune(scenario, fill_rate=0.98)
    assert true_rates(tuning.scenario, poisson(20)) == pytest.approx([0.985] * 2, abs=0.008)
    assert tuning.notices[-1] == tuning.backtest.sentence
    served = tuning.backtest.served["local"]
    assert served.fill_rate.mean == pytest.approx(tuning.reports["local"].fill_rate.mean)
    assert (served.fill_rate.low, served.fill_rate.high) == (None, None)


def test_drifting_sales_get_a_forecast_and_hold_up_afterwards():
    rates = []
    for seed in range(6):
        sales = drifting(seed)
        planned = netout.plan(depot_with(sales[:, :110]), 0.98, "network")
        assert planned.forecast.kind == "exponential"
        assert planned.stock_nodes[0].demand.mean == pytest.approx(sales[0, :110].mean(), rel=1e-5)
        later = with_values(
            planned, {f"Shop {n}": row.tolist() for n, row in enumerate(sales)}, 110
        )
        rates.append([netout.simulate(later, policy).metrics["fill_rate"] for policy in POLICIES])
    assert np.mean(rates, axis=0).min() > 0.975


def test_the_backtest_is_the_plan_of_the_earlier_periods_on_the_later():
    """So it cannot have looked ahead, through the means or the forecast either."""
    sales = drifting(3, periods=120)
    sales[0, 80:] *= 3
    backtest = make_plan(depot_with(sales), 0.98, "node").backtest
    assert backtest.periods == range(80, 120)
    values = {f"Shop {n}": row.tolist() for n, row in enumerate(sales)}
    earlier = with_values(netout.plan(depot_with(sales[:, :80])), values, 80)
    for policy, served in backtest.served.items():
        metrics = netout.simulate(earlier, policy).metrics
        assert served.fill_rate.mean == pytest.approx(metrics["fill_rate"])
        assert served.on_hand == pytest.approx(metrics["on_hand"])
        assert "Shop 0" in served.missed
    assert not backtest.met
    assert backtest.sentence.startswith("Planned for 98% on the first 80 periods, networked served")
    assert '"Shop 0"' in backtest.sentence


def test_a_plan_takes_the_whole_history_and_nothing_of_an_earlier_plan():
    sales = drifting(4, shops=3)
    planned = netout.plan(depot_with(sales))
    assert netout.plan(planned) == planned
    window = {"kind": "moving_average", "window": 3}
    shorter = netout.plan(depot_with(sales, periods=30, warmup=10, forecast=window))
    assert (shorter.nodes, shorter.forecast) == (planned.nodes, planned.forecast)


@pytest.mark.parametrize("periods", [5, 12])
def test_a_very_short_history_still_gets_a_plan(periods):
    plan = make_plan(depot_with(np.random.default_rng(2).poisson(20, (3, periods))))
    assert (plan.backtest is None) == (periods < 9) == any("too short" in n for n in plan.notices)
    assert netout.simulate(plan.scenario).metrics["fill_rate"] > 0.95


def test_a_drawn_shop_beside_a_recorded_one_meets_its_own_goal():
    nodes = {"Old": {"demand": series(drifting(5)[0].tolist())}, "New": {"demand": poisson(15)}}
    edges = [("Depot", "Old", 1, 2), ("Depot", "New", 1, 2), ("Source", "Depot", 1, 3)]
    planned = netout.plan(network(nodes | {"Depot": {}}, edges, periods=160))
    for policy in POLICIES:
        assert netout.monte_carlo(planned, policy).node_fill_rate[1] == pytest.approx(
            0.98, abs=0.007
        )


def test_the_grocery_range_holds_up_over_the_next_year():
    found = means_afterwards(public_data("grocery-range").parent, "grocery-range")
    assert min(fill_rate for fill_rate, *_ in found.values()) >= 0.98
    assert found["networked"][1] <= 5400


def test_growing_seasonal_turnover_takes_little_stock():
    found = means_afterwards(public_data("retail-turnover").parent, "retail-turnover")
    fill_rate, _, periods_of_sales = found["networked"]
    assert fill_rate >= 0.975
    assert periods_of_sales <= 0.25


@pytest.mark.parametrize("weeks", [[20], [20, 25, 18], [0] * 50 + [20, 25]])
def test_a_history_too_short_to_plan_from_gives_no_plan(weeks):
    with pytest.raises(netout.ScenarioError, match=r"too short to plan from: it has [123] period"):
        netout.plan(depot_with(np.array([weeks, weeks])))
