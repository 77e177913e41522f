"""Step 1 of a period, compiled: `Ordering`, `policies` and `rules` of the numpy engine."""

from typing import Any

import numpy as np

from ..rules import TOLERANCE
from .jit import compiled, greater, live
from .records import PLACED, Layout, Work

# A cycle that has not settled by then is left to the numpy engine's exact solver.
_MOST_SWEEPS = 3_000
_PRECISION = 1e-13


@compiled
def place_orders(settings: Any, layout: Layout, work: Work, count: int) -> int:
    """Leaves the orders in `work.found`. Gives the extra sweeps taken, or −1 if unsettled."""
    count, sweeps = live(work, count), 0
    _reroute(settings, layout, work)
    if settings.forecasts and settings.networked:
        for n in range(len(layout.nodes)):
            for r in range(count):
                work.wanted[n].lane[r] = work.state[n].departure[r]
        sweeps = carry(settings, layout, work, count)
    for n in range(len(layout.nodes)):
        node, state, wanted = layout.nodes[n], work.state[n], work.wanted[n].lane
        for r in range(count):
            wanted[r] = state.gap[r]
        if settings.forecasts:
            own, flow, carried = node.cover_own, node.cover_flow, work.found[n].lane
            for r in range(count):
                wanted[r] += own * state.departure[r] + flow * carried[r]
        if settings.gain != 1:
            gain, nominal = settings.gain, node.nominal
            for r in range(count):
                forecast = nominal + state.departure[r]
                wanted[r] = forecast + gain * (wanted[r] - forecast)
    if len(layout.outlook):
        _follow_pattern(settings, layout, work, count)
    more = _settle(settings, layout, work, count, settings.networked != 0, settings.floored != 0)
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
def _follow_pattern(settings: Any, layout: Layout, work: Work, count: int) -> None:
    """The pattern grows with the forecast of each node's flow, which `carry` left in `found`."""
    count, now = live(work, count), max(settings.period + settings.run_in, 0)
    carried = settings.forecasts != 0 and settings.networked != 0
    for n in range(len(layout.nodes)):
        push, per_flow = layout.outlook[now, n].push, layout.nodes[n].per_mean_flow
        state, wanted, found = work.state[n], work.wanted[n].lane, work.found[n].lane
        for r in range(count):
            wanted[r] += push * (1 + per_flow * (found[r] if carried else state.departure[r]))


@compiled
def carry(settings: Any, layout: Layout, work: Work, count: int) -> int:
    """found = B⁻¹ wanted."""
    return _settle(settings, layout, work, count, True, False)  # type: ignore[no-any-return]


@compiled
def _settle(
    settings: Any, layout: Layout, work: Work, count: int, coupled: bool, ruled: bool
) -> int:
    """The least found = rule(wanted + A found). Either the rule or A can be left out."""
    count, sweeps = live(work, count), 0
    row = work.scratch[0].lane
    # Only orders are re-routed. Forecasts, measures and the factors keep the typed fractions.
    rerouted = ruled and settings.rerouted != 0
    for stretch in layout.stretches:
        cyclic = coupled and stretch.cyclic != 0
        if cyclic and stretch.factorised and not (rerouted or (ruled and stretch.has_rules)):
            if _solve_cycle(layout, work, stretch, count, ruled):
                continue
        elif cyclic:
            for place in range(stretch.first, stretch.last):
                for r in range(count):
                    work.found[layout.order[place]].lane[r] = 0
        for sweep in range(_MOST_SWEEPS + 1):
            moved = largest = 0.0
            for place in range(stretch.first, stretch.last):
                n = layout.order[place]
                node, wanted, found = layout.nodes[n], work.wanted[n].lane, work.found[n].lane
                if cyclic:
                    for r in range(count):
                        row[r] = found[r]
                for r in range(count):
                    found[r] = wanted[r]
                if coupled:
                    for e in range(node.first_edge, node.last_edge):
                        fraction = layout.edges[e].fraction
                        if rerouted:
                            fraction = work.fractions[PLACED, e]
                        bought = work.found[layout.edges[e].buyer].lane
                        for r in range(count):
                            found[r] += fraction * bought[r]
                if ruled:
                    _apply_rules(
                        settings.period, layout.recorded, node, work.state[n], found, count
                    )
                if cyclic:
                    for r in range(count):
                        moved = greater(abs(found[r] - row[r]), moved)
                        largest = greater(abs(found[r]), largest)
            if not moved > _PRECISION * greater(largest, 1.0):
                break
            if sweep == _MOST_SWEEPS:
                return -1
            sweeps += stretch.last - stretch.first
    return sweeps


@compiled
def _solve_cycle(layout: Layout, work: Work, stretch: Any, count: int, floored: bool) -> bool:
    """Solves without the floor and cuts off at zero. False if that only gave a lower bound."""
    count = live(work, count)
    for place in range(stretch.first, stretch.last):
        n = layout.order[place]
        node, found = layout.nodes[n], work.found[n].lane
        for r in range(count):
            found[r] = work.wanted[n].lane[r]
        for e in range(node.first_outward_edge, node.last_edge):
            fraction, bought = layout.edges[e].fraction, work.found[layout.edges[e].buyer].lane
            for r in range(count):
                found[r] += fraction * bought[r]
        _eliminate(layout, work, node.lower, node.upper, n, count)
    for place in range(stretch.last - 1, stretch.first - 1, -1):
        n = layout.order[place]
        node, found = layout.nodes[n], work.found[n].lane
        _eliminate(layout, work, node.upper, node.last_factor, n, count)
        for r in range(count):
            found[r] *= node.pivot
    below = 0
    if floored:
        for place in range(stretch.first, stretch.last):
            found = work.found[layout.order[place]].lane
            for r in range(count):
                below += found[r] < -_PRECISION
                found[r] = greater(found[r], 0.0)
    return below == 0


@compiled
def _eliminate(layout: Layout, work: Work, first: int, last: int, n: int, count: int) -> None:
    own, factors = work.found[n].lane, layout.factors
    for entry in range(first, last):
        weight, other = factors[entry].weight, work.found[factors[entry].node].lane
        for r in range(count):
            own[r] -= weight * other[r]


@compiled
def _apply_rules(period: int, recorded: Any, node: Any, state: Any, found: Any, count: int) -> None:
    if 0 <= period < node.recorded_count:
        order = recorded[node.first_recorded + period]
        for r in range(count):
            found[r] = order
    elif node.review_period > 1 and period % node.review_period != node.review_start:
        for r in range(count):
            found[r] = 0
    else:
        for r in range(count):
            wish = greater(found[r], 0.0)
            found[r] = wish if wish >= state.min_order[r] - TOLERANCE else 0.0
        pack = node.pack
        if pack > 0:
            for r in range(count):
                found[r] = pack * np.ceil(found[r] / pack - TOLERANCE) + 0.0
