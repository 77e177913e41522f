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
from .draft import Draft, Inputs
from .history.fitting import fit, fit_correlation, ordinary_sales
from .history.repeated_rows import doubt_subtotal_nodes
from .history.replacing import doubt_shorter_history
from .history.series import calendar_of
from .history.stockouts import as_spans
from .network.durations import length_name
from .network.edges import Lane
from .network.lead_times import note_unused, site_times, timed_edges
from .network.nodes import Entry, nested
from .table import ImportState
from .today.conversions import convert_figures
from .today.stale_counts import drop_stale_counts
from .unread_columns import doubt_unread

_STOCK_OF_ITS_OWN = ("demand", "initial_stock", "target", "local_target")
_MOST_LISTED = 5

Data = dict[str, Any]


def assemble(draft: Draft, state: ImportState) -> Scenario:
    data: Data = {"version": VERSION, "name": draft.name, "nodes": [], "edges": []}
    data = draft.into.to_dict() if draft.into else data
    if draft.alone and not draft.into and not state.verbatim:
        data |= {"name": draft.alone, "seed": product_seed(1, draft.alone)}
    if not draft.into and any(table.role == "stock" for table in draft.tables):
        data["shortage"] = "backorder"  # the paper's linear model is no model of real shelves
    data |= _settings(draft.shared)
    products: dict[str, Data] = {product["id"]: product for product in data.pop("products", ())}
    had_products = bool(products)
    for name, inputs in draft.products.items():
        products.setdefault(name, {"id": name}).update(_settings(inputs))
    if not state.verbatim:
        drop_stale_counts(data["nodes"], products, draft, state)
    _add_edges(data, products, draft)
    nodes = _nodes(data, products, draft, state)
    if products and not had_products and draft.into:
        _drop_shared_demand(nodes, draft, state)
    _add_history(data, nodes, nodes, draft.shared, draft, state)
    for name, inputs in draft.products.items():
        _add_to_product(products[name], data, nodes, inputs, draft, state)
    if draft.appending:
        draft.appending.pad(_all_nodes(nodes, products), state.findings)
    for inputs in () if state.verbatim else draft.all_inputs:
        doubt_subtotal_nodes(inputs.series, data["edges"], state)
    _settle_kinds(nodes, data, products, draft, state)
    _require_demand(nodes, products, draft)
    if draft.history:
        _set_run_length(data, _all_nodes(nodes, products), draft, state)
    if draft.history and draft.into and not draft.appending:
        doubt_shorter_history(draft.history, draft.into, state.findings)
    if not state.verbatim and not draft.appending:
        _set_calendar(data, draft, state)
    convert_figures(data, nodes, products, draft, state)
    if not state.verbatim:
        lanes = (lane for inputs in draft.all_inputs for lane in inputs.lanes or ())
        doubt_unread(draft.tables, any(lane.defaulted for lane in lanes))
    if state.findings.problems:
        raise ScenarioError(())
    try:
        scenario = parse(
            data | {"nodes": list(nodes.values()), "products": list(products.values())}
        )
    except ScenarioError as error:
        raise ScenarioError(_at_its_cell(problem, draft) for problem in error.problems) from None
    if state.verbatim and draft.alone:
        scenario = scenario.product(draft.alone)
    _note_next_steps(scenario, draft.into, state)
    return scenario


def _settings(inputs: Inputs) -> Data:
    return nested({name: entry.fields[name] for name, entry in inputs.settings.items()})


def _all_nodes(nodes: dict[str, Data], products: dict[str, Data]) -> Iterator[tuple[str, Data]]:
    """Each node, and then what each product changes at one."""
    yield from nodes.items()
    for product in products.values():
        yield from product.get("nodes", {}).items()


def _add_edges(data: Data, products: dict[str, Data], draft: Draft) -> None:
    """Give the scenario and each product their new edges, and those of the old that stay."""
    shared, before = draft.shared.lanes, data["edges"]
    sites = site_times(draft.shared.entries)
    own_sites = {name: site_times(inputs.entries) for name, inputs in draft.products.items()}
    follows = (
        inputs.lanes is None and not own_sites[name] for name, inputs in draft.products.items()
    )
    in_use = not draft.products or any(follows)
    fed = {lane.buyer for lane in shared or ()}
    stay = [e for e in before if e["to"] not in fed] if shared is None or draft.adds_lanes else []
    data["edges"] = timed_edges(shared or [], stay, sites, in_use)
    for product in products.values() if draft.adds_lanes else ():
        if "edges" in product:
            # A new site is open to the products that have edges of their own too.
            known = _linked(before + product["edges"])
            product["edges"] += [dict(e) for e in data["edges"] if e["to"] not in known]
    for name, inputs in draft.products.items():
        if inputs.lanes is None and not own_sites[name]:
            continue
        lanes = inputs.lanes if inputs.lanes is not None else shared or []
        supplied = {lane.buyer for lane in lanes}
        replaced = shared is not None and not draft.adds_lanes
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
    data: Data, products: dict[str, Data], draft: Draft, state: ImportState
) -> dict[str, Data]:
    """The nodes of the open scenario, then those of the node table, then those of the edges."""
    linked, entries = _linked(_all_edges(data, products)), draft.shared.entries
    nodes = {}
    for node in data["nodes"]:
        stays = draft.shared.lanes is None or draft.appending
        if stays or node["id"] in linked or node["id"] in entries:
            nodes[node["id"]] = node
            continue
        state.findings.note("node", "removed, as no new edge names it", quoted(node["id"]))
        for product in products.values():
            product.get("nodes", {}).pop(node["id"], None)
    for name, entry in entries.items():
        if name in linked or name in nodes or state.verbatim:
            nodes[name] = nodes.get(name, {"id": name}) | nested(entry.fields)
        else:
            _note_unknown_node(name, entry)
    return nodes | {name: {"id": name} for name in linked if name not in nodes}


