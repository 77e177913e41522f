"""Forecasts, compiled: `Forecaster` and `Echo` of the numpy engine."""

from typing import Any

from ..forecasts import SKIPPED
from ..outlook import NOT_ASIDE
from .jit import compiled, live
from .records import FALLING_DUE, PLACED, Layout, Work


@compiled
def observe(settings: Any, layout: Layout, work: Work, n: int, count: int) -> None:
    """Once the node has served its customers, and knows what fell due."""
    count, now = live(work, count), max(settings.period + settings.run_in, 0)
    state, alpha, sees_orders = work.state[n], settings.alpha, 1.0 - settings.networked
    turn, expected, scale = now, layout.nodes[n].nominal, 1.0
    if len(layout.outlook):
        known = layout.outlook[now, n]
        turn, expected, scale = known.turn, known.expected, known.scale
    if len(work.echoes):
        _leave_out(settings, layout, work, n, count)
    if turn == SKIPPED:
        return
    if settings.window:
        oldest = work.recent[turn % settings.window * len(work.state) + n].lane
        for r in range(count):
            surprise = state.demand[r] + sees_orders * state.due[r] - state.left_out[r] - expected
            state.surprise[r] += alpha * (surprise - oldest[r])
            state.departure[r] = scale * state.surprise[r]
            oldest[r] = surprise
    else:
        for r in range(count):
            surprise = state.demand[r] + sees_orders * state.due[r] - state.left_out[r] - expected
            state.surprise[r] += alpha * (surprise - state.surprise[r])
            state.departure[r] = scale * state.surprise[r]


@compiled
def note_echoes(settings: Any, layout: Layout, work: Work, count: int) -> None:
    """The part of each order that answers demand set aside, in rings like those of the orders."""
    count, now = live(work, count), max(settings.period + settings.run_in, 0)
    for n in range(len(layout.nodes)):
        node, state = layout.nodes[n], work.state[n]
        share = settings.gain if settings.period % node.review_period == node.review_start else 0.0
        ordered = work.echoes[node.placed_ring + (now & node.placed_mask)].lane
        for r in range(count):
            ordered[r] = share * state.unordered[r]
            state.unordered[r] -= ordered[r]


@compiled
def _leave_out(settings: Any, layout: Layout, work: Work, n: int, count: int) -> None:
    count, now = live(work, count), max(settings.period + settings.run_in, 0)
    node, state = layout.nodes[n], work.state[n]
    for r in range(count):
        state.left_out[r] = 0
    for e in range(node.first_edge, node.last_edge):
        buyer = layout.nodes[layout.edges[e].buyer]
        slot = buyer.placed_ring + ((now - node.processing_time) & buyer.placed_mask)
        fraction_then = work.fractions[FALLING_DUE, e]
        answered, fraction = slot, fraction_then
        if settings.counts_promises:
            answered = buyer.placed_ring + (now & buyer.placed_mask)
            fraction = work.fractions[PLACED, e]
        for r in range(count):
            state.left_out[r] += fraction_then * work.echoes[slot].lane[r]
            state.unordered[r] += fraction * work.echoes[answered].lane[r]
    expected, lost = layout.outlook[now, n].aside, settings.loses_sales != 0
    if expected != NOT_ASIDE:
        for r in range(count):
            usual = expected * (1 + node.per_mean_flow * state.departure[r])
            state.left_out[r] += state.demand[r] - usual
            state.unordered[r] += (state.served[r] if lost else state.demand[r]) - usual
