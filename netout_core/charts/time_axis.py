"""An axis of periods that reads as dates. Its values stay the periods' numbers."""

import math
from typing import Any

from ..scenario import Labels

# The dates are sent with every edit. A longer run gets them only for the periods that have ticks.
_MOST_NAMED = 1_100


def time_title(labels: Labels) -> str:
    return "week of" if labels.has_dates and labels.noun == "week" else labels.noun


def date_ticks(labels: Labels, most: int = 4) -> dict[str, Any]:
    """What to add to the axis. Plotly swaps the names in for ticks and hover, at any zoom."""
    periods = labels.scenario.periods
    if not labels.has_dates:
        return {}
    step = 10 ** max(math.ceil(math.log10(periods / _MOST_NAMED)), 0)
    names = {str(k): labels.date_text(k) for k in range(0, periods + 1, step)}
    return {
        "labelalias": names,
        "tickformat": "~f",
        "hoverformat": "~f",
        "nticks": most,
        "tickangle": 0,
        # A date starts at its mark and stays under its own chart, clear of the one beside it.
        "ticks": "outside",
        "ticklen": 3,
        "ticklabelposition": "outside right",
        "ticklabeloverflow": "hide past domain",
    }
