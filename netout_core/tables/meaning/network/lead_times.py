"""Lead times that are given by site, for the edges that have none of their own."""

from typing import Any

from ....errors import quoted
from .edges import Lane
from .nodes import Entry

Edges = list[dict[str, Any]]


def site_times(entries: dict[str, Entry]) -> dict[str, Entry]:
    """Takes the lead times out of the nodes' fields, as no node has one in a scenario."""
    timed = [(name, entry) for name, entry in entries.items() if "lead_time" in entry.fields]
    return {
        name: Entry(entry.table, entry.row, {"lead_time": entry.fields.pop("lead_time")})
        for name, entry in timed
    }


def timed_edges(
    lanes: list[Lane], kept: Edges, sites: dict[str, Entry], in_use: bool = True
) -> Edges:
    """The `lanes`, and then the edges that are `kept` from the open scenario.

    A site's time is that of the edges into it. One that nothing supplies is a supplier, whose time
    is that of the edges out of it. Of the kept edges, those with the default of 1 have none.
    """
    edges = [*(lane.to_dict() for lane in lanes), *map(dict, kept)]
    supplied = {edge["to"] for edge in edges}
    for index, edge in enumerate(edges):
        lane = lanes[index] if index < len(lanes) else None
        if "lead_time" in edge and (lane or edge["lead_time"] > 1):
            continue
        site = sites.get(edge["to"]) or (
            None if edge["from"] in supplied else sites.get(edge["from"])
        )
        edge["lead_time"] = site.fields["lead_time"] if site else 1
        if site:
            site.rows.append((site.table, site.row))
            how = f"{edge['lead_time']} from {quoted(edge['from'])} to {quoted(edge['to'])}"
            site.table.note(
                site.row, site.table.column("lead_time"), "edge", "given a site's lead time", how
            )
        elif lane and in_use:
            lane.table.note(
                lane.row, lane.table.column("lead_time"), "missing lead time", "set to 1"
            )
    return edges


def note_unused(sites: dict[str, Entry]) -> None:
    for name, site in sites.items():
        if not site.rows:
            done = "ignored, as the site's edges have their own"
            site.table.note(
                site.row, site.table.column("lead_time"), "lead time", done, quoted(name)
            )
