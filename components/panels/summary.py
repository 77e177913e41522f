"""The headline and the cards that compare the policies. They follow the charts."""

from dataclasses import asdict, replace
from typing import Any

from dash import html

from netout_core import ScenarioError, wording
from netout_core.model import Model
from netout_core.scenario import POLICIES, Labels, PolicyName
from netout_core.verdict import Figures, PlanNote, Verdict, against_baseline, verdict

from ..channels import Channel, Reply, ScenarioRequest
from ..server.settings import Settings
from ..server.turns import one_at_a_time
from . import planning

_CARDS = {
    "fill_rate": "The share of demand that is served in the period it comes.",
    "on_hand": "Goods on all shelves at a period's end.",
    "cost": "",
    "amplification": "How many times as much orders vary as the end demand that they carry, over "
    "all nodes and without the start-up: Σ Var u / Σ Var B⁻¹d.",
}
_MEANING = (
    "suppliers reorder as soon as the shops sell. ",
    "only once their own buyers' orders fall due.",
)
_OWING = "The plan keeps stock at the shops, so suppliers often owe goods (shaded)."


class BaselineRequest(ScenarioRequest):
    baseline: str | None = None

    def baseline_model(self, settings: Settings) -> Model | None:
        try:
            return (
                ScenarioRequest(scenario=self.baseline).model(settings) if self.baseline else None
            )
        except ScenarioError:
            return None  # the page pins only what ran; a lower limit since must not block edits


class SummaryRequest(BaselineRequest):
    plan: PlanNote | None = None


def layout() -> html.Div:
    """The script fills these: rebuilding components on every edit is slower."""
    words = [html.P(id="verdict", role="status"), html.Div(id="advice"), planning.layout()]
    meaning = [
        part
        for policy, words in zip(POLICIES, _MEANING, strict=True)
        for part in (html.B(f"{policy.capitalize()}: "), words)
    ]
    answer = [
        html.Div([html.Div(words, id="words"), html.Div(id="goal")], id="answer"),
        html.Div(id="cards"),
        html.P(id="costs"),
        html.P(id="moves"),
        html.P(meaning, id="meaning"),
    ]
    return html.Div(
        [
            html.Div(id="problems", hidden=True),
            html.Div(answer, id="comparison"),
            html.Div(id="baseline-strip"),
        ],
        id="summary",
    )


@one_at_a_time
def summarise(request: SummaryRequest, settings: Settings) -> Reply:
    figures = Figures(request.model(settings))
    said = verdict(figures, request.plan)
    baseline = request.baseline_model(settings)
    before = Figures(baseline) if baseline else None
    if before and not (request.plan and request.plan.failure):
        said = against_baseline(said, figures, before)
    if request.plan and request.plan.backtest:
        said = replace(said, ahead={})  # its marks are for other figures than the cards'
    return {
        "headline": said.headline,
        "caveat": said.caveat,
        "hint": _OWING if request.plan and _suppliers_owe(figures) else "",
        "step": said.step and asdict(said.step),
        "cards": [_card(name, figures, before, said) for name in _CARDS],
        "costs": _costs(figures) if len(figures.cost_kinds) > 2 else "",
    }


def _suppliers_owe(figures: Figures) -> bool:
    """The charts are then full of backlog that troubles no customer."""
    model = figures.model
    depots = model.network.supplies & ~model.has_demand
    return any((figures.risk[policy].short_share[depots] > 0.5).any() for policy in POLICIES)


def _card(name: str, figures: Figures, before: Figures | None, said: Verdict) -> dict[str, Any]:
    def row(policy: PolicyName) -> dict[str, Any]:
        value = figures.estimate(name, policy).mean
        return {
            "policy": policy,
            "value": wording.measure(name, value),
            "aside": _change(name, value, before.estimate(name, policy).mean) if before else "",
            "ahead": said.ahead.get(name) == policy,
        }

    label = Labels(figures.model.scenario).measure(name)
    # The headline then gives these two from the backtest, where they differ.
    if figures.in_hindsight and name in ("fill_rate", "on_hand"):
        label = f"{'Stock' if name == 'on_hand' else label}, in hindsight"
    return {
        "name": name,
        "label": label,
        "definition": f"{_CARDS[name] or _costs(figures)} {figures.basis}",
        "rows": [row(policy) for policy in POLICIES],
    }


def _costs(figures: Figures) -> str:
    written = Labels(figures.model.scenario).figure
    parts = (
        f"{name.removesuffix('_cost')} "
        + " / ".join(written(name, figures.mean(name, policy)) for policy in POLICIES)
        for name in figures.cost_kinds
    )
    return f"Cost by kind, networked / local: {', '.join(parts)}."


def _change(name: str, now: float | None, before: float | None) -> str:
    if now is None or before is None:
        return ""
    step = now - before
    size = f"{abs(step) * 100:.1f} pt" if name == "fill_rate" else wording.number(abs(step))
    return "±0" if size in ("0", "0.0 pt") else f"{'+' if step > 0 else '−'}{size}"


CHANNEL = Channel("summary", SummaryRequest, summarise)
