"""Two strips below the four charts, which show how the policies differ over the whole network.

The policies face the same draws, so their difference is much steadier than either total. The
strips give no mean, since one run's would disagree with the headline's, which is over many.
"""

from typing import Any

import numpy as np

from ..scenario import POLICIES
from ..simulation import Comparison
from . import style
from .linked import Chart
from .shortfalls import owed, unmet

_CELLS = ("5", "6")
_TITLES = {"stock": "Who holds more", "backlog": "Who owes more", "demand": "Who serves less"}
_HEIGHT = 0.4
# The scale reaches at least this share of the mean stock, so that a trifle looks like one.
_LEAST_REACH = 0.1
_SIDES = {"local": ("▲", np.maximum), "networked": ("▼", np.minimum)}


def difference_strips(comparison: Comparison) -> tuple[list[dict[str, Any]], list[Chart]]:
    """Local less networked, in stock and in backlog or unmet demand, on one scale."""
    runs = [comparison.runs[policy] for policy in POLICIES]
    model = comparison.model
    # Where suppliers ship goods that they lack, their backlog never reaches the customers.
    lack, lacking = ("backlog", owed) if model.scenario.shortage == "linear" else ("demand", unmet)
    totals = {
        "stock": [run.on_hand.sum(axis=1) for run in runs],
        lack: [lacking(run).sum(axis=1) for run in runs],
    }
    gaps = {quantity: local - networked for quantity, (networked, local) in totals.items()}
    reach = max(_LEAST_REACH * np.mean(totals["stock"]), *(abs(gap).max() for gap in gaps.values()))
    key = "  ".join(
        f"{style.tinted(_SIDES[policy][0], style.POLICY_COLOURS[policy])} {policy}"
        for policy in reversed(POLICIES)
    )
    traces, charts = [], []
    for cell, (quantity, gap) in zip(_CELLS, gaps.items(), strict=True):
        title = f"<b>{_TITLES[quantity]}</b>"
        charts.append(Chart(title, "in total", cell, _CELLS[0], (-reach, reach), _HEIGHT, key))
        for policy in POLICIES:
            fill = style.faded(style.POLICY_COLOURS[policy], 0.75)
            meta = {"policy": policy, "series": f"gap in {quantity}"}
            traces.append(style.area(_SIDES[policy][1](gap, 0), cell, fill, meta))
    return traces, charts
