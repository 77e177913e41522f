"""What a history of sales says of coming demand. It knows nothing of policies or targets."""

from .drift import best_forecast, evidence_of_drift, is_drifting

__all__ = ["best_forecast", "evidence_of_drift", "is_drifting"]
