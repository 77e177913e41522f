"""The sheets that a workbook opens on: the page's headline, and the page's figures."""

from itertools import zip_longest

from ... import wording
from ...model import Model
from ...scenario import POLICIES, Labels
from ...simulation import next_levels
from ...verdict import Measured, Results
from ..reading.workbooks import NODE_RESULTS_SHEET, SUMMARY_SHEET
from .sheets import Formatted, Sheet, Value

_NODE_MEASURES = ("fill_rate", "on_hand", "backlog", "cost")


def summary_sheet(found: Results, labels: Labels, more_remarks: list[str]) -> Sheet:
    measured = found.measured
    figures: list[list[Value]] = [
        [labels.measure(name), *(_as_on_the_page(name, estimates[p].mean) for p in POLICIES)]
        for name, estimates in measured.network.items()
    ]
    remarks = [str(found.verdict), f"{measured.basis} Stock is taken at each period's end."]
    remarks += [*(found.note.notices if found.note else ()), *more_remarks]
    rows = [[*(row or [None] * 3), remark] for row, remark in zip_longest(figures, remarks)]
    header = ["Network", *(policy.capitalize() for policy in POLICIES), "Remarks"]
    return Sheet(SUMMARY_SHEET, header, rows, prose=3)


def node_results_sheet(model: Model, measured: Measured) -> Sheet:
    """A row for each node and policy. Where targets move, it adds next period's levels, for a
    system that keeps fixed ones."""
    labels = Labels(model.scenario)
    levels = {labels.titled("Target", "goods"): {p: model.targets(p).tolist() for p in POLICIES}}
    if model.moves_targets and (coming := next_levels(model)):
        levels[labels.titled(f"Level to load for next {labels.noun}", "goods")] = coming
    names = [name for name in _NODE_MEASURES if name in measured.by_node]
    short = {policy: set(places) for policy, places in measured.short.items()}
    rows: list[list[Value]] = [
        [
            node,
            policy,
            *(_as_on_the_page("target", level[policy][place]) for level in levels.values()),
            *(_as_on_the_page(name, measured.by_node[name][policy][place]) for name in names),
            "Short of the goal." if place in short[policy] else None,
        ]
        for place, node in enumerate(measured.nodes)
        for policy in POLICIES
    ]
    header = ["Node", "Policy", *levels, *map(labels.measure, names), "Remarks"]
    return Sheet(NODE_RESULTS_SHEET, header, rows)


def _as_on_the_page(measure: str, value: float | None) -> Formatted | None:
    """Every digit is kept, and as many are shown as the page shows."""
    if value is None:
        return None
    text = wording.measure(measure, value)
    decimals = len(text.removesuffix("%").partition(".")[2])
    return Formatted(value, f"#,##0.{'0' * decimals}".removesuffix(".") + "%" * text.endswith("%"))
