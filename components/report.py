"""A report as one HTML file, without scripts, that opens offline and prints well."""

from collections.abc import Iterator
from pathlib import Path

import jinja2

from netout_core import Analysis, Scenario, wording
from netout_core.model import any_random, moments
from netout_core.scenario import Demand, GeneratedDemand, MovingAverage
from netout_core.simulation import NETWORK_MEASURES, Comparison
from netout_core.verdict import verdict

from .terms import reported_terms, written

# Only the browser can draw the charts, and it puts them here. Escaped text cannot spell this.
CHART_MARK = "<!--charts-->"

_MOST_ROWS = 200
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


def report_html(
    comparison: Comparison,
    analysis: Analysis | None,
    caveats: list[str],
    network: str,
    chart_note: str,
) -> str:
    model = comparison.model
    return _TEMPLATES.get_template("report.html").render(
        scenario=model.scenario,
        model=model,
        runs=comparison.runs,
        analysis=analysis,
        caveats=caveats,
        verdict=verdict(comparison),
        assumptions=list(_assumptions(model.scenario)),
        network=network,
        chart_mark=CHART_MARK,
        chart_note=chart_note,
        network_measures=NETWORK_MEASURES,
        most_rows=_MOST_ROWS,
        wording=wording,
        demand_words=_demand_words,
        node_terms=reported_terms("node", model.stock_nodes),
        edge_terms=reported_terms("edge", model.scenario.edges),
        written=written,
    )


def _assumptions(scenario: Scenario) -> Iterator[str]:
    yield f"It runs {scenario.periods:,} periods, and is measured from period {scenario.warmup:,}."
    if any_random(scenario):
        yield f"Both policies face one draw of demand (seed {scenario.seed}). Others would differ."
    else:
        yield "Both policies face the same fixed demand."
    yield _SHORTAGES[scenario.shortage]
    yield "Orders may be negative." if scenario.negative_orders else "Orders are never negative."
    if isinstance(scenario.forecast, MovingAverage):
        yield f"Targets follow a moving average over {scenario.forecast.window} periods."
    elif scenario.forecast:
        yield f"Targets follow exponential smoothing, with alpha {scenario.forecast.alpha:g}."
    if scenario.gain < 1:
        yield f"Orders are damped with a gain of {scenario.gain:g}."
    if all(node.local_target is None for node in scenario.stock_nodes):
        yield "Both policies use the same targets. A fair test of cost tunes each policy's own."


def _demand_words(demand: Demand | None) -> str:
    if demand is None:
        return wording.DASH
    mean, sd = map(wording.number, moments(demand))
    parts = [f"{demand.kind.replace('_', ' ')}, mean {mean}, sd {sd}"]
    if demand.kind == "ar1":
        parts.append(f"correlation {demand.correlation:g}")
    if demand.start:
        parts.append(f"from period {demand.start}")
    if isinstance(demand, GeneratedDemand) and demand.trend:
        parts.append(f"trend {demand.trend:g}")
    if isinstance(demand, GeneratedDemand) and demand.season:
        parts.append(f"season ±{demand.season.amplitude:g} over {demand.season.period:g}")
    parts += [
        f"×{e.factor:g} from {e.start}" + (f" for {e.periods}" if e.periods else "")
        for e in demand.events
    ]
    return ", ".join(parts)
