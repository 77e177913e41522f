"""The whole page: which panels it has, and where."""

import hashlib
import json
from typing import Any

from dash import html

from netout_core import Scenario, examples
from netout_core.charts.style import NODE_COLOURS
from netout_core.examples.lessons import USUAL_FORECASTS
from netout_core.forecasting import PERIODS_IN_YEAR
from netout_core.risk import fans
from netout_core.scenario import limits, with_positions

from .channels import Channel, Job
from .panels import (
    canvas,
    charts,
    exports,
    gallery,
    game,
    header,
    imports,
    lateness,
    live,
    maths,
    opening,
    orders,
    plan,
    planning,
    playback,
    products,
    risk,
    summary,
    tables,
    tuning,
    what_if,
)
from .server.guards import too_large
from .server.settings import Settings
from .terms import page_terms
from .widgets import GRAPH_CONFIG, attributes, choice, menu

CHANNELS: list[Channel[Any] | Job[Any]] = [
    live.CHANNEL,
    planning.CHANNEL,
    summary.CHANNEL,
    plan.CHANNEL,
    canvas.CHANNEL,
    playback.CHANNEL,
    tables.CHANNEL,
    lateness.CHANNEL,
    maths.CHANNEL,
    opening.CHANNEL,
    gallery.CHANNEL,
    imports.CHANNEL,
    exports.CHANNEL,
    orders.CHANNEL,
    *game.CHANNELS,
    planning.JOB,
    products.JOB,
    orders.JOB,
    risk.JOB,
    tuning.JOB,
    *what_if.JOBS,
]

_TABS = {
    "charts": ("Charts", charts.layout),
    "plan": ("Plan", plan.layout),
    "products": ("Products", products.layout),
    "orders": ("Orders", orders.layout),
    "what-if": ("What-if", what_if.layout),
}
_FURTHER_TABS = {
    "tables": ("Tables", tables.layout),
    "risk": ("Risk", risk.layout),
    "maths": ("Maths", maths.layout),
}


def build_page(settings: Settings, start_with: Scenario | None) -> html.Div:
    network = html.Section(
        [
            canvas.layout(),
            playback.layout(),
            html.Div(id="lesson", hidden=True),
            html.Div(id="inspector"),
        ],
        id="network-side",
        **attributes(aria_label="Network"),
    )
    further = [choice("tab", name, label, "button") for name, (label, _) in _FURTHER_TABS.items()]
    tab_bar = html.Div(
        [
            *(choice("tab", name, label) for name, (label, _) in _TABS.items()),
            menu("More", "chevron-down", further),
        ],
        className="tabs",
        role="group",
        **attributes(aria_label="Results"),
    )
    tabs = [
        html.Div(layout(), id=f"{name}-tab", className="tab-body", hidden=name != "charts")
        for name, (_, layout) in (_TABS | _FURTHER_TABS).items()
    ]
    results = html.Section(
        [summary.layout(), html.Div([tab_bar, *tabs], id="workbench", className="panel")],
        id="results-side",
        **attributes(aria_label="Results"),
    )
    return html.Div(
        [
            header.layout(),
            html.Main([network, results]),
            *gallery.dialogs(settings),
            *header.dialogs(),
            imports.layout(),
            game.layout(),
            planning.moves_dialog(),
            html.Div(id="toasts", role="status"),
            *(store for channel in CHANNELS for store in channel.stores()),
        ],
        id="page",
        **attributes(data_config=json.dumps(_config(settings, start_with))),
    )


def _config(settings: Settings, start_with: Scenario | None) -> dict[str, Any]:
    """What the scripts need to know at the start."""
    first = examples.GALLERY[0]
    given = with_positions(start_with).to_dict() if start_with else None
    return {
        "example": first.opening().to_dict(),
        "exampleNote": examples.RECONSTRUCTION,
        "opening": given,
        "openingKey": given and hashlib.sha256(json.dumps(given).encode()).hexdigest(),
        "colours": NODE_COLOURS,
        "graph": GRAPH_CONFIG,
        "grid": tables.grid().to_plotly_json(),
        "most": {
            "fans": fans.MOST_NODES,
            "mathsNodes": maths.MOST_NODES,
            "delays": maths.DELAYS_AT_ONCE,
            "files": imports.MOST_FILES,
        },
        "terms": page_terms(),
        "products": products.empty_values(),
        "forecasts": USUAL_FORECASTS,
        "periodsInYear": PERIODS_IN_YEAR,
        "prefix": settings.url_prefix,
        "maxRequestBytes": settings.max_request_bytes,
        "tooLarge": too_large(settings),
        "limits": {name: value for name, value in vars(limits).items() if name.isupper()},
    }
