"""A plan's figures as rows of text, the same in the Plan tab and in the report."""

from netout_core import wording
from netout_core.model import Model
from netout_core.risk import clear_sign, describe
from netout_core.scenario import POLICIES, Labels, PolicyName
from netout_core.tuning import AgainstRule
from netout_core.verdict import Measured

Rows = list[list[str]]

_BETTER = {"plan": "the plan", "current": "current rule"}


def rule_rows(found: AgainstRule, labels: Labels) -> Rows:
    """With a header. Money shows only where the scenario has figures for it."""
    sides = [found.current, *(found.planned[policy] for policy in POLICIES)]
    money = {
        "Value of the stock": [side.value for side in sides],
        f"Holding and ordering cost a {found.per}": [side.cost for side in sides],
    }
    better = (found.better[policy] for policy in POLICIES)
    return [
        ["Against the current rule", "Current rule", "Networked plan", "Local plan"],
        [labels.measure("fill_rate"), *(wording.percent(side.fill_rate) for side in sides)],
        [labels.measure("on_hand"), *(wording.number(side.on_hand) for side in sides)],
        *(
            [labels.titled(label, "money"), *map(wording.number, amounts)]
            for label, amounts in money.items()
            if None not in amounts
        ),
        ["Which does better", "", *(_BETTER.get(side, side) for side in better)],
    ]


def network_rows(measured: Measured, labels: Labels) -> Rows:
    """With a header. Each figure has its 95% interval beside it, where there were many runs."""
    rows = [["Whole network", "Networked", "Local"]]
    if measured.difference:
        rows[0].append("Networked − local")
    for name, estimates in measured.network.items():
        row = [labels.measure(name), *(describe(name, estimates[policy]) for policy in POLICIES)]
        if difference := measured.difference.get(name):
            is_clear = clear_sign(difference, measured.mean(name, "local"))
            is_none = not any(difference.to_dict().values())
            unclear = "none" if is_none and difference.mean is not None else "not clear"
            row.append(describe(name, difference, difference=True) if is_clear else unclear)
        rows.append(row + [""] * (len(rows[0]) - len(row)))
    return rows


def node_columns(model: Model, measured: Measured, most: int) -> dict[str, Rows]:
    """By heading, each policy's column for the first `most` stock nodes."""
    labels = Labels(model.scenario)

    def numbers(values: list[float | None]) -> list[str]:
        return [wording.number(value) for value in values[:most]]

    def service(policy: PolicyName) -> list[str]:
        rates = measured.by_node["fill_rate"][policy][:most]
        reaches = measured.by_node.get("fill_rate_reach", {}).get(policy) or [None] * len(rates)
        return [
            wording.percent(rate) + (f" ±{100 * reach:.1f}" if reach and reach >= 0.0005 else "")
            for rate, reach in zip(rates, reaches, strict=False)
        ]

    columns = {
        labels.titled("Target", "goods"): [numbers(model.targets(p).tolist()) for p in POLICIES]
    }
    minimums = [model.min_orders(policy).tolist() for policy in POLICIES]
    if any(map(any, minimums)):
        columns["Minimum order"] = [numbers(own) for own in minimums]
    return columns | {
        labels.measure("on_hand"): [numbers(measured.by_node["on_hand"][p]) for p in POLICIES],
        labels.measure("fill_rate"): [service(policy) for policy in POLICIES],
    }
