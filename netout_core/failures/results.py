"""What a stress test found."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..frames import data_frame
from ..scenario import POLICIES, PolicyName, Scenario
from ..wording import counted
from .outages import with_outage
from .shortfalls import Shortfall

if TYPE_CHECKING:
    import pandas

_FIGURES = ("late_units", "late_units_rerouted", "begins", "ends", "shops")


@dataclass(frozen=True)
class Impact(Shortfall):
    """The shortfall where buyers go on ordering as usual, and as `rerouted`, where they do not."""

    rerouted: Shortfall

    @property
    def late_units_rerouted(self) -> float:
        """The late units where buyers turn to their other suppliers."""
        return self.rerouted.late_units


@dataclass(frozen=True)
class Failure:
    """One supplier's outage under both policies. Index it with "networked" or "local".

    `can_reroute` says whether any of its buyers has another supplier that still gets goods.
    """

    node: str
    networked: Impact
    local: Impact
    can_reroute: bool

    def __getitem__(self, policy: PolicyName) -> Impact:
        return {"networked": self.networked, "local": self.local}[policy]

    @property
    def matters(self) -> bool:
        """Whether it makes demand late under either policy, beyond chance."""
        return any(self[policy].begins is not None for policy in POLICIES)


@dataclass(frozen=True, repr=False)
class StressTest:
    """The suppliers, ranked by the harm that their outage does. `stress` makes one.

    Attributes
    ----------
    headline : str
        The weakest link, and what its outage does.
    remarks : list of str
        Which policy fares worse, and where re-routing helps or hurts.
    failures : list
        One for each supplier, with the most late units under the networked policy first. Each has
        its `node`, and as `networked` and `local`: `late_units`, `late_units_rerouted`, when
        lateness `begins` and `ends` (in periods after `start`, or None), and the `shops` that
        suffer, with their units.
    start, periods : int
        The outage's first period, and its length.
    runs : int
        The figures are means over this many replications, the first of `monte_carlo`.
    scenario : Scenario
        What the outages were set against: without any, and long enough for the recovery.
    notices : list of str
        What to keep in mind when reading the figures.

    Examples
    --------
    >>> netout.stress(netout.example("supplier-outage"))
    <StressTest: 3 suppliers out for 8 periods, worst "Depot">
    """

    headline: str
    remarks: list[str]
    failures: list[Failure]
    start: int
    periods: int
    runs: int
    scenario: Scenario
    notices: list[str]

    def __repr__(self) -> str:
        count, length = counted(len(self.failures), "supplier"), counted(self.periods, "period")
        worst = next((f'worst "{f.node}"' for f in self.failures if f.matters), "no harm")
        return f"<StressTest: {count} out for {length}, {worst}>"

    def with_outage(self, node: str) -> Scenario:
        """The scenario behind one supplier's row, to simulate or plot.

        Examples
        --------
        >>> test = netout.stress(netout.example("supplier-outage"))
        >>> failing = test.with_outage("Depot")
        >>> [edge.buyer for edge in failing.edges if edge.outages]
        ['Town shop', 'Mall shop']
        """
        return with_outage(self.scenario, node, self.start, self.periods)

    def to_dict(self) -> dict[str, Any]:
        """As `netout stress --json` prints it. `run_periods` is the length of `scenario`'s run.

        Examples
        --------
        >>> worst = netout.stress(netout.example("supplier-outage")).to_dict()["failures"][0]
        >>> worst["node"], list(worst["local"])
        ('Depot', ['late_units', 'late_units_rerouted', 'begins', 'ends', 'shops'])
        """
        return {
            "headline": self.headline,
            "remarks": self.remarks,
            "start": self.start,
            "periods": self.periods,
            "run_periods": self.scenario.periods,
            "runs": self.runs,
            "failures": [
                {"node": failure.node} | {policy: _figures(failure[policy]) for policy in POLICIES}
                for failure in self.failures
            ],
        }

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each supplier and policy, worst first.

        Examples
        --------
        >>> table = netout.stress(netout.example("supplier-outage")).to_pandas()
        >>> list(table.columns)
        ['node', 'policy', 'late_units', 'late_units_rerouted', 'begins', 'ends', 'shops']
        """
        return data_frame(
            [
                {"node": failure.node, "policy": policy} | _figures(failure[policy])
                for failure in self.failures
                for policy in POLICIES
            ]
        )


def _figures(impact: Impact) -> dict[str, Any]:
    return {name: getattr(impact, name) for name in _FIGURES}
