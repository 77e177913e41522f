"""What a supplier's outage does to customers, and which supplier would hurt most."""

from .one_outage import outage_headline
from .outages import with_outage
from .results import Failure, Impact, StressTest
from .sentences import fate_of
from .shortfalls import Shortfall
from .stress_test import stress

__all__ = [
    "Failure",
    "Impact",
    "Shortfall",
    "StressTest",
    "fate_of",
    "outage_headline",
    "stress",
    "with_outage",
]
