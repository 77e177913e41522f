"""A list of suppliers by product gives those products their edges."""

from .draft import Draft
from .network.edges import Lane
from .sites import Sites, supplier_in
from .table import Table


def add_suppliers(tables: list[Table], draft: Draft, sites: Sites) -> None:
    """Give each row's product an edge. A row that names no supplier updates the existing ones."""
    for table in tables:
        for row in table.rows:
            product, share = table.product_of(row), table.number(row, table.column("fraction"))
            named = supplier_in(table, row) and table.node_name(
                row, table.mapping.index("supplier")
            )
            for buyer in sites.of_row(table, row):
                present = [seller for seller, to in sites.links(product) if to == buyer]
                if product is None:
                    table.note(row, None, "supplier", "left out for naming no product")
                elif not present and not any(buyer in link for link in sites.links(product)):
                    table.note(row, None, "supplier", "left out, as its site is no node")
                else:
                    inputs = draft.inputs_for(product)
                    inputs.lanes = (inputs.lanes or []) + [
                        Lane(table, row, supplier, buyer, share, product)
                        for supplier in ([named] if named else present)
                        if supplier != buyer
                    ] or None


def keep_lead_times(lanes: list[Lane], draft: Draft) -> None:
    """Give a supplier without a lead time that of the edge which it replaces, rather than 1."""
    times = {edge.buyer: edge.lead_time for edge in draft.into.edges} if draft.into else {}
    shared = draft.shared.lanes or ()
    times |= {lane.buyer: lane.fields["lead_time"] for lane in shared if "lead_time" in lane.fields}
    for lane in lanes:
        if lane.table.names_suppliers and "lead_time" not in lane.fields and lane.buyer in times:
            lane.fields["lead_time"], lane.defaulted = times[lane.buyer], True
            lane.table.note(lane.row, None, "supplier", "given the lead time of the shared edge")
