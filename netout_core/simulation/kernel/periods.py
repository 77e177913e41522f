"""The compiled loop over runs and periods, with the sums that it adds up on the way."""

from typing import Any

import numpy as np

from ...arrays import NEGLIGIBLE
from ..rules import TOLERANCE
from .jit import compiled
from .lanes import add, get, greater, lesser, put
from .moves import move_goods
from .orders import carry, place_orders
from .records import (
    DONE,
    ON_HAND,
    ORDERS,
    PAUSED,
    PLAIN_SUMS,
    SERVED,
    SHORTAGE,
    STOCK,
    TRANSPORT_COST,
    UNSETTLED,
    Inputs,
    Layout,
    Outputs,
    Work,
)

# It returns after about this many steps, a fraction of a second, so that it can be stopped.
_STEPS_AT_A_TIME = 20_000_000
_PLAIN_COUNT = len(PLAIN_SUMS)
_ORDERS, _STOCK, _DEMAND, _CARRIED = range(4)


def advance(all_settings: Any, layout: Layout, inputs: Inputs, work: Work, outputs: Outputs) -> int:
    """Goes on from where `all_settings` says, and gives DONE, PAUSED or UNSETTLED."""
    settings, runs, steps = all_settings[0], outputs.sums.shape[2], 0
    lanes = len(work.scratch[0].lane)
    while settings.first_run < runs:
        # Spare lanes repeat the last run, and only the first `count` are handed over.
        count = min(lanes, runs - settings.first_run)
        if settings.period == -settings.run_in:
            _begin(settings, layout, inputs, work)
        while settings.period < settings.periods:
            if settings.period >= 0:
                _watch(settings, layout, work, outputs, count)
            if settings.period == 0 and len(outputs.series):
                _keep_first_stock(settings, work, outputs, count)
            sweeps = place_orders(settings, layout, work)
            move_goods(settings, layout, inputs, work)
            if settings.period >= 0 and len(outputs.series):
                _keep_series(settings, work, outputs, count)
            more = _measure(settings, layout, work)
            if sweeps < 0 or more < 0:
                return UNSETTLED
            settings.period += 1
            steps += lanes * (len(layout.nodes) + len(layout.edges) + 4 * (sweeps + more))
            if steps > _STEPS_AT_A_TIME:
                return PAUSED
        _watch(settings, layout, work, outputs, count)
        _hand_over(settings, work, outputs, count)
        settings.first_run += count
        settings.period = -settings.run_in
    return DONE


@compiled
def _begin(settings: Any, layout: Layout, inputs: Inputs, work: Work) -> None:
    for cell in range(len(work.cells)):
        work.cells[cell] = 0
    for edge in range(len(work.outages)):
        work.outages[edge] = 0
        for row in range(len(work.fractions)):
            work.fractions[row, edge] = layout.edges[edge].fraction
    settings.next_outage = settings.next_reroute = settings.rerouted = 0
    for r in range(len(work.scratch[0].lane)):
        chosen = inputs.set_of[settings.first_run + r]
        for n in range(len(layout.nodes)):
            state, stock = work.state[n], inputs.initial_stock[n, chosen]
            state.stock[r] = stock
            state.on_hand[r] = stock if stock > 0 else 0.0
            state.shortage[r] = state.on_hand[r] - stock
            state.gap[r] = inputs.targets[n, chosen] - stock - layout.nodes[n].on_order
            state.min_order[r] = inputs.min_orders[n, chosen]
            state.sum_lowest_stock[r] = np.inf
        for arrival in layout.first_arrivals:
            work.arriving[arrival.node].lane[r] += arrival.weight


