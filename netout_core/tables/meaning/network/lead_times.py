"""Lead times that are given by site, for the edges that have none of their own."""

from typing import Any

from ....errors import quoted
from ...headers import has_word
from ...vocabulary import VENDORS
from .edges import Lane
from .nodes import Entry

Edges = list[dict[str, Any]]


def site_times(entries: dict[str, Entry]) -> dict[str, Entry]:
    """Takes the lead times out of the nodes' fields, as no node has one in a scenario."""
    times = {}
    for name, entry in entries.items():
        if "lead_time" in entry.fields:
            table, row = next(one for one in entry.rows if "lead_time" in one[0].mapping)
            times[name] = Entry(table, row, {"lead_time": entry.fields.pop("lead_time")})
    return times


def timed_edges(
    lanes: list[Lane], kept: Edges, sites: dict[str, Entry], in_use: bool = True
) -> Edges:
    """The `lanes` and the edges `kept` from the open scenario, each with a lead time.

    An edge without one takes its buyer's from `sites`, or else its source's, or else 1. A kept edge
    with the default of 1 counts as having none.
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
        source = None if edge["from"] in supplied else sites.get(edge["from"])
        if source and source is not site:
            _add_source_time(edge, source)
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
            lane.defaulted = True
    return edges


def _add_source_time(edge: dict[str, Any], source: Entry) -> None:
    """Where both ends of an edge have a time: add stage times, and warn of two lead times."""
    table, time = source.table, source.fields["lead_time"]
    source.rows.append((table, source.row))
    column = table.mapping.index("lead_time")
    if has_word(table.header[column], "stage"):
        edge["lead_time"] += time
        table.note(source.row, column, "source's time", "added to that of the stage after it")
    elif time != edge["lead_time"]:
        table.state.findings.doubt(
            f"A supplier's {table.title(column)} was left out, as its buyer has one too",
            table.place(source.row),
            "If an order waits for both, give the buyer their sum.",
        )


def note_unused(sites: dict[str, Entry], edges: Edges | None = None) -> None:
    """Report sites' lead times that no edge took. For one product's sites, pass its `edges`."""
    for name, site in sites.items():
        if site.rows:
            continue
        table, column = site.table, site.table.mapping.index("lead_time")
        times = {edge["lead_time"] for edge in edges or () if edge["to"] == name}
        if not times - {site.fields["lead_time"]} or column in table.chosen:
            done = "ignored, as the site's edges have their own"
            table.note(site.row, column, "lead time", done, quoted(name))
            continue
        vendors = [c for c in table.unread if has_word(table.header[c], VENDORS)]
        choices = [
            table.column_choice(f"Buy from {table.title(c)}", c, "supplier") for c in vendors[:1]
        ]
        if not choices and table.role == "nodes":
            choices = [table.role_choice("They are the suppliers' lead times", "suppliers")]
        table.state.findings.doubt(
            f"The products' own {table.title(column)} was left out, as the edges have lead times",
            table.place(site.row),
            choices=[*choices, table.column_choice("Keep those of the edges", column, None)],
        )
