"""A verdict together with the figures that it rests on, so that every view shows the same."""

from dataclasses import dataclass, replace

from ..model import Model
from ..risk import Estimate
from ..scenario import POLICIES, Labels, PolicyName
from ..tuning import Plan
from .change import Change, what_changed
from .figures import Figures
from .flaws import invents_goods, starts_up
from .measured import Measured, from_runs, nothing_at
from .phrases import Verdict
from .plans import PlanNote, own_plan, plan_note
from .sentences import verdict
from .service import SATURATED

# A bullwhip this near to 1 under both policies is not worth a card.
_NO_BULLWHIP = 0.08
_AN_EDIT = Change()


@dataclass(frozen=True)
class Results:
    """`before` has the baseline's figures, where they can be set against these.

    `telling` names the network's measures that are worth a card here. `in_backlog` has
    the indices of the nodes that the headline says run into backlog. `plan` is the scenario's own
    plan, where it had to be made again for want of a note.
    """

    verdict: Verdict
    measured: Measured
    before: Measured | None
    telling: list[str]
    in_backlog: dict[PolicyName, list[int]]
    note: PlanNote | None
    plan: Plan | None = None


def results(
    figures: Figures,
    note: PlanNote | None = None,
    baseline: Figures | None = None,
    change: Change = _AN_EDIT,
) -> Results:
    """Give `note` if the targets are known to be planned for this very scenario.

    With a `baseline`, the headline says what the `change` from it did.
    """
    plan = None if note else _plan_of_history(figures)
    note = plan_note(plan) if plan else note
    said = verdict(figures, note)
    if said.rests_on == "nothing":
        return Results(
            said, nothing_at(figures.model.network.nodes), None, [], _nobody(), note, plan
        )
    if said.rests_on == "backtest" and note and note.tested:
        measured = note.tested
    else:
        measured = _once_running(figures) if said.rests_on == "running" else from_runs(figures)
        # A note that an earlier release stored has a backtest's words without its figures.
        said = replace(said, ahead={}) if note and note.backtest else said
    before = None
    if baseline and not (note and note.failure):
        said, measured, before = _against_baseline(baseline, figures, said, measured, change)
    in_backlog = _nobody()
    if invents_goods(figures):
        measured = _with_runs_without_backlog(measured, figures)
        in_backlog = {
            policy: (risk.stockout_chance >= 0.5).nonzero()[0].tolist()
            for policy, risk in figures.risk.risks.items()
        }
    return Results(said, measured, before, _telling(measured, figures), in_backlog, note, plan)


def _nobody() -> dict[PolicyName, list[int]]:
    return {policy: [] for policy in POLICIES}


def _plan_of_history(figures: Figures) -> Plan | None:
    return own_plan(figures.model.scenario) if figures.in_hindsight else None


def _once_running(figures: Figures) -> Measured:
    return from_runs(figures.running, f"{figures.running.basis} The start-up is left out.")


def _with_runs_without_backlog(measured: Measured, figures: Figures) -> Measured:
    clear = {p: Estimate(1 - risk.any_stockout_chance) for p, risk in figures.risk.risks.items()}
    several = figures.risk.replications > 1
    return (
        replace(measured, network={"clear_runs": clear} | measured.network) if several else measured
    )


def _against_baseline(
    baseline: Figures, figures: Figures, said: Verdict, now: Measured, change: Change
) -> tuple[Verdict, Measured, Measured | None]:
    """The verdict on the change, and both sets of figures if they can be measured alike."""
    old, new = baseline.model.scenario, figures.model.scenario
    if old == new:
        return said, now, now
    if any(at.estimate("fill_rate", "local").mean is None for at in (figures, baseline)):
        return said, now, None
    before: Measured | None
    if invents_goods(figures):
        change = replace(change, measures=("backlog",))
        before = _with_runs_without_backlog(from_runs(baseline), baseline)
    elif invents_goods(baseline):
        before = None
    elif now.first_period is not None:
        change, before = (
            change.within("In the backtest"),
            _in_the_same_periods(baseline, now.first_period),
        )
    elif starts_up(figures) or starts_up(baseline):
        change = change.within("Once running")
        now, before = _once_running(figures), _once_running(baseline)
    else:
        before = from_runs(baseline)
    if before is None:
        return said, now, None
    headline = what_changed(change, now, before, Labels(new), old.seed == new.seed)
    return replace(said, headline=headline), now, before


def _in_the_same_periods(baseline: Figures, first_period: int) -> Measured | None:
    """The baseline's own backtest, or what its targets did in the same periods."""
    scenario = baseline.model.scenario
    plan = _plan_of_history(baseline)
    note = plan_note(plan) if plan else None
    if note and note.tested and note.tested.first_period == first_period:
        return note.tested
    if first_period >= scenario.periods:
        return None
    return from_runs(Figures(Model(scenario.model_copy(update={"warmup": first_period}))))


def _telling(measured: Measured, figures: Figures) -> list[str]:
    if measured.network["fill_rate"]["local"].mean is None:
        return []
    names = ["fill_rate", "on_hand", "cost"]
    if invents_goods(figures):
        names = [name for name in ("clear_runs", "backlog") if name in measured.network]
        if any(measured.mean("fill_rate", policy) < SATURATED for policy in POLICIES):
            names.append("fill_rate")
    swings = [found.mean for found in measured.network.get("amplification", {}).values()]
    if any(swing is not None and abs(swing - 1) > _NO_BULLWHIP for swing in swings):
        names.append("amplification")
    return names
