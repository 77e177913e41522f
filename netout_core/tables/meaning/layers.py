"""What the tables say of all products, and of each, and which products the scenario gets."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Floats
from ...errors import ScenarioError, quoted
from ...scenario import Scenario, limits, suggestion
from ...wording import counted
from ..findings import listed, option, refusal
from .history.appending import Joining
from .history.recorded import NOTHING_RECORDED, Recorded
from .history.series import History
from .network.edges import Lane
from .network.nodes import Entry
from .table import Reading, Table


@dataclass
class Layer:
    """What the tables give for one product, or for all. `lanes` is None if they give no edges.

    The rest is by node, and `settings` by field. See `History` for the last three.
    """

    settings: dict[str, Entry] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
    lanes: list[Lane] | None = None
    series: dict[str, Floats] = field(default_factory=dict)
    out_of_stock: dict[str, np.ndarray] = field(default_factory=dict)
    with_rows: dict[str, np.ndarray] = field(default_factory=dict)


@dataclass
class Parts:
    """All that has been read so far, to be assembled as a scenario or put `into` an open one.

    `shared` holds for all products, and `products` has each one's overrides. `tables` has the edge,
    node and stock tables, and `time_matrices` the matrices that give only lead times. `alone` names
    the product that was picked out of several. With `adds_lanes`, the new lanes replace only the
    open scenario's edges into the same nodes. `recorded` has the periods of the resulting history,
    and `appending` says where the new sales go among them.
    """

    name: str
    into: Scenario | None
    shared: Layer = field(default_factory=Layer)
    products: dict[str, Layer] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    time_matrices: list[Table] = field(default_factory=list)
    history: History | None = None
    period_days: float | None = None
    alone: str | None = None
    adds_lanes: bool = False
    recorded: Recorded = NOTHING_RECORDED
    joining: Joining | None = None

    @property
    def layers(self) -> list[Layer]:
        return [self.shared, *self.products.values()]

    def layer(self, product: str | None) -> Layer:
        return self.shared if product is None else self.products.setdefault(product, Layer())


def choose_products(parts: Parts, reading: Reading) -> None:
    """Keep the product that was asked for, and make a plain scenario of a single one."""
    in_range = bool(parts.into and parts.into.products)
    order = list(reading.products.all)
    parts.products = {name: parts.products[name] for name in order if name in parts.products}
    if not reading.options.product:
        _check_work(parts)
    if not reading.exact:
        _share_what_is_no_products(parts)
        _share_lanes(parts, reading)
    if wanted := reading.options.product:
        _keep_only(wanted, parts, reading, in_range)
    elif in_range and parts.shared.series and not parts.products:
        raise refusal(
            "",
            "The scenario has products, and this history names none. Which is it for (--product)?",
            (option(quoted(name), "product", name) for name in order[:6]),
        )
    if reading.exact:
        return
    if len(parts.products) == 1 and not in_range:
        _merge(parts)
    elif parts.products and parts.joining and not in_range:
        raise which_product(reading)
    if parts.products and parts.shared.series:
        message = "A history without products was given to each product that has none of its own"
        reading.findings.doubt(message, listed(parts.shared.series), "If it is for one, name it.")
    _check_count(parts, reading)


def which_product(reading: Reading) -> ScenarioError:
    return refusal(
        "",
        "The history is that of one product, and the tables have several. Which is it (--product)?",
        [
            *(option(quoted(name), "product", name) for name in list(reading.products.all)[:6]),
            option("Their sum", "sum_products", True),
        ],
    )


def _check_work(parts: Parts) -> None:
    """Refuse too many products now, before each gets its own copy of the shared edges."""
    edges = len(parts.shared.lanes or (parts.into.edges if parts.into else ()))
    if len(parts.products) * edges > limits.PRODUCT_PARTS:
        raise ScenarioError(
            f"The tables have {len(parts.products):,} products, and the limit for this network is "
            f"{limits.PRODUCT_PARTS // edges:,}. Filter the rows (--where), or take one "
            "(--product)."
        )


def _share_what_is_no_products(parts: Parts) -> None:
    """Move a node's kind and position to the shared data, as they cannot differ by product."""
    for layer in parts.products.values():
        for name, entry in layer.entries.items():
            for path in [
                path for path in entry.fields if path.split(".")[0] in ("kind", "position")
            ]:
                shared = parts.shared.entries.setdefault(name, replace(entry, fields={}))
                shared.fields.setdefault(path, entry.fields.pop(path))


