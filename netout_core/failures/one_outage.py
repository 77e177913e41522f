"""The headline of a scenario with one outage: who runs short, from when and for how long."""

from ..errors import quoted
from ..model import Model
from ..scenario import POLICIES, Labels, Outage, PolicyName, Scenario
from ..wording import number
from .outages import without_outages
from .sentences import fate_of, named
from .shortfalls import Shortfall, UsualTimes


def outage_headline(model: Model) -> str | None:
    """None unless just one supplier is out, once, from a measured period.

    The runs are those of a stress test, so the figures are those of its row.
    """
    scenario = model.scenario
    outages = {
        (edge.supplier, outage)
        for edge in scenario.edges
        for outage in edge.outages
        if outage.start < scenario.periods
    }
    if len(outages) != 1:
        return None
    supplier, outage = outages.pop()
    if outage.start < scenario.warmup:
        return None
    usual = UsualTimes(Model(without_outages(scenario)))
    found = {policy: usual.shortfall(model, policy, outage.start) for policy in POLICIES}
    event = _what_is_out(scenario, supplier, outage)
    if scenario.reroute and any(model.rerouting.changes(scenario.periods)):
        event += " and buyers re-routing"
    return f"With {event}, {_who(scenario, outage.start, found)}."


def _what_is_out(scenario: Scenario, supplier: str, outage: Outage) -> str:
    edges = [edge for edge in scenario.edges if edge.supplier == supplier]
    buyers = [edge.buyer for edge in edges if outage in edge.outages]
    cut = "out" if len(buyers) == len(edges) else f"not shipping to {named(buyers, 'buyer')}"
    return f"{quoted(supplier)} {cut} for {Labels(scenario).length(outage.periods)}"


def _who(scenario: Scenario, start: int, found: dict[PolicyName, Shortfall]) -> str:
    labels, fate = Labels(scenario), fate_of(scenario)
    harmed = [policy for policy in POLICIES if found[policy].begins is not None]
    if not harmed:
        return "no shop suffers under either policy"

    def shops(shortfall: Shortfall) -> str:
        verb = "runs" if len(shortfall.shops) == 1 else "run"
        return f"{named(list(shortfall.shops), 'shop')} {verb} short"

    def span(shortfall: Shortfall) -> str:
        begins, ends = shortfall.begins or 0, shortfall.ends or 0
        until = "to the end" if shortfall.unfinished else f"for {labels.length(ends - begins + 1)}"
        return f"from {labels.moment(start + begins).replace('week of', 'the week of')} {until}"

    first, local = found[harmed[0]], found["local"]
    said = f"{shops(first)} {span(first)}"
    units = f"{labels.quantity(number(first.late_units))} {fate}"
    if len(harmed) == 1:
        spared = next(policy for policy in POLICIES if policy not in harmed)
        return f"{said} under {harmed[0]} ({units}), and no shop suffers under {spared}"
    local_units = number(local.late_units)
    if local.shops.keys() != first.shops.keys():
        under_local = f"{shops(local)} {span(local)}"
    elif span(local) != span(first):
        under_local = span(local)
    elif local_units != number(first.late_units):
        return f"{said}, with {units} under networked and {local_units} under local"
    else:
        return f"{said}, with {units} under either policy"
    return f"{said} under networked ({units}), and {under_local} under local ({local_units})"
