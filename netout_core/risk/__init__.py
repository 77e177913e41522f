"""Many runs: replications, intervals, fans and sweeps."""

from . import fans
from .fans import Fan
from .intervals import Estimate, Ratio, Totals, clear_sign, describe
from .replications import (
    RISK_MEASURES,
    Risk,
    RiskComparison,
    compare_risk,
    monte_carlo,
    one_path_notices,
)
from .sweeps import MOST_VALUES, SWEEP_MEASURES, SweepPoint, sweep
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
    "SweepPoint",
    "Totals",
    "clear_sign",
    "compare_risk",
    "describe",
    "fans",
    "monte_carlo",
    "one_path_notices",
    "part_of",
    "replication_blocks",
    "sweep",
    "with_setting",
]