def _note_unknown_node(name: str, entry: Entry) -> None:
    done = "ignored for matching no node of the network"
    entry.table.note(entry.row, entry.table.column("id"), "name", done, quoted(name))


def _drop_shared_demand(nodes: dict[str, Data], draft: Draft, state: ImportState) -> None:
    """The demand that the open scenario had is that of none of the new products."""
    if not any(inputs.series for inputs in draft.products.values()):
        return
    for name, node in nodes.items():
        if name not in draft.shared.entries and node.pop("demand", None):
            state.findings.note(
                "demand", "replaced by that of the products", f"that of {quoted(name)}"
            )


def _add_to_product(
    product: Data,
    data: Data,
    nodes: dict[str, Data],
    inputs: Inputs,
    draft: Draft,
    state: ImportState,
) -> None:
    changes = product.setdefault("nodes", {})
    for name, entry in inputs.entries.items():
        if name not in nodes:
            _note_unknown_node(name, entry)
        elif entry.fields or state.verbatim:
            changes[name] = changes.get(name, {}) | nested(entry.fields)
    linked = _linked((product if "edges" in product else data)["edges"])
    # A table of all products and stores has zeros where a store does not carry the product.
    carried = {
        name: v for name, v in inputs.series.items() if name in linked or v.any() or state.verbatim
    }
    _add_history(product, changes, nodes, replace(inputs, series=carried), draft, state)


def _add_history(
    owner: Data,
    changes: dict[str, Data],
    nodes: dict[str, Data],
    inputs: Inputs,
    draft: Draft,
    state: ImportState,
) -> None:
    """Make each series a node's demand: appended, fitted or replayed.

    `owner` is the scenario or a product, and `changes` has its nodes.
    """
    kind, findings = state.options.fit, state.findings
    fitted = []
    for name, values in inputs.series.items():
        if name not in nodes:
            findings.note("history", "ignored for matching no node of the network", quoted(name))
            continue
        out_of_stock = inputs.out_of_stock.get(name)
        node = changes.setdefault(name, {})
        before: Data = node.get("demand", nodes[name].get("demand")) or {}
        if draft.appending:
            rows = inputs.with_rows[name]
            node["demand"] = draft.appending.join(
                name, before, values, rows, out_of_stock, findings
            )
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
        and "demand_correlation" not in inputs.settings
    ):
        owner["demand_correlation"] = correlation = fit_correlation(fitted)
        if correlation:
            findings.note("correlation", "fitted between the nodes' demand", f"{correlation:g}")


def _awaits_history(demand: Data | None) -> bool:
    return demand is not None and demand.get("kind") == "series" and "values" not in demand


def _require_demand(nodes: dict[str, Data], products: dict[str, Data], draft: Draft) -> None:
    recorded = {name for inputs in draft.products.values() for name in inputs.series}
    for name in recorded.intersection(nodes):
        if _awaits_history(nodes[name].get("demand")):
            del nodes[name]["demand"]
    owners = [nodes, *(products[name]["nodes"] for name in draft.products)]
    for inputs, changes in zip(draft.all_inputs, owners, strict=True):
        for name, entry in inputs.entries.items():
            if _awaits_history(changes.get(name, {}).get("demand")):
                message = f"The demand of {quoted(name)} has no mean, and no history. Give it one."
                entry.table.refuse(entry.row, entry.table.column("demand.mean"), message)


def _described(name: str, demand: Data) -> str:
    figures = ", ".join(f"{key} {value:.4g}" for key, value in demand.items() if key != "kind")
    return f"{quoted(name)}: {figures}"


