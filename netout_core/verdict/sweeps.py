"""What a sweep comes to: its best value, or that cost is flat, or how cost moves."""

from dataclasses import dataclass
from math import isclose

from .. import wording
from ..comparing import SLIGHT_SHARE
from ..risk import VARIABLES, Sweep, SweepPoint, mean_of
from ..scenario import Labels, PolicyName
from ..tuning import required_percent
from .change import SLIGHT_FILL_RATE
from .service import slack

# The settings that a planner decides. The others are given, and their best value is no advice.
_DECIDED = ("fraction", "review_period", "min_order", "order_multiple")
# A dip in the cost over these only shows which demand the targets fit.
_OF_DEMAND = ("demand_level", "demand_spread")
# Two plans for one goal differ by this share of their holding cost, from the search alone.
_PLAN_NOISE = 0.02
_MOST_LISTED = 4


@dataclass(frozen=True)
class Conclusion:
    """`best` is the swept value to mark. There is none where cost is flat or only moves one way."""

    sentence: str
    best: float | None = None


def conclude(sweep: Sweep) -> Conclusion:
    """The networked policy's least cost, among the values that meet the goal if re-planned."""
    points = sorted((point for point in sweep.points if point.measures), key=lambda p: p.value)
    if len(points) < 2:
        return Conclusion("Fewer than two values could run, so there is nothing to compare.")
    points = [point for point in points if _service(point) is not None]
    if len(points) < 2:
        return Conclusion("No demand falls in the measured periods at these values.")
    return _CostCurve(sweep, points).conclusion()


def _service(point: SweepPoint, policy: PolicyName = "networked") -> float | None:
    return point.measures[policy]["fill_rate"].mean


