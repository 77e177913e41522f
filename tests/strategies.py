"""Hypothesis strategies for scenarios that use every field of the format."""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

import netout_core as netout
from netout_core.scenario import clean_name, limits

# Names that some reader or other takes for a number, a formula, a header or a missing value.
AWKWARD_NAMES = (
    *("007", "7", "7.0", "1e3", "1,5", "NA", "nan", "null", "true", "-", "2024-01-31", "#N/A"),
    *("=1+1", "+1", "-1", "@SUM(A1)", "'quoted", '"a", b;', "<b>x</b>", "<r>x</r>", "{=A1}"),
    *("Total", "Period", "Date", "Node", "Quantity", "From", "To", "Kind", "days", "source"),
    *("Depot", "depot", "DEPOT", "two  spaces", "no\u00a0break", "München", "東京", "🚚"),
    *("constructor", "__proto__", "_x0041_", "_x0041_x0042_", "mailto:a", "Note: see below"),
)


def seeded(examples):
    """Settings for a property test that tries the same examples on every run."""
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def _numbers(least, most, **bounds):
    plain = [value for value in (0, 0.1 + 0.2, 1 / 3, 0.5, 1.234, 12, 1500) if least < value < most]
    return st.sampled_from(plain) | st.floats(least, most, **bounds)


def _part(required, /, **optional):
    return st.fixed_dictionaries(required, optional=optional)


_any_text = st.text(st.characters(exclude_categories=("Cc", "Cs")), min_size=1, max_size=12)
names = st.sampled_from(AWKWARD_NAMES) | _any_text.map(clean_name).filter(bool)
_amount = _numbers(0, limits.QUANTITY)
_number = _numbers(-limits.QUANTITY, limits.QUANTITY)
_share = _numbers(0, 1, exclude_min=True)
_period = st.integers(0, 12) | st.just(limits.PERIODS)
_duration = st.integers(1, 12) | st.just(limits.PERIODS)
_position = _part({"x": _number, "y": _number})
_event = _part({"start": _period, "factor": _amount}, periods=_duration, known=st.booleans())
_cycle = _numbers(2, limits.PERIODS)
_modifiers = {
    "start": _period,
    "max": _amount,
    "events": st.lists(_event, max_size=3),
    "profile": st.lists(_amount, max_size=4),
    "profile_period": _cycle,
}
_season = _part({"period": _cycle, "amplitude": _number})


def _generated(kind, **fields):
    return _part({"kind": st.just(kind), **fields}, trend=_number, season=_season, **_modifiers)


_correlation = _numbers(-1, 1, exclude_min=True, exclude_max=True)
_values = st.lists(_amount, min_size=1, max_size=9)
_reason = st.sampled_from(["before_launch", "out_of_stock", "freak", "stopped"])
_set_aside = _part(
    {"start": _period, "reason": _reason},
    periods=_duration,
    counted=st.booleans(),
    given=st.booleans(),
)
_series = _part(
    {"kind": st.just("series"), "values": _values},
    mean=_amount,
    set_aside=st.lists(_set_aside, max_size=2),
    profile_learned=st.booleans(),
    **_modifiers,
)
_demand = _series | st.sampled_from(
    [
        _generated("constant", mean=_amount),
        _generated("poisson", mean=_amount),
        _generated("normal", mean=_amount, sd=_amount),
        _generated("negative_binomial", mean=_amount, sd=_amount),
        _generated("ar1", mean=_amount, sd=_amount, correlation=_correlation),
        _generated("uniform", low=_amount, high=_amount),
    ]
).flatmap(lambda kind: kind)
_source = _part({"kind": st.just("source")}, position=_position)
_stock_fields = {
    "position": _position,
    "target": _number,
    "local_target": _number,
    "initial_stock": _number,
    "processing_time": st.integers(0, limits.LEAD_TIME - 1),
    "holding_cost": _amount,
    "shortage_cost": _amount,
    "review_period": st.integers(1, limits.LEAD_TIME),
    "review_start": st.integers(0, limits.LEAD_TIME - 1),
    "min_order": _amount,
    "local_min_order": _amount,
    "order_multiple": _numbers(0, limits.QUANTITY, exclude_min=True),
    "order_cost": _amount,
    "orders": st.lists(_amount, max_size=4),
}
_node = _part({"demand": _demand}, **_stock_fields) | _part({}, **_stock_fields) | _source
_settings = _part(
    {"version": st.sampled_from([1, 2, 3])},
    name=names,
    periods=st.integers(1, 12),
    warmup=_period,
    seed=st.integers(0, limits.SEED) | st.just(limits.SEED),
    shortage=st.sampled_from(["linear", "backorder", "lost_sales"]),
    negative_orders=st.booleans(),
    forecast=_part({"kind": st.just("moving_average"), "window": st.integers(1, 1000)})
    | _part({"kind": st.just("exponential"), "alpha": _share}),
    anticipate=st.booleans(),
    gain=_share,
    start=st.sampled_from(["typed", "running"]),
    goal=_part(
        {"fill_rate": _numbers(0, 1, exclude_min=True, exclude_max=True)},
        scope=st.sampled_from(["node", "network"]),
    ),
    demand_correlation=_numbers(0, 1, exclude_max=True),
    calendar=_part(
        {"period": st.sampled_from(["day", "week", "month"])}, start=st.dates().map(str)
    ),
    unit=names,
    currency=names,
)


def _edges(ids):
    if not ids:
        return st.just([])
    ends = {"from": st.sampled_from(ids), "to": st.sampled_from(ids)}
    edge = _part(
        {**ends, "fraction": _numbers(0, 1), "lead_time": st.integers(1, limits.LEAD_TIME)},
        capacity=_amount,
        outages=st.lists(_part({"start": _period, "periods": _duration}), max_size=3),
        late=st.lists(_numbers(0, 1), max_size=3),
        in_transit=st.lists(_amount, max_size=3),
        unit_cost=_amount,
    )
    return st.lists(edge, max_size=8)


@st.composite
def scenarios(draw):
    """Well-formed scenarios. Most are half-drawn and cannot run, which files must keep too."""
    ids = draw(st.lists(names, max_size=8, unique=True))
    edges = draw(_edges(ids))
    nodes = [{"id": name, **draw(_node)} for name in ids]
    return netout.load({**draw(_settings), "nodes": nodes, "edges": edges})


@st.composite
def ranges(draw):
    """Well-formed scenarios with products, which also clear fields that the nodes share."""
    shared = draw(scenarios())
    cleared = {name: _stock_fields[name] | st.none() for name in ("target", "position")}
    changes = _part({}, **_stock_fields | cleared, demand=_demand | st.none())
    product = _part(
        {},
        nodes=_part({}, **{node.id: changes for node in shared.stock_nodes}),
        edges=_edges([node.id for node in shared.nodes]),
        forecast=_part({"kind": st.just("exponential"), "alpha": _share}) | st.none(),
        goal=_part({"fill_rate": st.just(0.95)}, scope=st.just("network")) | st.none(),
        unit=names | st.none(),
        demand_correlation=st.sampled_from([0, 0.3]),
        anticipate=st.booleans(),
    )
    ids = draw(st.lists(names, min_size=1, max_size=3, unique=True))
    products = [{"id": name, **draw(product)} for name in ids]
    return netout.load(shared.to_dict() | {"products": products})
