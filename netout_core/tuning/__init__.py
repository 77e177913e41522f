"""Choosing each policy's targets."""

from .best_targets import TUNING_MEASURES, Tuning, TuningReport, tune
from .planning import Plan, make_plan, plan, planning_seconds
from .service_curve import ServiceCurve, service_curve
from .stand_ins import SafetyFactors, safety_factors, with_stand_ins

__all__ = [
    "TUNING_MEASURES",
    "Plan",
    "SafetyFactors",
    "ServiceCurve",
    "Tuning",
    "TuningReport",
    "make_plan",
    "plan",
    "planning_seconds",
    "safety_factors",
    "service_curve",
    "tune",
    "with_stand_ins",
]
