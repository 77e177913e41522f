"""The demand that an outage makes late: runs with it, less the same runs without it."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import NEGLIGIBLE, Floats
from ..model import Model, any_random, draw
from ..risk import replication_blocks
from ..scenario import POLICIES, PolicyName
from ..simulation import kernel, run_paths

_MOST_RUNS = 256
# The page's headline makes these runs four times after every edit.
_STEPS_FOR_ALL_RUNS = 6_000_000
# Some run is nearly always a little short. A shortage has this share of its worst period or more.
_FAINT = 0.05
# Fewer units than this would be written as 0.
_LEAST_UNITS = 0.005
_SLIGHT_SHARE = 0.01
# One run of a history has no interval, so a difference must be wider to count.
_SLIGHT_IN_ONE_RUN = 0.03


@dataclass(frozen=True)
class Shortfall:
    """What an outage adds to the demand that is not served on time, as a mean over runs.

    Attributes
    ----------
    late_units : float
        Units that wait or are lost, beyond those that do without the outage.
    begins, ends : int or None
        The first and the last period of the shortage, counted from the outage's start. Periods at
        either end with under 5% of the worst one's units are left out. None if the outage does no
        harm beyond chance.
    shops : dict
        The late units of each node that suffers, worst first.
    unfinished : bool
        Whether customers are still short as the run ends.
    """

    late_units: float
    begins: int | None
    ends: int | None
    shops: dict[str, float]
    unfinished: bool
    by_run: Floats = field(repr=False, compare=False)


def clearly_more(first: Shortfall, second: Shortfall) -> bool:
    """Whether the first has more late units, beyond chance and by enough to act on."""
    gap = first.late_units - second.late_units
    beyond_chance = _above_zero(first.by_run - second.by_run)
    slight = _SLIGHT_SHARE if len(first.by_run) > 1 else _SLIGHT_IN_ONE_RUN
    return first.begins is not None and beyond_chance and gap > slight * first.late_units


def _above_zero(by_run: Floats) -> bool:
    error = by_run.std(ddof=1) / len(by_run) ** 0.5 if len(by_run) > 1 else 0
    return bool(by_run.mean() > max(2 * error, _LEAST_UNITS))


def _span(by_period: Floats) -> tuple[int, int]:
    """The first and last period of the stretch that has the most units above a faint level.

    With lots or lost sales, runs never rejoin those without the outage, and differ by chance to
    the end. That must not lengthen the shortage.
    """
    before = np.append(0, (by_period - _FAINT * by_period.max()).cumsum())
    stop = int((before - np.minimum.accumulate(before)).argmax())
    return int(before[:stop].argmin()), stop - 1


def runs_for(model: Model) -> int:
    """It depends on the size alone, so an outage gets the same runs wherever it is measured."""
    runs = min(_MOST_RUNS, _STEPS_FOR_ALL_RUNS // model.steps_per_run)
    return max(1, runs - runs % kernel.LANES or runs) if any_random(model.scenario) else 1


class UsualTimes:
    """A model without outages, its draws, and the demand that is late on them anyway."""

    def __init__(self, model: Model) -> None:
        self.runs = runs_for(model)
        self._draws = [draw(model, block) for block in replication_blocks(model, self.runs)]
        self._demanded = float(sum(d.demand[model.scenario.warmup :].sum() for d in self._draws))
        self._late = {policy: self._run(model, policy) for policy in POLICIES}

    @property
    def leaner(self) -> PolicyName | None:
        """The policy that holds clearly less stock."""
        (less, policy), (more, _) = sorted((self._late[p][2], p) for p in POLICIES)
        return policy if less < (1 - _SLIGHT_SHARE) * more else None

    def fill_rate(self, policy: PolicyName) -> float:
        return 1 - float(self._late[policy][1].sum()) / (self._demanded or 1)

    def shortfall(self, failing: Model, policy: PolicyName, start: int) -> Shortfall:
        """`failing` is the same model with an outage from `start`, which is after the warm-up."""
        (late, late_by_run, _), usual = self._run(failing, policy), self._late[policy]
        extra, by_run = (late - usual[0])[start:], late_by_run - usual[1]
        total = float(by_run.mean()) if abs(by_run.mean()) > NEGLIGIBLE else 0.0
        if not _above_zero(by_run):
            return Shortfall(total, None, None, {}, False, by_run)
        (begins, ends), by_node = _span(extra.sum(axis=1)), extra.sum(axis=0)
        shops = {
            failing.network.nodes[node]: float(by_node[node])
            for node in np.argsort(-by_node.round(9), kind="stable")
            if by_node[node] >= _SLIGHT_SHARE * by_node.max()
        }
        return Shortfall(total, begins, ends, shops, ends == len(extra) - 1, by_run)

    def _run(self, model: Model, policy: PolicyName) -> tuple[Floats, Floats, float]:
        """Late units by (period, node) as a mean over the runs, their sum by run, and stock."""
        late, by_run, on_hand = np.zeros((model.scenario.periods, model.network.size)), [], 0.0
        for draws in self._draws:
            paths = run_paths(model, policy, draws)
            late += draws.demand.sum(axis=2) - paths.served.sum(axis=2)
            by_run.append((paths.sums.demanded - paths.sums.served).sum(axis=0))
            on_hand += float(paths.sums.on_hand.sum())
        return late / self.runs, np.concatenate(by_run), on_hand
