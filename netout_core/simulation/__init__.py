"""Running a policy: the two engines, the measures, and playback."""

from . import kernel
from .batch import Batch
from .engine import blocks, measure_batch, run_measures, run_paths
from .forecasts import Forecaster
from .metrics import COST_KINDS, NETWORK_MEASURES, NODE_MEASURES, Measures
from .playback import record
from .runs import SERIES, Comparison, Run, simulate

__all__ = [
    "COST_KINDS",
    "NETWORK_MEASURES",
    "NODE_MEASURES",
    "SERIES",
    "Batch",
    "Comparison",
    "Forecaster",
    "Measures",
    "Run",
    "blocks",
    "kernel",
    "measure_batch",
    "record",
    "run_measures",
    "run_paths",
    "simulate",
]
