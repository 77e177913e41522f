"""A verdict, and what several kinds of it share."""

from dataclasses import dataclass, field
from typing import Literal

from ..comparing import Ahead, Pair, service_and_stock
from ..errors import Mend
from ..scenario import Labels
from .figures import Figures

# The page answers this by planning the targets, now and after every edit.
PLAN = Mend("Compare at equal service", "plan", ())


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


def what_each_did(figures: Figures) -> str:
    labels = Labels(figures.model.scenario)
    return service_and_stock(figures.pair("fill_rate"), figures.pair("on_hand"), labels)
