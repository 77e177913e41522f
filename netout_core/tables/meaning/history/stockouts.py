"""From flags for being out of stock to the periods of each series that are set aside."""

from typing import Any

import numpy as np

from ....arrays import Floats, Ints
from ....errors import quoted
from ....forecasting import runs_of
from ....scenario import limits
from ...findings import Choice, Findings, refusal
from ..table import ImportState, Table
from .aggregation import Aggregation
from .nodes_and_products import NONE
from .records import Records

# By product, or None for all, and then by node.
BySeries = dict[str | None, dict[str, np.ndarray]]
_Flagged = dict[tuple[str | None, str], np.ndarray]

# A week that lacked goods on one day of seven still tells more of demand than it hides.
LEAST_SHARE_OUT = 0.25
# Flags that do not say what they are mean "out of stock" if this share of them had no sales...
_MOSTLY_UNSOLD = 0.9
# ...and at most this share of the other periods.
_OFTEN_UNSOLD = 0.6
_READINGS = {"in_stock": "Yes means in stock", "out_of_stock": "Yes means out of stock"}
_IGNORE = "Ignore the flags"


def periods_out_of_stock(
    parts: list[Records],
    series: BySeries,
    aggregation: Aggregation,
    steps: float,
    state: ImportState,
) -> BySeries:
    """Whether each period was out of stock, for the series that have flags.

    `steps` is how many of the recorded periods were summed into one.
    """
    found: BySeries = {}
    for part in parts:
        table, out = part.table, part.out_of_stock
        if out is None:
            continue
        if state.options.sum_products and (part.products != NONE).any():
            done = "ignored, as the products were added up"
            state.findings.say(f"The flags for being out of stock were {done}", table.place())
            continue
        flagged = _periods(part, out == 1, series, aggregation, steps)
        if table.flags or flagged:
            others = _periods(part, out == 0, series, aggregation, steps)
            flagged = _checked_against_sales(table, flagged, others, series)
        for (product, node), periods in flagged.items():
            own = found.setdefault(product, {})
            own[node] = own.get(node, False) | periods
    _note_periods(found, aggregation, state.findings)
    return found


def _periods(
    part: Records, chosen: np.ndarray, series: BySeries, aggregation: Aggregation, steps: float
) -> _Flagged:
    """The periods of the `chosen` records. A flag without a product is for all at its node."""
    state = part.table.state
    node_names, product_names = list(state.names.all), [None, *state.products.all]
    keys = (part.products[chosen] + 1) * len(node_names) + part.nodes[chosen]
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    flagged: _Flagged = {}
    for key, ticks in zip(distinct, np.split(part.ticks[chosen][order], starts)[1:], strict=True):
        product, node = product_names[key // len(node_names)], node_names[key % len(node_names)]
        periods: Ints = aggregation.timeline.periods(np.unique(ticks) + aggregation.shift)
        inside = periods[(periods >= 0) & (periods < aggregation.length)]
        enough = np.bincount(inside, minlength=aggregation.length) >= LEAST_SHARE_OUT * steps
        for owner in (series if product is None else [product]) if enough.any() else ():
            if node in series.get(owner, ()):
                flagged[owner, node] = enough[: len(series[owner][node])]
    return flagged


def _checked_against_sales(
    table: Table, flagged: _Flagged, others: _Flagged, series: BySeries
) -> _Flagged:
    """The flags, with a warning if the flagged periods sold more often than the others."""
    if not flagged and not others:
        message = "These flags match no product, node and date of the sales, and were left out"
        table.state.findings.doubt(message, table.place(), "Spell and date them alike.")
        return {}
    if table.flags == "unsaid":
        return _flags_by_sales(table, flagged, others, series)
    told = table.key in table.state.options.roles or any(
        table.chosen.get(column) for column in table.columns(*_READINGS)
    )
    unsold = _share_unsold(flagged, series)
    never_in_stock = all(periods.all() for periods in flagged.values()) and unsold < 1
    if not told and (never_in_stock or _share_unsold(others, series) > unsold):
        table.state.findings.doubt(
            "The periods flagged as out of stock had more than their share of sales",
            table.place(),
            "The flags may be the other way round, or mean something else.",
            _other_readings(table),
        )
    return flagged


def _flags_by_sales(table: Table, noes: _Flagged, yeses: _Flagged, series: BySeries) -> _Flagged:
    """For flags that do not say what they mean, take the answer whose periods had no sales.

    If neither stands out, ask: the table may as well mark promotions.
    """
    for meaning, out, rest in (("in stock", noes, yeses), ("out of stock", yeses, noes)):
        unsold, rest_unsold = _share_unsold(out, series), _share_unsold(rest, series)
        if unsold >= _MOSTLY_UNSOLD and rest_unsold <= _OFTEN_UNSOLD:
            message = f'By the sales beside it, a yes was taken to mean "{meaning}"'
            table.state.findings.say(message, table.place())
            return out
    message = "This table holds yes and no. Does it say when goods were in stock?"
    raise refusal(table.place(), message, _other_readings(table))


def _share_unsold(periods: _Flagged, series: BySeries) -> float:
    """The share of these periods without a sale. If there are none, NaN fails any comparison."""
    sales: list[Floats] = [series[owner][node][at] for (owner, node), at in periods.items()]
    return float(np.mean(np.concatenate(sales) == 0)) if sales else np.nan


def _other_readings(table: Table) -> list[Choice]:
    taken = {table.flags, *table.mapping}
    labels = {name: label for name, label in _READINGS.items() if name not in taken}
    if not table.flags:
        column = table.columns(*_READINGS)[0]
        turned = [table.column_choice(label, column, name) for name, label in labels.items()]
        return [*turned, table.column_choice(_IGNORE, column, None)]
    return [
        table.role_choice(label, role) for role, label in (labels | {"ignore": _IGNORE}).items()
    ]


def _note_periods(found: BySeries, aggregation: Aggregation, findings: Findings) -> None:
    for product, nodes in found.items():
        for node, periods in nodes.items():
            name = quoted(node) if product is None else f"{quoted(product)} at {quoted(node)}"
            findings.note(
                "period",
                "set aside as out of stock",
                f"{name} on {aggregation.timeline.label(int(periods.argmax()))}",
                int(periods.sum()),
                "Their sales stay as recorded, but no plan or fit learns from them.",
            )


def as_spans(periods: np.ndarray, node: str, findings: Findings) -> list[dict[str, Any]]:
    """The flagged periods as a series' `set_aside`. Past the limit, the latest spans are kept."""
    runs = runs_of(periods)
    done = f"counted after all, as a series keeps only its last {limits.SPANS:,}"
    findings.note("early stock-out", done, quoted(node), max(len(runs) - limits.SPANS, 0))
    return [
        {"start": start, "periods": end - start, "reason": "out_of_stock", "given": True}
        for start, end in runs[-limits.SPANS :]
    ]
