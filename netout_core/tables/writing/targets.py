"""Every product's targets by node, as one flat table that another system can load."""

from collections.abc import Iterator

from ...budget import checkpoint
from ...errors import ScenarioError
from ...model import Model
from ...scenario import (
    POLICIES,
    Exponential,
    Forecast,
    Labels,
    Scenario,
    SeriesDemand,
    plain_scenarios,
)
from ...simulation import next_targets
from ..reading.workbooks import TARGETS_SHEET
from .scenario_sheets import PRODUCT_LABEL
from .sheets import Sheet, Value, write_sheets

_MOST_ROWS = 1_048_575  # Excel's


def targets_bytes(scenario: Scenario) -> bytes:
    """An .xlsx file with that sheet alone."""
    return write_sheets([targets_sheet(scenario)])


def targets_sheet(scenario: Scenario) -> Sheet:
    """Columns that no product has a value for are left out."""
    if (count := len(scenario.products) * len(scenario.stock_nodes)) > _MOST_ROWS:
        raise ScenarioError(f"The targets take {count:,} rows: too many for a sheet. Save as JSON.")
    rows = [row for plain in plain_scenarios(scenario) for row in _rows(plain)]
    period, names = Labels(scenario).noun, [policy.capitalize() for policy in POLICIES]
    columns = {
        PRODUCT_LABEL: "@",
        "Node": "@",
        **{f"{name} target": "0.00" for name in names},
        **{f"{name}, next {period}": "0.00" for name in names},
        **{f"{name} minimum order": "0.00" for name in names},
        "Unit": "@",
        "Goal": "0.0%",
        "Forecast": "@",
        "Remarks": "@",
    }
    header, formats = list(columns), list(columns.values())
    used = [at for at in range(len(header)) if at < 4 or any(row[at] is not None for row in rows)]
    return Sheet(
        TARGETS_SHEET,
        [header[at] for at in used],
        [[row[at] for at in used] for row in rows],
        {place: formats[at] for place, at in enumerate(used)},
    )


def _rows(plain: Scenario) -> Iterator[list[Value]]:
    checkpoint()
    nodes, remark = plain.stock_nodes, None
    moved: list[list[float | None]] = [[None] * len(nodes)] * len(POLICIES)
    try:
        model = Model(plain)
        # After drawn demand, where the forecast stands is chance.
        if any(isinstance(node.demand, SeriesDemand) for node in nodes):
            moved = [next_targets(model, policy).round(2).tolist() for policy in POLICIES]
    except ScenarioError as error:
        remark = f"It cannot run. {error.problems[0]}"
    goal = plain.goal.fill_rate if plain.goal else None
    settings = [plain.unit, goal, _described(plain.forecast)]
    for node, *following in zip(nodes, *moved, strict=True):
        if node.target is None:
            yield [plain.name, node.id, *[None] * 9, remark or "Not planned."]
            continue
        local = node.target if node.local_target is None else node.local_target
        local_lot = node.min_order if node.local_min_order is None else node.local_min_order
        lots = [node.min_order or None, local_lot or None]
        yield [plain.name, node.id, node.target, local, *following, *lots, *settings, remark]


def _described(forecast: Forecast | None) -> str | None:
    if isinstance(forecast, Exponential):
        return f"exponential, alpha {forecast.alpha:g}"
    return f"moving average of {forecast.window}" if forecast else None
