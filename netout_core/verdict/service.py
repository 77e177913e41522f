"""When two fill rates are alike, and when one misses its goal. Chance alone is no miss."""

import numpy as np

from ..arrays import Flags, Floats
from ..scenario import Goal

# A fill rate counts as on its goal within this, or within this share of what the goal leaves unmet.
_MOST_SLACK = 0.007
_SLACK_SHARE = 0.35
# Two policies serve alike within this share of that slack.
_GAP_SHARE = 0.7
# Above this, service no longer tells a target that is needed from one that is far too high.
SATURATED = 0.9995
# A goal for the network lets some shops serve less, but not with this many times its unmet share.
_FAR_BELOW = 2
_USUAL_GOAL = Goal(fill_rate=0.98, scope="network")


def slack(fill_rate: float) -> float:
    return min(_MOST_SLACK, _SLACK_SHARE * (1 - fill_rate))


def serve_alike(low: float, high: float) -> bool:
    return high < SATURATED and high - low <= _GAP_SHARE * slack(low)


def short_shops(goal: Goal | None, rates: Floats, reach: Floats | float = 0) -> Flags:
    """The nodes whose customers wait clearly more than the goal, or else the usual one, allows.

    `reach` is half of each rate's interval.
    """
    rate, scope = (goal := goal or _USUAL_GOAL).fill_rate, goal.scope
    floor = rate - slack(rate) if scope == "node" else 1 - _FAR_BELOW * (1 - rate)
    return np.asarray(rates + np.nan_to_num(reach) < floor)
