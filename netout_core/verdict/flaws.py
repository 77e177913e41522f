"""Set-ups in which a saving would be an artefact. Each gets what did happen, and one step."""

import numpy as np

from .. import wording
from ..analysis import listed
from ..errors import Mend
from ..model import Model
from ..scenario import POLICIES, PolicyName
from .figures import Figures
from .phrases import PLAN, Verdict, what_each_did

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
            "Suppliers here ship goods that they lack. For stock, compare at equal service.",
            PLAN,
        )
    if _shares_targets(model):
        return Verdict(
            f"{opening}, {what_each_did(figures)}.",
            "The policies share untuned targets, so this does not show which needs less.",
            PLAN,
        )
    if starts_up(figures):
        return Verdict(
            f"Start-up dominates. Once running, {what_each_did(figures.running)}.",
            "Much of the measured stock and cost comes from how the run begins.",
            Mend("Start it running", "startRunning", ()),
            rests_on="running",
        )
    return None


def invents_goods(figures: Figures) -> bool:
    """Whether, in some run, a supplier shipped goods that it did not have."""
    scenario, network = figures.model.scenario, figures.model.network
    suppliers = network.supplier[network.internal if scenario.reroute else network.linking]
    return scenario.shortage == "linear" and any(
        figures.risk[policy].stockout_chance[suppliers].any() for policy in POLICIES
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

    def clear(policy: PolicyName) -> str:
        return f"{wording.whole_percent(1 - risk[policy].any_stockout_chance)} of runs"

    def named(policy: PolicyName) -> str:
        count = int(usual[policy].sum())
        if count > _MOST_NAMED:
            return f"{count:,} nodes"
        names = listed(nodes, usual[policy])
        # "Depot 3" says what it is, and "3" does not.
        return names if nodes[usual[policy].argmax()].isdigit() else names.partition(" ")[2]

    if not usual[worse].any():
        return f"{better} stays out of backlog in {clear(better)}, and {worse} in {clear(worse)}"
    where = named(worse)
    if np.array_equal(usual[worse], usual[better]):
        return f"both policies run {where} into backlog"
    first = f"{worse} runs {where} into backlog"
    if usual[better].any():
        return f"{first}, and {better} {named(better)}"
    when = f" in {clear(better)}" if risk[better].any_stockout_chance else ""
    return f"{first}. {better.capitalize()} stays out of it{when}"
