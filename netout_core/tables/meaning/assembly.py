"""The last stage of an import: from the draft to a checked scenario.

It works on the dict of a scenario file, called `data`, with `nodes` and `products` by name.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, get_args

from ...errors import Problem, ScenarioError, quoted
from ...scenario import VERSION, Scenario, find_problems, parse, product_seed
from ...wording import counted
from ..findings import listed, option
from ..options import DAYS, TimeUnit
from .history.fitting import fit, fit_correlation, ordinary_sales
from .history.repeats import doubt_subtotal_nodes
from .history.replacing import doubt_shorter_history
from .history.series import calendar_of
from .history.stockouts import as_spans
from .layers import Layer, Parts
from .network.durations import length_name
from .network.edges import Lane
from .network.lead_times import note_unused, site_times, timed_edges
from .network.nodes import Entry, nested
from .table import Reading
from .today.figures import settle_figures
from .today.retiring import retire_old_figures
from .unread import doubt_unread

_STOCK_OF_ITS_OWN = ("demand", "initial_stock", "target", "local_target")
_MOST_LISTED = 5

Data = dict[str, Any]


def assemble(parts: Parts, reading: Reading) -> Scenario:
    data: Data = {"version": VERSION, "name": parts.name, "nodes": [], "edges": []}
    data = parts.into.to_dict() if parts.into else data
    if parts.alone and not parts.into and not reading.exact:
        data |= {"name": parts.alone, "seed": product_seed(1, parts.alone)}
    if not parts.into and any(table.role == "stock" for table in parts.tables):
        data["shortage"] = "backorder"  # the paper's linear model is no model of real shelves
    data |= _settings(parts.shared)
    products: dict[str, Data] = {product["id"]: product for product in data.pop("products", ())}
    had_products = bool(products)
    for name, layer in parts.products.items():
        products.setdefault(name, {"id": name}).update(_settings(layer))
    if not reading.exact:
        retire_old_figures(data["nodes"], products, parts, reading)
    _add_edges(data, products, parts)
    nodes = _nodes(data, products, parts, reading)
    if products and not had_products and parts.into:
        _drop_shared_demand(nodes, parts, reading)
    _add_history(data, nodes, nodes, parts.shared, parts, reading)
    for name, layer in parts.products.items():
        _add_to_product(products[name], data, nodes, layer, parts, reading)
    if parts.joining:
        parts.joining.pad(_all_nodes(nodes, products), reading.findings)
    for layer in () if reading.exact else parts.layers:
        doubt_subtotal_nodes(layer.series, data["edges"], reading)
    _settle_kinds(nodes, data, products, parts, reading)
    _require_demand(nodes, products, parts)
    if parts.history:
        _follow_history(data, _all_nodes(nodes, products), parts, reading)
    if parts.history and parts.into and not parts.joining:
        doubt_shorter_history(parts.history, parts.into, reading.findings)
    if not reading.exact and not parts.joining:
        _set_calendar(data, parts, reading)
    settle_figures(data, nodes, products, parts, reading)
    if not reading.exact:
        lanes = (lane for layer in parts.layers for lane in layer.lanes or ())
        doubt_unread(parts.tables, any(lane.defaulted for lane in lanes))
    if reading.findings.problems:
        raise ScenarioError(())
    try:
        scenario = parse(
            data | {"nodes": list(nodes.values()), "products": list(products.values())}
        )
    except ScenarioError as error:
        raise ScenarioError(_placed(problem, parts) for problem in error.problems) from None
    if reading.exact and parts.alone:
        scenario = scenario.product(parts.alone)
    _note_what_is_left(scenario, parts.into, reading)
    return scenario


def _settings(layer: Layer) -> Data:
    return nested({name: entry.fields[name] for name, entry in layer.settings.items()})


def _all_nodes(nodes: dict[str, Data], products: dict[str, Data]) -> Iterator[tuple[str, Data]]:
    """Each node, and then what each product changes at one."""
    yield from nodes.items()
    for product in products.values():
        yield from product.get("nodes", {}).items()


def _add_edges(data: Data, products: dict[str, Data], parts: Parts) -> None:
    """Give the scenario and each product their new edges, and those of the old that stay."""
    shared, before = parts.shared.lanes, data["edges"]
    sites = site_times(parts.shared.entries)
    own_sites = {name: site_times(layer.entries) for name, layer in parts.products.items()}
    follows = (
        layer.lanes is None and not own_sites[name] for name, layer in parts.products.items()
    )
    in_use = not parts.products or any(follows)
    fed = {lane.buyer for lane in shared or ()}
    stay = [e for e in before if e["to"] not in fed] if shared is None or parts.adds_lanes else []
    data["edges"] = timed_edges(shared or [], stay, sites, in_use)
    for product in products.values() if parts.adds_lanes else ():
        if "edges" in product:
            # A new site is open to the products that have edges of their own too.
            known = _linked(before + product["edges"])
            product["edges"] += [dict(e) for e in data["edges"] if e["to"] not in known]
    for name, layer in parts.products.items():
        if layer.lanes is None and not own_sites[name]:
            continue
        lanes = layer.lanes if layer.lanes is not None else shared or []
        supplied = {lane.buyer for lane in lanes}
        replaced = shared is not None and not parts.adds_lanes
        earlier: list[Data] = [] if replaced else ({"edges": before} | products[name])["edges"]
        kept = [edge for edge in earlier if edge["to"] not in supplied]
        products[name]["edges"] = timed_edges(lanes, kept, sites | own_sites[name])
        note_unused(own_sites[name], products[name]["edges"])
    note_unused(sites)


def _linked(edges: list[Data]) -> dict[str, None]:
    return dict.fromkeys(edge[end] for edge in edges for end in ("from", "to"))


def _all_edges(data: Data, products: dict[str, Data]) -> list[Data]:
    return [edge for owner in (data, *products.values()) for edge in owner.get("edges", ())]


def _nodes(
    data: Data, products: dict[str, Data], parts: Parts, reading: Reading
) -> dict[str, Data]:
    """The nodes of the open scenario, then those of the node table, then those of the edges."""
    linked, entries = _linked(_all_edges(data, products)), parts.shared.entries
    nodes = {}
    for node in data["nodes"]:
        stays = parts.shared.lanes is None or parts.joining
        if stays or node["id"] in linked or node["id"] in entries:
            nodes[node["id"]] = node
            continue
        reading.findings.note("node", "removed, as no new edge names it", quoted(node["id"]))
        for product in products.values():
            product.get("nodes", {}).pop(node["id"], None)
    for name, entry in entries.items():
        if name in linked or name in nodes or reading.exact:
            nodes[name] = nodes.get(name, {"id": name}) | nested(entry.fields)
        else:
            _note_stranger(name, entry)
    return nodes | {name: {"id": name} for name in linked if name not in nodes}


def _note_stranger(name: str, entry: Entry) -> None:
    done = "ignored for matching no node of the network"
    entry.table.note(entry.row, entry.table.column("id"), "name", done, quoted(name))


def _drop_shared_demand(nodes: dict[str, Data], parts: Parts, reading: Reading) -> None:
    """The demand that the open scenario had is that of none of the new products."""
    if not any(layer.series for layer in parts.products.values()):
        return
    for name, node in nodes.items():
        if name not in parts.shared.entries and node.pop("demand", None):
            reading.findings.note(
                "demand", "replaced by that of the products", f"that of {quoted(name)}"
            )


def _add_to_product(
    product: Data, data: Data, nodes: dict[str, Data], layer: Layer, parts: Parts, reading: Reading
) -> None:
    changes = product.setdefault("nodes", {})
    for name, entry in layer.entries.items():
        if name not in nodes:
            _note_stranger(name, entry)
        elif entry.fields or reading.exact:
            changes[name] = changes.get(name, {}) | nested(entry.fields)
    linked = _linked((product if "edges" in product else data)["edges"])
    # A table of all products and stores has zeros where a store does not carry the product.
    carried = {
        name: v for name, v in layer.series.items() if name in linked or v.any() or reading.exact
    }
    _add_history(product, changes, nodes, replace(layer, series=carried), parts, reading)


def _add_history(
    owner: Data,
    changes: dict[str, Data],
    nodes: dict[str, Data],
    layer: Layer,
    parts: Parts,
    reading: Reading,
) -> None:
    """Make each series a node's demand: appended, fitted or replayed.

    `owner` is the scenario or a product, and `changes` has its nodes.
    """
    kind, findings = reading.options.fit, reading.findings
    fitted = []
    for name, values in layer.series.items():
        if name not in nodes:
            findings.note("history", "ignored for matching no node of the network", quoted(name))
            continue
        out_of_stock = layer.out_of_stock.get(name)
        node = changes.setdefault(name, {})
        before: Data = node.get("demand", nodes[name].get("demand")) or {}
        if parts.joining:
            rows = layer.with_rows[name]
            node["demand"] = parts.joining.join(name, before, values, rows, out_of_stock, findings)
            continue
        if kind:
            fitted.append(ordinary_sales(name, values, out_of_stock, findings))
            demand = fit(fitted[-1], kind)
            findings.note("demand", f"fitted as {demand['kind']}", _described(name, demand))
        else:
            demand = {"kind": "series", "values": values.tolist()}
            if out_of_stock is not None:
                demand["set_aside"] = as_spans(out_of_stock, name, findings)
        if _awaits_history(before):
            demand = before | demand
        elif before:
            findings.note("demand", "replaced by the history", f"that of {quoted(name)}")
        node["demand"] = demand
    if (
        kind not in (None, "constant")
        and len(fitted) > 1
        and "demand_correlation" not in layer.settings
    ):
        owner["demand_correlation"] = correlation = fit_correlation(fitted)
        if correlation:
            findings.note("correlation", "fitted between the nodes' demand", f"{correlation:g}")


def _awaits_history(demand: Data | None) -> bool:
    return demand is not None and demand.get("kind") == "series" and "values" not in demand


def _require_demand(nodes: dict[str, Data], products: dict[str, Data], parts: Parts) -> None:
    recorded = {name for layer in parts.products.values() for name in layer.series}
    for name in recorded.intersection(nodes):
        if _awaits_history(nodes[name].get("demand")):
            del nodes[name]["demand"]
    owners = [nodes, *(products[name]["nodes"] for name in parts.products)]
    for layer, changes in zip(parts.layers, owners, strict=True):
        for name, entry in layer.entries.items():
            if _awaits_history(changes.get(name, {}).get("demand")):
                message = f"The demand of {quoted(name)} has no mean, and no history. Give it one."
                entry.table.refuse(entry.row, entry.table.column("demand.mean"), message)


def _described(name: str, demand: Data) -> str:
    figures = ", ".join(f"{key} {value:.4g}" for key, value in demand.items() if key != "kind")
    return f"{quoted(name)}: {figures}"


def _settle_kinds(
    nodes: dict[str, Data], data: Data, products: dict[str, Data], parts: Parts, reading: Reading
) -> None:
    """A node without supplier, demand or stock becomes a source, and sources lose stock fields."""
    supplied = {edge["to"] for edge in _all_edges(data, products)}
    stocked = {
        name for name, node in _all_nodes(nodes, products) if any(map(node.get, _STOCK_OF_ITS_OWN))
    }
    has_lanes = any(layer.lanes is not None for layer in parts.layers)
    known = (
        {node.id for node in parts.into.nodes}
        if parts.into and (parts.shared.lanes is None or parts.adds_lanes)
        else set()
    )
    for name, node in nodes.items():
        entry = parts.shared.entries.get(name)
        stated = entry is not None and "kind" in entry.fields
        if has_lanes and not stated and (name not in known or name in supplied):
            node.pop("kind", None)
            if name not in supplied and name not in stocked:
                node["kind"] = "source"
                done = "taken for a source, having no supplier, demand or stock"
                reading.findings.note("node", done, quoted(name))
    sources = {name for name, node in nodes.items() if node.get("kind") == "source"}
    for name, node in _all_nodes(nodes, products):
        for key in [
            key for key in node if name in sources and key not in ("id", "kind", "position")
        ]:
            del node[key]
            done = "ignored, as a source has no stock, costs or demand"
            reading.findings.note("value", done, f"the {key} of {quoted(name)}")
    for product in products.values():
        product["nodes"] = {n: c for n, c in product.get("nodes", {}).items() if n not in sources}


def _follow_history(
    data: Data, nodes: Iterator[tuple[str, Data]], parts: Parts, reading: Reading
) -> None:
    """Make the run as long as the shortest history, unless the settings give its length."""
    periods = (
        parts.joining.length if parts.joining else parts.history.periods if parts.history else 0
    )
    if "periods" in parts.shared.settings:
        if not reading.exact and data["periods"] != periods:
            message = f"The settings ask for {data['periods']:g} periods"
            reading.findings.say(f"{message}, and the history has {periods:,}")
        return
    data["periods"] = periods
    for name, node in nodes:
        recorded = len((node.get("demand") or {}).get("values", ()))
        if 0 < recorded < data["periods"]:
            data["periods"] = recorded
            message = f"The run was cut to {recorded:,} periods, which another recorded demand has"
            reading.findings.say(message, f"that of {quoted(name)}")
    if data.get("warmup", 0) >= data["periods"]:
        message = f"The warm-up of {data.pop('warmup'):g} was set to 0"
        reading.findings.say(f"{message}, as the history has only {data['periods']:,} periods")


def _set_calendar(data: Data, parts: Parts, reading: Reading) -> None:
    """Take the calendar from the tables. If they tell no period, the open scenario's stays."""
    days, before = parts.period_days, parts.into.calendar if parts.into else None
    if days is None or any(path.startswith("calendar") for path in parts.shared.settings):
        return
    if parts.history and parts.history.timeline.unit:
        calendar = calendar_of(parts.history.timeline)
    elif before and DAYS[before.period] == days:
        return
    else:
        calendar = next(
            ({"period": unit} for unit in get_args(TimeUnit) if DAYS[unit] == days), None
        )
    data["calendar"] = calendar
    if before and DAYS[before.period] != days and parts.shared.lanes is None:
        can_sum = DAYS[before.period] > days
        reading.findings.doubt(
            f"A period is now {length_name(days)}, and the scenario's lead times and rates were "
            f"for periods of one {before.period}",
            "",
            "They were not converted.",
            [option(f"Sum by {before.period}", "period", before.period)] * can_sum,
        )


