"""A report as one HTML file, without scripts, that opens offline and prints well."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import jinja2
import numpy as np
from pydantic import Field

from netout_core import Analysis, Scenario, wording
from netout_core.model import Model, any_random, counted_periods, moments
from netout_core.scenario import (
    POLICIES,
    Demand,
    GeneratedDemand,
    Labels,
    MovingAverage,
    PolicyName,
)
from netout_core.simulation import Comparison, next_levels
from netout_core.verdict import Results

from .channels import Request
from .plan_tables import Rows, network_rows, node_columns, rule_rows
from .terms import reported_terms, span_words, written

# Only the browser can draw the charts, and it puts them here. Escaped text cannot spell this.
CHART_MARK = "<!--charts-->"

_MOST_ROWS = 200
_Row = Annotated[list[str], Field(max_length=20)]
_SHORTAGES = {
    "linear": "Linear model: a node ships even without the goods. Negative stock is backlog.",
    "backorder": "Nobody ships goods that it does not have, and unserved customers wait.",
    "lost_sales": "Nobody ships goods that it does not have, and unserved demand is lost.",
}
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)


class Study(Request):
    """A job's result as the page shows it."""

    title: str
    headline: str
    notes: list[str] = Field([], max_length=_MOST_ROWS)
    tables: list[Annotated[list[_Row], Field(max_length=_MOST_ROWS)]] = Field([], max_length=10)


def report_html(
    model: Model,
    found: Results,
    analysis: Analysis | None,
    caveats: list[str],
    network: str,
    chart_note: str,
    studies: list[Study],
) -> str:
    labels, measured = Labels(model.scenario), found.measured
    node_terms = reported_terms("node", model.stock_nodes)
    rules = [term for term in node_terms if term.about.section == "ordering"]
    coming, current = _coming_targets(model), found.note and found.note.current
    return _TEMPLATES.get_template("report.html").render(
        scenario=model.scenario,
        model=model,
        policies=POLICIES,
        network_rows=network_rows(measured, labels),
        rule_rows=rule_rows(current, labels) if current else [],
        node_columns=node_columns(model, measured, _MOST_ROWS) | coming,
        moving_targets=bool(coming),
        swings=_swings(model, analysis) if "amplification" in found.telling else {},
        caveats=caveats,
        verdict=found.verdict,
        measured=measured,
        note=found.note,
        labels=labels,
        studies=studies,
        assumptions=list(_assumptions(model.scenario)),
        network=network,
        chart_mark=CHART_MARK,
        chart_note=chart_note,
        most_rows=_MOST_ROWS,
        wording=wording,
        demand_words=_demand_words,
        # Targets have a table of their own, and one of all the rest would not fit a page.
        node_terms=[t for t in node_terms if t not in rules and not t.path.endswith("target")],
        rules=rules,
        ruled=[node for node in model.stock_nodes if any(term.is_used(node) for term in rules)],
        edge_terms=reported_terms("edge", model.scenario.edges),
        written=written,
    )


def _coming_targets(model: Model) -> dict[str, Rows]:
    if not (model.moves_targets and (levels := next_levels(model))):
        return {}
    columns = [[wording.number(level) for level in own[:_MOST_ROWS]] for own in levels.values()]
    return {f"Target next {Labels(model.scenario).noun}": columns}


def _swings(model: Model, analysis: Analysis | None) -> dict[str, Rows]:
    """Each node's bullwhip in the charted run, with the exact figure where that is known."""
    measures = Comparison(model).measures

    def column(name: str, policy: PolicyName) -> list[str]:
        sampled = getattr(measures[policy], name)[:_MOST_ROWS, 0]
        exact = getattr(analysis[policy], name) if analysis else np.full(len(sampled), np.nan)
        return [
            wording.number(seen)
            + (f" ({wording.number(known)})" if np.isfinite(seen + known) else "")
            for seen, known in zip(sampled, exact, strict=False)
        ]

    return {
        wording.MEASURE_LABELS[name]: [column(name, policy) for policy in POLICIES]
        for name in ("amplification", "bullwhip")
    }


def _assumptions(scenario: Scenario) -> Iterator[str]:
    labels = Labels(scenario)
    yield f"It runs {labels.length(scenario.periods)}. Measured: {labels.measured()}."
    if any_random(scenario):
        yield (
            f"Both policies face the same draws (seed {scenario.seed}). The charts show the "
            "first run."
        )
    else:
        yield "Both policies face the same fixed demand."
    if scenario.start == "running":
        yield "The network is already running when the run begins."
    if scenario.anticipate:
        yield "Targets move ahead of trends, seasons, profiles and known events."
    if scenario.demand_correlation:
        yield f"The nodes' random demands have a correlation of {scenario.demand_correlation:g}."
    yield _SHORTAGES[scenario.shortage]
    yield "Orders may be negative." if scenario.negative_orders else "Orders are never negative."
    if isinstance(scenario.forecast, MovingAverage):
        yield f"Targets follow a moving average over {labels.length(scenario.forecast.window)}."
    elif scenario.forecast:
        yield f"Targets follow exponential smoothing, with alpha {scenario.forecast.alpha:g}."
    if scenario.gain < 1:
        yield f"Orders are damped with a gain of {scenario.gain:g}."


def _demand_words(demand: Demand | None, labels: Labels) -> str:
    if demand is None:
        return wording.DASH
    recorded = demand.model_copy(update={"mean": None}) if demand.kind == "series" else demand
    mean, sd = map(wording.number, moments(recorded))
    parts = [f"{demand.kind.replace('_', ' ')}, mean {mean}, sd {sd}"]
    if demand.kind == "series" and demand.mean is not None:
        parts.append(f"planned mean {wording.number(demand.mean)}")
    if demand.kind == "ar1":
        parts.append(f"correlation {demand.correlation:g}")
    if demand.start:
        parts.append(f"from {labels.moment(demand.start)}")
    if isinstance(demand, GeneratedDemand) and demand.trend:
        parts.append(f"trend {demand.trend:g}")
    if isinstance(demand, GeneratedDemand) and demand.season:
        parts.append(
            f"season ±{demand.season.amplitude:g} over {demand.season.period:g} {labels.noun}s"
        )
    if demand.profile:
        parts.append(
            f"a profile over {demand.profile_period or len(demand.profile):g} {labels.noun}s"
        )
    parts += [
        f"{'known ' * event.known}×{event.factor:g} {span_words(event, labels)}"
        for event in demand.events
    ]
    history = range(len(demand.values) if demand.kind == "series" else 0)
    if aside := int((~counted_periods(demand, history)).sum()):
        parts.append(f"{labels.length(aside)} set aside")
    return ", ".join(parts)
