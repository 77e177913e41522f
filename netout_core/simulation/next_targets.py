"""Where a forecast and the pattern have moved the targets by the end of a run."""

from ..arrays import Floats
from ..model import Model, draw
from ..scenario import PolicyName
from .engine import run_paths
from .runs import Run


def next_targets(model: Model, policy: PolicyName) -> Floats:
    """What each node would order up to in the period after the last."""
    if not model.moves_targets:
        return model.targets(policy)
    last: Floats = Run(model, policy, run_paths(model, policy, draw(model))).moving_targets[-1]
    return last
