"""A plan together with what the dashboard says of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import tuning
from ..charts.standalone import standalone_figure
from ..errors import ScenarioError, quoted
from ..frames import data_frame
from ..model import Model, any_random
from ..products import replaced_goals
from ..scenario import POLICIES, PolicyName, Scenario, require_scenario
from ..simulation import Comparison, next_levels
from ..verdict import Figures, Measured, plan_note, results
from ..wording import counted

if TYPE_CHECKING:
    import pandas

    from ..charts.standalone import Figure


@dataclass(frozen=True, repr=False)
class Plan:
    """The result of `make_plan`: each policy's base-stock levels, and what they achieve.

    Attributes
    ----------
    scenario : Scenario
        With the goal and the targets, ready for `simulate`, `orders` or `save`.
    headline, caveat : str
        What the dashboard says of the plan, and what qualifies that, if anything does.
    reached : dict
        By policy, whether there are targets that meet the goal. Too little capacity rules it out.
    notices : list of str
        What the plan assumed, changed or doubts.
    backtest : Backtest or None
        With recorded sales, how a plan from the first two thirds did on the rest. `met` tells
        whether both policies kept the goal there, and `to_dict()` gives the figures.

    Examples
    --------
    >>> plan = netout.make_plan(netout.example("weekly-round").product("Decaf"), scope="network")
    >>> plan.reached
    {'networked': True, 'local': True}
    >>> plan.backtest.periods
    range(52, 78)
    """

    scenario: Scenario
    headline: str
    caveat: str
    reached: dict[PolicyName, bool]
    notices: list[str]
    backtest: tuning.Backtest | None
    _measured: Measured

    def __repr__(self) -> str:
        notices = f"It has {counted(len(self.notices), 'notice')}." if self.notices else ""
        return f"<Plan: {' '.join(filter(None, (self.headline, self.caveat, notices)))}>"

    def to_pandas(self) -> "pandas.DataFrame":
        """The dashboard's plan by node.

        Returns
        -------
        pandas.DataFrame
            A row for each `policy` and `node`. `target` is the base-stock level at mean demand,
            and `next_target` the level for the period after the run, where a forecast or a season
            has moved it: the one to order up to. `on_hand` is the mean stock, and `fill_rate` is
            NaN at a node without demand. With a backtest, these two are its figures.

        Examples
        --------
        >>> table = netout.make_plan(netout.example("one-shop")).to_pandas()
        >>> list(table.columns)
        ['policy', 'node', 'target', 'next_target', 'min_order', 'on_hand', 'fill_rate']
        >>> table.fill_rate.round(2).tolist()
        [0.98, 0.98]
        """
        model, measured = Model(self.scenario), self._measured.by_node
        targets = {policy: model.targets(policy).tolist() for policy in POLICIES}
        figures = {
            "target": targets,
            "next_target": next_levels(model) or targets,
            "min_order": {policy: model.min_orders(policy).tolist() for policy in POLICIES},
            "on_hand": measured["on_hand"],
            "fill_rate": measured["fill_rate"],
        }
        rows = [
            (policy, node, *(figure[policy][place] for figure in figures.values()))
            for policy in POLICIES
            for place, node in enumerate(model.network.nodes)
        ]
        return data_frame(rows, ["policy", "node", *figures]).astype(dict.fromkeys(figures, float))

    def plot(self, nodes: str | Iterable[str] | None = None) -> "Figure":
        """The dashboard's charts under the headline: orders and stock, networked beside local.

        Parameters
        ----------
        nodes : str or list of str, optional
            Up to ten stock nodes. By default all of a small network, and a few of a larger one.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> figure = netout.make_plan(netout.example("dual-sourcing")).plot()
        >>> [trace.name for trace in figure.data if trace.showlegend]
        ['Warehouse', 'Shop']
        """
        if any_random(self.scenario):
            basis = "The charts show one run of many."
        elif tuning.is_recorded(self.scenario):
            basis = "The charts are in hindsight: the targets were chosen on these very sales."
        else:
            basis = ""
        said = f"{self.headline} {self.caveat}"
        return standalone_figure(Comparison(Model(self.scenario)), nodes, [said, basis])


def make_plan(scenario: Scenario, fill_rate: float = 0.98, scope: str = "node") -> Plan:
    """Give each policy its own base-stock levels for a fill rate, and compare the two.

    The targets are those of `plan`, and the headline and the figures are the dashboard's.

    Parameters
    ----------
    scenario : Scenario
        Of a scenario with products, choose one with `scenario.product`. `plan` takes them all.
    fill_rate : float
        The share of demand to serve in the period that it comes.
    scope : {"node", "network"}
        Whether that must hold at each node with demand, or for the network as a whole.

    Returns
    -------
    Plan

    Examples
    --------
    >>> print(netout.make_plan(netout.example("distribution-tree"), fill_rate=0.95).headline)
    To serve 95% ... networked needs ...% less stock than local ...
    """
    require_scenario(scenario)
    if scenario.products:
        raise ScenarioError(
            "This scenario has products, and each has a plan of its own. Choose one, as in "
            f"make_plan(scenario.product({quoted(scenario.products[0].id)})), or get the targets "
            "of all from plan(scenario)."
        )
    planned = tuning.make_plan(scenario, fill_rate, scope)
    found = results(Figures(Model(planned.scenario)), plan_note(planned))
    return Plan(
        scenario=planned.scenario,
        headline=found.verdict.headline,
        caveat=found.verdict.caveat,
        reached=planned.reached,
        notices=planned.to_dict()["notices"] + replaced_goals([scenario], planned),
        backtest=planned.backtest,
        _measured=found.measured,
    )
