"""What may be said of a comparison, in words."""

from .sentences import better, verdict

__all__ = ["better", "verdict"]
