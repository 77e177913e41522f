"""Step 1 of a period, compiled: `Ordering`, `policies` and `rules` of the numpy engine."""

from typing import Any

from ..rules import TOLERANCE
from .jit import compiled
from .lanes import add, ceiling, get, greater, highest, magnitude, put, where, zeros_like
from .records import PLACED, Layout, Work

# A cycle that has not settled by then is left to the numpy engine's exact solver.
_MOST_SWEEPS = 3_000
_PRECISION = 1e-13


@compiled
def place_orders(settings: Any, layout: Layout, work: Work) -> int:
    """Leaves the orders in `work.found`. Gives the extra sweeps taken, or −1 if unsettled."""
    sweeps = 0
    _reroute(settings, layout, work)
    if settings.forecasts and settings.networked:
        for n in range(len(layout.nodes)):
            put(work.wanted[n].lane, get(work.state[n].departure))
        sweeps = carry(settings, layout, work)
    for n in range(len(layout.nodes)):
        node, state = layout.nodes[n], work.state[n]
        wanted = get(state.gap)
        if settings.forecasts:
            carried = get(work.found[n].lane)
            wanted += node.cover_own * get(state.departure) + node.cover_flow * carried
        if settings.gain != 1:
            forecast = node.nominal + get(state.departure)
            wanted = forecast + settings.gain * (wanted - forecast)
        put(work.wanted[n].lane, wanted)
    if len(layout.outlook):
        _follow_pattern(settings, layout, work)
    more = _settle(settings, layout, work, settings.networked != 0, settings.floored != 0)
    return -1 if sweeps < 0 or more < 0 else sweeps + more


@compiled
def _reroute(settings: Any, layout: Layout, work: Work) -> None:
    while settings.next_reroute < len(layout.reroutes):
        change = layout.reroutes[settings.next_reroute]
        if change.period != settings.period:
            break
        if change.row == PLACED:
            typed = layout.edges[change.edge].fraction
            settings.rerouted += work.fractions[PLACED, change.edge] == typed
            settings.rerouted -= change.fraction == typed
        work.fractions[change.row, change.edge] = change.fraction
        settings.next_reroute += 1


@compiled
def _follow_pattern(settings: Any, layout: Layout, work: Work) -> None:
    """The pattern grows with the forecast of each node's flow, which `carry` left in `found`."""
    now = max(settings.period + settings.run_in, 0)
    carried = settings.forecasts != 0 and settings.networked != 0
    for n in range(len(layout.nodes)):
        push, per_flow = layout.outlook[now, n].push, layout.nodes[n].per_mean_flow
        departure = get(work.found[n].lane if carried else work.state[n].departure)
        add(work.wanted[n].lane, push * (1 + per_flow * departure))


@compiled
def carry(settings: Any, layout: Layout, work: Work) -> int:
    """found = B⁻¹ wanted."""
    return _settle(settings, layout, work, True, False)  # type: ignore[no-any-return]


@compiled
def _settle(settings: Any, layout: Layout, work: Work, coupled: bool, ruled: bool) -> int:
    """The least found = rule(wanted + A found). Either the rule or A can be left out."""
    sweeps = 0
    # Only orders are re-routed. Forecasts, measures and the factors keep the typed fractions.
    rerouted = ruled and settings.rerouted != 0
    for stretch in layout.stretches:
        cyclic = coupled and stretch.cyclic != 0
        if cyclic and stretch.factorised and not (rerouted or (ruled and stretch.has_rules)):
            if _solve_cycle(layout, work, stretch, ruled):
                continue
        elif cyclic:
            for place in range(stretch.first, stretch.last):
                put(work.found[layout.order[place]].lane, 0.0)
        for sweep in range(_MOST_SWEEPS + 1):
            moved = largest = zeros_like(work.scratch[0].lane)
            for place in range(stretch.first, stretch.last):
                n = layout.order[place]
                node, found = layout.nodes[n], get(work.wanted[n].lane)
                if coupled:
                    for e in range(node.first_edge, node.last_edge):
                        edge = layout.edges[e]
                        fraction = work.fractions[PLACED, e] if rerouted else edge.fraction
                        found += fraction * get(work.found[edge.buyer].lane)
                if ruled:
                    found = _by_rules(settings.period, layout.recorded, node, work.state[n], found)
                if cyclic:
                    moved = greater(magnitude(found - get(work.found[n].lane)), moved)
                    largest = greater(magnitude(found), largest)
                put(work.found[n].lane, found)
            if not (cyclic and highest(moved) > _PRECISION * max(highest(largest), 1.0)):
                break
            if sweep == _MOST_SWEEPS:
                return -1
            sweeps += stretch.last - stretch.first
    return sweeps


@compiled
def _solve_cycle(layout: Layout, work: Work, stretch: Any, floored: bool) -> bool:
    """Solves without the floor and cuts off at zero. False if that only gave a lower bound."""
    for place in range(stretch.first, stretch.last):
        n = layout.order[place]
        node, found = layout.nodes[n], get(work.wanted[n].lane)
        for e in range(node.first_outward_edge, node.last_edge):
            found += layout.edges[e].fraction * get(work.found[layout.edges[e].buyer].lane)
        put(work.found[n].lane, _eliminated(layout, work, node.lower, node.upper, found))
    for place in range(stretch.last - 1, stretch.first - 1, -1):
        n = layout.order[place]
        node, own = layout.nodes[n], work.found[n].lane
        put(own, _eliminated(layout, work, node.upper, node.last_factor, get(own)) * node.pivot)
    below = zeros_like(work.scratch[0].lane)
    if floored:
        for place in range(stretch.first, stretch.last):
            own = work.found[layout.order[place]].lane
            below += get(own) < -_PRECISION
            put(own, greater(get(own), 0.0))
    return highest(below) == 0  # type: ignore[no-any-return]


@compiled
def _eliminated(layout: Layout, work: Work, first: int, last: int, found: Any) -> Any:
    for entry in range(first, last):
        factor = layout.factors[entry]
        found = found - factor.weight * get(work.found[factor.node].lane)
    return found


@compiled
def _by_rules(period: int, recorded: Any, node: Any, state: Any, wish: Any) -> Any:
    if 0 <= period < node.recorded_count:
        return zeros_like(state.gap) + recorded[node.first_recorded + period]
    if node.review_period > 1 and period % node.review_period != node.review_start:
        return zeros_like(state.gap)
    wish = greater(wish, 0.0)
    order = where(wish >= get(state.min_order) - TOLERANCE, wish, 0.0)
    if node.pack > 0:
        order = node.pack * ceiling(order / node.pack - TOLERANCE) + 0.0
    return order
