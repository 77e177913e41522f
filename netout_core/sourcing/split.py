"""What a search for the best fractions found."""

from dataclasses import asdict, astuple, dataclass, field
from typing import TYPE_CHECKING, Any

from .. import wording
from ..failures import fate_of
from ..frames import data_frame
from ..scenario import Labels, Scenario

if TYPE_CHECKING:
    import pandas

OUTAGE_PERIODS = 8

# As the tables of a plan call them.
_KINDS = (
    *(wording.MEASURE_LABELS[name] for name in ("holding_cost", "transport_cost", "ordering_cost")),
    "Holding cost in transit",
)


@dataclass(frozen=True)
class Costs:
    """Per period, at the goal. `transit` is the holding of goods between stock nodes."""

    holding: float
    unit: float
    order: float
    transit: float

    @property
    def total(self) -> float:
        return self.holding + self.unit + self.order + self.transit


@dataclass(frozen=True)
class FractionChange:
    """`edge` is an index into the scenario's edges."""

    edge: int
    supplier: str
    buyer: str
    before: float
    after: float


@dataclass(frozen=True)
class WorstOutage:
    """The supplier whose outage makes the most demand late, or lost, under the networked policy."""

    node: str
    late_units: float


@dataclass(frozen=True, repr=False)
class Split:
    """The fractions that cost least at the goal, against the typed ones, from `best_fractions`.

    Attributes
    ----------
    scenario : Scenario
        With the proposed fractions, or the typed ones if those are as good, and with both policies'
        targets for the goal.
    headline : str
        What to change and what that saves, or that the present split is as good.
    risk : str
        What the change does to the worst outage. Empty if nothing changes.
    is_better : bool
        Whether the proposal saves more than chance explains, or reaches a goal that the typed
        split cannot. A `max_share` can force changes that are not better.
    changes : list
        Each edge that changes, with its `supplier`, `buyer`, and fraction `before` and `after`.
    before, after : Costs or None
        The networked policy's cost per period at the goal: `holding`, `unit`, `order`, `transit`
        and their `total`. `before` is None if the typed split overloads an edge, and both are None
        if there is nothing to choose.
    worst_before, worst_after : WorstOutage or None
        The `node` whose outage of 8 periods hurts most, and its `late_units`, as `stress` has them.
    basis : str
        What the figures rest on.
    notices : list of str
        What to keep in mind when reading the figures.

    Examples
    --------
    >>> netout.best_fractions(netout.example("one-shop"))
    <Split: no change>
    """

    scenario: Scenario
    headline: str
    notices: list[str]
    is_better: bool = False
    changes: list[FractionChange] = field(default_factory=list)
    before: Costs | None = None
    after: Costs | None = None
    worst_before: WorstOutage | None = None
    worst_after: WorstOutage | None = None
    risk: str = ""
    basis: str = ""

    def __repr__(self) -> str:
        if not (self.changes and self.after):
            return "<Split: no change>"
        before = wording.number(self.before.total) if self.before else "out of reach"
        edges = wording.counted(len(self.changes), "edge")
        return f"<Split: {edges} change, cost from {before} to {wording.number(self.after.total)}>"

    def to_dict(self) -> dict[str, Any]:
        """As `netout fractions --json` prints it. `fractions` has every edge, changed or not.

        Examples
        --------
        >>> found = netout.best_fractions(netout.example("dual-sourcing")).to_dict()
        >>> list(found["cost"]["after"])
        ['holding', 'unit', 'order', 'transit', 'total']
        """
        costs = {"before": self.before, "after": self.after}
        worst = {"before": self.worst_before, "after": self.worst_after}
        return {
            "headline": self.headline,
            "risk": self.risk,
            "is_better": self.is_better,
            **self.scenario.model_dump(mode="json", include={"goal"}),
            "fractions": self._fractions(),
            "cost": {when: c and asdict(c) | {"total": c.total} for when, c in costs.items()},
            "worst_outage": {when: found and asdict(found) for when, found in worst.items()},
            "notices": self.notices,
        }

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each edge, with its fraction before and after.

        Examples
        --------
        >>> list(netout.best_fractions(netout.example("one-shop")).to_pandas().columns)
        ['supplier', 'buyer', 'before', 'after']
        """
        return data_frame(self._fractions())

    def _fractions(self) -> list[dict[str, Any]]:
        typed = {change.edge: change.before for change in self.changes}
        return [
            {
                "supplier": edge.supplier,
                "buyer": edge.buyer,
                "before": typed.get(place, edge.fraction),
                "after": edge.fraction,
            }
            for place, edge in enumerate(self.scenario.edges)
        ]


def cost_rows(split: Split) -> list[list[str]]:
    """The costs that occur and the worst outage, as rows of text with a header."""
    if not split.after:
        return []
    labels, shown = Labels(split.scenario), 2 if split.changes else 1
    columns = [
        (*astuple(costs), costs.total) if costs else (None,) * (len(_KINDS) + 1)
        for costs in (split.before, split.after)[:shown]
    ]
    rows = [[labels.titled("Cost per period at the goal", "money"), *("Now", "Proposed")[:shown]]]
    for kind, *amounts in zip((*_KINDS, "Total"), *columns, strict=True):
        if any(amounts) or kind == "Total":
            rows.append([kind, *map(wording.number, amounts)])
    if split.worst_after:
        worst = (split.worst_before, split.worst_after)[:shown]
        cells = (wording.number(found.late_units if found else None) for found in worst)
        rows.append([f"Units {fate_of(split.scenario)} in the worst outage", *cells])
    return rows
