"""Where a forecast has moved the targets by the end of a run."""

import numpy as np

from ..arrays import Floats
from ..model import Model, draw
from ..scenario import PolicyName
from .engine import run_paths
from .forecasts import Forecaster


def next_targets(model: Model, policy: PolicyName) -> Floats:
    """What each node would order up to in the period after the last."""
    scenario, network = model.scenario, model.network
    if scenario.forecast is None:
        return model.targets(policy)
    draws = draw(model)
    signal = draws.demand[:, :, 0].copy()
    if policy == "local":
        asked = network.passed_up(run_paths(model, policy, draws).orders[:, :, 0].T)
        earlier = (model.mean_flow - model.mean_demand) * (scenario.start == "running")
        placed = np.arange(scenario.periods) - network.processing_time[:, None]
        due = np.take_along_axis(asked, np.maximum(placed, 0), axis=1)
        signal += np.where(placed < 0, earlier[:, None], due).T
    forecaster = Forecaster(scenario.forecast, scenario.periods, (network.size,))
    for period, surprise in enumerate(signal - network.signal(policy, model.mean_demand)):
        forecaster.observe(period, surprise)
    return model.targets(policy) + network.cover(policy, forecaster.departure)
