"""What a history of sales says of coming demand. It knows nothing of policies or targets."""

from .drift import is_drifting
from .history import CYCLES, PERIODS_IN_YEAR, History, quotient
from .levels import start_periods
from .pattern import Profiles, best_season, best_smoothing, out_of_sample_sales
from .seasons import Season
from .spans import find_spans, runs_of

__all__ = [
    "CYCLES",
    "PERIODS_IN_YEAR",
    "History",
    "Profiles",
    "Season",
    "best_season",
    "best_smoothing",
    "find_spans",
    "is_drifting",
    "out_of_sample_sales",
    "quotient",
    "runs_of",
    "start_periods",
]
