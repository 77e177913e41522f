"""Steps 2 to 4 of a period, compiled: `Goods` of the numpy engine."""

from typing import Any

from .forecasts import note_echoes, observe
from .jit import compiled
from .lanes import add, get, greater, lesser, put, zeros_like
from .records import FALLING_DUE, PLACED, Inputs, Layout, Work


@compiled
def move_goods(settings: Any, layout: Layout, inputs: Inputs, work: Work) -> None:
    """Takes the period's orders from `work.found`."""
    now = max(settings.period + settings.run_in, 0)
    nodes, outages = layout.nodes, layout.outages
    while settings.next_outage < len(outages):
        outage = outages[settings.next_outage]
        if outage.period != settings.period:
            break
        work.outages[outage.edge] += outage.change
        settings.next_outage += 1
    draw_of = inputs.draw_of[settings.first_run :]
    for n in range(len(nodes)):
        node, state = nodes[n], work.state[n]
        put(work.placed[node.placed_ring + (now & node.placed_mask)].lane, get(work.found[n].lane))
        if node.has_demand:
            for r in range(len(state.demand)):
                state.demand[r] = inputs.demand[n, draw_of[r], now]
        if settings.has_unit_costs:
            put(state.transport_cost, 0.0)
    if len(work.echoes):
        note_echoes(settings, layout, work)

    zero = zeros_like(work.scratch[0].lane)
    # The last turn is the sources', which have no shelf and ship all that is asked.
    for n in range(len(nodes) + 1):
        first, last, delay = settings.first_source_edge, len(layout.edges), 0
        if n < len(nodes):
            first, last, delay = nodes[n].first_edge, nodes[n].last_edge, nodes[n].processing_time
        due = claimed = asked = zero
        for e in range(first, last):
            edge, owed = layout.edges[e], work.owed[e].lane
            buyer = nodes[edge.buyer]
            then = work.placed[buyer.placed_ring + ((now - delay) & buyer.placed_mask)].lane
            falling_due = work.fractions[FALLING_DUE, e] * get(then)
            claimed += work.fractions[PLACED, e] * get(work.found[edge.buyer].lane)
            due += falling_due
            add(owed, falling_due)
            asked += lesser(get(owed), 0.0 if work.outages[e] else edge.capacity)
        share = zero + 1
        if n < len(nodes):
            given = _serve(settings, layout, work, n, due, claimed, asked)
            if first < last and not settings.ships_regardless:
                share = given / greater(asked, 1e-300)
        for e in range(first, last):
            _ship(settings, layout, inputs, work, e, share)


@compiled
def _serve(
    settings: Any, layout: Layout, work: Work, n: int, due: Any, claimed: Any, asked: Any
) -> Any:
    """Takes in the node's arrivals, and serves its customers. Gives what is left for its buyers.

    `claimed` is what they ordered just now, `due` what fell due, and `asked` what could be shipped.
    """
    now = max(settings.period + settings.run_in, 0)
    node, state, zero = layout.nodes[n], work.state[n], zeros_like(work.scratch[0].lane)
    linear, lost = settings.ships_regardless != 0, settings.loses_sales != 0
    arriving = work.arriving[node.arrival_ring + (now & node.arrival_mask)].lane
    demand, arrived = get(state.demand), get(arriving)
    put(arriving, 0.0)
    available = get(state.on_hand) + arrived - (zero if lost else get(state.shortage))
    served = lesser(greater(available, 0.0), demand)
    sold = served if lost else demand
    left = available - demand - (due if linear else zero)
    shelf = greater(left, 0.0)
    given = zero if linear else lesser(shelf, asked)
    put(state.served, served)
    put(state.shortage, shelf - left)
    put(state.on_hand, shelf - given)
    add(state.stock, arrived - due - sold)
    add(state.gap, sold + (claimed if settings.counts_promises else due) - get(work.found[n].lane))
    if settings.forecasts:
        observe(settings, layout, work, n, due)
    return given


@compiled
def _ship(settings: Any, layout: Layout, inputs: Inputs, work: Work, e: int, share: Any) -> None:
    now = max(settings.period + settings.run_in, 0)
    edge, owed = layout.edges[e], work.owed[e].lane
    ring, mask = layout.nodes[edge.buyer].arrival_ring, layout.nodes[edge.buyer].arrival_mask
    amount = lesser(get(owed), 0.0 if work.outages[e] else edge.capacity) * share
    put(owed, get(owed) - amount)
    if edge.unit_cost != 0:
        add(work.state[edge.buyer].transport_cost, edge.unit_cost * amount)
    arrival = now + edge.travel_time
    if edge.late_row < 0:
        add(work.arriving[ring + (arrival & mask)].lane, amount)
        return
    shipped = work.scratch[0].lane
    put(shipped, amount)
    for r in range(len(shipped)):
        delay = inputs.delays[edge.late_row, inputs.draw_of[settings.first_run + r], now]
        work.arriving[ring + ((arrival + delay) & mask)].lane[r] += shipped[r]
