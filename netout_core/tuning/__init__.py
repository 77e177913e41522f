"""Choosing each policy's targets."""

from .best_targets import TUNING_MEASURES, Tuning, TuningReport, tune
from .service_curve import ServiceCurve, service_curve

__all__ = ["TUNING_MEASURES", "ServiceCurve", "Tuning", "TuningReport", "service_curve", "tune"]
