"""What a supplier's outage does to customers, and which supplier would hurt most."""

from .outages import with_outage
from .results import Failure, Impact, StressTest
from .sentences import who_runs_short
from .shortfalls import Shortfall, clearly_more, shortfalls_of_only_outage
from .stress_test import stress, worst_outage

__all__ = [
    "Failure",
    "Impact",
    "Shortfall",
    "StressTest",
    "clearly_more",
    "shortfalls_of_only_outage",
    "stress",
    "who_runs_short",
    "with_outage",
    "worst_outage",
]
