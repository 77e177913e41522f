"""Conversions that need the whole network: days of cover, due dates and holding costs."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

from ....errors import quoted
from ....forecasting import PERIODS_IN_YEAR
from ...findings import Findings
from ...options import DAYS
from ..draft import Draft, Inputs
from ..network.amounts import DaysOfCover
from ..table import ImportState

Data = dict[str, Any]
_MOST_ECHELONS = 50


@dataclass
class _Network:
    """The scenario or one product. `changes` has its own fields, which replace those `shared`."""

    changes: dict[str, Data]
    shared: dict[str, Data]
    edges: list[Data]
    inputs: Inputs

    def field(self, node: str, name: str) -> Any:
        return self.changes.get(node, {}).get(name, self.shared[node].get(name))

    def is_new(self, node: str, name: str) -> bool:
        return node in self.inputs.entries and name in self.inputs.entries[node].fields

    @cached_property
    def flows(self) -> dict[str, float]:
        """The mean demand that passes through each node."""
        own = {name: _mean(self.field(name, "demand") or {}) for name in self.shared}
        flows = own
        for _ in range(min(len(own), _MOST_ECHELONS)):
            before, flows = flows, dict(own)
            for edge in self.edges:
                flows[edge["from"]] += edge.get("fraction", 1) * before[edge["to"]]
        return flows


def _mean(demand: Data) -> float:
    if demand.get("values"):
        return fmean(demand["values"])
    return float(demand.get("mean") or (demand.get("low", 0) + demand.get("high", 0)) / 2)


def convert_figures(
    data: Data, nodes: dict[str, Data], products: dict[str, Data], draft: Draft, state: ImportState
) -> None:
    networks = [_Network(nodes, nodes, data["edges"], draft.shared)] + [
        _Network(
            product.setdefault("nodes", {}),
            nodes,
            (product if "edges" in product else data)["edges"],
            draft.products.get(name, Inputs()),
        )
        for name, product in products.items()
    ]
    if products:
        _copy_covers_to_products(nodes, networks[1:])
    for network in () if state.verbatim else networks:
        for name in network.changes:
            _convert_covers(network, name, network.changes[name], draft.period_days)
            if network.is_new(name, "open_orders"):
                _date_orders(network, name, state.findings)
    _set_holding_costs(data, networks, draft, state)


def _copy_covers_to_products(nodes: dict[str, Data], products: list[_Network]) -> None:
    """Copy shared days of cover to each product, as they come to another amount for each."""
    for name, node in nodes.items():
        for key, value in list(node.items()):
            figures = value.values() if isinstance(value, dict) else [value]
            if any(isinstance(figure, DaysOfCover) for figure in figures):
                del node[key]
                for product in (one for one in products if one.flows[name]):
                    own = dict(value) if isinstance(value, dict) else value
                    product.changes.setdefault(name, {}).setdefault(key, own)


def _convert_covers(network: _Network, name: str, fields: Data, period_days: float | None) -> None:
    for key, cover in fields.items():
        if key == "current_rule" and cover:
            _convert_covers(network, name, cover, period_days)
        if not isinstance(cover, DaysOfCover):
            continue
        table = cover.table
        if period_days and (flow := network.flows[name]):
            fields[key] = round(cover / period_days * flow, 6)
            how = f"{cover:g} days to {fields[key]:.6g}"
            table.note(cover.row, cover.column, "cover", "converted by the mean demand", how)
        elif cover:
            message = "This is a length of time. To convert it to units takes the site's demand"
            choices = [table.column_choice("Ignore the column", cover.column, None)]
            table.refuse(
                None, cover.column, f"{message} and a period's length (--period).", choices
            )


def _date_orders(network: _Network, name: str, findings: Findings) -> None:
    times = {e["from"]: e.get("lead_time", 1) for e in network.edges if e["to"] == name}
    for order in network.changes[name].get("open_orders", ()):
        if "from" in order and order["from"] not in times:
            message = "Open orders from a supplier without an edge were put with the site's own"
            example = f"{quoted(order.pop('from'))} to {quoted(name)}"
            findings.doubt(message, example, "Spell it as the edges do, or add that edge.")
        placed = order.pop("placed", -1)
        if "due" not in order:
            order["due"] = placed + times.get(order.get("from"), max(times.values(), default=1))
            done = "taken to arrive a lead time after its order date, or else after the last period"
            findings.note("order without a due date", done, f"at {quoted(name)}")


def _in_a_year(period_days: float) -> float:
    usual = {DAYS[noun]: periods for noun, periods in PERIODS_IN_YEAR.items()}
    return usual.get(period_days, DAYS["year"] / period_days)


def _set_holding_costs(
    data: Data, networks: list[_Network], draft: Draft, state: ImportState
) -> None:
    """Set holding cost = value × yearly rate ÷ periods in a year, unless a table gives the cost.

    A site without a value takes the item's mean value at the other sites.
    """
    findings, days = state.findings, draft.period_days
    rates = [
        {
            name: node.pop("holding_rate")
            for name, node in n.changes.items()
            if "holding_rate" in node
        }
        for n in networks
    ]
    usual = Counter(rate for own in rates for rate in own.values()).most_common(1)
    told = state.options.holding_rate
    if new_rate := told or (usual[0][0] if usual else None):
        data["holding_rate"] = new_rate
    elif state.verbatim:
        return
    valued = False
    for network, own_rates in zip(networks, rates, strict=True):
        values = [node["value"] for node in network.changes.values() if node.get("value")]
        valued = valued or bool(values)
        if not values or not (new_rate or any(network.is_new(n, "value") for n in network.changes)):
            continue
        if not (data.get("holding_rate") and days):
            findings.say(
                "The values give no holding costs yet",
                advice="That takes a yearly holding rate (--holding-rate) and a period's length.",
            )
            return
        sites = dict.fromkeys([*(edge["to"] for edge in network.edges), *network.changes])
        for name in sites:
            typed = network.is_new(name, "holding_cost") or networks[0].is_new(name, "holding_cost")
            if typed or network.shared[name].get("kind") == "source":
                continue
            node = network.changes.setdefault(name, {})
            if not network.field(name, "value"):
                node["value"] = fmean(values) if len(set(values)) > 1 else values[0]
                findings.note("site", "given the value that the item has elsewhere", quoted(name))
            rate = told or own_rates.get(name) or rates[0].get(name) or data["holding_rate"]
            value = network.field(name, "value")
            node["holding_cost"] = cost = value * rate / _in_a_year(days)
            how = f"{value:g} at {100 * rate:.4g}% a year is {cost:.3g} a period"
            findings.note("holding cost", "worked out from a value", how)
    if usual and not valued:
        message = "A holding rate was read, but no value of a unit, so the holding costs stay"
        findings.doubt(message, "", 'Add a column "Unit value".')
