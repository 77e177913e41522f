"""A workbook to fill in, which holds a small network that runs as it is."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from ..reading.workbooks import HELP_SHEET
from .scenario_sheets import edge_sheet, node_sheet, settings_sheet
from .sheets import Sheet, write_sheets

_HELP = (
    "Type over the example, then import this workbook. Only the sheet Edges is needed.",
    "Edges: a row for each supplier of each node.",
    "    Fraction is that supplier's share of the node's orders: 0.6, 60% or a volume. "
    "If empty, it is split equally.",
    "    Lead time is in the unit that its header names: days, weeks, months or periods.",
    "    Capacity is in units per period. Outages read: from 10 for 4; from 30 for 2.",
    "    A node that nothing supplies, and that has no demand or stock, is an outside source.",
    "Nodes: optional. An empty cell takes its default, and an empty target follows the demand.",
    "    For a node without a history, give a demand kind, a mean and an sd.",
    "Demand: optional. A column for each node, or three columns: date, node and quantity.",
    "    The run is as long as this history, and a period is the step between its dates.",
    "Settings: optional. An empty value takes its default.",
    "The import lists every value that it changes, and everything that it leaves out.",
)
_EDGES = (
    ("Factory", "Central depot", 1, 3),
    ("Central depot", "North shop", 1, 2),
    ("Central depot", "South shop", 0.7, 2),
    ("Factory", "South shop", 0.3, 4),
    ("Central depot", "Web shop", 1, 2),
)
_NODES: list[dict[str, Any]] = [
    {"id": "Factory", "kind": "source"},
    {"id": "Central depot", "kind": "stock", "holding_cost": 0.5},
    {"id": "North shop", "kind": "stock", "demand.kind": "series"},
    {"id": "South shop", "kind": "stock", "demand.kind": "series"},
    {"id": "Web shop", "kind": "stock", "demand.kind": "normal", "demand.mean": 12, "demand.sd": 3},
]
_WITH_UNITS = {"Lead time": "Lead time (weeks)"}
_NORTH = (21, 18, 24, 20, 17, 23, 26, 19, 22, 25, 18, 20, 28, 24, 19, 21, 23, 17, 22, 26)
_SOUTH = (34, 30, 29, 37, 33, 41, 31, 28, 35, 38, 32, 36, 30, 27, 39, 42, 33, 31, 36, 34)


def template_bytes() -> bytes:
    edges = [dict(zip(("from", "to", "fraction", "lead_time"), row, strict=True)) for row in _EDGES]
    lanes = edge_sheet(edges)
    mondays = (date(2024, 1, 1) + timedelta(weeks=week) for week in range(len(_NORTH)))
    sales = list(zip(mondays, _NORTH, _SOUTH, strict=True))
    return write_sheets(
        [
            Sheet(HELP_SHEET, ["How to fill in this workbook"], [[line] for line in _HELP]),
            replace(lanes, header=[_WITH_UNITS.get(title, title) for title in lanes.header]),
            node_sheet(_NODES),
            Sheet("Demand", ["Date", "North shop", "South shop"], sales, {0: "yyyy-mm-dd"}),
            settings_sheet({"name": "My network", "shortage": "backorder"}),
        ]
    )
