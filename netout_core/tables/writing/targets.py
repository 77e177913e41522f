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
    plain_scenarios,
)
from ...simulation import next_levels
from ..reading.workbooks import TARGETS_SHEET
from .scenario_sheets import PRODUCT_LABEL
from .sheets import Sheet, Value, write_sheets

_MOST_ROWS = 1_048_575  # Excel's
_ADVICE = "Which column to load"
_TARGETS, _COMING = slice(2, 4), slice(4, 6)  # of a row


def targets_bytes(scenario: Scenario) -> bytes:
    """An .xlsx file with that sheet alone."""
    return write_sheets([targets_sheet(scenario)])


def targets_sheet(scenario: Scenario) -> Sheet:
    """Columns that no product has a value for are left out."""
    if (count := len(scenario.products) * len(scenario.stock_nodes)) > _MOST_ROWS:
        raise ScenarioError(f"The targets take {count:,} rows: too many for a sheet. Save as JSON.")
    rows = [row for plain in plain_scenarios(scenario) for row in _rows(plain)]
    period, names = Labels(scenario).noun, [policy.capitalize() for policy in POLICIES]
    targets = [f"{name} target" for name in names]
    coming = [f"{name}, next {period}" for name in names]
    columns = {
        PRODUCT_LABEL: "@",
        "Node": "@",
        **dict.fromkeys([*targets, *coming], "0.00"),
        _ADVICE: "@",
        **{f"{name} minimum order": "0.00" for name in names},
        "Unit": "@",
        "Goal": "0.0%",
        "Forecast": "@",
        "Remarks": "@",
    }
    header, formats = list(columns), list(columns.values())
    has_coming = any(row[_COMING] != [None, None] for row in rows)
    # One pair of columns serves every product, also those whose targets stand still.
    for row in rows if has_coming else ():
        if row[_COMING] == [None, None]:
            row[_COMING] = row[_TARGETS]
    for row in rows[:1]:
        row[header.index(_ADVICE)] = _what_to_load(*(coming if has_coming else targets)) + (
            " The plain targets are for mean demand, before forecast and season." * has_coming
        )
    used = [at for at in range(len(header)) if at < 4 or any(row[at] is not None for row in rows)]
    return Sheet(
        TARGETS_SHEET,
        [header[at] for at in used],
        [[row[at] for at in used] for row in rows],
        {place: formats[at] for place, at in enumerate(used)},
        prose=used.index(header.index(_ADVICE)) if rows else None,
    )


def _what_to_load(networked: str, local: str) -> str:
    return (
        f'Load "{local}" where each site orders from its own books. '
        f'Load "{networked}" only where suppliers reorder as soon as shops sell.'
    )


def _rows(plain: Scenario) -> Iterator[list[Value]]:
    checkpoint()
    coming, remark = None, None
    try:
        coming = next_levels(Model(plain))
    except ScenarioError as error:
        remark = f"It cannot run. {error.problems[0]}"
    goal = plain.goal.fill_rate if plain.goal else None
    settings = [plain.unit, goal, _described(plain.forecast)]
    for place, node in enumerate(plain.stock_nodes):
        if node.target is None:
            yield [plain.name, node.id, *[None] * 10, remark or "Not planned."]
            continue
        local = node.target if node.local_target is None else node.local_target
        levels = [node.target, local, *(coming[p][place] if coming else None for p in POLICIES)]
        local_lot = node.min_order if node.local_min_order is None else node.local_min_order
        lots = [node.min_order or None, local_lot or None]
        yield [plain.name, node.id, *levels, None, *lots, *settings, remark]


def _described(forecast: Forecast | None) -> str | None:
    if isinstance(forecast, Exponential):
        return f"exponential, alpha {forecast.alpha:g}"
    return f"moving average of {forecast.window}" if forecast else None
