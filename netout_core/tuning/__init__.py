"""Choosing each policy's targets."""

from .backtest import Backtest
from .best_targets import TUNING_MEASURES, Tuning, TuningReport, tune
from .headline import required_percent
from .horizon import is_recorded
from .planning import Plan, make_plan, planning_seconds
from .service_curve import ServiceCurve, service_curve
from .stand_ins import SafetyFactors, safety_factors, with_stand_ins

__all__ = [
    "TUNING_MEASURES",
    "Backtest",
    "Plan",
    "SafetyFactors",
    "ServiceCurve",
    "Tuning",
    "TuningReport",
    "is_recorded",
    "make_plan",
    "planning_seconds",
    "required_percent",
    "safety_factors",
    "service_curve",
    "tune",
    "with_stand_ins",
]
