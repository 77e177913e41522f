"""The linear system, exactly: variances, responses, caveats and Theorem 1."""

from .caveats import has_moving_mean, listed
from .responses import NoSteadyStateError, frequency_response, impulse_response
from .theorem import departure_from_theorem
from .variances import Analysis, PolicyAnalysis, analyze, analyze_model

__all__ = [
    "Analysis",
    "NoSteadyStateError",
    "PolicyAnalysis",
    "analyze",
    "analyze_model",
    "departure_from_theorem",
    "frequency_response",
    "has_moving_mean",
    "impulse_response",
    "listed",
]