class _CostCurve:
    def __init__(self, sweep: Sweep, points: list[SweepPoint]) -> None:
        self._sweep, self._points = sweep, points
        self._labels, self._variable = Labels(sweep.scenario), VARIABLES[sweep.setting.kind]
        self._goal = sweep.scenario.goal if sweep.replanned else None
        self._meeting = [point for point in points if self._meets_goal(point, "networked")]

    def conclusion(self) -> Conclusion:
        points = self._meeting or self._points
        best = min(points, key=self._cost)
        dearer = [point for point in points if self._is_dearer(point, best)]
        first, last = points[0], points[-1]
        is_decided = self._sweep.setting.kind in _DECIDED
        is_demand = self._sweep.setting.kind in _OF_DEMAND
        has_dip = first in dearer and last in dearer and not is_demand
        is_marked = has_dip or (is_decided and (bool(dearer) or len(points) == 1))
        if is_marked or len(points) == 1:
            finding = self._least(best, points, dearer)
        elif dearer:
            finding = self._movement(first, last)
        else:
            span, cost = self._span(first, last), self._money(best)
            finding = f"is flat {span}, at about {cost}: no value is clearly better."
        swept = self._sweep.setting.name(self._sweep.scenario)
        held = "" if self._sweep.replanned else " with the targets held"
        at_goal = " at the goal" if self._sweep.replanned and self._meeting else ""
        opening = f"As the {swept} varies{held}, the networked policy's cost{at_goal}"
        sentences = [f"{opening} {finding}", self._on_service(best, is_marked), self._on_local()]
        if is_marked and self._sweep.scenario.goal and not self._sweep.replanned:
            sentences.insert(
                1, "Held targets favour the value they were set for: re-plan to choose."
            )
        marked = best.value if is_marked and self._meeting else None
        return Conclusion(" ".join(filter(None, sentences)), marked)

    def _least(self, best: SweepPoint, points: list[SweepPoint], dearer: list[SweepPoint]) -> str:
        present = self._sweep.setting.present(self._sweep.scenario)
        now = next((p for p in points if present is not None and isclose(p.value, present)), None)

        def at(point: SweepPoint) -> str:
            return f"at {'the present ' * (point is now)}{self._value(point)}"

        said = f"is least {at(best)}: {self._money(best)}"
        if not dearer:
            return f"{said}."
        # Against the dearest value, a change would seem to save more than it does.
        other = now if now and now is not best else max(dearer, key=self._cost)
        said += f", against {self._money(other)} {at(other)}."
        if alike := [point for point in points if point is not best and point not in dearer]:
            said += f" It is about as low {self._where(alike, best)}."
        limits = (self._variable.least, self._variable.most)
        if best in (self._points[0], self._points[-1]) and best.value not in limits:
            said += " The range ends there, so a wider one may do better."
        return said

    def _movement(self, first: SweepPoint, last: SweepPoint) -> str:
        least = min(self._meeting or self._points, key=self._cost)
        if self._is_dearer(first, least) and self._is_dearer(last, least):
            ends = (
                f"{self._money(point)} at {self._value(point)}" for point in (first, least, last)
            )
            return "goes from {} down to {}, and up to {}.".format(*ends)
        if not self._is_dearer(first, last) and not self._is_dearer(last, first):
            worst = max(self._meeting or self._points, key=self._cost)
            return f"is highest at {self._value(worst)}: {self._money(worst)}."
        verb = "rises" if self._cost(last) > self._cost(first) else "falls"
        return (
            f"{verb} from {self._money(first)} at {self._value(first)} to {self._money(last)} at "
            f"{self._value(last)}."
        )

    def _on_service(self, best: SweepPoint, is_marked: bool) -> str:
        if self._goal:
            missing = [point for point in self._points if point not in self._meeting]
            goal = required_percent(self._goal.fill_rate)
            return f"It misses the goal of {goal} {self._where(missing)}." if missing else ""
        low, *_, high = sorted(self._points, key=lambda point: _service(point) or 0)

        def served(point: SweepPoint) -> str:
            return f"{wording.percent(_service(point))} at {self._value(point)}"

        if self._serves_as_well(_service(low), _service(high)):
            return f"It serves about {wording.percent(_service(best))} throughout."
        if is_marked:
            other = low if self._serves_as_well(_service(best), _service(high)) else high
            return f"It serves {served(best)}, against {served(other)}."
        return f"It serves between {served(low)} and {served(high)}."

    def _on_local(self) -> str:
        def does_as_well(point: SweepPoint) -> bool:
            serves = (
                self._meets_goal(point, "local")
                if self._goal and point in self._meeting
                else self._serves_as_well(_service(point, "local"), _service(point))
            )
            return serves and not self._is_dearer(point, point, "local")

        found = [point for point in self._points if does_as_well(point)]
        return f"The local policy does as well or better {self._where(found)}." if found else ""

    def _meets_goal(self, point: SweepPoint, policy: PolicyName) -> bool:
        if not (goal := self._goal):
            return True
        measure = "lowest_fill_rate" if goal.scope == "node" else "fill_rate"
        rate = point.measures[policy][measure]
        return (rate.high or rate.mean or 0) >= goal.fill_rate - slack(goal.fill_rate)

    @staticmethod
    def _serves_as_well(rate: float | None, other: float | None) -> bool:
        return (rate or 0) >= (other or 0) - SLIGHT_FILL_RATE

    def _cost(self, point: SweepPoint) -> float:
        return point.measures["networked"][self._sweep.cost_measure].mean or 0

    def _is_dearer(
        self, point: SweepPoint, other: SweepPoint, policy: PolicyName = "networked"
    ) -> bool:
        """Whether `policy` clearly costs more at `point` than the networked one at `other`."""
        own, others = point.run_costs[policy], other.run_costs["networked"]
        # A value that leaves nothing to chance has one run, which stands for all.
        runs = min(len(own), len(others)) if min(len(own), len(others)) > 1 else None
        excess = mean_of(own[:runs] - others[:runs])
        holding = other.measures["networked"]["holding_cost"].mean or 0
        slight = SLIGHT_SHARE * self._cost(other)
        if self._sweep.replanned:
            slight = max(slight / 2, _PLAN_NOISE * holding)
        is_clear = excess.low is None or excess.low > 0
        return is_clear and (excess.mean or 0) > slight + 1e-9

    def _where(self, points: list[SweepPoint], beside: SweepPoint | None = None) -> str:
        """Such as "at 20% and 40%", "from 2 to 6" or "throughout". `beside` may fill a gap."""
        places = sorted(self._points.index(point) for point in filter(None, (*points, beside)))
        if len(points) == len(self._points):
            return "throughout"
        if len(points) > 2 and places[-1] - places[0] == len(places) - 1:
            return self._span(self._points[places[0]], self._points[places[-1]])
        if len(points) > _MOST_LISTED:
            return f"at {len(points)} of the {len(self._points)} values"
        *some, last = map(self._value, points)
        return f"at {', '.join(some)} and {last}" if some else f"at {last}"

    def _span(self, first: SweepPoint, last: SweepPoint) -> str:
        return f"from {self._value(first)} to {self._value(last)}"

    def _value(self, point: SweepPoint) -> str:
        unit = self._variable.unit
        if unit == "periods":
            return self._labels.length(round(point.value))
        if unit == "share":
            return f"{100 * point.value:.3g}%"
        figure = f"{point.value:,.4g}" if point.value < 1000 else f"{point.value:,.0f}"
        if unit == "goods":
            return self._labels.quantity(figure)
        return self._labels.money(figure) if unit == "money" else figure

    def _money(self, point: SweepPoint) -> str:
        return self._labels.figure("cost", self._cost(point))
