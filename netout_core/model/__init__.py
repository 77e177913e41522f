"""A runnable scenario as arrays: the network, resolved defaults, and demand's draws."""

from .demand import any_random, draw_demand, draw_node, moments
from .network import Network, matrix_of, ranges
from .recurrence import accumulate
from .resolved import Model

__all__ = [
    "Model",
    "Network",
    "accumulate",
    "any_random",
    "draw_demand",
    "draw_node",
    "matrix_of",
    "moments",
    "ranges",
]
