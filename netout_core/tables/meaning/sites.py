"""Which sites a row is about. A list of suppliers, purchases or prices often names none."""

from ...errors import quoted
from ...scenario.header_words import DEPOTS
from ..findings import listed, option, refusal
from ..headers import has_word
from ..reading.cells import Row, text_of
from .draft import Draft
from .history.nodes_and_products import only_node
from .names import tidy
from .table import Table

_MOST_OFFERED = 6
_OF_THE_ITEM = {None, "product", "value", "holding_rate"}


class Sites:
    """Finds the sites of a row. It caches each product's edges when first asked about it."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._own = {one.id: one.edges for one in draft.into.products} if draft.into else {}
        self._links: dict[str | None, list[tuple[str, str]]] = {}
        self._only: dict[str, str] = {}

    def links(self, product: str | None) -> list[tuple[str, str]]:
        """The product's edges, as (supplier, buyer)."""
        if product not in self._links:
            draft, links = self._draft, []
            if draft.into and (draft.shared.lanes is None or draft.adds_lanes):
                edges = self._own.get(product or "") or draft.into.edges
                links = [(edge.supplier, edge.buyer) for edge in edges]
            for inputs in (draft.shared, draft.products.get(product or "")):
                new = [(lane.supplier, lane.buyer) for lane in (inputs and inputs.lanes) or ()]
                fed = {buyer for _, buyer in new}
                links = [link for link in links if link[1] not in fed] + new
            self._links[product] = links
        return self._links[product]

    def of_row(self, table: Table, row: Row) -> list[str]:
        product, column = table.product_of(row), table.column("id")
        if column is not None:
            # One export keeps the zeros in front of a site's code, and another drops them.
            name = table.role != "nodes" and table.state.names.find_loosely(
                text_of(row.cells[column])
            )
            name = name or table.node_name(
                row, column, distinct=table.state.verbatim and product is None
            )
            return [name] if name else []
        if table.names_suppliers or table.role == "open_orders":
            return self._buyers(table, row, product)
        buyers = list(dict.fromkeys(buyer for _, buyer in self.links(product)))
        if set(table.mapping) <= _OF_THE_ITEM and "value" in table.mapping:
            return buyers
        if table.key not in self._only:
            if table.role == "stock" and len(buyers) > 1 and not table.state.options.node:
                title = table.state.names.find(table.grid.title)
                self._only[table.key] = title or _ask(table, buyers)
            else:
                self._only[table.key] = only_node(table)
        return [self._only[table.key]]

    def _buyers(self, table: Table, row: Row, product: str | None) -> list[str]:
        """The buyers of the row's supplier, or else the sites at which goods enter the network."""
        links, supplier = self.links(product), supplier_in(table, row)
        buyers = [buyer for seller, buyer in links if seller == supplier]
        told = table.state.names.find_loosely(table.state.options.node or "")
        if not buyers:
            supplied = {buyer for _, buyer in links}
            # A network that starts at a depot has left that depot's suppliers to this list.
            buyers = [
                seller if table.names_suppliers and has_word(seller, DEPOTS) else buyer
                for seller, buyer in links
                if seller not in supplied
            ]
        buyers = list(dict.fromkeys(buyers))
        if table.role == "open_orders" and len(buyers) != 1:
            buyers = [told or _ask(table, buyers)]
        done = "read for the sites that buy from outside, as it names none"
        if not table.state.findings.has_example("", message := f"{table.place()} was {done}"):
            table.state.findings.say(message, listed(buyers, 4))
        return buyers


def supplier_in(table: Table, row: Row) -> str | None:
    column = table.column("supplier")
    text = "" if column is None else tidy(text_of(row.cells[column]))
    return (table.state.names.find_loosely(text) or text) if text else None


def _ask(table: Table, sites: list[str]) -> str:
    raise refusal(
        table.place(table.header_row),
        "No column of this table names a node of the network. Which node is it for (--node)?",
        (option(f"It is for {quoted(name)}", "node", name) for name in sites[:_MOST_OFFERED]),
    )
