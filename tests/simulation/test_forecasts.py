import numpy as np
import pytest

import netout_core as netout
from netout_core.scenario import POLICIES, Exponential, MovingAverage
from netout_core.simulation import Forecaster
from tests.builders import constant, network, normal, shop, with_demand
from tests.support import random_mesh_data

AVERAGE = {"kind": "moving_average", "window": 3}
SMOOTHING = {"kind": "exponential", "alpha": 0.5}
policies = pytest.mark.parametrize("policy", POLICIES)


@pytest.mark.parametrize(
    ("forecast", "wanted"),
    [
        (MovingAverage(**AVERAGE), [0, 2, 6, 6, 4, 0]),
        (Exponential(**SMOOTHING), [0, 3, 7.5, 3.75, 1.875, 0.9375]),
    ],
)
def test_a_forecast_uses_only_earlier_periods(forecast, wanted):
    surprises = np.array([6.0, 12, 0, 0, 0, 99])
    forecaster, stepped = Forecaster(forecast, len(surprises), (1,)), []
    for period, surprise in enumerate(surprises):
        stepped.append(forecaster.departure[0])
        forecaster.observe(period, np.array([surprise]))
    np.testing.assert_allclose(stepped, wanted)


@policies
@pytest.mark.parametrize("forecast", [AVERAGE, SMOOTHING])
def test_a_forecast_restores_the_safety_stock_after_demand_doubles(forecast, policy):
    demand = constant(10, events=[{"start": 20, "factor": 2}])
    fixed, moving = (
        netout.simulate(shop(demand, 3, {"target": 45}, periods=80, forecast=chosen), policy)
        for chosen in (None, forecast)
    )
    assert fixed.stock[[20, 80], 0] == pytest.approx([5, -35])
    assert moving.stock[[20, 80], 0] == pytest.approx([5, 5])


@policies
def test_a_gain_closes_that_share_of_the_gap_in_each_period(policy):
    nodes = {"Shop": {"target": 64, "initial_stock": 0}}
    run = netout.simulate(network(nodes, [("Source", "Shop", 1, 3)], gain=0.25), policy)
    assert run.orders[:3, 0].tolist() == [16, 12, 9]


@policies
@pytest.mark.parametrize("seed", range(4))
def test_neither_moves_the_steady_state(seed, policy):
    data = with_demand(random_mesh_data(seed, periods=400), constant(9))
    plain, damped = (
        netout.simulate(netout.load(data | settings), policy)
        for settings in ({}, {"gain": 0.4, "forecast": {"kind": "exponential", "alpha": 0.2}})
    )
    np.testing.assert_allclose(damped.stock[-1], plain.stock[-1], atol=1e-6)
    assert np.abs(damped.orders - plain.orders).max() > 1


def test_orders_that_run_away_are_refused_in_words():
    nodes = {"a": {"demand": normal(10, 2)}, "b": {}}
    edges = [("b", "a", 0.9, 6), ("Source", "a", 0.1, 6), ("a", "b", 1, 6)]
    forecast = {"kind": "moving_average", "window": 1}
    scenario = network(nodes, edges, periods=2000, forecast=forecast, negative_orders=True)
    with pytest.raises(netout.ScenarioError, match="without bound under the local policy"):
        netout.simulate(scenario, "local")
