"""Which products the scenario gets, and what they share or override."""

from dataclasses import replace

from ...errors import ScenarioError, quoted
from ...scenario import limits, suggestion
from ...wording import counted
from ..findings import listed, option, refusal
from .draft import Draft, Inputs
from .table import ImportState


def choose_products(draft: Draft, state: ImportState) -> None:
    """Keep the product that was asked for, and make a plain scenario of a single one."""
    in_range = bool(draft.into and draft.into.products)
    order = list(state.products.all)
    draft.products = {name: draft.products[name] for name in order if name in draft.products}
    if not state.options.product:
        _check_size(draft)
    if not state.verbatim:
        _share_kinds_and_positions(draft)
        _share_lanes(draft, state)
    if wanted := state.options.product:
        _keep_only(wanted, draft, state, in_range)
    elif in_range and draft.shared.series and not draft.products:
        raise refusal(
            "",
            "The scenario has products, and this history names none. Which is it for (--product)?",
            (option(quoted(name), "product", name) for name in order[:6]),
        )
    if state.verbatim:
        return
    if len(draft.products) == 1 and not in_range:
        _fold_single_product(draft)
    elif draft.products and draft.appending and not in_range:
        raise which_product(state)
    if draft.products and draft.shared.series:
        message = "A history without products was given to each product that has none of its own"
        state.findings.doubt(message, listed(draft.shared.series), "If it is for one, name it.")
    _check_count(draft, state)


def which_product(state: ImportState) -> ScenarioError:
    return refusal(
        "",
        "The history is that of one product, and the tables have several. Which is it (--product)?",
        [
            *(option(quoted(name), "product", name) for name in list(state.products.all)[:6]),
            option("Their sum", "sum_products", True),
        ],
    )


def _check_size(draft: Draft) -> None:
    """Refuse too many products now, before each gets its own copy of the shared edges."""
    edges = len(draft.shared.lanes or (draft.into.edges if draft.into else ()))
    if len(draft.products) * edges > limits.PRODUCT_PARTS:
        raise ScenarioError(
            f"The tables have {len(draft.products):,} products, and the limit for this network is "
            f"{limits.PRODUCT_PARTS // edges:,}. Filter the rows (--where), or take one "
            "(--product)."
        )


def _share_kinds_and_positions(draft: Draft) -> None:
    """Move a node's kind and position to the shared data, as they cannot differ by product."""
    for inputs in draft.products.values():
        for name, entry in inputs.entries.items():
            for path in [
                path for path in entry.fields if path.split(".")[0] in ("kind", "position")
            ]:
                shared = draft.shared.entries.setdefault(name, replace(entry, fields={}))
                shared.fields.setdefault(path, entry.fields.pop(path))


def _share_lanes(draft: Draft, state: ImportState) -> None:
    """A product's edges replace the shared ones into the same nodes, and the others stay."""
    own = {name: inputs for name, inputs in draft.products.items() if inputs.lanes}
    wanted = state.options.product and state.products.find_loosely(state.options.product)
    for inputs in (inputs for name, inputs in own.items() if not wanted or name == wanted):
        supplied = {lane.buyer for lane in inputs.lanes or ()}
        kept = [lane for lane in draft.shared.lanes or () if lane.buyer not in supplied]
        inputs.lanes = [*(inputs.lanes or ()), *kept]
    if own and draft.shared.lanes:
        example = draft.shared.lanes[0].table.place(draft.shared.lanes[0].row)
        done = "read for all products, having none"
        state.findings.note("edge", done, example, len(draft.shared.lanes))
    elif own and not (draft.into and draft.into.edges):
        _doubt_cut_chains(own, state)
        _share_commonest(draft, own, state)


