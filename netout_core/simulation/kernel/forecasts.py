"""Forecasts, compiled: `Forecaster` and `Echo` of the numpy engine."""

from typing import Any

from ..forecasts import SKIPPED
from ..outlook import NOT_ASIDE
from .jit import compiled
from .lanes import add, get, put
from .records import FALLING_DUE, PLACED, Layout, Work


@compiled
def observe(settings: Any, layout: Layout, work: Work, n: int, due: Any) -> None:
    """Once the node has served its customers. `due` is what fell due to its buyers."""
    now = max(settings.period + settings.run_in, 0)
    state, alpha, sees_orders = work.state[n], settings.alpha, 1.0 - settings.networked
    turn, expected, scale = now, layout.nodes[n].nominal, 1.0
    if len(layout.outlook):
        known = layout.outlook[now, n]
        turn, expected, scale = known.turn, known.expected, known.scale
    if len(work.echoes):
        _leave_out(settings, layout, work, n)
    if turn == SKIPPED:
        return
    surprise = get(state.demand) + sees_orders * due - get(state.left_out) - expected
    if settings.window:
        oldest = work.recent[turn % settings.window * len(work.state) + n].lane
        add(state.surprise, alpha * (surprise - get(oldest)))
        put(oldest, surprise)
    else:
        add(state.surprise, alpha * (surprise - get(state.surprise)))
    put(state.departure, scale * get(state.surprise))


@compiled
def note_echoes(settings: Any, layout: Layout, work: Work) -> None:
    """The part of each order that answers demand set aside, in rings like those of the orders."""
    now = max(settings.period + settings.run_in, 0)
    for n in range(len(layout.nodes)):
        node, state = layout.nodes[n], work.state[n]
        share = settings.gain if settings.period % node.review_period == node.review_start else 0.0
        ordered = share * get(state.unordered)
        put(work.echoes[node.placed_ring + (now & node.placed_mask)].lane, ordered)
        put(state.unordered, get(state.unordered) - ordered)


@compiled
def _leave_out(settings: Any, layout: Layout, work: Work, n: int) -> None:
    now = max(settings.period + settings.run_in, 0)
    node, state = layout.nodes[n], work.state[n]
    put(state.left_out, 0.0)
    for e in range(node.first_edge, node.last_edge):
        buyer = layout.nodes[layout.edges[e].buyer]
        slot = buyer.placed_ring + ((now - node.processing_time) & buyer.placed_mask)
        fraction_then = work.fractions[FALLING_DUE, e]
        answered, fraction = slot, fraction_then
        if settings.counts_promises:
            answered = buyer.placed_ring + (now & buyer.placed_mask)
            fraction = work.fractions[PLACED, e]
        add(state.left_out, fraction_then * get(work.echoes[slot].lane))
        add(state.unordered, fraction * get(work.echoes[answered].lane))
    expected = layout.outlook[now, n].aside
    if expected != NOT_ASIDE:
        usual = expected * (1 + node.per_mean_flow * get(state.departure))
        add(state.left_out, get(state.demand) - usual)
        add(state.unordered, get(state.served if settings.loses_sales else state.demand) - usual)
