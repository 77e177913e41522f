"""Choosing each policy's targets: the base-stock levels that inventory positions are ordered up to.

`planning` and `best_targets` are the ways in. They use `problem` for what to plan for, and then
`search` where demand is drawn from a distribution, or `history` where it is recorded.
"""

from .best_targets import TUNING_MEASURES, Tuning, TuningReport, tune
from .history.against_rule import AgainstRule, range_against_rule
from .history.backtest import Backtest, judge_range
from .history.learning import has_stopped
from .history.moves import Move, moves_sentence
from .planning import Plan, make_plan, planning_seconds
from .problem.horizon import is_recorded
from .problem.settings import required_percent
from .provisional_targets import SafetyFactors, safety_factors, with_provisional_targets
from .service_curve import ServiceCurve, service_curve

__all__ = [
    "TUNING_MEASURES",
    "AgainstRule",
    "Backtest",
    "Move",
    "Plan",
    "SafetyFactors",
    "ServiceCurve",
    "Tuning",
    "TuningReport",
    "has_stopped",
    "is_recorded",
    "judge_range",
    "make_plan",
    "moves_sentence",
    "planning_seconds",
    "range_against_rule",
    "required_percent",
    "safety_factors",
    "service_curve",
    "tune",
    "with_provisional_targets",
]
