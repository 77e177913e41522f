"""Each stock node's figures, written once for the canvas, the plan, the tables and the report."""

from typing import Any

from netout_core import wording
from netout_core.scenario import POLICIES, PolicyName
from netout_core.verdict import Measured, Results

NodeResult = dict[str, Any]


def node_results(found: Results) -> list[NodeResult]:
    """`stock` sizes a bar. A `mark` is "short" where customers wait, and "owes" at a supplier."""
    measured = found.measured
    earlier = {node: place for place, node in enumerate(found.before.nodes if found.before else [])}
    short, owing = ({p: set(of[p]) for p in POLICIES} for of in (measured.short, found.in_backlog))

    def row(place: int, node: str) -> NodeResult:
        stock, rates = (_at(measured, name, place) for name in ("on_hand", "fill_rate"))
        service = {policy: wording.percent(rate) for policy, rate in rates.items()}
        is_shop, change = rates["local"] is not None, None
        # A shop's backlog is customers who wait.
        waiting = [p for p in POLICIES if place in short[p] or (is_shop and place in owing[p])]
        if found.before and node in earlier:
            before = _at(found.before, "on_hand", earlier[node])
            change = {p: change_in("on_hand", stock[p], before[p]) for p in POLICIES}
        return {
            "id": node,
            "stock": stock,
            "text": {policy: wording.number(amount) for policy, amount in stock.items()},
            "change": change,
            "service": service if is_shop else None,
            "mark": _short_mark(waiting, service)
            or _owing_mark([p for p in POLICIES if place in owing[p]]),
        }

    return [row(place, node) for place, node in enumerate(measured.nodes)]


def change_in(measure: str, now: float | None, before: float | None) -> str:
    if now is None or before is None:
        return ""
    step, is_share = now - before, measure in ("fill_rate", "clear_runs")
    size = f"{abs(step) * 100:.1f} pt" if is_share else wording.number(abs(step))
    return "±0" if size in ("0", "0.0 pt") else f"{'+' if step > 0 else '−'}{size}"


def _at(measured: Measured, measure: str, place: int) -> dict[PolicyName, float | None]:
    return {policy: values[place] for policy, values in measured.by_node[measure].items()}


def _short_mark(policies: list[PolicyName], service: dict[PolicyName, str]) -> NodeResult | None:
    if not policies:
        return None
    rates = " / ".join(service[policy] for policy in policies)
    text = f"{policies[0]} serves {rates}" if len(policies) == 1 else f"serves {rates}"
    return {"kind": "short", "policies": policies, "text": text}


def _owing_mark(policies: list[PolicyName]) -> NodeResult | None:
    if not policies:
        return None
    text = f"backlog under {policies[0] if len(policies) == 1 else 'both'}"
    return {"kind": "owes", "policies": policies, "text": text}
