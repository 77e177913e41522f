"""The headline and the cards that compare the policies. They follow the charts."""

from dataclasses import asdict
from typing import Any

from dash import html

from netout_core import ScenarioError, wording
from netout_core.model import Model
from netout_core.scenario import POLICIES, Labels, PolicyName
from netout_core.simulation import COST_KINDS
from netout_core.verdict import Figures, Measured, PlanNote, Results, results

from ..channels import Channel, Reply, ScenarioRequest
from ..node_results import change_in, node_results
from ..server.settings import Settings
from ..server.turns import one_at_a_time
from . import planning
from .history import finding_step

_DEFINITIONS = {
    "clear_runs": "The share of runs in which no node ever owes goods.",
    "backlog": "What all nodes together owe at a period's end.",
    "fill_rate": "The share of demand that is served in the period it comes.",
    "on_hand": "Goods on all shelves at a period's end.",
    "cost": "Holding and shortage, and any ordering and transport.",
    "amplification": "How many times as much orders vary as the end demand that they carry, over "
    "all nodes and without the start-up: Σ Var u / Σ Var B⁻¹d.",
}
_MEANING = {
    "networked": " (Ignaciuk, 2015): suppliers reorder as soon as shops sell. ",
    "local": ":",
}
_OWING = "Suppliers owe goods by plan: stock serves customers best at the shops."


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

    def results(self, settings: Settings) -> tuple[Figures, Results]:
        figures, baseline = Figures(self.model(settings)), self.baseline_model(settings)
        if (
            self.plan
            and self.plan.tested
            and not self.plan.tested.fits(figures.model.network.nodes)
        ):
            raise ScenarioError("The plan is not this scenario's. Reload the page.")
        return figures, results(figures, self.plan, Figures(baseline) if baseline else None)


def layout() -> html.Div:
    """The script fills these: rebuilding components on every edit is slower."""
    words = [html.P(id="verdict", role="status"), html.Div(id="advice"), planning.layout()]
    meaning = [
        part
        for policy, text in _MEANING.items()
        for part in (html.B(policy.capitalize(), className=policy), text)
    ]
    answer = [
        html.Div([html.P(meaning), html.Div(id="rival")], id="meaning"),
        html.Div([html.Div(words, id="words"), html.Div(id="goal")], id="answer"),
        html.Div([html.Div(id="cards"), html.Div(id="pin")], id="card-row"),
        html.P(id="finding"),
        html.P(id="moves"),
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
    figures, found = request.results(settings)
    said, labels = found.verdict, Labels(figures.model.scenario)
    return {
        "headline": said.headline,
        "caveat": said.caveat,
        "hint": _OWING if found.telling and _suppliers_owe(figures) else "",
        "step": said.step and asdict(said.step),
        "cards": [_card(name, found, labels, figures.in_hindsight) for name in found.telling],
        "nodes": node_results(found),
        "finding": _first_finding(found.note) if found.note else None,
    }


def _first_finding(note: PlanNote) -> dict[str, Any] | None:
    """What the plan set aside or doubts is said beside the headline. The Plan tab has the rest."""
    findings = [finding for finding in note.findings if not finding.counted]
    more = len(findings) + len(note.notices) - 1
    if note.notices:
        return {"sentence": note.notices[0], "more": more}
    if findings:
        return {"sentence": findings[0].sentence, "more": more, **finding_step(findings[0])}
    return None


def _suppliers_owe(figures: Figures) -> bool:
    """The charts are then full of backlog that troubles no customer."""
    model = figures.model
    depots = model.network.supplies & ~model.has_demand
    owing = any((figures.risk[policy].short_share[depots] > 0.3).any() for policy in POLICIES)
    return owing and model.scenario.goal is not None


def _card(name: str, found: Results, labels: Labels, in_hindsight: bool) -> dict[str, Any]:
    measured = found.measured
    before = found.before.network.get(name) if found.before else None

    def row(policy: PolicyName) -> dict[str, Any]:
        value = measured.network[name][policy].mean
        return {
            "policy": policy,
            "value": wording.measure(name, value),
            "aside": change_in(name, value, before[policy].mean) if before else "",
            "ahead": found.verdict.ahead.get(name) == policy,
        }

    label = labels.measure(name)
    if in_hindsight and name == "fill_rate":
        label += ", in hindsight" if measured.first_period is None else " in the test"
    kinds = _cost_by_kind(measured, labels) if name == "cost" else ""
    in_transit = _in_transit(measured) if name == "on_hand" else ""
    definition = [
        kinds or _DEFINITIONS[name],
        in_transit and f"Also {in_transit}, in usual times.",
    ]
    return {
        "name": name,
        "label": label,
        "beside": in_transit and f"+ {in_transit}",
        "definition": " ".join(filter(None, [*definition, measured.basis])),
        "rows": [row(policy) for policy in POLICIES],
    }


def _in_transit(measured: Measured) -> str:
    """The networked policy's. Both carry the same goods, unless one loses more sales."""
    if "in_transit" not in measured.network:
        return ""
    return f"{wording.number(measured.mean('in_transit', 'networked'))} in transit"


def _cost_by_kind(measured: Measured, labels: Labels) -> str:
    parts = [
        f"{name.removesuffix('_cost')} "
        + " / ".join(labels.figure(name, measured.mean(name, policy)) for policy in POLICIES)
        for name in COST_KINDS
        if name in measured.network
    ]
    return f"Cost by kind, networked / local: {', '.join(parts)}." if parts else ""


CHANNEL = Channel("summary", SummaryRequest, summarise)
