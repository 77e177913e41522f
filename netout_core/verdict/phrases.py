"""A verdict, and the phrases that several kinds of it share. Each treats both policies alike."""

from dataclasses import dataclass, field
from typing import Literal

from .. import wording
from ..errors import Mend
from ..scenario import POLICIES, Labels, PolicyName
from .figures import Figures

Pair = dict[PolicyName, float]
Ahead = dict[str, PolicyName | None]

# The page answers this by planning the targets, now and after every edit.
PLAN = Mend("Compare at equal service", "plan", ())
# Savings in stock and in holding cost that differ by more than this are both given.
_APART = 0.025


@dataclass(frozen=True)
class Verdict:
    """`caveat` says why the headline is no comparison at equal service, and `step` leads to one.

    `ahead` names, by measure, the policy that may be marked as the better one. Where the
    headline compares at equal service, `compared` has the "on_hand" and "holding_cost" behind it.
    The headline's figures come from the runs as they are, from the same without their start-up,
    or from a backtest, if it has any: `rests_on` says which.
    """

    headline: str
    caveat: str = ""
    step: Mend | None = None
    ahead: Ahead = field(default_factory=dict)
    compared: dict[str, Pair] = field(default_factory=dict)
    rests_on: Literal["runs", "running", "backtest", "nothing"] = "runs"

    def __str__(self) -> str:
        return f"{self.headline} {self.caveat}".strip()


def more_or_less(pair: Pair) -> str:
    """The networked policy against the local one: "12% less". More than nothing has no size."""
    size = abs(_excess(pair))
    amount = f"{size:.{0 if 0.095 <= size < 0.99 or size > 1 else 1}%} " if size else ""
    return amount + ("less" if pair["networked"] < pair["local"] else "more")


def _excess(pair: Pair) -> float:
    return pair["networked"] / pair["local"] - 1 if pair["local"] > 1e-9 else 0.0


def service_and_stock(
    rates: Pair, amounts: Pair, labels: Labels, verbs: tuple[str, str] = ("serves", "serve")
) -> str:
    """What each policy did, with no claim about why. `verbs` are for one policy and for both."""
    served = [wording.percent(rates[policy]) for policy in POLICIES]
    held = [wording.number(amounts[policy]) for policy in POLICIES]
    first = f"{served[0]} on time with {labels.quantity(held[0])} of stock"
    if served[0] == served[1] and held[0] == held[1]:
        return f"both policies {verbs[1]} {first}"
    return f"networked {verbs[0]} {first}, and local {served[1]} with {held[1]}"


def what_each_did(figures: Figures) -> str:
    labels = Labels(figures.model.scenario)
    return service_and_stock(figures.pair("fill_rate"), figures.pair("on_hand"), labels)


def stock_against_stock(means: dict[str, Pair], ahead: Ahead, labels: Labels, verb: str) -> str:
    """For policies that serve alike. Less stock is not called better where it costs more."""
    networked, local = (wording.number(means["on_hand"][policy]) for policy in POLICIES)
    leaner = ahead["on_hand"]
    size = f"{more_or_less(means['on_hand'])} stock than" if leaner else "about as much stock as"
    said = f"networked {verb} {size} local ({labels.quantity(networked)} against {local})"
    for measure, name in (("holding_cost", "holding cost"), ("cost", "cost")):
        # Total cost also counts shortages, which are equal by design, so only a reversal matters.
        if ahead.get(measure) not in (None, leaner) and (leaner or measure == "holding_cost"):
            return f"{said}, but at {more_or_less(means[measure])} {name}"
    if leaner and not ahead["holding_cost"]:
        return f"{said}, at about the same holding cost"
    if leaner and abs(_excess(means["holding_cost"]) - _excess(means["on_hand"])) > _APART:
        return f"{said}, at {more_or_less(means['holding_cost'])} holding cost"
    return said
