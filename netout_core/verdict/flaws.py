"""Set-ups in which a saving would be an artefact. Each gets what did happen, and one step."""

import numpy as np

from .. import wording
from ..analysis import listed
from ..errors import Mend
from ..model import Model
from ..scenario import POLICIES, PolicyName
from .figures import Figures
from .phrases import PLAN, Verdict, service_and_stock

# Start-up dominates where it moves a policy's stock or cost, or the gap between them, this much.
_START_UP_SHARE = 0.1
_START_UP_GAP = 0.03
_MOST_NAMED = 3


def flawed_verdict(figures: Figures) -> Verdict | None:
    model = figures.model
    if not model.has_demand.any():
        step = Mend("Add demand at the end nodes", "addDemandAtEnds", ())
        return Verdict("No node has customers yet, so there is nothing to compare.", step=step)
    if figures.estimate("fill_rate", "networked").mean is None:
        return Verdict("No demand falls in the measured periods, so there is nothing to compare.")
    opening = "At equal targets" if _equal_targets(model) else "With these targets"
    if invents_goods(figures):
        return Verdict(
            f"{opening}, {_backlogs(figures)}.",
            "Suppliers here ship goods that they lack, so stock and cost are no fair test.",
            PLAN,
        )
    if _shares_targets(model):
        return Verdict(
            f"{opening}, {service_and_stock(figures)}.",
            "The policies share untuned targets, so this does not show which needs less.",
            PLAN,
        )
    if starts_up(figures):
        return Verdict(
            f"Start-up dominates. Once running, {service_and_stock(figures.running)}.",
            "Much of the measured stock and cost comes from how the run begins.",
            Mend("Start it running", "startRunning", ()),
        )
    return None


def invents_goods(figures: Figures) -> bool:
    """Whether, in some run, a supplier shipped goods that it did not have."""
    model = figures.model
    return model.scenario.shortage == "linear" and any(
        figures.risk[policy].stockout_chance[model.network.supplies].any() for policy in POLICIES
    )


def starts_up(figures: Figures) -> bool:
    """Whether the way in which the run begins dominates its measures."""
    running = figures.running
    # Where demand is steady and stock near nothing, any leftover would be a large share of it.
    least = 0.1 * float(figures.model.mean_demand.sum())
    for measure in ("on_hand", "cost"):
        for policy in POLICIES:
            seen, usual = figures.mean(measure, policy), running.mean(measure, policy)
            floor = least if measure == "on_hand" else least * figures.model.holding_cost.min()
            if abs(seen - usual) > _START_UP_SHARE * max(usual, floor, 1e-9):
                return True
        if abs(figures.excess(measure) - running.excess(measure)) > _START_UP_GAP:
            return True
    return False


def _equal_targets(model: Model) -> bool:
    return np.array_equal(model.targets("networked"), model.targets("local"))


def _shares_targets(model: Model) -> bool:
    """A shop may have one target for both policies. A supplier's stock covers different waits."""
    supplies = model.network.supplies
    unset = (
        node.local_target is None and (supplier or node.target is None)
        for node, supplier in zip(model.stock_nodes, supplies, strict=True)
    )
    return bool(supplies.any()) and (
        any(unset) or (_equal_targets(model) and not model.scenario.goal)
    )


def _backlogs(figures: Figures) -> str:
    """Which nodes run into backlog in most runs, under the policy that has more of it first."""
    risk, nodes = figures.risk, figures.model.network.nodes
    worse, better = sorted(POLICIES, key=lambda policy: -risk[policy].short_share.sum())
    usual = {policy: risk[policy].stockout_chance >= 0.5 for policy in POLICIES}

    def share(policy: PolicyName) -> str:
        return f"{_whole_percent(risk[policy].any_stockout_chance)} of runs"

    def named(policy: PolicyName) -> str:
        count = int(usual[policy].sum())
        return f"{count:,} nodes" if count > _MOST_NAMED else listed(nodes, usual[policy])

    if not usual[worse].any():
        return f"{worse} runs into backlog in {share(worse)}, and {better} in {share(better)}"
    where = named(worse)
    if np.array_equal(usual[worse], usual[better]):
        return f"both policies run {where} into backlog"
    first = f"{worse} runs {where} into backlog"
    if usual[better].any():
        return f"{first}, and {better} {named(better)}"
    clear = 1 - risk[better].any_stockout_chance
    when = "" if clear == 1 else f" in {_whole_percent(clear)} of runs"
    return f"{first}. {better.capitalize()} stays out of it{when}"


def _whole_percent(share: float) -> str:
    return f"{share:.0%}" if 0.01 <= share <= 0.99 else wording.percent(share)
