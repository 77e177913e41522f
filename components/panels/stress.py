"""The weakest link: each supplier out in turn, ranked by the demand that is then late."""

from typing import Any

from dash import html

from netout_core.failures import Failure, Impact, StressTest, fate_of, stress
from netout_core.risk import Progress
from netout_core.scenario import POLICIES, Labels
from netout_core.wording import DASH, counted, number

from ..channels import Job, Reply, ScenarioRequest
from ..server.settings import Settings
from ..widgets import attributes, job_panel, notes, paired_table

_MOST_ROWS = 100
_MOST_ON_CANVAS = 10
_MOST_SHOPS = 3


class StressRequest(ScenarioRequest):
    periods: int
    start: int | None = None


def layout() -> list[Any]:
    introduction = (
        "Which supplier would hurt most? Each fails in turn, with the targets as they are, and is "
        "ranked by the demand that is then late."
    )
    return job_panel("stress", "Run the stress test", introduction)


def run_stress_test(request: StressRequest, settings: Settings, progress: Progress) -> Reply:
    scenario = request.read(settings)
    test = stress(scenario, request.periods, start=request.start, progress=progress)
    labels, fate = Labels(scenario), fate_of(scenario)
    shown = test.failures[:_MOST_ROWS]
    method = (
        f"Figures are what is {fate} beyond the usual, in {counted(test.runs, 'run')}, with an "
        f"outage from {labels.date_text(test.start) or labels.moment(test.start)}. A link puts "
        "that outage in the charts."
    )
    if len(shown) < len(test.failures):
        method += f" These are the worst {len(shown)} of {len(test.failures):,} suppliers."
    ranks = [
        {"node": f.node, "text": number(f.networked.late_units), "rank": rank}
        for rank, f in enumerate(test.failures[:_MOST_ON_CANVAS], 1)
        if f.matters
    ]
    goods = labels.unit("goods") or "units"
    return {
        "content": [
            html.P(test.headline, className="headline"),
            *([html.P(" ".join(test.remarks))] if test.remarks else []),
            *notes(test.notices),
            _ranking(test, shown, f"{fate.capitalize()} {goods}"),
            *notes([method]),
        ],
        "ranking": {
            "failures": ranks,
            "meaning": f"Outages, ranked by {fate} {goods} under networked.",
        }
        if ranks
        else None,
        "outage": {"start": test.start, "periods": test.periods},
        "longerRun": test.scenario.periods if test.scenario.periods > scenario.periods else None,
    }


def _ranking(test: StressTest, failures: list[Failure], heading: str) -> html.Div:
    leading: dict[str, list[Any]] = {
        "Supplier": [
            _link(f"{rank}. {f.node}", "tryFailure", f) for rank, f in enumerate(failures, 1)
        ],
        "Who suffers": [_who_suffers(failure) for failure in failures],
    }
    columns: dict[str, list[list[Any]]] = {
        heading: [[number(f[p].late_units) for f in failures] for p in POLICIES]
    }
    if any(failure.can_reroute for failure in failures):
        columns["With re-routing"] = [[_rerouted(f, f[p]) for f in failures] for p in POLICIES]
    # On a dated axis the periods have no numbers, and two dates would not fit a cell.
    labels = Labels(test.scenario)
    first, since = (0, " from its start") if labels.has_dates else (test.start, "")
    columns[f"Short in {labels.noun}s{since}"] = [
        [_span(failure[policy], first) for failure in failures] for policy in POLICIES
    ]
    return paired_table(leading, columns, "Suppliers by the harm of their outage")


def _link(text: str, action: str, failure: Failure) -> html.Button:
    named = attributes(data_action=action, data_value=failure.node)
    return html.Button(text, type="button", className="link", **named)


def _rerouted(failure: Failure, impact: Impact) -> Any:
    if not failure.can_reroute:
        return DASH
    return _link(number(impact.late_units_rerouted), "tryRerouted", failure)


def _span(impact: Impact, start: int) -> str:
    if impact.begins is None or impact.ends is None:
        return DASH
    first, last = start + impact.begins, start + impact.ends
    return str(first) if first == last else f"{first}–{last}"


def _who_suffers(failure: Failure) -> str:
    def named(shops: list[str]) -> str:
        more = f" and {len(shops) - _MOST_SHOPS:,} more" if len(shops) > _MOST_SHOPS else ""
        return ", ".join(shops[:_MOST_SHOPS]) + more or "nobody"

    networked, local = (list(failure[policy].shops) for policy in POLICIES)
    if set(networked) == set(local):
        return named(networked)
    return f"{named(networked)} (local: {named(local)})"


JOB = Job("stress", StressRequest, run_stress_test)