def _doubt_cut_chains(own: dict[str, Inputs], state: ImportState) -> None:
    """Warn if a product's edges start at a node that only other products reach. The column may only
    say what each edge carries, such as steel to a works and cars from it."""
    supplied = {lane.buyer for inputs in own.values() for lane in inputs.lanes or ()}
    for name, inputs in own.items():
        buyers = {lane.buyer for lane in inputs.lanes or ()}
        for lane in inputs.lanes or ():
            if lane.supplier in supplied and lane.supplier not in buyers:
                table = lane.table
                state.findings.doubt(
                    f"Nothing supplies {quoted(lane.supplier)} with {quoted(name)}",
                    table.place(lane.row),
                    "Add that edge, unless these are the stages of one product.",
                    [
                        table.column_choice("They are one product", c, None)
                        for c in table.columns("product")
                    ],
                )
                return


def _share_commonest(draft: Draft, own: dict[str, Inputs], state: ImportState) -> None:
    """Make the commonest list of edges the shared one, for the products that have none."""
    alike: dict[str, list[str]] = {}
    for name, inputs in own.items():
        key = str(sorted(str(lane.to_dict()) for lane in inputs.lanes or ()))
        alike.setdefault(key, []).append(name)
    first = max(alike.values(), key=len)[0]
    draft.shared.lanes = own[first].lanes
    if len(alike) == 1:
        for inputs in own.values():
            inputs.lanes = None
    if others := [name for name in draft.products if name not in own]:
        state.findings.doubt(
            f"The edge table leaves out {counted(len(others), 'product')}, for which the edges of "
            f"{quoted(first)} were taken",
            listed(others),
            "If they go another way, add their edges.",
        )


def _keep_only(wanted: str, draft: Draft, state: ImportState, in_range: bool) -> None:
    name = state.products.find_loosely(wanted)
    if in_range and not draft.products:
        draft.products, draft.shared = {name or wanted: draft.shared}, Inputs()
    elif name in draft.products:
        draft.products, draft.alone = {name: draft.products[name]}, name
    elif state.products.all:
        hint = suggestion(wanted, state.products.all) or f" They have {listed(state.products.all)}."
        raise ScenarioError(f"The tables have no product {quoted(wanted)} (--product).{hint}")
    else:
        raise ScenarioError(
            f"There is no product {quoted(wanted)} (--product), as no column holds products. "
            "Set the column mapping (--column)."
        )


def _fold_single_product(draft: Draft) -> None:
    """Fold the only product into the shared data, which gives a plain scenario."""
    shared, (own,) = draft.shared, draft.products.values()
    for name, entry in own.entries.items():
        before = shared.entries[name].fields if name in shared.entries else {}
        entry.rows += shared.entries[name].rows if name in shared.entries else []
        if any(path.startswith("demand.") for path in entry.fields):
            before = {path: v for path, v in before.items() if not path.startswith("demand.")}
        shared.entries[name] = replace(entry, fields=before | entry.fields)
    if own.lanes and shared.lanes is None:
        draft.adds_lanes |= all(lane.table.names_suppliers for lane in own.lanes)
    shared.lanes = own.lanes or shared.lanes
    shared.series |= own.series
    shared.out_of_stock |= own.out_of_stock
    shared.with_rows |= own.with_rows
    draft.products = {}


def _check_count(draft: Draft, state: ImportState) -> None:
    def has_demand(inputs: Inputs) -> bool:
        return bool(inputs.series) or any(
            "demand.kind" in e.fields for e in inputs.entries.values()
        )

    idle = [name for name, inputs in draft.products.items() if not has_demand(inputs)]
    if draft.into or has_demand(draft.shared) or len(idle) == len(draft.products):
        idle = []
    if len(draft.products) > limits.PRODUCTS:
        state.findings.note("product", "left out for having no demand", listed(idle), len(idle))
        draft.products = {
            name: inputs
            for name, inputs in draft.products.items()
            if has_demand(inputs) or not idle
        }
    else:
        state.findings.note("product", "given no demand", listed(idle), len(idle))
    if len(draft.products) > limits.PRODUCTS:
        raise ScenarioError(
            f"The tables have {len(draft.products):,} products, and the limit is "
            f"{limits.PRODUCTS:,}. Filter the rows (--where), or take one (--product)."
        )
