"""Hands a batch to the kernel, and takes its results back."""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ...arrays import Floats, Ints
from ...budget import checkpoint
from ...model import Model, is_networked, smoothing_of
from ..batch import Batch
from ..paths import SUMS, Paths, Sums
from ..stepping import LARGEST_STOCK
from . import loading, records
from .layout import layout_of
from .records import LANES, Inputs, Layout, Outputs

# Below this many runs, one after another is quicker than lanes that are mostly empty.
_LEAST_SIDE_BY_SIDE = 3
_MOST_LANE_BYTES = 2**28
_NO_SERIES, _NO_DEPARTURE = np.zeros((0, 0, 0, 0)), np.zeros((0, 0))


class _SetUp(NamedTuple):
    """What batches that differ only in their targets and draws share. A search runs dozens."""

    layout: Layout
    settings: Any
    sizes: tuple[int, ...]  # as `new_work` takes them
    fits_lanes: bool


_set_ups: WeakKeyDictionary[Model, dict[tuple[Any, ...], _SetUp]] = WeakKeyDictionary()


def run_paths(batch: Batch) -> Paths | None:
    """None if the orders in a cycle need the numpy engine's exact solver."""
    pays = batch.model.unit_cost.any()
    series = np.empty((6 if pays else 5, batch.periods + 1, batch.model.network.size, len(batch)))
    departure = np.empty(series.shape[1:3]) if batch.model.scenario.forecast else None
    found = _run(batch, True, np.zeros(0, np.intp), 1, series, departure)
    if found is None:
        return None
    demand = batch.draws.demand
    if not np.array_equal(batch.draw_of, np.arange(batch.draws.replications)):
        demand = demand[..., batch.draw_of]
    orders, served, shortage = series[: records.STOCK, :-1]
    stock, on_hand = series[records.STOCK], series[records.ON_HAND]
    transport_cost = series[-1, :-1] if pays else np.broadcast_to(0.0, orders.shape)
    return Paths(
        demand, orders, served, shortage, transport_cost, stock, on_hand, found[0], departure
    )


def run_sums(
    batch: Batch, variances: bool, watched: Ints, every: int
) -> tuple[Sums, Floats] | None:
    """As `run_paths`, keeping only the sums and some nodes' stock."""
    return _run(batch, variances, watched, every)


def _run(
    batch: Batch,
    variances: bool,
    watched: Ints,
    every: int,
    series: Floats = _NO_SERIES,
    departure: Floats | None = None,
) -> tuple[Sums, Floats] | None:
    draws, size = batch.draws, batch.model.network.size
    distinct, repeated = np.unique(watched, return_inverse=True) if len(watched) else (watched,) * 2
    layout, first_settings, sizes, fits_lanes = _set_up(batch, variances, distinct, every)
    settings = _copy(first_settings)
    lanes = LANES if len(batch) >= _LEAST_SIDE_BY_SIDE and fits_lanes else 1
    runs = np.minimum(np.arange(-(-len(batch) // lanes) * lanes), len(batch) - 1)
    by_set = (batch.targets, batch.min_orders, batch.initial_stock)
    by_run = (batch.set_of[runs].astype(np.uint32), batch.draw_of[runs].astype(np.uint32))
    given = (draws.demand_rows, draws.delays, *by_set, *by_run)
    inputs = Inputs._make(map(np.ascontiguousarray, given))
    work = records.new_work(lanes, *sizes)
    outputs = Outputs(
        np.empty((len(SUMS), size, len(batch))),
        series,
        np.empty((batch.periods // every + 1, len(distinct), len(batch))),
        _NO_DEPARTURE if departure is None else departure,
    )
    advance, status = loading.loaded(), records.PAUSED
    while status == records.PAUSED:
        checkpoint((settings["period"][0] + draws.run_in) / (batch.periods + draws.run_in))
        status = advance(settings, layout, inputs, work, outputs)
    if status == records.UNSETTLED:
        return None
    sums = Sums(*outputs.sums)
    if not abs(sums.stock).max() + abs(sums.lowest_stock).max() < LARGEST_STOCK:
        raise batch.runaway()
    in_order = distinct is watched or np.array_equal(distinct, watched)
    return sums, outputs.watched if in_order else outputs.watched[:, repeated]


def _set_up(batch: Batch, variances: bool, watched: Ints, every: int) -> _SetUp:
    model, periods = batch.model, range(-batch.draws.run_in, batch.periods)
    by_node = (batch.draws.has_demand, batch.min_orders.any(axis=1), watched)
    key = (batch.policy, periods, variances, every, *(part.tobytes() for part in by_node))
    if key not in (known := _set_ups.setdefault(model, {})):
        layout = _for_batch(layout_of(model, batch.policy, periods), batch, watched)
        settings = _settings(batch, layout, variances, every)
        size, last, window = model.network.size, layout.nodes[-1], int(settings["window"][0])
        placed = int(last["placed_ring"] + last["placed_mask"]) + 1
        arriving = int(last["arrival_ring"] + last["arrival_mask"]) + 1
        echoes = placed if (outlook := batch.outlook) and outlook.aside is not None else 0
        values = (40 + window) * size + len(layout.edges) + placed + arriving + echoes
        sizes = (size, len(layout.edges), placed, arriving, window, echoes)
        known[key] = _SetUp(layout, settings, sizes, 8 * LANES * values <= _MOST_LANE_BYTES)
    return known[key]


def _copy(table: Any) -> Any:
    """As bytes, since numpy would copy records field by field."""
    return np.frombuffer(bytearray(table.tobytes()), table.dtype)


def _for_batch(layout: Layout, batch: Batch, watched: Ints) -> Layout:
    nodes, stretches = _copy(layout.nodes), _copy(layout.stretches)
    nodes["has_demand"] = batch.draws.has_demand
    nodes["watched"] = -1
    nodes["watched"][watched] = np.arange(len(watched))
    if len(layout.factors):
        ruled = (nodes["review_period"] > 1) | (nodes["pack"] > 0) | (nodes["recorded_count"] > 0)
        ruled |= batch.min_orders.any(axis=1)
        stretches["has_rules"] = np.logical_or.reduceat(ruled[layout.order], stretches["first"])
    return layout._replace(nodes=nodes, stretches=stretches)


def _settings(batch: Batch, layout: Layout, variances: bool, every: int) -> Any:
    scenario, run_in = batch.model.scenario, batch.draws.run_in
    forecast = scenario.forecast
    values = {
        "networked": is_networked(batch.policy),
        "counts_promises": batch.model.network.counts_promises(batch.policy),
        **batch.model.shortage._asdict(),
        "floored": not scenario.negative_orders,
        "forecasts": forecast is not None,
        "run_in": run_in,
        "periods": batch.periods,
        "warmup": scenario.warmup,
        "variances": variances,
        "every": every,
        "first_source_edge": layout.nodes["last_edge"][-1],
        "has_unit_costs": batch.model.unit_cost.any(),
        "period": -run_in,
        "gain": scenario.gain,
    }
    if forecast is not None:
        weight, window = smoothing_of(forecast)
        values |= {"alpha": weight, "window": min(window, run_in + batch.periods)}
    names = records.SETTINGS.names or ()
    return np.array([tuple(values.get(name, 0) for name in names)], records.SETTINGS)
