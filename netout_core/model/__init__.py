"""A runnable scenario as arrays: the network, resolved defaults, and the random draws."""

from .choices import is_networked, smoothing_of
from .demand import (
    any_random,
    counted_periods,
    draw_node,
    expected_path,
    has_pattern,
    moments,
    profile_factors,
    score_loadings,
)
from .draws import Draws, draw
from .network import Network
from .recurrence import accumulate
from .resolved import Model
from .run_in import queueing_time, settling_time, spare_capacity
from .solvers import SMALL_GROUP, for_any_network, solve_once

__all__ = [
    "SMALL_GROUP",
    "Draws",
    "Model",
    "Network",
    "accumulate",
    "any_random",
    "counted_periods",
    "draw",
    "draw_node",
    "expected_path",
    "for_any_network",
    "has_pattern",
    "is_networked",
    "moments",
    "profile_factors",
    "queueing_time",
    "score_loadings",
    "settling_time",
    "smoothing_of",
    "solve_once",
    "spare_capacity",
]
