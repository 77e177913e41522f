"""What the user's edits did, against a pinned baseline. Each policy is judged by itself."""

from dataclasses import dataclass, replace

from .. import wording
from ..comparing import SLIGHT_SHARE
from ..scenario import POLICIES, Labels, PolicyName
from .measured import Measured

_NAMES = {"fill_rate": "service", "on_hand": "stock", "cost": "cost", "backlog": "backlog"}
# Two plans for one goal end this far apart.
SLIGHT_FILL_RATE = 0.003
_DOES = {1: "raises", -1: "lowers", 0: "barely moves"}
_GOES = {1: "rise", -1: "fall", 0: "stay"}

Signs = dict[PolicyName, int]


@dataclass(frozen=True)
class Change:
    """What a sentence calls the change, and the measures to report, most important first."""

    subject: str = "Your change"
    measures: tuple[str, ...] = ("fill_rate", "on_hand", "cost")

    def within(self, setting: str) -> "Change":
        return replace(self, subject=f"{setting}, {self.subject.lower()}")


def what_changed(
    change: Change, now: Measured, before: Measured, labels: Labels, same_draws: bool
) -> str:
    """The first measure that moved, with its figures, then the others in a word, and what
    happened on the road."""
    said = _on_the_shelves(change, now, before, labels, same_draws)
    return f"{said} {_on_the_road(now, before, labels, same_draws)}".strip()


def _on_the_shelves(
    change: Change, now: Measured, before: Measured, labels: Labels, same_draws: bool
) -> str:
    subject, measures = change.subject, change.measures
    signs = {
        name: {policy: _sign(name, policy, now, before, same_draws) for policy in POLICIES}
        for name in measures
    }
    first = next((name for name in measures if any(signs[name].values())), None)
    if first is None:
        *some, last = (_NAMES[name] for name in measures)
        names = f"{', '.join(some)} or {last}" if some else last
        return f"{subject} makes no clear difference to {names}."
    steps = {
        policy: " to ".join(labels.figure(first, at.mean(first, policy)) for at in (before, now))
        for policy in POLICIES
    }
    said = f"{subject} {_does(_NAMES[first], signs[first], steps)}."
    rest = {_NAMES[name]: signs[name] for name in measures if name != first}
    return f"{said} {_the_rest(rest).capitalize()}." if rest else said


def _on_the_road(now: Measured, before: Measured, labels: Labels, same_draws: bool) -> str:
    """Stock that only moved from the shelves onto the road must not pass for a saving.

    The policies move the same goods but for lost sales, so the figures are the networked one's.
    """
    if not all("in_transit" in at.network for at in (now, before)):
        return ""  # a backtest that an earlier release stored
    sentences = []
    if sign := _sign("in_transit", "networked", now, before, same_draws):
        old, new = (at.mean("in_transit", "networked") for at in (before, now))
        steps = f"{wording.number(old)} to {labels.quantity(wording.number(new))}"
        sentences.append(f"Goods in transit {_GOES[sign]} from {steps}.")
    old, new = (
        sum(at.mean(name, "networked") for name in ("cost", "transit_cost") if name in at.network)
        for at in (before, now)
    )
    if (new - old) * _sign("cost", "networked", now, before, same_draws) < 0:
        steps = " to ".join(labels.figure("cost", cost) for cost in (old, new))
        sentences.append(f"Counting the holding of goods in transit, cost goes from {steps}.")
    return " ".join(sentences)


def is_as_good(present: Measured, proposed: Measured, measure: str) -> bool:
    """Whether the proposal neither lowers `measure` nor raises service, under either policy."""
    return all(
        _sign(measure, policy, proposed, present, same_draws=True) >= 0
        and _sign("fill_rate", policy, proposed, present, same_draws=True) <= 0
        and not present.short[policy]
        for policy in POLICIES
    )


def _sign(name: str, policy: PolicyName, now: Measured, before: Measured, same_draws: bool) -> int:
    """Which way a measure moved, or 0 if too little to report. Other draws add their noise."""
    new, old = now.mean(name, policy), before.mean(name, policy)
    slight = SLIGHT_FILL_RATE if name == "fill_rate" else SLIGHT_SHARE * old
    if not same_draws:
        estimates = (at.network[name][policy] for at in (now, before))
        slight += sum(found.high - (found.mean or 0) for found in estimates if found.high)
    if abs(new - old) <= slight or wording.measure(name, new) == wording.measure(name, old):
        return 0
    return 1 if new > old else -1


def _does(name: str, signs: Signs, steps: dict[PolicyName, str]) -> str:
    lead, other = sorted(POLICIES, key=lambda policy: not signs[policy])
    if signs[lead] == signs[other]:
        return (
            f"{_DOES[signs[lead]]} {name}: {lead} from {steps[lead]}, {other} from {steps[other]}"
        )
    return (
        f"{_DOES[signs[lead]]} {name} under {lead} ({steps[lead]}), and {_DOES[signs[other]]} it "
        f"under {other} ({steps[other]})"
    )


def _the_rest(rest: dict[str, Signs]) -> str:
    every = {sign for signs in rest.values() for sign in signs.values()}
    if len(every) == 1 and len(rest) > 1:
        return f"{' and '.join(rest)} {_GOES[every.pop()]}"
    return ", and ".join(f"{name} {_goes(signs)}" for name, signs in rest.items())


def _goes(signs: Signs) -> str:
    if len(set(signs.values())) == 1:
        return f"{_GOES[signs['local']]}s"
    return " but ".join(f"{_GOES[sign]}s under {policy}" for policy, sign in signs.items() if sign)
