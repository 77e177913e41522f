"""What each of the format's choices means for a run.

Both engines ask here, so neither can take a new choice for an old one. The type checker finds a
case that is missing, and a run stops at it.
"""

from typing import NamedTuple, assert_never

from ..scenario import Exponential, Forecast, MovingAverage, PolicyName, Scenario


class Smoothing(NamedTuple):
    """The newest period's `weight`, and the `window` after which it drops out, or 0 if it fades."""

    weight: float
    window: int


class ShortageRule(NamedTuple):
    ships_regardless: bool = False
    loses_sales: bool = False


def smoothing_of(forecast: Forecast) -> Smoothing:
    match forecast:
        case MovingAverage():
            return Smoothing(1 / forecast.window, forecast.window)
        case Exponential():
            return Smoothing(forecast.alpha, 0)
        case _:
            assert_never(forecast)


def shortage_rule(scenario: Scenario) -> ShortageRule:
    match scenario.shortage:
        case "linear":
            return ShortageRule(ships_regardless=True)
        case "backorder":
            return ShortageRule()
        case "lost_sales":
            return ShortageRule(loses_sales=True)
        case _:
            assert_never(scenario.shortage)


def is_networked(policy: PolicyName) -> bool:
    match policy:
        case "networked":
            return True
        case "local":
            return False
        case _:
            assert_never(policy)


def starts_running(scenario: Scenario) -> bool:
    match scenario.start:
        case "running":
            return True
        case "typed":
            return False
        case _:
            assert_never(scenario.start)
