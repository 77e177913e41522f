"""Choosing each policy's targets."""

from .best_targets import Tuning, TuningReport, tune
from .service_curve import ServiceCurve, service_curve

__all__ = ["ServiceCurve", "Tuning", "TuningReport", "service_curve", "tune"]
