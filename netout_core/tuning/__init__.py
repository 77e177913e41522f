"""Choosing each policy's targets."""

from .best_targets import TUNING_MEASURES, Tuning, TuningReport, tune
from .planning import Plan, make_plan, plan, planning_seconds
from .service_curve import ServiceCurve, service_curve

__all__ = [
    "TUNING_MEASURES",
    "Plan",
    "ServiceCurve",
    "Tuning",
    "TuningReport",
    "make_plan",
    "plan",
    "planning_seconds",
    "service_curve",
    "tune",
]
