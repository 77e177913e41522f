"""The mathematics of the network on the canvas. Only the section in view is worked out."""

from typing import Any, Literal

import numpy as np
from dash import dcc, html
from pydantic import Field

from netout_core import ScenarioError, simulate, wording
from netout_core.analysis import departure_from_theorem, frequency_response, impulse_response
from netout_core.arrays import Ints
from netout_core.model import Model
from netout_core.scenario import POLICIES, Labels
from netout_core.simulation import Comparison

from ..channels import Channel, Reply, ScenarioRequest
from ..figures.maths import amplification_figure, matrix_figure, response_figure
from ..server.settings import Settings
from ..widgets import choices, graph, notes, table
from .tables import exact_analysis

MOST_NODES = 25
DELAYS_AT_ONCE = 10
_SECTIONS = {
    "bullwhip": "Bullwhip",
    "policies": "Policies",
    "matrices": "Matrices",
    "responses": "Responses",
}
_EQUATIONS = r"""
Stock (5) &emsp; $x(k+1) = x(k) + \sum_j B_j\,u(k-j) - d(k), \quad B = \sum_j B_j$

Local (3) &emsp; $u_c(k) = x^d_c - x_c(k) - \sum_s \sum_{i=1}^{L_{sc}} a_{sc}\,u_c(k-i)$

Networked (9) &emsp; $u(k) = B^{-1}\big[x^d - x(k) - \sum_{i\ge1}\sum_{j\ge i} B_j\,u(k-i)\big]$

Bound (23) &emsp; $x^d \ge \big(I + \sum_j j\,B_j B^{-1}\big)\,d_{\max}$

Theorem 1 &emsp; $u(k) = B^{-1} d(k-1) \quad \text{for } k > 0$
"""


class MathsRequest(ScenarioRequest):
    section: Literal["bullwhip", "policies", "matrices", "responses"]
    selection: list[str] = Field([], max_length=MOST_NODES)
    first_delay: int = Field(0, ge=0)
    demand_node: str | None = None
    response_node: str | None = None


def layout() -> list[Any]:
    bar = [
        choices("maths", "Topic", _SECTIONS),
        html.Div(id="maths-options", className="job-options"),
    ]
    return [html.Div(bar, className="row"), html.Div(id="maths-content", className="result")]


def explain(request: MathsRequest, settings: Settings) -> Reply:
    model = request.model(settings)
    if request.section == "responses":
        return {"content": _responses(model, request)}
    shown, limited = _shown_nodes(model, request.selection)
    if request.section == "bullwhip":
        content = _bullwhip(model, shown, settings)
    elif request.section == "policies":
        content = _policies(model, shown)
    else:
        content = _matrices(model, shown, request.first_delay)
    return {"content": [*content, *notes(limited)]}


def _shown_nodes(model: Model, selection: list[str]) -> tuple[Ints, list[str]]:
    """All nodes, or in a large network the selection and those that carry most of its demand."""
    network = model.network
    if network.size <= MOST_NODES:
        return np.arange(network.size), []
    chosen = [network.index[name] for name in selection if name in network.index]
    chosen = chosen or [int((network.depth * model.has_demand).argmax())]
    weight = network.carried_from(np.array(chosen)).sum(axis=1)
    weight[chosen] = np.inf
    shown = np.argsort(-weight, kind="stable")[: min(MOST_NODES, np.count_nonzero(weight))]
    return np.sort(shown), [
        f"Shown: {len(shown)} of {network.size:,} nodes, from {network.nodes[chosen[0]]} upstream. "
        "Select other nodes to see theirs."
    ]


def _bullwhip(model: Model, shown: Ints, settings: Settings) -> list[Any]:
    network = model.network
    # Stages passed on the way to a node, averaged over the demand that reaches it.
    stages = network.carried(model.mean_flow) / np.maximum(model.mean_flow, 1e-12)
    shown = shown[np.argsort(stages[shown], kind="stable")]
    analysis, caveats = exact_analysis(model, settings)
    sampled = {p: found.amplification[shown, 0] for p, found in Comparison(model).measures.items()}
    exact = {p: analysis[p].amplification[shown] for p in POLICIES} if analysis else {}
    figure = amplification_figure([network.nodes[node] for node in shown], sampled, exact)
    meaning = (
        "Bullwhip is the variance of a node's orders over that of the end demand it carries. "
        "Above 1, the node makes the swings larger."
    )
    return [
        graph(figure, "Bullwhip by node", 320),
        html.P(meaning, className="hint"),
        *notes(caveats),
    ]


