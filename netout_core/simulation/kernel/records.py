"""The arrays that the kernel works on.

Runs go side by side in lanes. A node's state is one record whose fields each hold every lane.
"""

from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from ..paths import SUMS

LANES = 16
ORDERS, SERVED, SHORTAGE, STOCK, ON_HAND, TRANSPORT_COST = range(6)  # the series of paths
# The rows of `Work.fractions`: of the orders placed in this period, and of those that fall due.
PLACED, FALLING_DUE = range(2)
DONE, PAUSED, UNSETTLED = range(3)
# The sums end with four variances, which are kept apart while the periods run.
PLAIN_SUMS = SUMS[:-4]


def _record(places: str = "", whole: str = "", real: str = "") -> np.dtype[Any]:
    """`places` are unsigned, which spares each use as an index numba's check for a negative one."""
    kinds = ((real, "f8"), (whole, "i4"), (places, "u4"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# `first_run`, `period`, `next_outage` and `next_reroute` say how far the work has come.
# `rerouted` counts the edges whose fraction is not the typed one just now.
SETTINGS = _record(
    "first_source_edge first_run next_outage next_reroute",
    "networked ships_regardless loses_sales floored forecasts window run_in periods warmup "
    "variances every has_unit_costs period counts_promises rerouted",
    "gain alpha",
)
# A node's edges to buyers lie together, those within its cycle first. `lower` and `upper` bound
# its rows of the factors. A ring is a start and a mask, since its length is a power of two.
NODE = _record(
    "first_edge first_outward_edge last_edge lower upper last_factor placed_ring placed_mask "
    "arrival_ring arrival_mask first_recorded",
    "has_demand processing_time review_period review_start recorded_count watched",
    "pivot nominal per_mean_flow cover_own cover_flow pack on_order",
)
EDGE = _record("buyer", "travel_time late_row", "fraction capacity unit_cost")
# Nodes from `first` to `last` of the order: either without a cycle, or all in one.
STRETCH = _record("first last", "cyclic factorised has_rules")
FACTOR = _record("node", real="weight")
OUTAGE = _record(whole="period edge change")
REROUTE = _record("row edge", "period", "fraction")
# A node's period of an `Outlook`. `push` is what the pattern adds to the gap, after the gain.
OUTLOOK = _record(whole="turn", real="push expected scale aside")


def _lanes(lanes: int, *names: str) -> np.dtype[Any]:
    return np.dtype([(name, "f8", (lanes,)) for name in names], align=True)


@cache
def lane_records(lanes: int) -> tuple[np.dtype[Any], np.dtype[Any], np.dtype[Any]]:
    """A node's state, one value, and the running sums behind a variance."""
    state = (
        *(f"sum_{name}" for name in PLAIN_SUMS),
        *("gap", "stock", "on_hand", "shortage", "min_order", "departure"),
        *("demand", "served", "transport_cost", "surprise", "left_out", "unordered"),
    )
    return _lanes(lanes, *state), _lanes(lanes, "lane"), _lanes(lanes, "origin", "total", "squares")


class Layout(NamedTuple):
    """A model under one policy. `order` has the nodes from the customers upstream.

    `outlook` is by (period, node), and has no rows where nothing is known ahead.
    """

    nodes: Any
    edges: Any
    order: Any
    stretches: Any
    factors: Any
    outages: Any
    reroutes: Any
    recorded: Any
    first_arrivals: Any
    outlook: Any


class Inputs(NamedTuple):
    """`targets`, `min_orders` and `initial_stock` are by (node, set)."""

    demand: Any
    delays: Any
    targets: Any
    min_orders: Any
    initial_stock: Any
    set_of: Any
    draw_of: Any


class Work(NamedTuple):
    """The state of the runs in the lanes. What differs by lane lies in `cells`, cleared at once."""

    cells: Any
    state: Any
    moments: Any
    wanted: Any
    found: Any
    owed: Any
    placed: Any
    arriving: Any
    recent: Any
    echoes: Any
    scratch: Any
    outages: Any
    fractions: Any


class Outputs(NamedTuple):
    """By (sum, node, run), by (series, period, node, run), and by (period, watched node, run).

    `departure` is the first run's, by (period, node), and has no rows unless it is wanted.
    """

    sums: Any
    series: Any
    watched: Any
    departure: Any


def new_work(
    lanes: int,
    nodes: int = 0,
    edges: int = 0,
    placed: int = 0,
    arriving: int = 0,
    window: int = 0,
    echoes: int = 0,
) -> Work:
    state, value, moments = lane_records(lanes)
    shapes = (
        *((state, nodes), (moments, 4 * nodes), (value, nodes), (value, nodes), (value, edges)),
        *((value, placed), (value, arriving), (value, window * nodes), (value, echoes)),
        (value, 1),
    )
    sizes = [record.itemsize // 8 * count for record, count in shapes]
    # A vector that straddles two cache lines takes twice as long to load.
    spare = np.empty(sum(sizes) + 8)
    cells = spare[-spare.ctypes.data % 64 // 8 :][: sum(sizes)]
    firsts = accumulate(sizes, initial=0)
    parts = [
        np.ndarray(count, record, cells, 8 * first)
        for (record, count), first in zip(shapes, firsts, strict=False)
    ]
    return Work._make([cells, *parts, np.zeros(edges, np.int64), np.zeros((2, edges))])


def empty_arguments(lanes: int) -> tuple[Any, ...]:
    """Arguments of the types that the kernel is compiled for."""
    whole, real, table = np.zeros(0, np.uint32), np.zeros(0), np.zeros((0, 0))
    nodes, edges, stretches, factors, outages = (
        np.zeros(0, record) for record in (NODE, EDGE, STRETCH, FACTOR, OUTAGE)
    )
    cube = np.zeros((0, 0, 0))
    return (
        np.zeros(1, SETTINGS),
        Layout(
            nodes,
            edges,
            whole,
            stretches,
            factors,
            outages,
            np.zeros(0, REROUTE),
            real,
            factors,
            np.zeros((0, 0), OUTLOOK),
        ),
        Inputs(cube, cube.astype(np.int16), table, table, table, whole, whole),
        new_work(lanes),
        Outputs(cube, np.zeros((0, 0, 0, 0)), cube, table),
    )
