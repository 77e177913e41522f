"""A runnable scenario as arrays: the network, resolved defaults, and the random draws."""

from .demand import any_random, draw_demand, draw_node, moments, score_loadings
from .draws import Draws, draw
from .network import Network, matrix_of
from .resolved import Model
from .run_in import forecast_memory, queueing_time, spare_capacity
from .solvers import SMALL_GROUP

__all__ = [
    "SMALL_GROUP",
    "Draws",
    "Model",
    "Network",
    "any_random",
    "draw",
    "draw_demand",
    "draw_node",
    "forecast_memory",
    "matrix_of",
    "moments",
    "queueing_time",
    "score_loadings",
    "spare_capacity",
]
