"""Small pieces of layout that several panels use. Scripts find them by their data attributes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import dcc, html

from netout_core.charts.style import Figure
from netout_core.scenario import POLICIES

GRAPH_CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "showTips": False,
    "doubleClick": "reset",
}


def attributes(**named: object) -> dict[str, Any]:
    """`data_action="x"` as `data-action="x"`, which Python cannot spell as a keyword."""
    return {name.replace("_", "-"): value for name, value in named.items() if value is not None}


def icon(name: str) -> html.Span:
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def button(
    label: str,
    action: str,
    *,
    symbol: str | None = None,
    tip: str | None = None,
    look: str = "",
    value: str | None = None,
) -> html.Button:
    """Runs the script's action of that name. The look "bare" shows the symbol alone."""
    return html.Button(
        [icon(symbol), html.Span(label, className="label")] if symbol else label,
        type="button",
        className=f"button {look}".strip(),
        title=tip or (label if symbol else None),
        **attributes(data_action=action, data_value=value, aria_label=label if symbol else None),
    )


def menu(label: str, symbol: str, items: Sequence[Any], look: str = "") -> html.Details:
    summary = html.Summary(
        [icon(symbol), html.Span(label, className="label")],
        className=f"button quiet {look}".strip(),
        title=label,
        **attributes(aria_label=label),
    )
    return html.Details([summary, html.Div(items, className="menu-items")], className="menu")


def dialog(name: str, title: str, body: Sequence[Any]) -> html.Dialog:
    head = html.Div(
        [
            html.H2(title, id=f"{name}-title"),
            button("Close", "closeDialog", symbol="x", look="quiet bare"),
        ],
        className="dialog-head",
    )
    return html.Dialog(
        [head, html.Div(body, className="dialog-body")],
        id=f"{name}-dialog",
        **attributes(aria_labelledby=f"{name}-title"),
    )


def choice(setting: str, value: str, text: str, look: str | None = None) -> html.Button:
    """Gives the view's `setting` this value."""
    named = attributes(data_view=setting, data_value=value)
    return html.Button(text, type="button", className=look, **named)


def choices(
    setting: str, label: str, options: Mapping[str, str], look: str = "segments"
) -> html.Div:
    """Buttons of which one is pressed: the one that the view's `setting` holds."""
    return html.Div(
        [choice(setting, value, text) for value, text in options.items()],
        className=look,
        role="group",
        **attributes(aria_label=label),
    )


def switch(setting: str, label: str, tip: str) -> html.Button:
    """Turns the view's `setting` on and off."""
    return html.Button(
        label, type="button", className="switch", title=tip, **attributes(data_view=setting)
    )


def graph(figure: Figure, description: str, height: int = 280) -> html.Div:
    return html.Div(
        dcc.Graph(figure=figure, config=GRAPH_CONFIG, responsive=True, style={"height": height}),
        role="img",
        **attributes(aria_label=description),
    )


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], label: str) -> html.Div:
    """Each row starts with its heading."""
    return _table([html.Tr([html.Th(text, scope="col") for text in header])], rows, label)


def paired_table(
    leading: Mapping[str, Sequence[Any]], columns: Mapping[str, Sequence[Sequence[Any]]], label: str
) -> html.Div:
    """After the `leading` columns, each heading of `columns` has a column for each policy."""
    groups = [html.Th(heading, colSpan=2, scope="colgroup") for heading in columns]
    headings = [*leading, *(policy for _ in columns for policy in POLICIES)]
    head = [
        html.Tr([*(html.Td() for _ in leading), *groups]),
        html.Tr([html.Th(heading, scope="col") for heading in headings]),
    ]
    cells = (column for pair in columns.values() for column in pair)
    return _table(head, zip(*leading.values(), *cells, strict=True), label)


def _table(head: list[html.Tr], rows: Iterable[Sequence[Any]], label: str) -> html.Div:
    body = [
        html.Tr([html.Th(first, scope="row"), *(html.Td(cell) for cell in rest)])
        for first, *rest in rows
    ]
    return html.Div(
        html.Table([html.Thead(head), html.Tbody(body)], className="figures"),
        className="scrolls",
        tabIndex=0,
        role="group",
        **attributes(aria_label=label),
    )


def notes(sentences: Iterable[object]) -> list[html.P]:
    return [html.P(str(sentence), className="note") for sentence in sentences]


def job_panel(name: str, start_label: str, introduction: str = "") -> list[Any]:
    """Options, a start button, progress with Cancel, and a place for the result."""
    running = [
        html.Progress(
            id=f"{name}-progress", value="0", max="1", **attributes(aria_label="Progress")
        ),
        html.Button("Cancel", id=f"{name}-cancel", type="button", className="button"),
    ]
    return [
        html.Div(
            [
                html.Div(id=f"{name}-options", className="job-options"),
                button(start_label, f"start-{name}", look="primary job-start"),
                html.Div(running, className="job-running"),
            ],
            className="job-bar",
        ),
        html.P(id=f"{name}-status", className="job-status", role="status"),
        *([html.P(introduction, className="empty")] if introduction else []),
        html.Div(id=f"{name}-result", className="job-result"),
    ]