def _policies(model: Model, shown: Ints) -> list[Any]:
    departure = departure_from_theorem(model, simulate(model.scenario))
    columns = [figures for p in POLICIES for figures in (model.bound(p), model.targets(p))]
    rows = (
        [model.network.nodes[node], *(wording.number(column[node]) for column in columns)]
        for node in shown
    )
    return [
        dcc.Markdown(_EQUATIONS, mathjax=True, className="equations"),
        html.P(
            [html.Strong("Theorem 1: "), " ".join([departure.finding, *departure.reasons])],
            id="theorem",
        ),
        table(
            ["Node", "Bound (23)", "Target", "Local bound", "Local target"],
            rows,
            "Bounds and targets",
        ),
    ]


def _matrices(model: Model, shown: Ints, first_delay: int) -> list[Any]:
    network = model.network
    used = np.union1d(
        network.lead_time[np.isin(network.buyer, shown)],
        network.processing_time[shown][network.supplies[shown]],
    )
    delays = used[used >= first_delay].tolist()
    matrices = {
        "B": network.balance[shown][:, shown].toarray(),
        "B⁻¹": network.carried_from(shown)[shown],
        **{
            f"B<sub>{j}</sub>": network.balance_at(j)[shown][:, shown].toarray()
            for j in delays[:DELAYS_AT_ONCE]
        },
    }
    names = [network.nodes[node] for node in shown]
    charts = [
        graph(
            matrix_figure(matrix, names, title),
            f"Matrix {title.replace('<sub>', ' ').replace('</sub>', '')}",
            230 if len(names) <= 10 else 420,
        )
        for title, matrix in matrices.items()
    ]
    meaning = (
        "A column is the node that orders, and a row the node whose stock changes. Bⱼ holds what "
        "an order does j periods later, and B⁻¹ how much of a column's demand each row carries. "
        "Each Bⱼ that is not shown is zero"
    )
    if len(delays) > DELAYS_AT_ONCE or len(delays) < len(used):
        meaning += (
            f", or lies outside these {DELAYS_AT_ONCE}: they run from j = {used[0]} to {used[-1]}"
        )
    look = "chart-grid large" if len(names) > 6 else "chart-grid small"
    return [html.P(f"{meaning}.", className="hint"), html.Div(charts, className=look)]


def _responses(model: Model, request: MathsRequest) -> list[Any]:
    network = model.network
    if request.demand_node not in network.index or request.response_node not in network.index:
        raise ScenarioError("Choose two stock nodes.")
    cause, effect = network.index[request.demand_node], network.index[request.response_node]
    frequencies = np.linspace(0, np.pi, 121)
    spectra, remarks = {}, []
    for policy in POLICIES:
        try:
            spectra[policy] = frequency_response(model, policy, cause, frequencies)
        except ScenarioError as error:
            remarks.append(str(error))
    # A response that does not die out is shown only as it starts to grow.
    longest = int(np.clip(8 * network.lead_time.max(), 30 if remarks else 120, 2000))
    impulses = {p: impulse_response(model, p, cause, longest) for p in POLICIES}
    size = np.abs([series[:, effect] for pair in impulses.values() for series in pair]).max(axis=0)
    size = np.nan_to_num(size)
    periods = max(12, int(np.flatnonzero(size >= 0.002 * size.max())[-1]) + 4) if size.any() else 12
    charts, noun = [], Labels(model.scenario).noun
    for quantity, name in enumerate(("Orders", "Stock")):
        series = {p: pair[quantity][:periods, effect] for p, pair in impulses.items()}
        x = np.arange(len(series["local"]), dtype=float) + quantity  # stock is x(k + 1)
        charts.append(
            (name, response_figure(name, f"{noun}s after one extra unit", x, series, steps=True))
        )
    for quantity, name in enumerate(("Swing of orders", "Swing of stock")):
        series = {p: pair[quantity][:, effect] for p, pair in spectra.items()}
        cycles = frequencies / (2 * np.pi)
        charts.append(
            (
                name,
                response_figure(name, f"demand's cycles per {noun}", cycles, series, steps=False),
            )
        )
    remarks += [] if size.any() else ["Demand at the first node never reaches the second."]
    return [
        *notes(remarks),
        html.Div([graph(figure, name, 205) for name, figure in charts], className="chart-grid"),
        html.P(
            "These are exact for the linear model, with negative orders and no caps.",
            className="hint",
        ),
    ]


CHANNEL = Channel("maths", MathsRequest, explain)