def _placed(problem: Problem, parts: Parts) -> Problem:
    """The problem at the cell that it came from, where a table gave it."""
    name = (problem.field or "").split("[")[0]
    origin: Lane | Entry | None
    shared = parts.shared
    if problem.place.startswith("Product"):
        return problem
    if problem.edge is not None:
        origin = shared.lanes[problem.edge] if shared.lanes else None
    elif problem.nodes:
        origin = shared.entries.get(problem.nodes[0])
    else:
        origin, name = shared.settings.get(name), "value"
    if origin is None:
        return problem
    return replace(problem, place=origin.table.place(origin.row, origin.table.column(name)))


def _note_what_is_left(scenario: Scenario, into: Scenario | None, reading: Reading) -> None:
    ids = [product.id for product in scenario.products]
    changes = (node for product in scenario.products for node in product.nodes.values())
    demand = any(node.demand for node in scenario.stock_nodes) or any(
        "demand" in c for c in changes
    )
    if len(ids) > len(into.products if into else ()) and not reading.exact:
        advice = "Each runs on its own. To add them up instead, sum the products (--sum-products)."
        reading.findings.say(
            f"The scenario has {counted(len(ids), 'product')}", listed(ids, 4), advice
        )
    if not reading.exact and not demand:
        reading.findings.say(
            "No demand was given, so nothing will move yet",
            advice="Add a demand history, or set the nodes' demand.",
        )
    faults = [problem for problem in find_problems(scenario) if not problem.warning]
    for fault in faults[:_MOST_LISTED]:
        reading.findings.say(f"The scenario cannot run yet. {str(fault).rstrip('.')}")
    if len(faults) > _MOST_LISTED:
        reading.findings.say(f"It has {len(faults) - _MOST_LISTED:,} more problems like these")
