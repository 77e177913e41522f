"""Running a policy: the engines, the measures, and playback."""

from . import cumulative, forecasts
from .engine import run_paths
from .forecasts import Forecaster
from .goods import DelayLine
from .metrics import NETWORK_MEASURES, NODE_MEASURES, Measures
from .playback import record
from .runs import SERIES, Comparison, Run, simulate

__all__ = [
    "NETWORK_MEASURES",
    "NODE_MEASURES",
    "SERIES",
    "Comparison",
    "DelayLine",
    "Forecaster",
    "Measures",
    "Run",
    "cumulative",
    "forecasts",
    "record",
    "run_paths",
    "simulate",
]
