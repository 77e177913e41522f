"""A verdict, and the phrases that several kinds of it share. Each treats both policies alike."""

from dataclasses import dataclass, field

from .. import wording
from ..errors import Mend
from ..scenario import POLICIES, Labels, PolicyName
from .figures import Figures

# The page answers this by planning the targets, now and after every edit.
PLAN = Mend("Compare at equal service", "plan", ())
# Savings in stock and in holding cost that differ by more than this are both given.
_APART = 0.025


@dataclass(frozen=True)
class Verdict:
    """`caveat` says why the headline is no comparison at equal service, and `step` leads to one.

    `ahead` names, by measure, the policy that may be marked as the better one. Where the
    headline compares at equal service, `compared` has the "on_hand" and "holding_cost" behind it.
    """

    headline: str
    caveat: str = ""
    step: Mend | None = None
    ahead: dict[str, PolicyName | None] = field(default_factory=dict)
    compared: dict[str, dict[PolicyName, float]] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.headline} {self.caveat}".strip()


def stock(figures: Figures, policy: PolicyName) -> str:
    amount = wording.number(figures.mean("on_hand", policy))
    return f"{Labels(figures.model.scenario).quantity(amount)} of stock"


def more_or_less(figures: Figures, measure: str) -> str:
    """The networked policy against the local one, such as "12% less"."""
    return share_of_local(figures.excess(measure))


def share_of_local(excess: float) -> str:
    """An excess of 0 stands for one over nothing, which has no size."""
    size = abs(excess)
    amount = f"{size:.{0 if 0.095 <= size < 0.99 or size > 1 else 1}%} " if size else ""
    return amount + ("less" if excess < 0 else "more")


def service_and_stock(figures: Figures) -> str:
    """What each policy did, with no claim about why."""
    rates, amounts = (
        [wording.measure(name, figures.mean(name, policy)) for policy in POLICIES]
        for name in ("fill_rate", "on_hand")
    )
    first = f"{rates[0]} on time with {stock(figures, 'networked')}"
    if rates[0] == rates[1] and amounts[0] == amounts[1]:
        return f"both policies serve {first}"
    return f"networked serves {first}, and local {rates[1]} with {amounts[1]}"


def stock_against_stock(figures: Figures, verb: str) -> str:
    """For policies that serve alike. Less stock is not called better where it costs more."""
    amounts = (
        f"networked {verb}s {stock(figures, 'networked')} and local "
        f"{wording.number(figures.mean('on_hand', 'local'))}"
    )
    leaner = figures.ahead("on_hand")
    answer = more_or_less(figures, "on_hand") if leaner else "no clear difference"
    for measure, name in (("holding_cost", "holding cost"), ("cost", "cost")):
        cheaper = figures.ahead(measure)
        # Total cost also counts shortages, which are equal by design, so only a reversal matters.
        if cheaper not in (None, leaner) and (leaner or measure == "holding_cost"):
            return f"{amounts}: {answer}, but at {more_or_less(figures, measure)} {name}"
    if leaner and not figures.ahead("holding_cost"):
        return f"{amounts}: {answer}, at about the same holding cost"
    if leaner and abs(figures.excess("holding_cost") - figures.excess("on_hand")) > _APART:
        return f"{amounts}: {answer}, and {more_or_less(figures, 'holding_cost')} holding cost"
    return f"{amounts}: {answer}"
