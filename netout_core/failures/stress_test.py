"""Taking each supplier out in turn."""

from functools import partial

from ..budget import in_parallel
from ..errors import ScenarioError
from ..model import Model
from ..risk import Progress, part_of
from ..scenario import POLICIES, PolicyName, Scenario
from . import sentences
from .outages import schedule, with_outage, without_outages
from .results import Failure, Impact, StressTest
from .shortfalls import UsualTimes, runs_for

MOST_STEPS = 2_000_000_000  # suppliers × runs × periods × (nodes + edges)
# Setting up a supplier's outage takes about as long as this many runs.
_SET_UP_RUNS = 8


def stress(
    scenario: Scenario,
    periods: int = 8,
    *,
    start: int | None = None,
    progress: Progress | None = None,
) -> StressTest:
    """Find the weakest link: take each supplier out in turn, and rank them by the demand made late.

    A supplier is a source or a stock node, and ships nothing to other nodes while it is out. The
    targets are held. Every outage is run under both policies, with and without re-routing, on the
    same draws as a run without it. The scenario's own outages are left out.

    Parameters
    ----------
    scenario : Scenario
        Plan it first, so that both policies start from equal service.
    periods : int
        How long each outage lasts, up to 1,000.
    start : int, optional
        The outage's first period. By default it is soon after the warm-up and any start-up.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    StressTest

    Examples
    --------
    >>> test = netout.stress(netout.example("supplier-outage"), periods=8)
    >>> [failure.node for failure in test.failures]
    ['Depot', 'Main supplier', 'Second supplier']
    >>> main = test.failures[1].networked
    >>> main.late_units_rerouted < main.late_units
    True
    """
    report = part_of(progress)
    model, start, suppliers = _set_up(scenario, periods, start)
    report(0)
    usual, failures = UsualTimes(model), []
    for failure in in_parallel(partial(_fail, model.scenario, usual, start, periods), suppliers):
        failures.append(failure)
        report(len(failures) / len(suppliers))
    failures.sort(key=lambda failure: [-round(failure[p].late_units, 9) for p in POLICIES])
    return StressTest(
        sentences.headline(model, failures, periods),
        sentences.remarks(model, failures, usual),
        failures,
        start,
        int(periods),
        usual.runs,
        model.scenario,
        list(sentences.notices(scenario, model, failures, start)),
    )


def _set_up(scenario: Scenario, periods: int, start: int | None) -> tuple[Model, int, list[str]]:
    """The model in usual times, the outages' start, and the suppliers to take out."""
    start, run_periods = schedule(Model(scenario), periods, start)
    changes = {"periods": run_periods, "negative_orders": False}
    model = Model(without_outages(scenario).model_copy(update=changes))
    suppliers = list(dict.fromkeys(edge.supplier for edge in scenario.edges))
    most = MOST_STEPS // (max(runs_for(model), _SET_UP_RUNS) * model.steps_per_run)
    if len(suppliers) > most:
        raise ScenarioError(
            f"There are {len(suppliers):,} suppliers, and the limit for a stress test of this size "
            f"is {most:,}. Test a part of the network."
        )
    return model, start, suppliers


def _fail(scenario: Scenario, usual: UsualTimes, start: int, periods: int, node: str) -> Failure:
    failing = with_outage(scenario, node, start, periods)
    waiting, rerouting = (Model(failing.model_copy(update={"reroute": on})) for on in (False, True))
    can_reroute = any(rerouting.rerouting.changes(scenario.periods))

    def impact(policy: PolicyName) -> Impact:
        found = usual.shortfall(waiting, policy, start)
        rerouted = usual.shortfall(rerouting, policy, start) if can_reroute else found
        return Impact(**vars(found), rerouted=rerouted)

    return Failure(node, impact("networked"), impact("local"), can_reroute)
