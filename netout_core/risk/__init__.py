"""Many runs: replications, intervals, fans and sweeps."""

from . import fans
from .fans import Fan
from .intervals import Estimate, Ratio, Totals, clear_sign, describe, mean_of
from .replications import (
    RISK_MEASURES,
    Risk,
    RiskComparison,
    compare_risk,
    monte_carlo,
    one_path_notices,
)
from .sweeps import MOST_VALUES, SWEEP_MEASURES, Sweep, SweepPoint, sweep
from .transit import edge_flows, in_transit, transit_measures, transit_weights
from .variables import VARIABLES, Setting, with_setting
from .work import Progress, part_of, replication_blocks

__all__ = [
    "MOST_VALUES",
    "RISK_MEASURES",
    "SWEEP_MEASURES",
    "VARIABLES",
    "Estimate",
    "Fan",
    "Progress",
    "Ratio",
    "Risk",
    "RiskComparison",
    "Setting",
    "Sweep",
    "SweepPoint",
    "Totals",
    "clear_sign",
    "compare_risk",
    "describe",
    "edge_flows",
    "fans",
    "in_transit",
    "mean_of",
    "monte_carlo",
    "one_path_notices",
    "part_of",
    "replication_blocks",
    "sweep",
    "transit_measures",
    "transit_weights",
    "with_setting",
]
