"""The verdict, the cards that compare the policies, and advice on what the run shows."""

from dataclasses import asdict
from typing import Any

import numpy as np
from dash import html

from netout_core import ScenarioError, wording
from netout_core.analysis import analyze_model
from netout_core.arrays import NEGLIGIBLE, or_none
from netout_core.errors import Mend, quoted
from netout_core.model import Model
from netout_core.scenario import POLICIES, PolicyName
from netout_core.simulation import Comparison
from netout_core.verdict import better, verdict

_CARDS = {
    "fill_rate": ("Fill rate", "The share of demand that is served in the period it comes."),
    "on_hand": ("Stock on hand", "Goods on all shelves at a period's end, on average."),
    "cost": ("Cost per period", "Holding cost × stock on hand, plus shortage cost × shortage."),
    "amplification": (
        "Bullwhip",
        "The network's amplification: the variance of all nodes' orders over that of the end "
        "demand they carry, Σ Var u / Σ Var B⁻¹d. In brackets, the exact long-run figure of the "
        "linear model. A short run, or a jump in demand, can be far from it.",
    ),
}
# Small enough not to be felt while a slider moves. The tables take more.
_EXACT_WORK = 600_000


def layout() -> html.Div:
    """The script fills these from `content`: rebuilding components on every edit is slower."""
    words = [html.P(id="verdict", role="status"), html.Div(id="advice")]
    return html.Div(
        [
            html.Div(id="problems", hidden=True),
            html.Div(
                [html.Div(words, id="words"), html.Div(id="cards")],
                className="result",
            ),
            html.Div(id="baseline-strip"),
        ],
        id="summary",
    )


def content(comparison: Comparison, baseline: Comparison | None) -> dict[str, Any]:
    totals = {policy: comparison.measures[policy].totals() for policy in POLICIES}
    before = {policy: baseline.measures[policy].totals() for policy in POLICIES} if baseline else {}
    exact = _exact_amplification(comparison.model)
    cards = []
    for name, (label, definition) in _CARDS.items():
        ahead = better(name, *(totals[policy][name] for policy in POLICIES))
        asides = dict.fromkeys(POLICIES, "")
        if name == "amplification":
            # One run's variance is noisy: name no winner that the long run does not bear out.
            ahead = ahead if exact and ahead == better(name, *exact.values()) else None
            asides |= {policy: f"({wording.number(value)})" for policy, value in exact.items()}
            label += " (long run)" if exact and not before else ""
        if before:
            asides = {p: _change(name, totals[p][name], before[p][name]) for p in POLICIES}
        rows = [
            {
                "policy": policy,
                "value": wording.measure(name, totals[policy][name]),
                "aside": asides[policy],
                "ahead": policy == ahead,
            }
            for policy in POLICIES
        ]
        cards.append({"name": name, "label": label, "definition": definition, "rows": rows})
    return {"verdict": verdict(comparison), "cards": cards, "advice": _advice(comparison)}


def _exact_amplification(model: Model) -> dict[PolicyName, float | None]:
    try:
        analysis = analyze_model(model, work_limit=_EXACT_WORK)
    except ScenarioError:
        return {}
    pooled = {}
    for policy in POLICIES:
        varies = analysis[policy].amplification > 0
        orders = analysis[policy].order_variance[varies]
        carried = (orders / analysis[policy].amplification[varies]).sum()
        pooled[policy] = or_none(orders.sum() / carried) if carried else None
    return pooled if all(pooled.values()) else {}


def _change(name: str, now: float | None, before: float | None) -> str:
    if now is None or before is None:
        return ""
    step = now - before
    size = f"{abs(step) * 100:.1f} pt" if name == "fill_rate" else wording.number(abs(step))
    return "±0" if size in ("0", "0.0 pt") else f"{'+' if step > 0 else '−'}{size}"


def _advice(comparison: Comparison) -> dict[str, Any] | None:
    model = comparison.model
    if not model.has_demand.any():
        mend = Mend("Add demand at the end nodes", "addDemandAtEnds", ())
        return {"text": "No node has customers yet.", "mend": asdict(mend)}
    if model.scenario.shortage == "linear" and (advice := _phantom_goods(comparison)):
        return advice
    if model.network.supplies.any() and all(n.local_target is None for n in model.stock_nodes):
        text = "Both policies use the same targets. A fair test of cost tunes each one's own."
        return {"text": text, "tab": "tuning", "label": "Go to tuning"}
    return None


def _phantom_goods(comparison: Comparison) -> dict[str, Any] | None:
    model = comparison.model
    suppliers = np.flatnonzero(model.network.supplies)
    lowest = {p: comparison.runs[p].stock[:, suppliers].min(axis=0, initial=0) for p in POLICIES}
    short = [policy for policy in POLICIES if lowest[policy].min(initial=0) < -NEGLIGIBLE]
    if not short:
        return None
    node = model.network.nodes[suppliers[lowest[short[0]].argmin()]]
    under = "both policies" if len(short) > 1 else f"the {short[0]} policy"
    return {
        "text": f"Under {under}, supplier {quoted(node)} goes below zero: it ships goods that it "
        "does not have.",
        "mend": asdict(Mend("Use real shortages", "setSetting", ("shortage", "backorder"))),
    }