def _settle_kinds(
    nodes: dict[str, Data], data: Data, products: dict[str, Data], draft: Draft, state: ImportState
) -> None:
    """A node without supplier, demand or stock becomes a source, and sources lose stock fields."""
    supplied = {edge["to"] for edge in _all_edges(data, products)}
    stocked = {
        name for name, node in _all_nodes(nodes, products) if any(map(node.get, _STOCK_OF_ITS_OWN))
    }
    has_lanes = any(inputs.lanes is not None for inputs in draft.all_inputs)
    known = (
        {node.id for node in draft.into.nodes}
        if draft.into and (draft.shared.lanes is None or draft.adds_lanes)
        else set()
    )
    for name, node in nodes.items():
        entry = draft.shared.entries.get(name)
        stated = entry is not None and "kind" in entry.fields
        if has_lanes and not stated and (name not in known or name in supplied):
            node.pop("kind", None)
            if name not in supplied and name not in stocked:
                node["kind"] = "source"
                done = "taken for a source, having no supplier, demand or stock"
                state.findings.note("node", done, quoted(name))
    sources = {name for name, node in nodes.items() if node.get("kind") == "source"}
    for name, node in _all_nodes(nodes, products):
        for key in [
            key for key in node if name in sources and key not in ("id", "kind", "position")
        ]:
            del node[key]
            done = "ignored, as a source has no stock, costs or demand"
            state.findings.note("value", done, f"the {key} of {quoted(name)}")
    for product in products.values():
        product["nodes"] = {n: c for n, c in product.get("nodes", {}).items() if n not in sources}


def _set_run_length(
    data: Data, nodes: Iterator[tuple[str, Data]], draft: Draft, state: ImportState
) -> None:
    """Make the run as long as the shortest history, unless the settings give its length."""
    periods = (
        draft.appending.length if draft.appending else draft.history.periods if draft.history else 0
    )
    if "periods" in draft.shared.settings:
        if not state.verbatim and data["periods"] != periods:
            message = f"The settings ask for {data['periods']:g} periods"
            state.findings.say(f"{message}, and the history has {periods:,}")
        return
    data["periods"] = periods
    for name, node in nodes:
        recorded = len((node.get("demand") or {}).get("values", ()))
        if 0 < recorded < data["periods"]:
            data["periods"] = recorded
            message = f"The run was cut to {recorded:,} periods, which another recorded demand has"
            state.findings.say(message, f"that of {quoted(name)}")
    if data.get("warmup", 0) >= data["periods"]:
        message = f"The warm-up of {data.pop('warmup'):g} was set to 0"
        state.findings.say(f"{message}, as the history has only {data['periods']:,} periods")


def _set_calendar(data: Data, draft: Draft, state: ImportState) -> None:
    """Take the calendar from the tables. If they tell no period, the open scenario's stays."""
    days, before = draft.period_days, draft.into.calendar if draft.into else None
    if days is None or any(path.startswith("calendar") for path in draft.shared.settings):
        return
    if draft.history and draft.history.timeline.unit:
        calendar = calendar_of(draft.history.timeline)
    elif before and DAYS[before.period] == days:
        return
    else:
        calendar = next(
            ({"period": unit} for unit in get_args(TimeUnit) if DAYS[unit] == days), None
        )
    data["calendar"] = calendar
    if before and DAYS[before.period] != days and draft.shared.lanes is None:
        can_sum = DAYS[before.period] > days
        state.findings.doubt(
            f"A period is now {length_name(days)}, and the scenario's lead times and rates were "
            f"for periods of one {before.period}",
            "",
            "They were not converted.",
            [option(f"Sum by {before.period}", "period", before.period)] * can_sum,
        )


def _at_its_cell(problem: Problem, draft: Draft) -> Problem:
    """The problem at the cell that it came from, where a table gave it."""
    name = (problem.field or "").split("[")[0]
    origin: Lane | Entry | None
    shared = draft.shared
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


def _note_next_steps(scenario: Scenario, into: Scenario | None, state: ImportState) -> None:
    ids = [product.id for product in scenario.products]
    changes = (node for product in scenario.products for node in product.nodes.values())
    demand = any(node.demand for node in scenario.stock_nodes) or any(
        "demand" in c for c in changes
    )
    if len(ids) > len(into.products if into else ()) and not state.verbatim:
        advice = "Each runs on its own. To add them up instead, sum the products (--sum-products)."
        state.findings.say(
            f"The scenario has {counted(len(ids), 'product')}", listed(ids, 4), advice
        )
    if not state.verbatim and not demand:
        state.findings.say(
            "No demand was given, so nothing will move yet",
            advice="Add a demand history, or set the nodes' demand.",
        )
    faults = [problem for problem in find_problems(scenario) if not problem.warning]
    for fault in faults[:_MOST_LISTED]:
        state.findings.say(f"The scenario cannot run yet. {str(fault).rstrip('.')}")
    if len(faults) > _MOST_LISTED:
        state.findings.say(f"It has {len(faults) - _MOST_LISTED:,} more problems like these")
