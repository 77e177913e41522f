"""Steps 2 to 4 of a period, compiled: `Goods` of the numpy engine."""

from typing import Any

from .forecasts import note_echoes, observe
from .jit import compiled, greater, lesser, live
from .records import FALLING_DUE, PLACED, Inputs, Layout, Work


@compiled
def move_goods(settings: Any, layout: Layout, inputs: Inputs, work: Work, count: int) -> None:
    """Takes the period's orders from `work.found`."""
    count, now = live(work, count), max(settings.period + settings.run_in, 0)
    nodes, edges, outages = layout.nodes, layout.edges, layout.outages
    while settings.next_outage < len(outages):
        outage = outages[settings.next_outage]
        if outage.period != settings.period:
            break
        work.outages[outage.edge] += outage.change
        settings.next_outage += 1
    for n in range(len(nodes)):
        node, state, orders = nodes[n], work.state[n], work.found[n].lane
        placed = work.placed[node.placed_ring + (now & node.placed_mask)].lane
        for r in range(count):
            placed[r] = orders[r]
        if node.has_demand:
            for r in range(count):
                state.demand[r] = inputs.demand[n, inputs.draw_of[settings.first_run + r], now]
        if settings.has_unit_costs:
            for r in range(count):
                state.transport_cost[r] = 0
    if len(work.echoes):
        note_echoes(settings, layout, work, count)

    linear, lost = settings.ships_regardless != 0, settings.loses_sales != 0
    # The last turn is the sources', which have no shelf and ship all that is asked.
    for n in range(len(nodes) + 1):
        if n < len(nodes):
            node, state = nodes[n], work.state[n]
            first, last, delay = node.first_edge, node.last_edge, node.processing_time
        else:
            node, state = nodes[0], work.state[0]
            first, last, delay = settings.first_source_edge, len(edges), 0
        if first < last:
            for r in range(count):
                state.due[r] = state.claimed[r] = state.asked[r] = 0
        for e in range(first, last):
            edge, owed = edges[e], work.owed[e].lane
            buyer = nodes[edge.buyer]
            fraction_then, fraction = work.fractions[FALLING_DUE, e], work.fractions[PLACED, e]
            cap = 0.0 if work.outages[e] else edge.capacity
            then = work.placed[buyer.placed_ring + ((now - delay) & buyer.placed_mask)].lane
            latest = work.found[edge.buyer].lane
            for r in range(count):
                due = fraction_then * then[r]
                owed[r] += due
                state.due[r] += due
                state.claimed[r] += fraction * latest[r]
                state.asked[r] += lesser(owed[r], cap)

        if n < len(nodes):
            arriving = work.arriving[node.arrival_ring + (now & node.arrival_mask)].lane
            orders, promises = work.found[n].lane, settings.counts_promises != 0
            for r in range(count):
                demand, due, arrived = state.demand[r], state.due[r], arriving[r]
                arriving[r] = 0
                available = state.on_hand[r] + arrived - (0.0 if lost else state.shortage[r])
                served = lesser(greater(available, 0.0), demand)
                sold = served if lost else demand
                left = available - demand - (due if linear else 0.0)
                shelf = greater(left, 0.0)
                given = 0.0 if linear else lesser(shelf, state.asked[r])
                state.served[r], state.share[r] = served, given
                state.shortage[r], state.on_hand[r] = shelf - left, shelf - given
                state.stock[r] += arrived - due - sold
                claimed = state.claimed[r]
                state.gap[r] += sold + (claimed if promises else due) - orders[r]
            if settings.forecasts:
                observe(settings, layout, work, n, count)
        if first == last:
            continue
        if linear or n == len(nodes):
            for r in range(count):
                state.share[r] = 1
        else:
            for r in range(count):
                state.share[r] /= greater(state.asked[r], 1e-300)
        for e in range(first, last):
            _ship(settings, layout, inputs, work, e, state, count)
    for r in range(count):
        state = work.state[0]
        state.due[r] = state.claimed[r] = state.asked[r] = 0


@compiled
def _ship(
    settings: Any, layout: Layout, inputs: Inputs, work: Work, e: int, supplier: Any, count: int
) -> None:
    count, now = live(work, count), max(settings.period + settings.run_in, 0)
    edge, owed, shipped = layout.edges[e], work.owed[e].lane, work.scratch[0].lane
    ring, mask = layout.nodes[edge.buyer].arrival_ring, layout.nodes[edge.buyer].arrival_mask
    cap, arrival = 0.0 if work.outages[e] else edge.capacity, now + edge.travel_time
    if edge.late_row < 0 and edge.unit_cost == 0:
        arriving = work.arriving[ring + (arrival & mask)].lane
        for r in range(count):
            amount = lesser(owed[r], cap) * supplier.share[r]
            owed[r] -= amount
            arriving[r] += amount
        return
    unit_cost, paid = edge.unit_cost, work.state[edge.buyer].transport_cost
    for r in range(count):
        shipped[r] = lesser(owed[r], cap) * supplier.share[r]
        owed[r] -= shipped[r]
        paid[r] += unit_cost * shipped[r]
    for r in range(count):
        delay = 0
        if edge.late_row >= 0:
            delay = inputs.delays[edge.late_row, inputs.draw_of[settings.first_run + r], now]
        work.arriving[ring + ((arrival + delay) & mask)].lane[r] += shipped[r]
