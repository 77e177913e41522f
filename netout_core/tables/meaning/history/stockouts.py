"""From flags for being out of stock to the periods of each series that are set aside."""

from typing import Any

import numpy as np

from ....arrays import Floats, Ints
from ....errors import quoted
from ....scenario import limits
from ...findings import Choice, Findings, refusal, typed
from ..table import Reading, Table
from .records import Records
from .subjects import NONE
from .summing import Summing

# By product, or None for all, and then by node.
BySeries = dict[str | None, dict[str, np.ndarray]]

# A week that lacked goods on one day of seven still tells more of demand than it hides.
_LEAST_SHARE_OUT = 0.25
# Flags that do not say what they are mean "out of stock" if this share of them had no sales...
_MOSTLY_UNSOLD = 0.9
# ...and at most this share of the other periods.
_OFTEN_UNSOLD = 0.6
_READINGS = {"in_stock": "Yes means in stock", "out_of_stock": "Yes means out of stock"}


def periods_out_of_stock(
    parts: list[Records], series: BySeries, summing: Summing, steps: float, reading: Reading
) -> BySeries:
    """True or false for each period, of the series that have flags.

    `steps` is how many of the history's own periods were summed into one.
    """
    found: BySeries = {}
    for part in parts:
        table, out = part.table, part.out_of_stock
        if out is None:
            continue
        if reading.options.sum_products and (part.products != NONE).any():
            done = "ignored, as the products were added up"
            reading.findings.say(f"The flags for being out of stock were {done}", table.place())
            continue
        flagged = _periods(part, out == 1, series, summing, steps)
        if table.flags or flagged:
            others = _periods(part, out == 0, series, summing, steps)
            flagged = _held_against_sales(table, flagged, others, series)
        for (product, node), periods in flagged.items():
            own = found.setdefault(product, {})
            own[node] = own.get(node, False) | periods
    _note_periods(found, summing, reading.findings)
    return found


_Flagged = dict[tuple[str | None, str], np.ndarray]


def _periods(
    part: Records, chosen: np.ndarray, series: BySeries, summing: Summing, steps: float
) -> _Flagged:
    """The periods of the `chosen` records. A flag without a product is for all at its node."""
    reading = part.table.reading
    node_names, product_names = list(reading.names.all), [None, *reading.products.all]
    keys = (part.products[chosen] + 1) * len(node_names) + part.nodes[chosen]
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    flagged: _Flagged = {}
    for key, ticks in zip(distinct, np.split(part.ticks[chosen][order], starts)[1:], strict=True):
        product, node = product_names[key // len(node_names)], node_names[key % len(node_names)]
        periods: Ints = summing.timeline.periods(np.unique(ticks) + summing.shift)
        inside = periods[(periods >= 0) & (periods < summing.length)]
        enough = np.bincount(inside, minlength=summing.length) >= _LEAST_SHARE_OUT * steps
        for owner in (series if product is None else [product]) if enough.any() else ():
            if node in series.get(owner, ()):
                flagged[owner, node] = enough[: len(series[owner][node])]
    return flagged


def _held_against_sales(
    table: Table, flagged: _Flagged, others: _Flagged, series: BySeries
) -> _Flagged:
    """Goods that were out of stock sold less, which shows whether the flags were read right."""
    if not flagged and not others:
        message = "These flags match no product, node and date of the sales, and were left out"
        table.reading.findings.doubt(message, table.place(), "Spell and date them alike.")
        return {}
    unsold, others_unsold = (_share_unsold(one, series) for one in (flagged, others))
    if table.flags == "unsaid":
        for meaning, own, rest, periods in (
            ("in stock", unsold, others_unsold, flagged),
            ("out of stock", others_unsold, unsold, others),
        ):
            if own >= _MOSTLY_UNSOLD and rest <= _OFTEN_UNSOLD:
                message = f'By the sales beside it, a yes was taken to mean "{meaning}"'
                table.reading.findings.say(message, table.place())
                return periods
        choices = [_as_role(table, label, role) for role, label in _READINGS.items()]
        raise refusal(
            table.place(),
            "This table holds yes and no. Does it say when goods were in stock?",
            [*choices, _as_role(table, "Ignore it", "ignore")],
        )
    told = table.key in table.reading.options.roles or any(
        table.chosen.get(column) for column in table.columns(*_READINGS)
    )
    if others_unsold > unsold and not told:
        table.reading.findings.doubt(
            "The periods flagged as out of stock had sales more often than the others",
            table.place(),
            "The flags may be the other way round.",
            [_turned_round(table)],
        )
    return flagged


def _share_unsold(periods: _Flagged, series: BySeries) -> float:
    """NaN, which passes no test, where there are no such periods."""
    sales: list[Floats] = [series[owner][node][at] for (owner, node), at in periods.items()]
    return float(np.mean(np.concatenate(sales) == 0)) if sales else np.nan


def _turned_round(table: Table) -> Choice:
    (other,) = set(_READINGS) - {table.flags, *table.mapping}
    if table.flags:
        return _as_role(table, _READINGS[other], other)
    return table.mapped(_READINGS[other], table.columns(*_READINGS)[0], other)


def _as_role(table: Table, label: str, role: str) -> Choice:
    flag = typed(f"{table.grid.label}={role}")
    return Choice(label, f"--sheet {flag}", {"roles": {table.key: role}})


def _note_periods(found: BySeries, summing: Summing, findings: Findings) -> None:
    for product, nodes in found.items():
        for node, periods in nodes.items():
            name = quoted(node) if product is None else f"{quoted(product)} at {quoted(node)}"
            findings.note(
                "period",
                "set aside as out of stock",
                f"{name} on {summing.timeline.label(int(periods.argmax()))}",
                int(periods.sum()),
                "Their sales stay as recorded, but no plan or fit learns from them.",
            )


def as_spans(periods: np.ndarray, node: str, findings: Findings) -> list[dict[str, Any]]:
    """A series' `set_aside`. Past the limit on spans, the latest ones matter most."""
    runs = np.flatnonzero(np.diff(periods, prepend=False, append=False)).reshape(-1, 2).tolist()
    done = f"counted after all, as a series keeps only its last {limits.SPANS:,}"
    findings.note("early stock-out", done, quoted(node), max(len(runs) - limits.SPANS, 0))
    return [
        {"start": start, "periods": end - start, "reason": "out_of_stock", "given": True}
        for start, end in runs[-limits.SPANS :]
    ]
