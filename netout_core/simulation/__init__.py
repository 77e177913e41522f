"""Running a policy: the two engines, the measures, and playback."""

from . import kernel
from .batch import Batch
from .engine import blocks, measure_batch, run_measures, run_paths
from .forecasts import Forecaster
from .metrics import COST_KINDS, NODE_MEASURES, Measures
from .next_targets import next_levels, next_targets
from .outlook import demand_forecast
from .playback import record
from .runs import SERIES, Comparison, Run, simulate
from .seats import Ledger, keep_ledger

__all__ = [
    "COST_KINDS",
    "NODE_MEASURES",
    "SERIES",
    "Batch",
    "Comparison",
    "Forecaster",
    "Ledger",
    "Measures",
    "Run",
    "blocks",
    "demand_forecast",
    "keep_ledger",
    "kernel",
    "measure_batch",
    "next_levels",
    "next_targets",
    "record",
    "run_measures",
    "run_paths",
    "simulate",
]
