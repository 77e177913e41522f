"""Several charts over the same periods, as one figure with linked axes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from ..scenario import Labels, Scenario
from . import style
from .bands import Band, are_labelled, band_shapes
from .style import Figure
from .time_axis import date_ticks, time_title


class ChartView(BaseModel):
    """How the user has asked to see the charts."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    demand: bool = False
    targets: bool = False
    on_hand: bool = False
    overlay: bool = False
    whole: bool = False
    blind: bool = False  # the run's future is hidden, so the choice of nodes must not give it away
    stacked: bool = False
    large: bool = False
    revision: int = 0
    slots: list[int] = Field([], max_length=len(style.NODE_COLOURS))


class Chart(NamedTuple):
    """One chart of the figure. `cell` is the suffix of its axes' names, such as "2" in "yaxis2".

    It shares the y axis of the cell `scale`, and shows the values in `extent`. `height` is relative
    to the other charts', and `key` is a small legend opposite the title.
    """

    title: str
    y_title: str
    cell: str
    scale: str
    extent: Sequence[float]
    height: float = 1
    key: str = ""


def linked_figure(
    traces: list[dict[str, Any]],
    charts: Sequence[Chart],
    across: int,
    scenario: Scenario,
    bands: list[Band],
    view: ChartView,
) -> Figure:
    """The charts fill rows of `across` each. Bands are labelled in the top charts only."""
    size = 17 if view.large else 12
    down = len(charts) // across
    gap = 0.045 if down > 3 else 0.085 if view.large else 0.07
    heights = [chart.height for chart in charts[::across]]
    unit = (1 - gap * (down - 1)) / sum(heights)
    labels, titled = Labels(scenario), {"standoff": 2, "font": {"size": size}}
    dates = date_ticks(labels, (4 if across > 1 or view.stacked else 8) - view.large)
    layout: dict[str, Any] = {"annotations": [], "shapes": []}
    for number, (title, y_title, cell, scale, extent, height, key) in enumerate(charts):
        row, side = divmod(number, across)
        left, top = 0.53 * side, 1 - unit * sum(heights[:row]) - gap * row
        right = left + 0.47 if across > 1 else 1
        x = style.axis(
            anchor=f"y{cell}",
            domain=[left, right],
            range=[0, scenario.periods],
            zeroline=False,
            showgrid=False,
            showticklabels=row == down - 1,
        )
        y = style.axis(
            anchor=f"x{cell}", domain=[max(0, top - unit * height), top], showticklabels=not side
        )
        labelled = scale == charts[0].scale and are_labelled(bands)
        # The labels get a strip of their own above the lines.
        y |= {"range": _padded(extent, size / 85 / unit if labelled else 0)}
        y["nticks"] = 6 if height == 1 else 3 if view.large or view.stacked else 5
        if row == down - 1:
            x |= dates | {"title": titled | {"text": time_title(labels)}}
        if not side:
            y["title"] = titled | {"text": style.plain(y_title, 24)}
        layout[f"xaxis{cell}"] = x | ({"matches": "x"} if cell else {})
        layout[f"yaxis{cell}"] = y | ({"matches": f"y{scale}"} if cell != scale else {})
        title_size = (17 if height == 1 else 13) if view.large else 13
        layout["annotations"].append(style.heading(title, left, top, title_size))
        if key:
            layout["annotations"].append(style.heading(key, right, top, 11) | {"xanchor": "right"})
        layout["shapes"] += band_shapes(bands, cell, labelled)
    return style.figure(
        traces,
        font={"family": style.FONT, "size": size, "color": style.MUTED},
        margin={"l": size * 5, "r": size + 2, "t": size * 2, "b": size * 3, "autoexpand": False},
        showlegend=False,
        hovermode=False,  # the page draws one cursor across all the charts
        uirevision=f"{view.revision} {view.overlay} {view.whole} {view.stacked} {scenario.periods}",
        **layout,
    )


def _padded(extent: Sequence[float], headroom: float) -> list[float]:
    """The page steadies the range from one edit to the next, so it cannot be left to plotly."""
    lowest, highest = extent
    span = max(highest - lowest, 1)
    return [float(lowest - 0.04 * span), float(lowest + (1.06 + headroom) * span)]