def _share_lanes(parts: Parts, reading: Reading) -> None:
    """A product's edges replace the shared ones into the same nodes, and the others stay."""
    own = {name: layer for name, layer in parts.products.items() if layer.lanes}
    wanted = reading.options.product and reading.products.find_loosely(reading.options.product)
    for layer in (layer for name, layer in own.items() if not wanted or name == wanted):
        supplied = {lane.buyer for lane in layer.lanes or ()}
        kept = [lane for lane in parts.shared.lanes or () if lane.buyer not in supplied]
        layer.lanes = [*(layer.lanes or ()), *kept]
    if own and parts.shared.lanes:
        example = parts.shared.lanes[0].table.place(parts.shared.lanes[0].row)
        done = "read for all products, having none"
        reading.findings.note("edge", done, example, len(parts.shared.lanes))
    elif own and not (parts.into and parts.into.edges):
        _doubt_cut_chains(own, reading)
        _share_commonest(parts, own, reading)


def _doubt_cut_chains(own: dict[str, Layer], reading: Reading) -> None:
    """Warn if a product's edges start at a node that only other products reach. The column may only
    say what each edge carries, such as steel to a works and cars from it."""
    supplied = {lane.buyer for layer in own.values() for lane in layer.lanes or ()}
    for name, layer in own.items():
        buyers = {lane.buyer for lane in layer.lanes or ()}
        for lane in layer.lanes or ():
            if lane.supplier in supplied and lane.supplier not in buyers:
                table = lane.table
                reading.findings.doubt(
                    f"Nothing supplies {quoted(lane.supplier)} with {quoted(name)}",
                    table.place(lane.row),
                    "Add that edge, unless these are the stages of one product.",
                    [
                        table.mapped("They are one product", c, None)
                        for c in table.columns("product")
                    ],
                )
                return


def _share_commonest(parts: Parts, own: dict[str, Layer], reading: Reading) -> None:
    """Make the commonest list of edges the shared one, for the products that have none."""
    alike: dict[str, list[str]] = {}
    for name, layer in own.items():
        key = str(sorted(str(lane.to_dict()) for lane in layer.lanes or ()))
        alike.setdefault(key, []).append(name)
    first = max(alike.values(), key=len)[0]
    parts.shared.lanes = own[first].lanes
    if len(alike) == 1:
        for layer in own.values():
            layer.lanes = None
    if others := [name for name in parts.products if name not in own]:
        reading.findings.doubt(
            f"The edge table leaves out {counted(len(others), 'product')}, for which the edges of "
            f"{quoted(first)} were taken",
            listed(others),
            "If they go another way, add their edges.",
        )


def _keep_only(wanted: str, parts: Parts, reading: Reading, in_range: bool) -> None:
    name = reading.products.find_loosely(wanted)
    if in_range and not parts.products:
        parts.products, parts.shared = {name or wanted: parts.shared}, Layer()
    elif name in parts.products:
        parts.products, parts.alone = {name: parts.products[name]}, name
    elif reading.products.all:
        hint = (
            suggestion(wanted, reading.products.all)
            or f" They have {listed(reading.products.all)}."
        )
        raise ScenarioError(f"The tables have no product {quoted(wanted)} (--product).{hint}")
    else:
        raise ScenarioError(
            f"There is no product {quoted(wanted)} (--product), as no column holds products. "
            "Set the column mapping (--column)."
        )


def _merge(parts: Parts) -> None:
    """Fold the only product into the shared data, which gives a plain scenario."""
    shared, (own,) = parts.shared, parts.products.values()
    for name, entry in own.entries.items():
        before = shared.entries[name].fields if name in shared.entries else {}
        entry.rows += shared.entries[name].rows if name in shared.entries else []
        if any(path.startswith("demand.") for path in entry.fields):
            before = {path: v for path, v in before.items() if not path.startswith("demand.")}
        shared.entries[name] = replace(entry, fields=before | entry.fields)
    if own.lanes and shared.lanes is None:
        parts.adds_lanes |= all(lane.table.names_suppliers for lane in own.lanes)
    shared.lanes = own.lanes or shared.lanes
    shared.series |= own.series
    shared.out_of_stock |= own.out_of_stock
    shared.with_rows |= own.with_rows
    parts.products = {}


def _check_count(parts: Parts, reading: Reading) -> None:
    def has_demand(layer: Layer) -> bool:
        return bool(layer.series) or any("demand.kind" in e.fields for e in layer.entries.values())

    idle = [name for name, layer in parts.products.items() if not has_demand(layer)]
    if parts.into or has_demand(parts.shared) or len(idle) == len(parts.products):
        idle = []
    if len(parts.products) > limits.PRODUCTS:
        reading.findings.note("product", "left out for having no demand", listed(idle), len(idle))
        parts.products = {
            name: layer for name, layer in parts.products.items() if has_demand(layer) or not idle
        }
    else:
        reading.findings.note("product", "given no demand", listed(idle), len(idle))
    if len(parts.products) > limits.PRODUCTS:
        raise ScenarioError(
            f"The tables have {len(parts.products):,} products, and the limit is "
            f"{limits.PRODUCTS:,}. Filter the rows (--where), or take one (--product)."
        )
