"""Where a forecast and the pattern have moved the targets by the end of a run."""

from ..arrays import Floats
from ..model import Model, draw
from ..scenario import POLICIES, PolicyName, SeriesDemand
from .engine import run_paths
from .runs import Run


def next_targets(model: Model, policy: PolicyName) -> Floats:
    """What each node would order up to in the period after the last."""
    if not model.moves_targets:
        return model.targets(policy)
    last: Floats = Run(model, policy, run_paths(model, policy, draw(model))).moving_targets[-1]
    return last


def next_levels(model: Model) -> dict[PolicyName, list[float]] | None:
    """Each node's order-up-to level for the period after the run. None unless recorded demand or a
    known pattern moves it."""
    scenario = model.scenario
    if not any(isinstance(node.demand, SeriesDemand) for node in scenario.stock_nodes):
        if not scenario.anticipate:
            return None
        # After drawn demand, the season is known, but where the forecast stands is chance.
        model = Model(scenario.model_copy(update={"forecast": None}))
    return {policy: next_targets(model, policy).round(2).tolist() for policy in POLICIES}