@compiled
def _watch(settings: Any, layout: Layout, work: Work, outputs: Outputs, count: int) -> None:
    """Keeps the watched nodes' stock as the period begins."""
    period, first, watched = settings.period, settings.first_run, outputs.watched
    if watched.size > 0 and period % settings.every == 0:
        for n in range(len(work.state)):
            row, state = layout.nodes[n].watched, work.state[n]
            for r in range(count if row >= 0 else 0):
                watched[period // settings.every, row, first + r] = state.stock[r]


@compiled
def _keep_first_stock(settings: Any, work: Work, outputs: Outputs, count: int) -> None:
    for n in range(len(work.state)):
        state = work.state[n]
        for r in range(count):
            outputs.series[STOCK, 0, n, settings.first_run + r] = state.stock[r]
            outputs.series[ON_HAND, 0, n, settings.first_run + r] = state.on_hand[r]
    _keep_departure(settings, work, outputs, 0)


@compiled
def _keep_departure(settings: Any, work: Work, outputs: Outputs, period: int) -> None:
    if len(outputs.departure) and settings.first_run == 0:
        for n in range(len(work.state)):
            outputs.departure[period, n] = work.state[n].departure[0]


@compiled
def _keep_series(settings: Any, work: Work, outputs: Outputs, count: int) -> None:
    first, series = settings.first_run, outputs.series
    period, has_unit_costs = max(settings.period, 0), settings.has_unit_costs
    for n in range(len(work.state)):
        state, orders = work.state[n], work.found[n].lane
        for r in range(count):
            series[ORDERS, period, n, first + r] = orders[r]
            series[SERVED, period, n, first + r] = state.served[r]
            series[SHORTAGE, period, n, first + r] = state.shortage[r]
            series[STOCK, period + 1, n, first + r] = state.stock[r]
            series[ON_HAND, period + 1, n, first + r] = state.on_hand[r]
            if has_unit_costs:
                series[TRANSPORT_COST, period, n, first + r] = state.transport_cost[r]
    _keep_departure(settings, work, outputs, period + 1)


@compiled
def _measure(settings: Any, layout: Layout, work: Work) -> int:
    """`sum_up` of the numpy engine. Gives what `carry` gives."""
    seen = settings.period - settings.warmup
    if seen < 0:
        return 0
    # Orders are set against the demand of one period earlier.
    variances, last = settings.variances != 0, settings.period == settings.periods - 1
    for n in range(len(work.state)):
        state, orders = work.state[n], get(work.found[n].lane)
        stock, shortage, demand = get(state.stock), get(state.shortage), get(state.demand)
        if layout.nodes[n].has_demand:
            add(state.sum_demanded, demand)
            add(state.sum_served, get(state.served))
        add(state.sum_on_hand, get(state.on_hand))
        add(state.sum_stock, stock)
        add(state.sum_shortage, shortage)
        add(state.sum_orders_placed, orders > TOLERANCE)
        if settings.has_unit_costs:
            add(state.sum_transport_cost, get(state.transport_cost))
        add(state.sum_short_periods, greater(stock < -NEGLIGIBLE, shortage > NEGLIGIBLE))
        put(state.sum_lowest_stock, lesser(stock, get(state.sum_lowest_stock)))
        if not variances:
            continue
        _note(work.moments[4 * n + _STOCK], stock, seen == 0)
        if seen > 0:
            _note(work.moments[4 * n + _ORDERS], orders, seen == 1)
        if not last:
            _note(work.moments[4 * n + _DEMAND], demand, seen == 0)
        put(work.wanted[n].lane, demand)
    if last or not variances:
        return 0
    sweeps: int = carry(settings, layout, work)
    for n in range(len(work.state)):
        _note(work.moments[4 * n + _CARRIED], get(work.found[n].lane), seen == 0)
    return sweeps


@compiled
def _note(moments: Any, values: Any, first: bool) -> None:
    """Sums are taken about the first value, so that a large mean costs no digits."""
    if first:
        put(moments.origin, values)
    step = values - get(moments.origin)
    add(moments.total, step)
    add(moments.squares, step * step)


@compiled
def _hand_over(settings: Any, work: Work, outputs: Outputs, count: int) -> None:
    lanes, first = len(work.scratch[0].lane), settings.first_run
    stride = work.state.itemsize // 8
    for n in range(len(work.state)):
        # The sums are the first fields of a node's state, and the states the first cells.
        for kind in range(_PLAIN_COUNT):
            for r in range(count):
                outputs.sums[kind, n, first + r] = work.cells[n * stride + kind * lanes + r]
        for kind in range(4):
            moments = work.moments[4 * n + kind]
            size = settings.periods - settings.warmup - (kind != _STOCK)
            for r in range(count):
                variance = 0.0 if settings.variances else np.nan
                if settings.variances and size > 1:
                    variance = (moments.squares[r] - moments.total[r] ** 2 / size) / (size - 1)
                    if not variance > 1e-20 * (1 + moments.origin[r] ** 2):
                        variance = 0.0
                outputs.sums[_PLAIN_COUNT + kind, n, first + r] = variance
