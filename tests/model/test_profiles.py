import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model, draw, moments
from tests.builders import constant, normal, poisson, series, shop

FACTORS = [0.5, 2, 0]


@pytest.mark.parametrize(
    "demand",
    [
        poisson(40),
        normal(40, 5),
        {"kind": "negative_binomial", "mean": 40, "sd": 9},
        {"kind": "ar1", "mean": 40, "sd": 5, "correlation": 0.5},
        {"kind": "uniform", "low": 30, "high": 50},
    ],
    ids=lambda demand: demand["kind"],
)
def test_a_profile_scales_the_mean_and_the_variance(demand):
    scenario = shop(demand | {"profile": FACTORS}, periods=3)
    drawn = draw(Model(scenario), range(5000)).demand[:, 0]
    mean, sd = moments(scenario.stock_nodes[0].demand)
    assert drawn.mean(axis=1) == pytest.approx(mean * np.array(FACTORS), rel=0.02)
    assert drawn.var(axis=1) == pytest.approx(sd**2 * np.array(FACTORS), rel=0.08)


def test_a_profile_is_spread_over_a_cycle_that_is_not_whole():
    scenario = shop(constant(10, profile=[0, 2], profile_period=2.5), periods=6)
    assert netout.simulate(scenario).demand[:, 0] == pytest.approx([0, 16, 8, 8, 16, 0])


@pytest.mark.parametrize("anticipate", [False, True])
def test_recorded_values_are_faced_as_they_are(anticipate):
    spans = [{"start": 1, "reason": "freak"}]
    demand = series([4, 900, 6], profile=FACTORS, set_aside=spans)
    run = netout.simulate(shop(demand, periods=3, anticipate=anticipate, start="running"))
    assert run.demand[:, 0].tolist() == [4, 900, 6]


@pytest.mark.parametrize(
    ("span", "mean"),
    [
        ({"start": 1, "reason": "freak"}, 6),
        ({"start": 1, "reason": "freak", "counted": True}, 27),
        ({"start": 0, "periods": 2, "reason": "before_launch"}, 7),
        ({"start": 2, "reason": "stopped"}, 8),
        ({"start": 2, "periods": 9, "reason": "stopped"}, 0),
    ],
)
def test_a_series_takes_its_mean_from_the_periods_that_count(span, mean):
    scenario = shop(series([4, 90, 6, 8], set_aside=[span]))
    assert moments(scenario.stock_nodes[0].demand)[0] == mean
