"""Figures as people read them, the same in the page, the command and the report."""

import math

DASH = "–"

MEASURE_LABELS = {
    "fill_rate": "Fill rate",
    "on_hand": "Stock on hand",
    "backlog": "Backlog",
    "clear_runs": "Runs without backlog",
    "cost": "Cost per period",
    "holding_cost": "Holding cost",
    "shortage_cost": "Shortage cost",
    "ordering_cost": "Ordering cost",
    "transport_cost": "Transport cost",
    "in_transit": "Goods in transit",
    "in_transit_inside": "Of those, between stock nodes",
    "transit_cost": "Their holding cost, on top",
    "goal_cost": "Cost at the goal",
    "bullwhip": "Paper's indicator",
    "amplification": "Bullwhip",
    "lowest_stock": "Lowest stock",
    "short_periods": "Periods short",
}


def number(value: float | None) -> str:
    """Three or four significant digits, with thousands separators."""
    if value is None or not math.isfinite(value):
        return DASH
    size = abs(value)
    if size >= 1e15:
        return f"{value:.2e}"
    decimals = 0 if size >= 1000 or size < 0.005 else 1 if size >= 10 else 2
    return f"{value:z,.{decimals}f}".replace("-", "−")


def percent(share: float | None) -> str:
    """To one decimal, or two near the ends. Only all is 100%, and only none is 0%."""
    if share is None or not math.isfinite(share):
        return DASH
    if abs(share - 1) < 1e-9 or abs(share) < 1e-9:
        return f"{share:z.0%}"
    if 0 < share < 0.001 or 0.999 < share < 1:
        return f"{min(max(share, 0.0001), 0.9999):.2%}"
    return f"{share:z.1%}".replace("-", "−")


def whole_percent(share: float | None) -> str:
    """For a share of runs, which no sample here fixes to a decimal."""
    return f"{share:.0%}" if share and 0.01 <= share <= 0.99 else percent(share)


def measure(name: str, value: float | None) -> str:
    if name == "fill_rate":
        return percent(value)
    if name == "clear_runs":
        return whole_percent(value)
    if name == "short_periods" and value is not None:
        return f"{value:,.0f}"
    return number(value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
